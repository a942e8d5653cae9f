/* What a project's folder of datasets holds, and what each report is called. */
#ifndef CLI_DATASETS_H
#define CLI_DATASETS_H

#include "command.h"

/* One report to make. */
typedef struct {
    char *name;     /* of its folder among the reports; no two are equal */
    int own_length; /* of the part that is its dataset's name; "@" and the scenario's follow */
    char *input;    /* inside the folder of datasets */
    char *scenario; /* likewise, or NULL */
} dataset_entry;

typedef struct {
    dataset_entry *items;
    int count, room;
} dataset_list;

/* Each folder with its scenarios, and each spreadsheet, readable or not. Only hidden files and locks are left out. */
dataset_list datasets_in(const char *folder);
void dataset_list_free(dataset_list *list);

/* For make, which cannot hold blanks or most punctuation: a line NAME:INPUT:SCENARIO for each entry, in which each such
 * byte is "+" and three octal digits. */
bool datasets_print(const invocation *call);

#endif
