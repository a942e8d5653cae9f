/* Writes a dataset as XML, as CSV tables or as a workbook. A dataset with an error is not written. Nor is any file, if
 * one that is in the way may hold the user's work, unless `force` is set. */
#ifndef LOGISTICS_TABLES_CONVERT_H
#define LOGISTICS_TABLES_CONVERT_H

#include "base/csv.h"

typedef struct {
    const char *folder; /* to write to; tables become a workbook if it is named as one */
    bool force;
    csv_notation notation; /* of the tables, read or written */
} conversion;

bool tables_import(const char *tables_folder, conversion to, faults *log);
bool tables_export(const char *dataset_folder, conversion to, faults *log);
/* Whether the text of an XML file is as import wrote it. */
bool is_untouched_import(const char *text);
/* A small dataset to edit. */
bool tables_write_starter(bool as_xml, conversion to, faults *log);

#endif
