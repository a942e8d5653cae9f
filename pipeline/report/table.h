/* A table for a page and its CSV file. Declare the columns, then add cells row by row, from left to right. */
#ifndef REPORT_TABLE_H
#define REPORT_TABLE_H

typedef struct table table; /* made and owned by a document */

/* How a page shows a column. The CSV holds numbers in full. */
typedef enum {
    COLUMN_TEXT,
    COLUMN_NUMBER,  /* as `figure` writes it: 1,234 and 12.3 */
    COLUMN_PRECISE, /* as `figure_precise` does: 233.775145 */
    COLUMN_PERCENT, /* a share: 0.123 is shown as 12.3%, and is 12.3 in the CSV, whose heading gains "(%)" */
    COLUMN_FLAG,    /* text that stands out, such as "worse" */
    COLUMN_CHANGE,  /* a number with its sign: +12.3 */
    COLUMN_PERCENT_CHANGE,
    COLUMN_LIST,  /* items with "; " between them, each shown on its own line */
    COLUMN_GROUP, /* what the row's group or another cell says already: only the CSV has it */
    COLUMN_AMOUNT /* a number that a filtered table adds up */
} column_kind;

/* Put the unit in the heading: "Weight (t)". */
void table_column(table *t, const char *heading, column_kind kind);
typedef struct {
    const char *text; /* NULL ends a list */
    column_kind kind;
} table_heading;
void table_columns(table *t, const table_heading *headings);

void table_text(table *t, const char *format, ...) __attribute__((format(printf, 2, 3)));
void table_number(table *t, double value); /* NAN or an infinity leaves the cell empty */
/* Shows the rows that follow under a heading of their own, where they can be folded away. The CSV ignores it. */
void table_group(table *t, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Lets a reader choose the row that follows from a list, such as "Site". A row may have several values in one list. */
void table_choice(table *t, const char *list, const char *value);
/* Marks the row that follows as a total, or as the one to notice. */
void table_stress(table *t);

#endif
