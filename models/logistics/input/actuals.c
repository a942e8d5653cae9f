#include "logistics/input/actuals.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv_rules.h"
#include "base/csv_units.h"
#include "base/excerpt.h"
#include "base/files.h"
#include "base/memory.h"
#include "logistics/input/ids.h"
#include "logistics/input/source.h"
#include "logistics/input/tables/shelf.h"
#include "logistics/input/times.h"

enum { MOST_ACTUALS = 20000 };
enum { NAME, PLANNED, LEFT, ARRIVED, CANCELLED, COMMODITY, WEIGHT, QUANTITY, NOTE, COLUMNS };

static const char NO_BREAK_SPACE[] = "\u00A0"; /* between names that were copied from a page */
static const double HEAVIEST = 1e15, WHOLE_ITEM = 1e-6;

static const csv_column columns[COLUMNS] = {
    {"name", CSV_TEXT, true},      {"planned", CSV_TIME, true},     {"left", CSV_TIME, false},
    {"arrived", CSV_TIME, false},  {"cancelled", CSV_FLAG, false},  {"commodity", CSV_TEXT, false},
    {"weight", CSV_NUMBER, false}, {"quantity", CSV_NUMBER, false}, {"note", CSV_TEXT, false},
};
static const csv_rule RULES[COLUMNS] = {[NAME].everyday = "names|vehicle|vehicles",
                                        [LEFT].everyday = "departed",
                                        [CANCELLED].everyday = "canceled",
                                        [COMMODITY].everyday = "item",
                                        [WEIGHT] = {.unit = "weight", .role = CSV_WEIGHT_OF_ROW},
                                        [QUANTITY] = {.unit = "items", .role = CSV_ITEMS_OF_ROW},
                                        [NOTE].everyday = "notes|remark|remarks|comment"};

typedef struct {
    const dataset *data;
    const csv_table *table;
    const csv_request *request;
    grid_row header, cells; /* the second follows `row`, where needed */
    id_list commodities;
    int row;
    faults *log;
} row_reader;

static const char *cell(const row_reader *r, int column)
{
    return csv_text(r->table, r->row, column);
}

static void refuse(const row_reader *r, int column, const char *cause, const char *detail)
{
    csv_reject(r->table, r->row, column, r->log, "\"%s\" %s%s", excerpt_of(cell(r, column)).text, cause, detail);
}

static double time_in(const row_reader *r, int column)
{
    double points = NAN;
    const char *cause = cell(r, column) ? time_parse(r->data, cell(r, column), false, &points) : NULL;
    if (cause)
        refuse(r, column, cause, "");
    return cause ? NAN : points;
}

static int commodity_in(const row_reader *r)
{
    const char *text = cell(r, COMMODITY);
    int found = ids_find(&r->commodities, text);
    for (int c = 0, by_id = found; by_id < 0 && c < r->data->commodity_count; c++) {
        const commodity *goods = &r->data->commodities[c];
        if (strcasecmp(goods->name, text) != 0 && strcasecmp(goods->id, text) != 0)
            continue;
        if (found >= 0) {
            refuse(r, COMMODITY, "is the name of several commodities; give an id, such as ", goods->id);
            return -1;
        }
        found = c;
    }
    if (found < 0)
        refuse(r, COMMODITY, "is an unknown commodity",
               excerpt_suggestion(text, r->commodities.names, r->commodities.count, r->log).text);
    return found;
}

