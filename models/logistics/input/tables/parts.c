/* Finds which file or sheet holds which table, and reads its cells under that table's columns. */
#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/tables/reading.h"

/* The headings of a sheet that the mapping names, and whether any of its tables reads each. */
typedef struct {
    path_list headings;
    bool *is_read;
    long row;
} shared_header;

csv_request parts_request(const reading *r, int item, int s, csv_rule *rules, int *bare_column, faults *log)
{
    const sheet_layout *layout = layout_of(s);
    for (int c = 0; c < layout->count; c++) {
        const char *name = layout->columns[c].name;
        column_measure measure = measure_of_column(name);
        bool is_needed = layout->columns[c].required || measure.role == CSV_WEIGHT_OF_ROW;
        rules[c] = (csv_rule){
            .everyday = layout->roles[c].words.everyday,
            .unit = measure.unit,
            .role = measure.role,
            .is_optional = strcmp(name, "id") == 0 || strcmp(name, "mode") == 0,
            .has_gaps = s == sheet_of_element("link") && (strcmp(name, "km") == 0 || strcmp(name, "hours") == 0),
            .is_never_a_sum = !measure.adds_up,
            .remedy = is_needed ? NULL : COLUMN_REMEDY,
        };
    }
    csv_request request = {layout->columns, rules, layout->count,
                           .is_shared = item >= 0 && mapping_names_item(&r->mapping, item)};
    *bare_column = mapping_apply(&r->mapping, item, s, &request, log);
    return request;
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

void parts_register_names(const reading *r, int s, row_register *known)
{
    int columns[] = {layout_column(s, "id"), layout_column(s, "name")};
    for (const table_part *part = r->parts; part < r->parts + r->part_count; part++)
        for (int row = 0; part->sheet == s && row < csv_row_count(part->table); row++)
            for (int i = 0; i < LENGTH(columns); i++)
                if (csv_text(part->table, row, columns[i]))
                    register_name(known, csv_text(part->table, row, columns[i]), 0);
}

static void read_list(reading *r, table_part *part, const cell_grid *grid, csv_request *request, int bare_column)
{
    int errors = r->log->errors;
    wide_settle(r, part->sheet, grid, request, bare_column, r->log);
    if (r->log->errors > errors)
        return;
    if (part->sheet == sheet_of_element("vehicle"))
        strays_check_vehicles(r, grid, request);
    part->is_by_day = request->spread_count && request->columns[request->key_column].kind == CSV_TIME;
    part->table = csv_table_of(grid, request, r->log);
}

static void read_part(reading *r, int item, int s, shared_header *shared)
{
    csv_rule rules[MOST_SHEET_COLUMNS];
    square_request square = {.item_name = r->shelf->items[item].name};
    csv_request request = parts_request(r, item, s, rules, &square.measure, r->log);
    square.request = &request;
    bool is_links = s == sheet_of_element("link");
    if (is_links)
        parts_register_names(r, sheet_of_element("node"), &square.places);
    cell_grid *grid =
        shelf_cells(r->shelf, item, is_links ? square_judge(&square) : csv_header_judge(&request), r->log);
    table_part part = {s, r->shelf->items[item].path, .is_square = grid && is_links && square_is_in(grid, &square),
                       .is_mapped = request.is_shared};
    bool is_left_empty = grid && r->shelf->book && grid->count == 0 && !sheets[s].required;
    if (part.is_square) {
        part.table = square_read(grid, &square, r->log);
    } else if (grid && s == SETTINGS && upright_is_in(grid, &request)) {
        part.table = upright_read(grid, &request, r->log);
    } else if (grid && !is_left_empty) {
        read_list(r, &part, grid, &request, square.measure);
        note_headings(shared, grid, &request);
    }
    if (part.table)
        *APPEND(r->parts, r->part_count, r->part_room) = part;
    cells_free(grid);
    register_free(&square.places);
    csv_request_free(&request);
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

static void check_shelf(const reading *r)
{
    const shelf *all = r->shelf;
    for (int s = 0; s < sheet_count; s++) {
        for (int item = 0, namesake = -1; item < all->count; item++) {
            if (sheet_named(all->items[item].name) != s || mapping_names_item(&r->mapping, item))
                continue;
            if (namesake >= 0) {
                char *first = path_name(all->items[namesake].path), *second = path_name(all->items[item].path);
                reject(r->log, (origin){all->path, 0}, "%s and %s are the same table; remove one", first, second);
                free(first);
                free(second);
            }
            namesake = item;
        }
        if (sheets[s].required && !mapping_is_held(&r->mapping, all, s))
            tell_of_missing(r, s);
    }
}

static void read_parts(reading *r)
{
    const mapping *m = &r->mapping;
    shared_header *headers = NEW(shared_header, r->shelf->count);
    for (int s = 0; s < sheet_count; s++)
        for (int item = 0; item < r->shelf->count; item++)
            if (mapping_holds(m, r->shelf, item, s))
                read_part(r, item, s, &headers[item]);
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
    r->mapping = mapping_read(r->shelf, r->stated, r->log);
    if (r->log->errors > errors)
        return false;
    check_shelf(r);
    if (r->log->errors == errors)
        read_parts(r);
    strays_check(r);
    return r->log->errors == errors;
}
