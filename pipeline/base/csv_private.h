/* What the files of the CSV reader share. */
#ifndef BASE_CSV_PRIVATE_H
#define BASE_CSV_PRIVATE_H

#include "base/csv.h"

enum { CSV_MOST_FAULTS = 100 }; /* a table's errors past these would only hide the first */

struct csv_table {
    char *path;
    char separator;
    const csv_column *columns;
    int *places; /* of each column in the file, or −1 */
    int column_count, row_count;
    char **cells;  /* row by row; each is allocated, or NULL */
    long *numbers; /* of each row in the spreadsheet */
    int cell_room, number_room;
};

/* The length of the blank at `text`, or 0. No-break and thin spaces count. */
size_t csv_blank_length(const char *text);
/* A copy of a cell without its blanks and csv_add_text's apostrophes; NULL if it is empty. */
char *csv_plain_text(const char *cell);

/* A cell's standard spelling under each of two conventions, or "" where it cannot be read so: decimal point and
 * decimal comma for a number, day first and month first for a date. */
enum { CSV_LONGEST_VALUE = 96 };
typedef struct {
    char text[2][CSV_LONGEST_VALUE];
} csv_readings;

csv_readings csv_read_number(const char *cell);
csv_readings csv_read_share(const char *cell);
csv_readings csv_read_date(const char *cell);

#endif