static void read_cargo(const row_reader *r, actual *row)
{
    int amounts = (cell(r, WEIGHT) != NULL) + (cell(r, QUANTITY) != NULL), column = cell(r, WEIGHT) ? WEIGHT : QUANTITY;
    if (amounts != (cell(r, COMMODITY) != NULL)) {
        csv_reject(r->table, r->row, -1, r->log, "a load needs a commodity, and either a weight or a quantity");
        return;
    }
    if (!amounts || (row->commodity = commodity_in(r)) < 0)
        return;
    double item = r->data->commodities[row->commodity].item_weight, amount = csv_number(r->table, r->row, column);
    row->weight = column == QUANTITY ? amount * item : amount;
    if (column == QUANTITY && item == 0)
        refuse(r, column, "counts items, but that commodity has no item-weight; give a weight", "");
    else if (!(amount >= 0 && row->weight <= HEAVIEST))
        refuse(r, column, "must be a number from 0 to 1e15", "");
    else if (item > 0 && fabs(remainder(row->weight, item)) > WHOLE_ITEM)
        refuse(r, column, "is not a whole number of items", "");
}

/* The heading of a filled cell of the row that no column reads, or NULL. */
static const char *unread_heading(row_reader *r)
{
    long line = csv_origin(r->table, r->row).line;
    while (r->cells.first < r->cells.end && r->cells.first->row < line)
        cells_next_row(&r->cells);
    for (const grid_cell *c = r->cells.first; c < r->cells.end; c++) {
        const char *heading = cells_text(r->cells.grid, cells_at(r->header, c->place));
        if (heading && cells_text(r->cells.grid, c) && csv_is_unread(r->request, heading))
            return heading;
    }
    return NULL;
}

/* Its news may stand in a column such as "status" or "delay". */
static void tell_of_no_news(row_reader *r)
{
    const char *heading = cell(r, CANCELLED) ? NULL : unread_heading(r);
    if (heading)
        csv_reject(
            r->table, r->row, -1, r->log,
            "says nothing of the trip but under \"%s\", which is not read; fill in left, arrived, cancelled or a "
            "load, or put # before that heading if the trip ran as planned",
            excerpt_of(heading).text);
    else
        csv_caution(r->table, r->row, -1, r->log, "says nothing of the trip, which is taken to have run as planned");
}

static actual read_row(row_reader *r)
{
    int errors = r->log->errors;
    actual row = {.names = text_copy(cell(r, NAME)), .note = text_copy(cell(r, NOTE)), .commodity = -1};
    for (char *gap = row.names; gap && (gap = strstr(gap, NO_BREAK_SPACE));)
        memset(gap, ' ', strlen(NO_BREAK_SPACE));
    row.planned = time_in(r, PLANNED);
    row.left = time_in(r, LEFT);
    row.arrived = time_in(r, ARRIVED);
    row.cancelled = cell(r, CANCELLED) && strcmp(cell(r, CANCELLED), "true") == 0;
    read_cargo(r, &row);
    if (r->log->errors > errors)
        return row;
    bool has_run = cell(r, LEFT) || cell(r, ARRIVED) || row.commodity >= 0;
    if (row.cancelled && has_run)
        csv_reject(r->table, r->row, CANCELLED, r->log, "a cancelled trip has no times and no load");
    else if (!row.cancelled && !has_run)
        tell_of_no_news(r);
    else if (row.arrived <= row.left)
        refuse(r, ARRIVED, "is not later than the time at which it left", "");
    return row;
}

static bool read_rows(const dataset *data, csv_table *table, const cell_grid *grid, const csv_request *request,
                      actuals *out, faults *log)
{
    int errors = log->errors, first = log->count;
    if (csv_row_count(table) > MOST_ACTUALS)
        return reject(log, (origin){out->path, 0}, "has %d rows; the limit is %d", csv_row_count(table), MOST_ACTUALS);
    csv_scales scales = {.labels.weight = data->weight_unit};
    for (int c = 0; c < data->commodity_count; c++)
        if (data->commodities[c].unit)
            path_list_take(&scales.item_names, text_copy(data->commodities[c].unit));
    bool ok = csv_standardise(&table, 1, (csv_notation){0}, log) && csv_convert(table, &scales, log);
    path_list_free(&scales.item_names);
    if (!ok)
        return false;
    row_reader r = {data, table, request, .log = log};
    cells_find_header(grid, csv_header_judge(request), &r.header);
    r.cells = r.header;
    for (int c = 0; c < data->commodity_count; c++)
        ids_add(&r.commodities, data->commodities[c].id);
    for (; r.row < csv_row_count(table); r.row++) {
        actual row = read_row(&r);
        row.at = (origin){out->path, csv_origin(table, r.row).line};
        *APPEND(out->rows, out->count, out->room) = row;
    }
    ids_free(&r.commodities);
    csv_condense_faults(log, first);
    return log->errors == errors;
}

