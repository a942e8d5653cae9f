/* Tables as people save them from a spreadsheet: any common encoding, separator and line end, a title above the
 * header, columns in any order and case, empty rows, and local spellings of numbers and dates.
 *
 * Rows count from 0 over the data, and columns are places in the caller's list. Messages give the spreadsheet's own
 * row number and column letter. */
#ifndef BASE_CSV_H
#define BASE_CSV_H

#include <stdbool.h>
#include <stddef.h>

#include "base/fault.h"
#include "base/text.h"

enum { CSV_MOST_BYTES = 64 << 20 };

/* What a cell holds once it is standardised. */
typedef enum {
    CSV_TEXT,
    CSV_NUMBER, /* as text_to_number reads it; 12.0 becomes 12 */
    CSV_HOURS,  /* a number, and 2:30 becomes 2.5 */
    CSV_TIME,   /* a number, 2026-09-26, 2026-09-26T06:00 or 2026-09-26T06:00:30 */
    CSV_FLAG    /* true or false */
} csv_kind;

typedef struct {
    const char *name; /* a heading matches if its letters and digits do */
    csv_kind kind;
    bool required; /* the column must be there, and none of its cells empty */
} csv_column;

typedef enum { DECIMAL_UNKNOWN, DECIMAL_POINT, DECIMAL_COMMA } csv_decimal;
typedef enum { DATES_UNKNOWN, DATES_DAY_FIRST, DATES_MONTH_FIRST } csv_date_order;

/* What the user has said about ambiguous spellings; {0} says nothing. */
typedef struct {
    csv_decimal decimal;
    csv_date_order dates;
    const char *settings; /* NULL, or the table whose columns "decimal" and "dates" messages may point to */
} csv_notation;

typedef struct csv_table csv_table;

/* Finds the header and splits the rows. Keeps the pointer to `columns`. A column that is not listed gets a warning,
 * unless its heading starts with #. NULL if there is no table to be had; other faults are only logged. */
csv_table *csv_parse(const char *path, const char *bytes, size_t size, const csv_column *columns, int count,
                     faults *log);
/* Rewrites the cells of each column in its kind's one spelling. A cell such as 1,250 or 03/04/2026 is settled by
 * `stated`, by the other cells of its table or by the other tables, or is refused. Tables may be NULL. */
bool csv_standardise(csv_table *const *tables, int count, csv_notation stated, faults *log);
void csv_free(csv_table *t); /* NULL is fine */

int csv_row_count(const csv_table *t);
/* Without blanks around it. NULL if the cell is empty or the column absent. */
const char *csv_text(const csv_table *t, int row, int column);
double csv_number(const csv_table *t, int row, int column); /* NAN if it is empty or no number */
/* The file and the spreadsheet's row; it lasts as long as the table. */
origin csv_origin(const csv_table *t, int row);
origin csv_cell_origin(const csv_table *t, int row, int column); /* differs where the cells stand in no row */
/* "row 7, column D (weight)", "cell D7 (weight)" in a workbook, or "row 7" for column −1. The caller frees. */
char *csv_place(const csv_table *t, int row, int column);
/* An error that starts with that place. Returns false. */
bool csv_reject(const csv_table *t, int row, int column, faults *log, const char *format, ...)
    __attribute__((format(printf, 5, 6)));
void csv_caution(const csv_table *t, int row, int column, faults *log, const char *format, ...)
    __attribute__((format(printf, 5, 6)));
/* Of the faults from `first` on that start with such a place, keeps one of each with its count. */
void csv_condense_faults(faults *log, int first);

/* Appends one cell, which csv_text gives back unchanged. A spreadsheet would run text that starts with = + - or @,
 * so an apostrophe goes before it; text that is empty or has blanks at an end stands between two. */
void csv_add_text(text_buffer *out, const char *text);

#endif
