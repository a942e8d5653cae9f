/* A dataset as a folder of CSV tables: one table for each element of dataset.xsd, one column for each attribute. */
#ifndef LOGISTICS_TABLES_H
#define LOGISTICS_TABLES_H

#include "base/csv.h"
#include "logistics/input/source.h"
#include "logistics/input/tables/layout.h"

typedef enum { TABLES_NONE, TABLES_SOME, TABLES_ALL } tables_presence; /* of those that every dataset needs */
tables_presence tables_in(const char *folder);

/* The trees that the XML would give, with origins and places in the tables; none if `log` gained an error.
 * `stated` overrides what the settings say of decimal marks and dates. */
dataset_source tables_read(const char *folder, csv_notation stated, faults *log);

typedef struct {
    const char *path; /* must outlive the trees */
    char *bytes;      /* NULL for a table that is left out */
    size_t size;
} table_file;

/* The same from memory: fills in the source's trees. */
bool tables_parse(const table_file files[SHEET_COUNT], csv_notation stated, dataset_source *source, faults *log);

/* The text of each table, which the caller frees. With `decimal_comma`, cells stand between semicolons. */
void tables_format(const dataset_source *source, bool decimal_comma, char *texts[SHEET_COUNT]);
/* Whether `other`, once exported and imported, would be the trees that `tables` was read as. */
bool tables_say_the_same(const dataset_source *tables, const dataset_source *other);

#endif
