/* Finds which file or sheet holds which table, and reads its cells under that table's columns. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/actuals.h"
#include "logistics/input/tables/mapping.h"
#include "logistics/input/tables/reading.h"

/* The headings of a sheet that the mapping names, and whether any of its tables reads each. */
typedef struct {
    path_list headings;
    bool *is_read;
    long row;
} shared_header;

static void fill_rules(int s, csv_rule *rules)
{
    const sheet_layout *layout = layout_of(s);
    for (int c = 0; c < layout->count; c++) {
        const char *name = layout->columns[c].name;
        const column_role *role = &layout->roles[c];
        rules[c] = (csv_rule){
            .everyday = role->words.everyday,
            .units = role->words.units,
            .is_optional = strcmp(name, "id") == 0 || strcmp(name, "mode") == 0,
            .has_gaps = s == sheet_of_element("link") && (strcmp(name, "km") == 0 || strcmp(name, "hours") == 0),
            .remedy = layout->columns[c].required ? NULL : COLUMN_REMEDY,
        };
    }
}

/* Settings are often kept with their names down one column and their values in the next. */
static bool is_upright(const cell_grid *grid, const csv_request *request)
{
    int periods = layout_column(SETTINGS, "periods"), hours = layout_column(SETTINGS, "period-hours");
    bool is_found = false;
    for (grid_row row = {.grid = grid}; cells_next_row(&row) && row.first->row <= 2 * GRID_ROWS_ABOVE_HEADER;) {
        int required = 0;
        for (const grid_cell *cell = row.first; cell < row.end && cells_text(grid, cell); cell++) {
            int c = csv_column_of(request, cells_text(grid, cell));
            required += c == periods || c == hours;
        }
        if (required > 1)
            return false;
        const char *value = cells_text(grid, cells_at(row, row.first->place + 1));
        is_found |= required == 1 && value && isdigit((unsigned char)*value);
    }
    return is_found;
}

static csv_table *read_upright(const cell_grid *grid, const csv_request *request, faults *log)
{
    const grid_cell *values[MOST_SHEET_COLUMNS] = {NULL};
    int first_row = 0, before = log->count;
    for (grid_row row = {.grid = grid}; cells_next_row(&row);) {
        const char *name = cells_text(grid, row.first);
        const grid_cell *value = cells_at(row, row.first->place + 1);
        if (!value || csv_same_heading(cells_text(grid, value), "value"))
            continue;
        int c = csv_column_of(request, name);
        origin at = {grid->path, row.first->row};
        first_row = first_row ? first_row : row.first->row;
        if (c >= 0 && values[c])
            reject(log, at, "row %ld: \"%s\" is set in row %d already", at.line, excerpt_of(name).text, values[c]->row);
        else if (c >= 0)
            values[c] = value;
        else if (csv_is_unread(request, name))
            caution(log, at, "row %ld: \"%s\" is no setting and is ignored", at.line, excerpt_of(name).text);
    }
    csv_condense_faults(log, before);
    for (int c = 0; c < request->count; c++)
        if (request->columns[c].required && !values[c]) {
            reject(log, (origin){grid->path, 0}, "lacks the setting \"%s\"", request->columns[c].name);
            return NULL;
        }
    csv_table *t = csv_table_create(grid, request);
    csv_add_row(t, grid, first_row, values, log);
    return t;
}

static void note_headings(shared_header *shared, const cell_grid *grid, const csv_request *request)
{
    grid_row header;
    if (!cells_find_header(grid, csv_header_judge(request), &header) ||
        (shared->row && shared->row != header.first->row))
        return;
    int count = (int)(header.end - header.first);
    for (int i = 0; !shared->row && i < count; i++)
        path_list_take(&shared->headings, text_copy(cells_text(grid, header.first + i)));
    if (!shared->row)
        shared->is_read = NEW(bool, count);
    shared->row = header.first->row;
    for (int i = 0; i < shared->headings.count; i++)
        shared->is_read[i] |= !shared->headings.items[i] || !csv_is_unread(request, shared->headings.items[i]);
}

static char *unread_headings(const shared_header *shared)
{
    text_buffer list = {0};
    for (int i = 0; i < shared->headings.count; i++)
        if (!shared->is_read[i])
            text_add(&list, "%s\"%s\"", list.length ? ", " : "", excerpt_of(shared->headings.items[i]).text);
    return list.bytes;
}

static void register_places(const reading *r, row_register *places)
{
    int nodes = sheet_of_element("node"), columns[] = {layout_column(nodes, "id"), layout_column(nodes, "name")};
    for (const table_part *part = r->parts; part < r->parts + r->part_count; part++)
        for (int row = 0; part->sheet == nodes && row < csv_row_count(part->table); row++)
            for (int i = 0; i < LENGTH(columns); i++)
                if (csv_text(part->table, row, columns[i]))
                    register_name(places, csv_text(part->table, row, columns[i]), 0);
}

