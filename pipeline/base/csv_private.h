/* What the files of the CSV reader share. */
#ifndef BASE_CSV_PRIVATE_H
#define BASE_CSV_PRIVATE_H

#include "base/csv_rules.h"

enum { CSV_MOST_FAULTS = 200000 }; /* in one table: enough to count a slip in every row of a dataset */
enum { FILLED_IN = -2 };           /* the place of a cell that a rule's `fill` stands in for */

typedef struct {
    char *text;     /* allocated, or NULL */
    int row, place; /* in the spreadsheet; the place is negative if it has none */
    cell_type type;
    bool is_null;
} csv_cell;

typedef struct {
    int number; /* in the spreadsheet */
    bool is_aside;
} csv_row;

struct csv_table {
    char *path;
    char separator;
    const csv_column *columns;
    csv_rule *rules;
    int *places; /* of each column in the file, or −1 */
    int column_count, row_count;
    csv_cell *cells; /* row by row */
    csv_row *rows;
    int cell_room, row_room;
};

bool csv_read_header(csv_table *t, const csv_request *request, grid_row row, faults *log);
void csv_read_rows(csv_table *t, grid_row header, faults *log);
bool csv_needs_cell(const csv_table *t, int column);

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
csv_readings csv_read_share(const char *cell);
/* The sign or code of its currency, or "", goes to `currency`. */
enum { CSV_LONGEST_CURRENCY = 8 };
csv_readings csv_read_money(const char *cell, char currency[CSV_LONGEST_CURRENCY]);
csv_readings csv_read_hours(const char *cell);
csv_readings csv_read_date(const char *cell);

#endif
