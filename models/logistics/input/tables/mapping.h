/* The table `headings`, in which users say once how their own sheets and headings are to be read. */
#ifndef LOGISTICS_TABLES_MAPPING_H
#define LOGISTICS_TABLES_MAPPING_H

#include "base/csv_rules.h"
#include "logistics/input/tables/shelf.h"

#define MAPPING_NAME "headings"
enum { MAP_TABLE, MAP_SHEET, MAP_HEADING, MAP_COLUMN, MAP_FACTOR, MAP_VALUE, MAP_WORD, MAP_COLUMNS };
extern const csv_column mapping_columns[MAP_COLUMNS];
extern const char *const mapping_notes[MAP_COLUMNS];

typedef struct {
    int table;  /* or -1, to pass the item over */
    int item;   /* on the shelf; -1 for all that hold the table */
    int column; /* or -1 */
} mapping_row;

/* Starts as {0}, which maps nothing. */
typedef struct {
    csv_table *cells;
    mapping_row *rows;
    int count;
    int item; /* that it was read from, if there are `cells` */
} mapping;

/* In a folder, a file of that name with other columns is somebody's notes, and maps nothing. */
mapping mapping_read(shelf *s, csv_notation stated, faults *log);
void mapping_free(mapping *m);

/* An item holds the tables that the mapping gives it, or else the one that it is named for. */
bool mapping_names_item(const mapping *m, int item);
bool mapping_holds(const mapping *m, const shelf *s, int item, int table);
bool mapping_is_held(const mapping *m, const shelf *s, int table); /* by any item */
/* Adds what is said of that item and table to the request, with the headings of weights and quantities as its spreads.
 * Returns the column that is named with neither a heading nor a value, which is what a square matrix holds; or -1. */
int mapping_apply(const mapping *m, int item, int table, csv_request *request, faults *log);

#endif