static void read_part(reading *r, const mapping *m, int item, int s, shared_header *shared)
{
    csv_rule rules[MOST_SHEET_COLUMNS];
    fill_rules(s, rules);
    csv_request request = {layout_of(s)->columns, rules, layout_of(s)->count, .is_shared = mapping_names_item(m, item)};
    square_request square = {&request, .measure = mapping_apply(m, item, s, &request, r->log),
                             .item_name = r->shelf->items[item].name};
    bool is_links = s == sheet_of_element("link");
    if (is_links)
        register_places(r, &square.places);
    cell_grid *grid =
        shelf_cells(r->shelf, item, is_links ? square_judge(&square) : csv_header_judge(&request), r->log);
    table_part part = {s, r->shelf->items[item].path, .is_square = grid && is_links && square_is_in(grid, &square),
                       .is_mapped = request.is_shared};
    bool is_left_empty = grid && r->shelf->book && grid->count == 0 && !sheets[s].required;
    if (part.is_square) {
        part.table = square_read(grid, &square, r->log);
    } else if (grid && s == SETTINGS && is_upright(grid, &request)) {
        part.table = read_upright(grid, &request, r->log);
    } else if (grid && !is_left_empty) {
        part.table = csv_table_of(grid, &request, r->log);
        note_headings(shared, grid, &request);
    }
    if (part.table)
        *APPEND(r->parts, r->part_count, r->part_room) = part;
    cells_free(grid);
    register_free(&square.places);
    path_list_free(&request.passed);
}

/* A misnamed table of closures would otherwise leave every road open. A workbook's other sheets are its owner's. */
static void tell_of_stray(const reading *r, const shelf_item *item, const bool *is_held)
{
    const char *known[MOST_SHEETS], *ending = strrchr(item->path, '.');
    int count = 0;
    for (int s = 0; s < sheet_count; s++)
        if (!r->shelf->book || !is_held[s])
            known[count++] = sheets[s].name;
    excerpt suggestion = excerpt_suggestion(item->name, known, count, r->log);
    bool is_near = *suggestion.text && strncasecmp(item->name, known[text_nearest(item->name, known, count)], 4) == 0;
    if (r->shelf->book ? is_near : strcasecmp(ending, ".txt") != 0)
        caution(r->log, (origin){item->path, 0}, "is not one of the tables, and is not read%s", suggestion.text);
}

static void tell_of_missing(const reading *r, int s)
{
    origin at = {r->shelf->path, 0};
    if (r->shelf->book)
        reject(r->log, at,
               "the sheet \"%s\" is missing; give one that name, or name it in a sheet \"" MAPPING_NAME
               "\". derisk init FILE.xlsx writes an example",
               sheets[s].name);
    else
        reject(r->log, at, "the table %s.csv is missing; derisk init writes an example of each", sheets[s].name);
}

static void check_shelf(const reading *r, const mapping *m)
{
    const shelf *all = r->shelf;
    bool is_held[MOST_SHEETS] = {false}, *is_read = NEW(bool, all->count);
    for (int s = 0; s < sheet_count; s++)
        for (int item = 0, namesake = -1; item < all->count; item++) {
            if (!mapping_holds(m, all, item, s))
                continue;
            is_held[s] = is_read[item] = true;
            if (mapping_names_item(m, item))
                continue;
            if (namesake >= 0) {
                char *first = path_name(all->items[namesake].path), *second = path_name(all->items[item].path);
                reject(r->log, (origin){all->path, 0}, "%s and %s are the same table; remove one", first, second);
                free(first);
                free(second);
            }
            namesake = item;
        }
    for (int item = 0; item < all->count; item++)
        if (!is_read[item] && *all->items[item].name != '#' && !(m->cells && item == m->item) &&
            !csv_same_heading(all->items[item].name, ACTUALS_NAME))
            tell_of_stray(r, &all->items[item], is_held);
    for (int s = 0; s < sheet_count; s++)
        if (sheets[s].required && !is_held[s])
            tell_of_missing(r, s);
    free(is_read);
}

static void read_parts(reading *r, const mapping *m)
{
    shared_header *headers = NEW(shared_header, r->shelf->count);
    for (int s = 0; s < sheet_count; s++)
        for (int item = 0; item < r->shelf->count; item++)
            if (mapping_holds(m, r->shelf, item, s))
                read_part(r, m, item, s, &headers[item]);
    for (int item = 0; item < r->shelf->count; item++) {
        char *unread = unread_headings(&headers[item]);
        if (unread && mapping_names_item(m, item))
            caution(r->log, (origin){r->shelf->items[item].path, headers[item].row},
                    "not read: %s; map each in \"" MAPPING_NAME "\", or list it there without a column", unread);
        free(unread);
        path_list_free(&headers[item].headings);
        free(headers[item].is_read);
    }
    free(headers);
}

bool parts_read(reading *r)
{
    int errors = r->log->errors;
    RESERVE(r->parts, r->part_room, 1);
    mapping m = mapping_read(r->shelf, r->stated, r->log);
    if (r->log->errors == errors)
        check_shelf(r, &m);
    if (r->log->errors == errors)
        read_parts(r, &m);
    mapping_free(&m);
    return r->log->errors == errors;
}
