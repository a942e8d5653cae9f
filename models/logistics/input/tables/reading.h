/* What the steps share that turn tables into a dataset's trees: parts.c finds the cells, values.c gives them one
 * spelling and unit, parse.c makes an element of each row, naming.c gives ids and follows names, and tidy.c drops or
 * completes rows that XML would refuse. */
#ifndef LOGISTICS_TABLES_READING_H
#define LOGISTICS_TABLES_READING_H

#include "base/csv_rules.h"
#include "logistics/input/tables/mapping.h"
#include "logistics/input/tables/register.h"
#include "logistics/input/tables/tables.h"
#include "logistics/input/times.h"

#define COLUMN_REMEDY "mend the cell, or put # before its heading to leave the column out"
#define TABLE_REMEDY "mend the row, or put # before the table's name to leave the table out"

/* The rows that one file or sheet gives to one table. */
typedef struct {
    int sheet;
    const char *path;
    csv_table *table;
    bool is_square, is_mapped;
    bool is_by_day;                      /* it has a column for each */
    bool holds_days[MOST_SHEET_COLUMNS]; /* see values_are_days */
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
    mapping mapping;
    table_part *parts;
    int part_count, part_room;
    row_list rows[MOST_SHEETS];
} reading;

bool parts_read(reading *r);
/* How table `s` is read from that item, or from any for -1. The caller frees it. For *bare_column, see mapping_apply.
 */
csv_request parts_request(const reading *r, int item, int s, csv_rule *rules, int *bare_column, faults *log);
void parts_register_names(const reading *r, int s, row_register *known); /* of the rows that have been read */

void strays_check(const reading *r);
/* Refuses a table of vehicles that gives their bases too, where no table of the fleet would. */
void strays_check_vehicles(const reading *r, const cell_grid *grid, const csv_request *of_vehicles);

bool upright_is_in(const cell_grid *grid, const csv_request *request);
csv_table *upright_read(const cell_grid *grid, const csv_request *request, faults *log);

/* Gives the request's spreads their key column, or makes ordinary mappings of them. With a `bare_column` of weights or
 * quantities and no heading for either, every heading that is not read otherwise is a spread. */
void wide_settle(const reading *r, int s, const cell_grid *grid, csv_request *request, int bare_column, faults *log);
bool wide_names_keys(const reading *r, int s, const csv_request *request); /* whether any of those spreads does */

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

bool values_settle(reading *r);
bool values_are_days(const table_part *part, int column); /* no cell of it has a time but midnight */
/* What a table means by a time that the XML would take otherwise; "" if they agree. */
time_text values_time_meant(const reading *r, const table_part *part, int row, int column);

void naming_give_ids(reading *r, int s);
void naming_follow_names(reading *r, int s);

void tidy_drop_row(table_row *row);
void tidy_join_vehicles(reading *r);  /* before they get their ids */
void tidy_drop_totals(reading *r);    /* after places and commodities have theirs */
void tidy_drop_gaps(reading *r);      /* before the links' ends are looked up */
void tidy_complete_links(reading *r); /* after that */
void tidy_drop_unnamed(reading *r);
void tidy_complete_commodities(reading *r, xml_element *goods);

#endif
