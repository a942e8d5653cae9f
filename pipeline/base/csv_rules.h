/* Tables whose headings are not simply the columns' names, or that come from a workbook. */
#ifndef BASE_CSV_RULES_H
#define BASE_CSV_RULES_H

#include "base/cells.h"
#include "base/csv.h"
#include "base/tree.h"

enum { CSV_LONGEST_SHARED_CELL = 500 }; /* bytes, in a cell that is copied into many rows */

/* A cell that is kept apart from its sheet. */
typedef struct {
    const char *text; /* NULL if it is empty */
    cell_type type;
    const char *shown; /* the unit of its format, or NULL */
} csv_value;

typedef struct {
    const char *word;
    csv_value value;
} csv_word;

/* A column headed "Unit" speaks of the last of a row's cells that has one of the first three roles. */
typedef enum { CSV_NO_ROLE, CSV_AMOUNT_OF_ROW, CSV_WEIGHT_OF_ROW, CSV_ITEMS_OF_ROW, CSV_WEIGHT_OF_ITEM } csv_role;

/* How one column is found and read; {0} finds it by its name alone. The user's heading beats the column's name, which
 * beats an everyday heading. */
typedef struct {
    const char *mapped;   /* the user's heading for it */
    const char *everyday; /* other headings, with bars between them */
    const char *unit;     /* as for csv_expect_unit, or NULL */
    csv_role role;
    csv_value fill;  /* stands for an empty cell */
    csv_word *words; /* each stands for its value */
    int word_count, word_room;
    double factor;       /* on its numbers, unless 0 */
    bool is_optional;    /* although required: the caller can do without */
    bool has_gaps;       /* "-", "x" and "no road" are empty cells, as in a matrix */
    bool is_never_a_sum; /* so that a number which is merged over rows holds for each */
    const char *remedy;  /* said with each error in a cell under a heading that was not mapped */
} csv_rule;

/* One of several headings whose filled cells each make a row of their own. */
typedef struct {
    const char *heading;
    int column;
    double factor;  /* or 0 for the column's */
    int key_length; /* the heading's first bytes fill the key column; the rest may state a unit */
} csv_spread;

typedef struct {
    const csv_column *columns; /* must outlive the table */
    csv_rule *rules;           /* one for each column */
    int count;
    path_list passed; /* headings that the user has said are not to be read */
    bool is_shared;   /* the sheet is kept for other uses too, so the caller tells of unread headings */
    csv_spread *spreads;
    int spread_count, spread_room, key_column;
} csv_request;

void csv_request_free(csv_request *request); /* all but its columns and rules themselves */

header_judge csv_header_judge(const csv_request *request);
/* The column that a heading stands for, or -1. */
int csv_column_of(const csv_request *request, const char *heading);
/* Whether nothing reads the heading, and the user may not know. */
bool csv_is_unread(const csv_request *request, const char *heading);
/* Tells of such a heading, at that cell, with an error if it looks like a slip for a column that `t` lacks. */
void csv_tell_of_unread(const csv_table *t, const csv_request *request, const cell_grid *grid, const grid_cell *heading,
                        faults *log);
/* The words of a heading for that column that may state a unit: all but the column's own name. The caller frees. */
char *csv_unit_words(const csv_request *request, int column, const char *heading);
bool csv_is_unit(const char *text, const char *wanted); /* nothing but one, which fits */
bool csv_is_date(const char *text);
bool csv_says_total(const char *text); /* and nothing else */
/* Equal but for case, blanks and punctuation between words. */
bool csv_same_heading(const char *a, const char *b);

/* Splits text at the separator under which `judge` finds the best header. NULL, with an error, if it is no table. */
cell_grid *csv_split(const char *path, const char *bytes, size_t size, header_judge judge, faults *log);
/* The rows under the grid's header. NULL if there is no header to be had; other faults are only logged. */
csv_table *csv_table_of(const cell_grid *grid, const csv_request *request, faults *log);

/* For cells that are not laid out in rows: an empty table, and a row from a cell (or NULL) for each column. */
csv_table *csv_table_create(const cell_grid *grid, const csv_request *request);
void csv_add_row(csv_table *t, const cell_grid *grid, int number, const grid_cell *const *cells, faults *log);
/* For such a table: texts, or NULL, that stand for a column's heading and its cell in a row of units. */
void csv_state_unit(csv_table *t, int column, const char *heading, const char *units);
/* Condenses the faults that its rows have added from `first` on, and tells of hidden rows. */
void csv_end_rows(const csv_table *t, const cell_grid *grid, int first, faults *log);

bool csv_has_column(const csv_table *t, int column);
const char *csv_remedy(const csv_table *t, int row, int column);   /* or NULL */
csv_value csv_cell_value(const csv_table *t, int row, int column); /* lasts until the table is changed */
/* Whether the cell is empty since it says so, as "null" does. */
bool csv_is_null(const csv_table *t, int row, int column);
/* Whether the row looks like totals or a footnote. Such a row is kept only if it has every required cell. */
bool csv_is_aside(const csv_table *t, int row);

#endif
