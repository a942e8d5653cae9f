#include "logistics/input/field_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv_units.h"
#include "base/excerpt.h"
#include "base/files.h"
#include "base/memory.h"
#include "logistics/input/tables/mapping.h"
#include "logistics/input/times.h"

enum { MOST_ROWS = 20000, TELLING_HEADINGS = 2 };

static const double HEAVIEST = 1e15, WHOLE_ITEM = 1e-6;

static const csv_rule SHARED_RULES[FIELD_OWN_COLUMNS] = {[FIELD_COMMODITY].everyday = "item",
                                                         [FIELD_WEIGHT] = {.unit = "weight", .role = CSV_WEIGHT_OF_ROW},
                                                         [FIELD_QUANTITY] = {.unit = "items", .role = CSV_ITEMS_OF_ROW},
                                                         [FIELD_NOTE].everyday = "notes|remark|remarks|comment"};

const char *field_cell(const field_row *r, int column)
{
    return csv_text(r->table, r->row, column);
}

void field_refuse(const field_row *r, int column, const char *cause, const char *detail)
{
    csv_reject(r->table, r->row, column, r->log, "\"%s\" %s%s", excerpt_of(field_cell(r, column)).text, cause, detail);
}

double field_time(const field_row *r, int column)
{
    double points = NAN;
    const char *cause = field_cell(r, column) ? time_parse(r->data, field_cell(r, column), false, &points) : NULL;
    if (cause)
        field_refuse(r, column, cause, "");
    return cause ? NAN : points;
}

static const char *name_of(const field_row *r, const id_list *ids, int index)
{
    return ids == &r->nodes ? r->data->nodes[index].name : r->data->commodities[index].name;
}

/* By its id or its name. */
static int look_up(const field_row *r, int column, const id_list *ids, const char *unknown)
{
    const char *text = field_cell(r, column);
    int found = text ? ids_find(ids, text) : -1;
    for (int i = 0, by_id = found; text && by_id < 0 && i < ids->count; i++) {
        if (strcasecmp(name_of(r, ids, i), text) != 0 && strcasecmp(ids->names[i], text) != 0)
            continue;
        if (found >= 0) {
            field_refuse(r, column, "is the name of several; give an id, such as ", ids->names[i]);
            return -1;
        }
        found = i;
    }
    if (text && found < 0)
        field_refuse(r, column, unknown, excerpt_suggestion(text, ids->names, ids->count, r->log).text);
    return found;
}

int field_commodity(const field_row *r)
{
    return look_up(r, FIELD_COMMODITY, &r->commodities, "is an unknown commodity");
}

int field_node(const field_row *r, int column)
{
    return look_up(r, column, &r->nodes, "is an unknown node");
}

double field_weight(const field_row *r, int commodity_index)
{
    int column = field_cell(r, FIELD_WEIGHT) ? FIELD_WEIGHT : FIELD_QUANTITY;
    if (commodity_index < 0 || !field_cell(r, column))
        return NAN;
    double item = r->data->commodities[commodity_index].item_weight, amount = csv_number(r->table, r->row, column);
    double weight = column == FIELD_QUANTITY ? amount * item : amount;
    if (column == FIELD_WEIGHT && field_cell(r, FIELD_QUANTITY))
        field_refuse(r, FIELD_QUANTITY, "stands beside a weight; give one of them", "");
    else if (column == FIELD_QUANTITY && item == 0)
        field_refuse(r, column, "counts items, but that commodity has no item-weight; give a weight", "");
    else if (!(amount >= 0 && weight <= HEAVIEST))
        field_refuse(r, column, "must be a number from 0 to 1e15", "");
    else if (item > 0 && fabs(remainder(weight, item)) > WHOLE_ITEM)
        field_refuse(r, column, "is not a whole number of items", "");
    else
        return weight;
    return NAN;
}

const char *field_unread_heading(field_row *r)
{
    while (r->cells.first < r->cells.end && r->cells.first->row < r->at.line)
        cells_next_row(&r->cells);
    for (const grid_cell *c = r->cells.first; c < r->cells.end; c++) {
        const char *heading = cells_text(r->cells.grid, cells_at(r->header, c->place));
        if (heading && cells_text(r->cells.grid, c) && csv_is_unread(r->request, heading))
            return heading;
    }
    return NULL;
}

static csv_request request_for(const field_table *kind, csv_rule rules[MOST_FIELD_COLUMNS])
{
    for (int c = 0; c < kind->count; c++)
        rules[c] = c < FIELD_OWN_COLUMNS ? SHARED_RULES[c] : (csv_rule){.everyday = kind->everyday[c]};
    return (csv_request){.columns = kind->columns, .rules = rules, .count = kind->count};
}

static bool standardise(const dataset *data, csv_table *table, faults *log)
{
    csv_scales scales = {.labels.weight = data->weight_unit};
    for (int c = 0; c < data->commodity_count; c++)
        if (data->commodities[c].unit)
            path_list_take(&scales.item_names, text_copy(data->commodities[c].unit));
    bool ok = csv_standardise(&table, 1, (csv_notation){0}, log) && csv_convert(table, &scales, log);
    path_list_free(&scales.item_names);
    return ok;
}

