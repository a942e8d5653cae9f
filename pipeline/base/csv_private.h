/* What the files of the CSV reader share. */
#ifndef BASE_CSV_PRIVATE_H
#define BASE_CSV_PRIVATE_H

#include "base/csv_rules.h"

enum { CSV_MOST_FAULTS = 200000 }; /* in one table: enough to count a slip in every row of a dataset */
enum { FILLED_IN = -2 };           /* the place of a cell that a rule's `fill` stands in for */

typedef struct {
    char *text;     /* allocated, or NULL, as are the next four */
    char *spelt;    /* the text as it was, if it had a unit */
    char *typed;    /* that unit */
    char *shown;    /* that of its format */
    char *beside;   /* that of another cell in its row */
    int row, place; /* in the spreadsheet; the place is negative if it has none */
    int source;
    cell_type type;
    bool is_null, is_converted;
} csv_cell;

/* Where the cells of a column come from. Each column has one, and each spread adds one. */
typedef struct {
    int column;
    int place; /* in the file, or −1 */
    double factor;
    char *heading, *units; /* what may state their unit; allocated, or NULL */
    char *key;             /* of a spread */
    bool has_own_name;
} csv_source;

typedef struct {
    int number; /* in the spreadsheet */
    bool is_aside;
} csv_row;

struct csv_table {
    char *path;
    char separator;
    const csv_column *columns;
    csv_rule *rules;
    csv_source *sources;
    int column_count, source_count, row_count;
    int key_column;     /* that the headings of spreads fill, or −1 */
    int units_place;    /* of the column "Unit", or −1 */
    path_list captions; /* titles and footnotes */
    int hidden_count, first_hidden, last_hidden;
    csv_cell *cells; /* row by row */
    csv_row *rows;
    int cell_room, row_room;
};

enum { FULL_HEADER = 1 << 16 }; /* added to a row's score; more than any count of columns */

/* "Distance (miles)" yields to "Distance km", and that to "Distance". */
typedef enum { NO_MATCH, BY_OTHER_UNIT, BY_USUAL_UNIT, BY_EVERYDAY, BY_NAME, BY_MAPPING } heading_match;

heading_match csv_match_heading(const csv_request *r, const char *heading, int *column);
bool csv_heads_units(const csv_request *r, const char *heading);
bool csv_is_spread(const csv_request *r, int column);
/* For words with bars between them. The text may go on with a bracket. */
bool csv_is_one_of(const char *text, const char *words);
const char *csv_next_word(const char *word); /* or NULL */

bool csv_read_header(csv_table *t, const csv_request *request, grid_row row, faults *log);
void csv_read_rows(csv_table *t, grid_row header, faults *log);
bool csv_needs_cell(const csv_table *t, int column);
/* As csv_add_row, from a cell for each source. `spread` is the source that makes the row, or −1. */
void csv_add_sourced_row(csv_table *t, const cell_grid *grid, int number, const grid_cell *const *cells, int spread,
                         faults *log);
bool csv_says_null(const char *text);
/* From the unit that a heading states to the wanted one, going by t and m³; NAN if it does not fit. */
double csv_heading_factor(const char *heading, const char *wanted);

/* The length of the blank at `text`, or 0. No-break and thin spaces count. */
size_t csv_blank_length(const char *text);
/* A copy of a cell without its blanks and csv_add_text's apostrophes; NULL if it is empty. */
char *csv_plain_text(const char *cell);
/* A copy with such apostrophes only where csv_plain_text would not give it back. */
char *csv_readable_text(const char *text);

/* A cell's standard spelling under each of two conventions, or "" where it cannot be read so: decimal point and
 * decimal comma for a number, day first and month first for a date. */
enum { CSV_LONGEST_VALUE = 96 };
typedef struct {
    char text[2][CSV_LONGEST_VALUE];
} csv_readings;

csv_readings csv_read_number(const char *cell);
csv_readings csv_read_hours(const char *cell); /* from 2:30 or 2 h 30 min */
/* A number with words before or after it, such as $5 or 45 min. They go to `words`. */
csv_readings csv_read_amount(const char *cell, char words[CSV_LONGEST_VALUE]);
csv_readings csv_read_date(const char *cell);

#endif
