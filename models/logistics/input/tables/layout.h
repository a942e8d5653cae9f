/* Which tables there are, and their columns. A new attribute in dataset.xsd is a column at once, and gets its note
 * in columns.c. A new element is one row of `sheets`. */
#ifndef LOGISTICS_TABLES_LAYOUT_H
#define LOGISTICS_TABLES_LAYOUT_H

#include "base/csv_rules.h"
#include "base/tree.h"

enum { SETTINGS, MOST_SHEETS = 16, MOST_SHEET_COLUMNS = 32 };

typedef struct {
    const char *name;    /* of the file without its ending, or of the workbook's sheet */
    const char *element; /* that a row becomes. The one row of the settings becomes both roots */
    const char *owner;   /* the element that it stands in, whose id is then its first column; NULL for a root */
    bool of_goods;       /* it belongs to commodities.xml */
    bool required;
} sheet;

/* An owner comes before what it owns. */
extern const sheet sheets[];
extern const int sheet_count;

typedef enum { FOR_NETWORK = 1, FOR_GOODS = 2 } column_use; /* neither: the column is no attribute */

/* What people call a column and need to know of it. Lists have bars between their words. Each may be NULL. */
typedef struct {
    const char *note;
    const char *everyday; /* other headings */
    const char *choices;  /* to offer in a workbook, with commas between them */
} column_words;

column_words words_for_column(const char *table, const char *column);

typedef struct {
    const char *unit; /* as for units_goal; NULL if the column holds no amounts */
    csv_role role;
    bool adds_up; /* over rows */
} column_measure;

column_measure measure_of_column(const char *column);

typedef struct {
    unsigned use;
    int refers_to; /* the table whose rows it names, or -1 */
    bool is_list;  /* of such names */
    column_words words;
} column_role;

typedef struct {
    csv_column columns[MOST_SHEET_COLUMNS];
    column_role roles[MOST_SHEET_COLUMNS];
    int count;
} sheet_layout;

/* Taken from the schema at the first call, so that the two cannot drift apart. */
const sheet_layout *layout_of(int s);
/* Each gives -1 if there is none. */
int layout_column(int s, const char *name);
int sheet_named(const char *name);   /* in any case */
int sheet_of_file(const char *name); /* going by that name and an ending of .csv, .tsv or .txt */
int sheet_of_element(const char *name);
bool holds_cargo(int s); /* as supplies and demands do */
bool is_cargo_amount(int s, int column);

/* The name of a file that may hold a table, without its ending; else NULL. The caller frees. */
char *table_file_stem(const char *name);

#endif