static void read_rows(const field_table *kind, field_row *r, void *out)
{
    for (int c = 0; c < r->data->commodity_count; c++)
        ids_add(&r->commodities, r->data->commodities[c].id);
    for (int n = 0; n < r->data->node_count; n++)
        ids_add(&r->nodes, r->data->nodes[n].id);
    for (; r->row < csv_row_count(r->table); r->row++) {
        r->at.line = csv_origin(r->table, r->row).line;
        kind->read_row(r, out);
    }
    ids_free(&r->commodities);
    ids_free(&r->nodes);
}

/* Frees the grid, which is NULL after an error. */
static bool read_grid(const field_table *kind, field_row r, cell_grid *grid, void *out, char **path_read)
{
    if (!grid)
        return false;
    int errors = r.log->errors, first = r.log->count;
    r.at.file = *path_read = text_copy(grid->path);
    csv_table *table = grid->count > 0 ? csv_table_of(grid, r.request, r.log) : NULL;
    if (table && csv_row_count(table) > MOST_ROWS)
        reject(r.log, r.at, "has %d rows; the limit is %d", csv_row_count(table), MOST_ROWS);
    if (table && r.log->errors == errors && standardise(r.data, table, r.log)) {
        cells_find_header(grid, csv_header_judge(r.request), &r.header);
        r.cells = r.header;
        r.table = table;
        read_rows(kind, &r, out);
        csv_condense_faults(r.log, first);
    }
    csv_free(table);
    cells_free(grid);
    return r.log->errors == errors;
}

bool field_table_parse(const field_table *kind, const dataset *data, const char *path, const text_buffer *bytes,
                       void *out, char **path_read, faults *log)
{
    csv_rule rules[MOST_FIELD_COLUMNS];
    csv_request request = request_for(kind, rules);
    cell_grid *grid = csv_split(path, bytes->bytes, (size_t)bytes->length, csv_header_judge(&request), log);
    return read_grid(kind, (field_row){data, .request = &request, .log = log}, grid, out, path_read);
}

static int find_item(const field_table *kind, const shelf *tables)
{
    for (int i = 0; i < tables->count; i++)
        if (csv_same_heading(tables->items[i].name, kind->name))
            return i;
    return -1;
}

static bool read_sheet(const field_table *kind, const dataset *data, const char *path, void *out, char **path_read,
                       faults *log)
{
    shelf book;
    csv_rule rules[MOST_FIELD_COLUMNS];
    csv_request request = request_for(kind, rules);
    bool ok = shelf_open(&book, path, log);
    int item = book.count == 1 ? 0 : find_item(kind, &book);
    ok = ok && (item >= 0 || reject(log, (origin){path, 0}, "has no sheet \"%s\"", kind->name));
    ok = ok && read_grid(kind, (field_row){data, .request = &request, .log = log},
                         shelf_cells(&book, item, csv_header_judge(&request), log), out, path_read);
    shelf_discard(&book);
    return ok;
}

bool field_table_read(const field_table *kind, const dataset *data, const char *path, void *out, char **path_read,
                      faults *log)
{
    if (workbook_named(path))
        return read_sheet(kind, data, path, out, path_read, log);
    size_t size = 0;
    char *bytes = file_read(path, CSV_MOST_BYTES, &size, log);
    bool ok =
        bytes && field_table_parse(kind, data, path, &(text_buffer){bytes, .length = (int)size}, out, path_read, log);
    free(bytes);
    return ok;
}

/* One with hardly any of our headings is somebody's own record. One that cannot be read may be ours. */
static bool looks_like(const field_table *kind, shelf *tables, int item)
{
    faults unheard = {0};
    csv_rule rules[MOST_FIELD_COLUMNS];
    csv_request request = request_for(kind, rules);
    cell_grid *grid = shelf_cells(tables, item, csv_header_judge(&request), &unheard);
    grid_row header = {0};
    int known = 0, own = 0;
    if (grid && grid->count > 0 && cells_find_header(grid, csv_header_judge(&request), &header))
        for (const grid_cell *cell = header.first; cell < header.end; cell++) {
            int column = cells_text(grid, cell) ? csv_column_of(&request, cells_text(grid, cell)) : -1;
            known += column >= 0;
            own += column >= FIELD_OWN_COLUMNS;
        }
    bool is_ours = !grid || (own > 0 && known >= TELLING_HEADINGS);
    cells_free(grid);
    faults_free(&unheard);
    return is_ours;
}

static bool is_mapped(shelf *tables, int item)
{
    faults unheard = {0};
    mapping said = mapping_read(tables, (csv_notation){0}, &unheard);
    bool found = mapping_names_item(&said, item);
    mapping_free(&said);
    faults_free(&unheard);
    return found;
}

char *field_table_find(const field_table *kind, const char *path)
{
    shelf tables;
    faults unheard = {0};
    int item = shelf_open(&tables, path, &unheard) ? find_item(kind, &tables) : -1;
    bool is_there =
        item >= 0 && looks_like(kind, &tables, item) && (!kind->yields_to_mapping || !is_mapped(&tables, item));
    char *found = is_there ? text_copy(tables.book ? path : tables.items[item].path) : NULL;
    shelf_discard(&tables);
    faults_free(&unheard);
    return found;
}
