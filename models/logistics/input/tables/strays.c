/* The files and sheets that hold no table. One with a table's headings may be meant for it, or be an old copy. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/actuals.h"
#include "logistics/input/counts.h"
#include "logistics/input/tables/reading.h"

enum { MOST_MARKS = 3 };

/* The columns that tell a table, with bars between those of which one will do. Places and commodities that are missed
 * show as unknown names. */
static const struct {
    const char *table, *columns[MOST_MARKS];
} marks[] = {
    {"settings", {"period-hours", "periods"}},
    {"links", {"from", "to", "km|hours"}},
    {"closures", {"link", "from", "until"}},
    {"vehicles", {"id|name", "capacity"}},
    {"fleet", {"vehicle", "node", "count"}},
    {"pinned", {"period", "link", "vehicle"}},
    {"forbidden", {"period", "link"}},
    {"hazards", {"id|name", "link|corridor|effect|chance", "link|corridor|node|scenario"}},
    {"demands", {"commodity", "node", "weight|quantity"}},
    {"supplies", {"commodity", "node", "weight|quantity"}},
};

static bool is_listed(const char *name, const char *names)
{
    for (size_t n; *names; names += n + (names[n] == '|'))
        if ((n = strcspn(names, "|")) == strlen(name) && strncmp(name, names, n) == 0)
            return true;
    return false;
}

static bool has_mark(grid_row header, const csv_request *request, const char *names)
{
    for (const grid_cell *cell = header.first; cell < header.end; cell++) {
        const char *heading = cells_text(header.grid, cell);
        int c = heading ? csv_column_of(request, heading) : -1;
        if (c >= 0 && is_listed(request->columns[c].name, names))
            return true;
    }
    return false;
}

/* The best of the tables that a grid looks like. */
typedef struct {
    int sheet, row, score;
} likeness;

static int count_read(grid_row header, const csv_request *request)
{
    int count = 0;
    for (const grid_cell *cell = header.first; cell < header.end; cell++)
        count += cells_text(header.grid, cell) && csv_column_of(request, cells_text(header.grid, cell)) >= 0;
    return count;
}

/* Under the mapping of `like`, another item, or -1. A value in the mapping does for a column. */
static void compare(const reading *r, const cell_grid *grid, int mark, int like, likeness *best)
{
    faults unheard = {0};
    csv_rule rules[MOST_SHEET_COLUMNS];
    int s = sheet_named(marks[mark].table), bare_column;
    csv_request request = parts_request(r, like, s, rules, &bare_column, &unheard);
    if (like >= 0)
        wide_settle(r, s, grid, &request, bare_column, &unheard);
    grid_row header;
    bool fits = cells_find_header(grid, csv_header_judge(&request), &header) && header.end < grid->cells + grid->count;
    int keys = 0;
    for (int i = 0; fits && i < MOST_MARKS && marks[mark].columns[i]; i++) {
        const char *names = marks[mark].columns[i];
        int c = layout_column(s, names);
        bool is_key = request.spread_count && c == request.key_column;
        keys += is_key;
        fits = has_mark(header, &request, names) || is_key || (c >= 0 && rules[c].fill.text);
    }
    int score = fits && (!keys || wide_names_keys(r, s, &request)) ? count_read(header, &request) : 0;
    if (score > 1 && score > best->score)
        *best = (likeness){s, header.first->row, score};
    csv_request_free(&request);
    faults_free(&unheard);
}

/* Under the wrong separator, a header's cells still hold the right one. */
static int score_any_table(const void *context, grid_row row)
{
    (void)context;
    for (const grid_cell *cell = row.first; cell < row.end; cell++)
        if (cells_text(row.grid, cell) && strpbrk(cells_text(row.grid, cell), ";\t|"))
            return 0;
    return (int)(row.end - row.first);
}

static bool is_matrix(const reading *r, const cell_grid *grid)
{
    faults unheard = {0};
    csv_rule rules[MOST_SHEET_COLUMNS];
    square_request square = {.measure = -1};
    csv_request request = parts_request(r, -1, sheet_of_element("link"), rules, &square.measure, &unheard);
    square.request = &request;
    parts_register_names(r, sheet_of_element("node"), &square.places);
    bool found = square_is_in(grid, &square);
    register_free(&square.places);
    csv_request_free(&request);
    faults_free(&unheard);
    return found;
}

