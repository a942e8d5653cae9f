/* Workbooks in the .xlsx format: reading a sheet's cells, and writing tables as sheets. */
#ifndef BASE_WORKBOOK_H
#define BASE_WORKBOOK_H

#include "base/cells.h"
#include "base/csv.h"

/* The second counts the parts that are read, and the text that they stand for. */
enum { WORKBOOK_MOST_BYTES = 64 << 20, WORKBOOK_MOST_UNPACKED = 128 << 20, WORKBOOK_MOST_SHEETS = 1000 };

bool workbook_named(const char *path); /* by its ending */

typedef struct workbook workbook;

/* `path` and `bytes` must outlive it. NULL, with an error, if it is no workbook. */
workbook *workbook_open(const char *path, const char *bytes, size_t size, faults *log);
int workbook_sheet_count(const workbook *book);
const char *workbook_sheet_name(const workbook *book, int index);
/* The cells as the spreadsheet last showed them, or NULL with an error. Messages call the sheet `path`. A cell that is
 * merged over several rows stands in each. */
cell_grid *workbook_read_sheet(workbook *book, int index, const char *path, faults *log);
void workbook_free(workbook *book); /* NULL is fine */

/* All but the heading may be left out. */
typedef struct {
    const char *heading;
    csv_kind kind;          /* numbers, times and flags are stored as such; text never becomes a formula */
    const char *note;       /* shown on the heading */
    const char *choices;    /* a list to choose from, with commas between its words */
    const char *list_sheet; /* or the sheet whose first column is that list */
    bool is_deadline;       /* a date alone means the end of its day */
} workbook_column;

typedef struct workbook_writer workbook_writer;

workbook_writer *workbook_begin(void);
/* Starts a sheet with its header. The name has at most 31 characters, and none of []:*?/\ */
void workbook_add_table(workbook_writer *w, const char *name, const workbook_column *columns, int count);
/* A cell, or NULL, for each column of the latest sheet, spelt as csv_kind says. What is spelt otherwise stays text. */
void workbook_add_row(workbook_writer *w, const char *const *cells);
/* Frees the writer. Returns the file's bytes, which are the same for the same cells and which the caller frees; or
 * NULL, with an error that names `path`. */
char *workbook_finish(workbook_writer *w, const char *path, size_t *size, faults *log);

#endif
