/* Supplies or demands with a column for each item, place or day. Its heading gives what the other columns leave open.
 */
#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/tables/reading.h"

enum { MOST_SPREADS = 1000 };

typedef struct {
    const cell_grid *grid;
    csv_request *request;
    int sheet;
    grid_row header;
    row_register keys; /* the commodities or places that a heading may name */
    bool is_by_day;
} wide_table;

static bool has_heading_for(const wide_table *w, const char *column)
{
    for (const grid_cell *cell = w->header.first; cell < w->header.end; cell++)
        if (cells_text(w->grid, cell) &&
            csv_column_of(w->request, cells_text(w->grid, cell)) == layout_column(w->sheet, column))
            return true;
    return false;
}

/* "Rice (kg)" is rice, unless a commodity has all of that name. */
static int key_length(const wide_table *w, const char *heading)
{
    size_t n = strcspn(heading, "([");
    if (n == 0 || register_find(&w->keys, heading, BY_LIKENESS) != NO_ROW)
        return (int)strlen(heading);
    while (n > 1 && heading[n - 1] == ' ')
        n--;
    return (int)n;
}

static bool is_key(const wide_table *w, const char *heading)
{
    char *key = text_format("%.*s", key_length(w, heading), heading);
    bool found = w->is_by_day ? csv_is_date(key) : register_find(&w->keys, key, BY_LIKENESS) != NO_ROW;
    free(key);
    return found;
}

static bool has_any_key(const wide_table *w)
{
    for (const grid_cell *cell = w->header.first; cell < w->header.end; cell++)
        if (cells_text(w->grid, cell) && is_key(w, cells_text(w->grid, cell)))
            return true;
    return false;
}

static int choose_key(const reading *r, wide_table *w)
{
    static const char *const named[] = {"commodity", "node"};
    for (int i = 0; i < LENGTH(named); i++) {
        int column = layout_column(w->sheet, named[i]);
        if (has_heading_for(w, named[i]) || w->request->rules[column].mapped)
            continue;
        parts_register_names(r, sheet_of_element(named[i]), &w->keys);
        if (!w->request->rules[column].fill.text || has_any_key(w))
            return column;
        register_free(&w->keys);
    }
    w->is_by_day = true;
    return layout_column(w->sheet, layout_column(w->sheet, "due") >= 0 ? "due" : "ready");
}

/* One heading for the weight and one for the quantity make an ordinary table. */
static bool map_as_usual(csv_request *request)
{
    const csv_spread *spreads = request->spreads;
    if (request->spread_count > 2 || (request->spread_count == 2 && spreads[0].column == spreads[1].column))
        return false;
    for (int i = 0; i < request->spread_count; i++) {
        csv_rule *rule = &request->rules[spreads[i].column];
        rule->mapped = spreads[i].heading;
        if (spreads[i].factor != 0)
            rule->factor = spreads[i].factor;
    }
    request->spread_count = 0;
    return true;
}

/* A column that was added since the others were mapped must not be lost. */
static void take_other_headings(const wide_table *w, int bare_column, faults *log)
{
    csv_request *request = w->request;
    for (const grid_cell *cell = w->header.first; cell < w->header.end; cell++) {
        const char *heading = cells_text(w->grid, cell);
        if (!heading || !csv_is_unread(request, heading))
            continue;
        origin at = {w->grid->path, cell->row};
        cell_name name = cells_name(w->grid->separator, cell->row, cell->place);
        if (request->spread_count >= MOST_SPREADS || strlen(heading) > CSV_LONGEST_SHARED_CELL) {
            reject(log, at, "%s: the table is past the limit of %d columns, or of %d bytes in a heading", name.text,
                   MOST_SPREADS, CSV_LONGEST_SHARED_CELL);
            return;
        }
        if (csv_says_total(heading) && !is_key(w, heading))
            path_list_take(&request->passed, text_copy(heading));
        else if (bare_column >= 0)
            *APPEND(request->spreads, request->spread_count, request->spread_room) =
                (csv_spread){heading, .column = bare_column};
        else if (is_key(w, heading))
            reject(log, at, "%s: \"%s\" is not mapped, as its like are; map it in \"headings\", or pass it over there",
                   name.text, excerpt_of(heading).text);
    }
}

static void spread_headings(const wide_table *w, int bare_column, faults *log)
{
    csv_request *request = w->request;
    const char *key = request->columns[request->key_column].name;
    if (w->is_by_day && has_heading_for(w, key))
        reject(log, (origin){w->grid->path, w->header.first->row},
               "row %d: several headings hold amounts, so each must be a commodity, a place or a date; but the table "
               "has columns for all three",
               w->header.first->row);
    take_other_headings(w, bare_column, log);
    for (const grid_cell *cell = w->header.first; cell < w->header.end; cell++)
        for (int i = 0; cells_text(w->grid, cell) && i < request->spread_count; i++)
            if (csv_same_heading(cells_text(w->grid, cell), request->spreads[i].heading))
                request->spreads[i].key_length = key_length(w, cells_text(w->grid, cell));
}

void wide_settle(const reading *r, int s, const cell_grid *grid, csv_request *request, int bare_column, faults *log)
{
    wide_table w = {grid, request, .sheet = s};
    if (!holds_cargo(s) || !cells_find_header(grid, csv_header_judge(request), &w.header)) {
        map_as_usual(request);
        return;
    }
    bool is_bare = is_cargo_amount(s, bare_column) && !has_heading_for(&w, "weight") &&
                   !has_heading_for(&w, "quantity") && !request->rules[bare_column].fill.text;
    if (!is_bare && !request->spread_count)
        return;
    request->key_column = choose_key(r, &w);
    bool is_ordinary = !is_bare && (w.is_by_day || !has_any_key(&w)) && map_as_usual(request);
    if (!is_ordinary)
        spread_headings(&w, is_bare ? bare_column : -1, log);
    register_free(&w.keys);
}

bool wide_names_keys(const reading *r, int s, const csv_request *request)
{
    wide_table w = {.sheet = s};
    parts_register_names(r, layout_of(s)->roles[request->key_column].refers_to, &w.keys);
    bool found = false;
    for (int i = 0; i < request->spread_count; i++)
        found |= is_key(&w, request->spreads[i].heading);
    register_free(&w.keys);
    return found;
}