static likeness likeness_of(const reading *r, const cell_grid *grid)
{
    likeness best = {.sheet = -1};
    for (int mark = 0; mark < LENGTH(marks); mark++) {
        int s = sheet_named(marks[mark].table);
        for (int like = -1; like < r->shelf->count; like++)
            if (like < 0 || (mapping_names_item(&r->mapping, like) && mapping_holds(&r->mapping, r->shelf, like, s)))
                compare(r, grid, mark, like, &best);
    }
    return best;
}

/* A workbook's other sheets are its owner's, and so are a folder's texts. */
static void tell_of_unread(const reading *r, const shelf_item *item, const cell_grid *grid)
{
    const char *known[MOST_SHEETS], *ending = strrchr(item->path, '.');
    int count = 0;
    for (int s = 0; s < sheet_count; s++)
        if (!r->shelf->book || !mapping_is_held(&r->mapping, r->shelf, s))
            known[count++] = sheets[s].name;
    excerpt suggestion = excerpt_suggestion(item->name, known, count, r->log);
    bool is_near = *suggestion.text && strncasecmp(item->name, known[text_nearest(item->name, known, count)], 4) == 0;
    if (r->shelf->book ? is_near || (grid && is_matrix(r, grid)) : strcasecmp(ending, ".txt") != 0)
        caution(r->log, (origin){item->path, 0}, "is not one of the tables, and is not read%s", suggestion.text);
}

static void check_stray(const reading *r, int index)
{
    const shelf_item *item = &r->shelf->items[index];
    cell_grid *grid = shelf_peek(r->shelf, index, (header_judge){score_any_table, NULL});
    likeness like = grid ? likeness_of(r, grid) : (likeness){.sheet = -1};
    if (like.sheet >= 0)
        reject(r->log, (origin){item->path, like.row},
               "row %d: these are headings of %s, but nothing says that this is read; in \"" MAPPING_NAME
               "\", give \"%s\" a row with its table, or with none to pass it over%s",
               like.row, sheets[like.sheet].name, excerpt_of(item->name).text,
               excerpt_suggestion(item->name, &sheets[like.sheet].name,
                                  !mapping_is_held(&r->mapping, r->shelf, like.sheet), r->log)
                   .text);
    else
        tell_of_unread(r, item, grid);
    cells_free(grid);
}

void strays_check(const reading *r)
{
    const mapping *m = &r->mapping;
    for (int item = 0; item < r->shelf->count; item++) {
        const char *name = r->shelf->items[item].name;
        bool is_ours = sheet_named(name) >= 0 || (m->cells && item == m->item) ||
                       csv_same_heading(name, ACTUALS_TABLE.name) || csv_same_heading(name, COUNTS_TABLE.name);
        if (!is_ours && !mapping_names_item(m, item) && *name != '#')
            check_stray(r, item);
    }
}

void strays_check_vehicles(const reading *r, const cell_grid *grid, const csv_request *of_vehicles)
{
    int fleet = sheet_of_element("available"), bare_column;
    grid_row header;
    if (mapping_is_held(&r->mapping, r->shelf, fleet) ||
        !cells_find_header(grid, csv_header_judge(of_vehicles), &header))
        return;
    csv_rule rules[MOST_SHEET_COLUMNS];
    csv_request request = parts_request(r, -1, fleet, rules, &bare_column, r->log);
    for (int i = 0; i < of_vehicles->passed.count; i++)
        path_list_take(&request.passed, text_copy(of_vehicles->passed.items[i]));
    if (has_mark(header, &request, "node") && has_mark(header, &request, "count"))
        reject(r->log, (origin){grid->path, header.first->row},
               "row %d: these headings give bases and numbers, but there is no table fleet; in \"" MAPPING_NAME
               "\", give this sheet a row for vehicles and one for fleet",
               header.first->row);
    csv_request_free(&request);
}