static int find_item(const shelf *tables)
{
    for (int i = 0; i < tables->count; i++)
        if (csv_same_heading(tables->items[i].name, ACTUALS_NAME))
            return i;
    return -1;
}

static csv_request request_with(csv_rule rules[COLUMNS])
{
    memcpy(rules, RULES, sizeof RULES);
    return (csv_request){.columns = columns, .rules = rules, .count = COLUMNS};
}

/* Frees the grid, which is NULL after an error. */
static bool read_grid(const dataset *data, cell_grid *grid, const csv_request *request, actuals *out, faults *log)
{
    if (!grid)
        return false;
    int errors = log->errors;
    out->path = text_copy(grid->path);
    csv_table *table = grid->count > 0 ? csv_table_of(grid, request, log) : NULL;
    if (table && log->errors == errors)
        read_rows(data, table, grid, request, out, log);
    csv_free(table);
    cells_free(grid);
    return log->errors == errors;
}

bool actuals_parse(const dataset *data, const char *path, const char *bytes, size_t size, actuals *out, faults *log)
{
    csv_rule rules[COLUMNS];
    csv_request request = request_with(rules);
    return read_grid(data, csv_split(path, bytes, size, csv_header_judge(&request), log), &request, out, log);
}

static bool read_sheet(const dataset *data, const char *path, actuals *out, faults *log)
{
    shelf book;
    csv_rule rules[COLUMNS];
    csv_request request = request_with(rules);
    bool ok = shelf_open(&book, path, log);
    int item = book.count == 1 ? 0 : find_item(&book);
    ok = ok && (item >= 0 || reject(log, (origin){path, 0}, "has no sheet \"" ACTUALS_NAME "\""));
    ok = ok && read_grid(data, shelf_cells(&book, item, csv_header_judge(&request), log), &request, out, log);
    shelf_discard(&book);
    return ok;
}

bool actuals_read(const dataset *data, const char *path, actuals *out, faults *log)
{
    if (workbook_named(path))
        return read_sheet(data, path, out, log);
    size_t size = 0;
    char *bytes = file_read(path, CSV_MOST_BYTES, &size, log);
    bool ok = bytes && actuals_parse(data, path, bytes, size, out, log);
    free(bytes);
    return ok;
}

void actuals_free(actuals *table)
{
    for (int i = 0; i < table->count; i++) {
        free(table->rows[i].names);
        free(table->rows[i].note);
    }
    free(table->rows);
    free(table->path);
    *table = (actuals){0};
}

/* A table of that name without our two columns is somebody's own record. */
static bool has_our_columns(shelf *tables, int item)
{
    faults unheard = {0};
    csv_rule rules[COLUMNS];
    csv_request request = request_with(rules);
    cell_grid *grid = shelf_cells(tables, item, csv_header_judge(&request), &unheard);
    csv_table *table = grid && grid->count > 0 ? csv_table_of(grid, &request, &unheard) : NULL;
    bool is_ours = table && csv_has_column(table, NAME) && csv_has_column(table, PLANNED);
    csv_free(table);
    cells_free(grid);
    faults_free(&unheard);
    return is_ours;
}

char *actuals_of_dataset(const char *path)
{
    shelf tables;
    faults unheard = {0};
    int item = shelf_open(&tables, path, &unheard) ? find_item(&tables) : -1;
    bool is_there = item >= 0 && has_our_columns(&tables, item);
    char *found = is_there ? text_copy(tables.book ? path : tables.items[item].path) : NULL;
    shelf_discard(&tables);
    faults_free(&unheard);
    return found;
}
