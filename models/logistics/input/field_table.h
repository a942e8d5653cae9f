/* What the tables of news from the field, actuals and counts, have in common: where they lie, and how they are read. */
#ifndef LOGISTICS_FIELD_TABLE_H
#define LOGISTICS_FIELD_TABLE_H

#include "base/csv_rules.h"
#include "logistics/input/ids.h"

/* Every such table starts its columns with these. */
enum { FIELD_COMMODITY, FIELD_WEIGHT, FIELD_QUANTITY, FIELD_NOTE, FIELD_OWN_COLUMNS, MOST_FIELD_COLUMNS = 12 };

typedef struct {
    const dataset *data;
    const csv_table *table;
    const csv_request *request;
    grid_row header, cells; /* the second follows `row`, where needed */
    id_list commodities, nodes;
    int row;
    origin at;
    faults *log;
} field_row;

typedef struct {
    const char *name; /* of a dataset's file, without its ending, or of a workbook's sheet */
    csv_column columns[MOST_FIELD_COLUMNS];
    const char *everyday[MOST_FIELD_COLUMNS]; /* for its own columns, as in csv_rule */
    int count;
    bool yields_to_mapping; /* a table of that name that `headings` speaks of is one of the dataset's */
    void (*read_row)(field_row *r, void *out);
} field_table;

/* From a CSV file, or from a workbook's sheet of that name or its only one. The rows' origins point at `*path_read`,
 * which the caller frees. */
bool field_table_read(const field_table *kind, const dataset *data, const char *path, void *out, char **path_read,
                      faults *log);
bool field_table_parse(const field_table *kind, const dataset *data, const char *path, const text_buffer *bytes,
                       void *out, char **path_read, faults *log);
/* The file in which a folder keeps that table, or the workbook if it has the sheet; else NULL. The caller frees. */
char *field_table_find(const field_table *kind, const char *path);

const char *field_cell(const field_row *r, int column); /* NULL if it is empty */
void field_refuse(const field_row *r, int column, const char *cause, const char *detail);
/* These log an error for a cell that is wrong, and then return NAN or -1 as for an empty one. */
double field_time(const field_row *r, int column);
int field_commodity(const field_row *r);
int field_node(const field_row *r, int column);
double field_weight(const field_row *r, int commodity_index); /* from the weight or the quantity */
/* The heading of a filled cell of the row that no column reads, or NULL. */
const char *field_unread_heading(field_row *r);

#endif
