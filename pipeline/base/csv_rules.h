/* Tables whose headings are not simply the columns' names, or that come from a workbook. */
#ifndef BASE_CSV_RULES_H
#define BASE_CSV_RULES_H

#include "base/cells.h"
#include "base/csv.h"
#include "base/tree.h"

/* How one column is found and read; {0} finds it by its name alone. The user's heading beats the column's name, which
 * beats an everyday heading. Lists of words have bars between them. */
typedef struct {
    const char *mapped;   /* the user's heading for it */
    const char *everyday; /* list of other headings */
    const char *units;    /* list of the units that a heading may name in brackets; NULL if it has no fixed unit */
    const char *fill;     /* stands for an empty cell */
    cell_type fill_type;
    double factor;      /* on its numbers, unless 0 */
    bool is_optional;   /* although required: the caller can do without */
    bool has_gaps;      /* "-", "x" and "no road" are empty cells, as in a matrix */
    const char *remedy; /* said with each error in a cell under a heading that was not mapped */
} csv_rule;

typedef struct {
    const csv_column *columns;
    csv_rule *rules; /* one for each column. Both must outlive the table */
    int count;
    path_list passed; /* headings that the user has said are not to be read */
    bool is_shared;   /* the sheet is kept for other uses too, so the caller tells of unread headings */
} csv_request;

header_judge csv_header_judge(const csv_request *request);
/* The column that a heading stands for, or -1. */
int csv_column_of(const csv_request *request, const char *heading);
/* Whether nothing reads the heading, and the user may not know. */
bool csv_is_unread(const csv_request *request, const char *heading);
/* Equal but for case, blanks and punctuation between words. */
bool csv_same_heading(const char *a, const char *b);

/* Splits text at the separator under which `judge` finds the best header. NULL, with an error, if it is no table. */
cell_grid *csv_split(const char *path, const char *bytes, size_t size, header_judge judge, faults *log);
/* The rows under the grid's header. NULL if there is no header to be had; other faults are only logged. */
csv_table *csv_table_of(const cell_grid *grid, const csv_request *request, faults *log);

/* For cells that are not laid out in rows: an empty table, and a row from a cell (or NULL) for each column. */
csv_table *csv_table_create(const cell_grid *grid, const csv_request *request);
void csv_add_row(csv_table *t, const cell_grid *grid, int number, const grid_cell *const *cells, faults *log);

bool csv_has_column(const csv_table *t, int column);
const char *csv_remedy(const csv_table *t, int row, int column); /* or NULL */
cell_type csv_cell_type(const csv_table *t, int row, int column);
/* Whether the cell is empty since it says so, as "null" does. */
bool csv_is_null(const csv_table *t, int row, int column);
/* Whether the row looks like totals or a footnote. Such a row is kept only if it has every required cell. */
bool csv_is_aside(const csv_table *t, int row);

#endif
