/* A dataset between its files and its checks: two trees, read from XML or from spreadsheet tables. */
#ifndef LOGISTICS_SOURCE_H
#define LOGISTICS_SOURCE_H

#include <stddef.h>

#include "base/csv.h"
#include "base/tree.h"
#include "base/xml.h"
#include "logistics/input/dataset.h"

extern const char dataset_schema[]; /* the text of dataset.xsd */

typedef struct {
    char *name;
    char *path;  /* the source's `paths` own it */
    char *bytes; /* NULL if it cannot be read */
    size_t size;
} named_file;

/* Starts as {0}. */
typedef struct {
    xml_element *network, *goods; /* NULL where the files cannot be read */
    path_list paths;              /* what the trees' origins point at */
    uint32_t checksum;
    char *scenario_folder;
    named_file *scenarios; /* those in it that hazards name */
    int scenario_count;
} dataset_source;

/* Whether a folder or a file is meant as a dataset, valid or not. A folder with nothing but a workbook is not claimed,
 * as it may hold another kind of model. */
bool dataset_folder_holds_data(const char *folder);
/* Reads a workbook; or a folder's tables if it has them, else its XML, else its one workbook. What else in the folder
 * would change the dataset is an error. */
dataset_source source_read(const char *folder, faults *log);
dataset_source source_read_tables(const char *path, csv_notation stated, faults *log); /* the same without XML */
bool source_has_mapping(const char *folder);                                           /* a table of headings */
dataset_source source_read_xml(const char *folder, faults *log);
/* Takes over `path` and adds the file's bytes to the checksum. Returns the bytes, which the caller frees, or NULL. */
char *source_read_file(dataset_source *source, char *path, size_t *size, faults *log);
xml_element *source_read_tree(dataset_source *source, char *path, faults *log); /* the same for an XML file */
dataset_source source_copy_trees(const dataset_source *source);                 /* whose origins point at its paths */
void source_free(dataset_source *source);                                       /* leaves it empty */

/* Checks the trees and resolves them. NULL if one is missing or `log` gained an error. Otherwise the dataset has taken
 * over the paths, so it must outlive any use of the trees' origins. The hazards' scenarios are left unread. */
dataset *dataset_build(dataset_source *source, faults *log);
dataset *dataset_resolve(dataset_source *source, faults *log); /* the same before lots_add_up */

#endif
