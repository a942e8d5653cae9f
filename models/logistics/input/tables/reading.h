/* What the steps share that turn tables into a dataset's trees: parts.c finds the cells, parse.c makes an element of
 * each row, naming.c gives ids and follows names, and tidy.c drops or completes rows that XML would refuse. */
#ifndef LOGISTICS_TABLES_READING_H
#define LOGISTICS_TABLES_READING_H

#include "base/csv_rules.h"
#include "logistics/input/tables/register.h"
#include "logistics/input/tables/tables.h"

#define COLUMN_REMEDY "mend the cell, or put # before its heading to leave the column out"
#define TABLE_REMEDY "mend the row, or put # before the table's name to leave the table out"

/* The rows that one file or sheet gives to one table. */
typedef struct {
    int sheet;
    const char *path;
    csv_table *table;
    bool is_square, is_mapped;
} table_part;

typedef struct {
    xml_element *element; /* NULL once it is dropped */
    const table_part *part;
    int index;     /* in the part */
    int owner;     /* the row that it stands in, or NO_ROW */
    bool is_named; /* by another row */
} table_row;

typedef struct {
    table_row *items;
    int count, room;
    row_register known;
} row_list;

typedef struct {
    shelf *shelf;
    csv_notation stated;
    faults *log;
    table_part *parts;
    int part_count, part_room;
    row_list rows[MOST_SHEETS];
} reading;

bool parts_read(reading *r);

/* A matrix of links, with places down its side and across its top. */
typedef struct {
    const csv_request *request;
    row_register places;
    int measure;           /* the column that its cells fill, or -1 if the matrix must say so itself */
    const char *item_name; /* which may say so too */
} square_request;

header_judge square_judge(const square_request *request); /* of a square matrix or of a list of links */
bool square_is_in(const cell_grid *grid, const square_request *request);
csv_table *square_read(const cell_grid *grid, const square_request *request, faults *log);

void naming_give_ids(reading *r, int s);
void naming_follow_names(reading *r, int s);

void tidy_drop_row(table_row *row);
void tidy_drop_gaps(reading *r);      /* before the links' ends are looked up */
void tidy_complete_links(reading *r); /* after that */
void tidy_drop_unnamed(reading *r);
void tidy_complete_commodities(reading *r, xml_element *goods);

#endif
