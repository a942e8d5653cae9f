/* Puts sheets on paper and into files. A sheet is one day of one vehicle or one site. A file holds the sheets of one of
 * them, so that it can be sent to whom it concerns, or everybody's of one day. web/logistics/sheet.html shows them. */
#ifndef LOGISTICS_BINDER_H
#define LOGISTICS_BINDER_H

#include "logistics/pages/load_plan.h"

typedef struct {
    const load_plan *p;
    words *w;
    const dataset *data;
    json_t *values, *by_day;           /* of the plan's list page; an array of sheets for each day */
    json_t *file_sheets, *list, *days; /* the open file's sheets, the open list, and its last entry's links */
    json_t *sheet, *steps, *lines;     /* each the latest */
    const char *file, *kind;           /* the second is "vehicle" or "site" */
    const char *shared_title;          /* of a file that holds several entries */
    int per_file, file_count, file_lines, sheet_lines, entry_count, listed;
} binder;

binder binder_open(const load_plan *p, json_t *values);
void binder_start_list(binder *b, const char *kind, const char *shared_title, int per_file);
bool binder_has_room(const binder *b); /* in the list */
void binder_start_entry(binder *b, const char *name, const char *about);
void binder_start_sheet(binder *b, const char *name, const char *about, int day);
/* Any text may be NULL. */
void binder_add_step(binder *b, const char *when, const char *action, const char *detail, bool is_history);
void binder_add_line(binder *b, const char *quantity, const char *item, const char *whom);
void binder_end_sheet(binder *b);
/* The plan in use gets a file for each day. */
void binder_close(binder *b);

#endif
