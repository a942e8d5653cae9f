/* Which tables there are, and their columns. */
#ifndef LOGISTICS_TABLES_LAYOUT_H
#define LOGISTICS_TABLES_LAYOUT_H

#include "base/csv.h"
#include "base/tree.h"

enum { SETTINGS, SHEET_COUNT = 11, MOST_SHEET_COLUMNS = 32 };

typedef struct {
    const char *name;    /* of the file, without its ending */
    const char *element; /* that a row becomes. The one row of the settings becomes both roots */
    const char *owner;   /* the element that it stands in, whose id is then its first column; NULL for a root */
    bool of_goods;       /* it belongs to commodities.xml */
    bool required;
} sheet;

/* An owner comes before what it owns. */
extern const sheet sheets[SHEET_COUNT];

typedef enum { FOR_NETWORK = 1, FOR_GOODS = 2 } column_use; /* neither: the column is no attribute */

typedef struct {
    csv_column columns[MOST_SHEET_COLUMNS];
    unsigned uses[MOST_SHEET_COLUMNS];
    int count;
} sheet_layout;

/* Taken from the schema at the first call, so that the two cannot drift apart. */
const sheet_layout *layout_of(int s);
int layout_column(int s, const char *name); /* -1 if there is none */
/* The sheet that a file holds, going by its name in any case and ending in .csv, .tsv or .txt; or -1. */
int sheet_of_file(const char *name);
int sheet_of_element(const char *name); /* -1 if there is none */

#endif
