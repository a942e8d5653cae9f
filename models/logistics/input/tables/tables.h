/* A dataset as tables, in a folder of CSV files or in a workbook: one table for each element of dataset.xsd, one column
 * for each attribute. */
#ifndef LOGISTICS_TABLES_H
#define LOGISTICS_TABLES_H

#include "logistics/input/source.h"
#include "logistics/input/tables/layout.h"
#include "logistics/input/tables/shelf.h"

/* The trees that the XML would give, with origins and places in the tables; none if `log` gained an error.
 * `stated` overrides what the settings say of decimal marks and dates. */
dataset_source tables_read(const char *path, csv_notation stated, faults *log);
/* The same from an open shelf, which must outlive the trees' origins. */
bool tables_parse(shelf *tables, csv_notation stated, dataset_source *source, faults *log);

/* The text of one table, which the caller frees. With `decimal_comma`, cells stand between semicolons. */
char *tables_format(const dataset_source *source, int s, bool decimal_comma);
/* The bytes of a workbook with all of them, which the caller frees; or NULL, with an error that names `path`. */
char *tables_format_workbook(const dataset_source *source, const char *path, size_t *size, faults *log);
/* Whether `other`, once exported and imported, would be the trees that `tables` was read as. */
bool tables_say_the_same(const dataset_source *tables, const dataset_source *other);

#endif
