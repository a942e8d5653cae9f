/* A matrix of distances or times, read as one link for each cell. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "logistics/input/tables/reading.h"

enum { SQUARE_SCORE = 3 }; /* more than a corner that is called "from" or "km" earns as the header of a list */

static int link_column(const char *name)
{
    return layout_column(sheet_of_element("link"), name);
}

static bool is_place(const square_request *request, const cell_grid *grid, const grid_cell *cell)
{
    return cells_text(grid, cell) && register_find(&request->places, cells_text(grid, cell), BY_LIKENESS) != NO_ROW;
}

/* The column in which places start the rows under `header`, or -1. It looks past a misspelt one or two. */
static int side_under(const square_request *request, grid_row header)
{
    for (int tries = 3; tries > 0 && cells_next_row(&header); tries--)
        if (is_place(request, header.grid, header.first))
            return header.first->place;
    return -1;
}

/* How many places head the row's columns, if most of its headings are places and places start the rows below. */
static int places_across(const square_request *request, grid_row row)
{
    int side = side_under(request, row);
    if (side < 0)
        return 0;
    int places = 0, headings = 0;
    for (const grid_cell *cell = row.first; cell < row.end; cell++)
        if (cell->place > side && cells_text(row.grid, cell)) {
            headings++;
            places += is_place(request, row.grid, cell);
        }
    return 2 * places > headings ? places : 0;
}

static int score_square(const void *context, grid_row row)
{
    return places_across(context, row);
}

static int score_either(const void *context, grid_row row)
{
    const square_request *request = context;
    header_judge list = csv_header_judge(request->request);
    int as_list = list.score(list.context, row);
    return as_list < SQUARE_SCORE && places_across(request, row) ? SQUARE_SCORE : as_list;
}

header_judge square_judge(const square_request *request)
{
    return (header_judge){score_either, request};
}

bool square_is_in(const cell_grid *grid, const square_request *request)
{
    grid_row row;
    bool has_from = false, has_to = false;
    if (cells_find_header(grid, csv_header_judge(request->request), &row))
        for (const grid_cell *cell = row.first; cell < row.end; cell++) {
            int column = cells_text(grid, cell) ? csv_column_of(request->request, cells_text(grid, cell)) : -1;
            has_from |= column == link_column("from");
            has_to |= column == link_column("to");
        }
    bool is_list = has_from && has_to && row.end - row.first > 2;
    return !is_list && cells_find_header(grid, (header_judge){score_square, request}, &row);
}

/* The units of length and of time that the words around a matrix name; NULL for none. */
typedef struct {
    const char *of_km, *of_hours;
    bool is_muddled;
} named_units;

/* In a title, "days" and "min" name a unit only after "in" or a bracket. */
static void find_units(named_units *found, const char *text, bool is_title)
{
    static const struct {
        const char *word, *unit;
        bool is_time, is_everyday;
    } words[] = {{"km", "km", false, false},         {"kms", "km", false, false},
                 {"kilometres", "km", false, false}, {"kilometers", "km", false, false},
                 {"mi", "miles", false, false},      {"miles", "miles", false, false},
                 {"nm", "nm", false, false},         {"nautical miles", "nm", false, false},
                 {"metres", "metres", false, false}, {"meters", "metres", false, false},
                 {"h", "hours", true, false},        {"hrs", "hours", true, false},
                 {"hours", "hours", true, false},    {"minutes", "minutes", true, false},
                 {"mins", "minutes", true, false},   {"min", "minutes", true, true},
                 {"days", "days", true, true},       {"seconds", "seconds", true, false}};
    for (const char *c = text; c && *c;) {
        bool is_announced = (c > text && c[-1] == '(') || (c >= text + 3 && strncasecmp(c - 3, "in ", 3) == 0);
        size_t length = 0;
        while (isalpha((unsigned char)c[length]))
            length++;
        for (int i = 0; length && i < LENGTH(words); i++) {
            size_t n = strlen(words[i].word);
            if (strncasecmp(c, words[i].word, n) != 0 || isalpha((unsigned char)c[n]) ||
                (is_title && words[i].is_everyday && !is_announced))
                continue;
            const char **unit_found = words[i].is_time ? &found->of_hours : &found->of_km;
            found->is_muddled |= *unit_found && strcmp(*unit_found, words[i].unit) != 0;
            *unit_found = words[i].unit;
            length = n;
        }
        c += length ? length : 1;
    }
}

/* From the corner, or else from the titles and the sheet's name. */
static named_units stated_units(const square_request *request, grid_row header, const char *corner)
{
    named_units found = {NULL, NULL, false};
    find_units(&found, corner, false);
    if (found.of_km || found.of_hours)
        return found;
    find_units(&found, request->item_name, true);
    for (const grid_cell *title = header.grid->cells; title < header.first; title++)
        find_units(&found, cells_text(header.grid, title), true);
    return found;
}

/* -1 if the words leave it open. */
static int measure_of(const square_request *request, named_units found, const char *corner)
{
    if (request->measure >= 0)
        return found.is_muddled && request->request->rules[request->measure].factor == 0 ? -1 : request->measure;
    if (found.is_muddled || (found.of_km && found.of_hours))
        return -1;
    if (found.of_km || found.of_hours)
        return link_column(found.of_km ? "km" : "hours");
    return corner ? csv_column_of(request->request, corner) : -1;
}

/* A pivot table adds totals, and people add notes. */
static bool is_margin(grid_row row, const grid_cell *from, const grid_cell *to)
{
    const char *labels[] = {cells_text(row.grid, from), cells_text(row.grid, to)};
    for (int i = 0; i < LENGTH(labels); i++)
        if (labels[i] &&
            (*labels[i] == '#' || csv_same_heading(labels[i], "total") || csv_same_heading(labels[i], "grand total")))
            return true;
    return false;
}

static void add_links(csv_table *t, const square_request *request, grid_row header, int measure, faults *log)
{
    int side = side_under(request, header);
    const cell_grid *grid = header.grid;
    const grid_cell *cells[MOST_SHEET_COLUMNS] = {NULL};
    int from = link_column("from"), to = link_column("to");
    for (grid_row row = header; cells_next_row(&row) && csv_row_count(t) <= XML_MOST_ELEMENTS;)
        for (const grid_cell *cell = row.first; cell < row.end; cell++)
            for (int place = cell->place; cell->place > side && place <= cell->last_place; place++) {
                cells[from] = cells_at(row, side);
                cells[to] = cells_at(header, place);
                cells[measure] = cell;
                const char *text = cells_text(grid, cell);
                if (!text || is_margin(row, cells[from], cells[to]) || (place > cell->place && !cells[to]))
                    break;
                bool is_remark = isalpha((unsigned char)*text) && !is_place(request, grid, cells[to]);
                if (!is_remark)
                    csv_add_row(t, grid, cell->row, cells, log);
            }
}

static bool check_lengths(const cell_grid *grid, grid_row header, faults *log)
{
    for (const grid_cell *cell = header.first; cell < grid->cells + grid->count; cell++)
        if (cells_text(grid, cell) && strlen(cells_text(grid, cell)) > CSV_LONGEST_SHARED_CELL)
            return reject(log, (origin){grid->path, cell->row}, "%s: the cell is past a matrix's limit of %d bytes",
                          cells_name(grid->separator, cell->row, cell->place).text, CSV_LONGEST_SHARED_CELL);
    return true;
}

/* Whether the places are the same down the side and across the top, and one half of the square is left empty. */
static bool is_triangle(const square_request *request, grid_row header)
{
    const cell_grid *grid = header.grid;
    int side = side_under(request, header), *row_of = NEW(int, header.end[-1].place + 1);
    row_register columns = {0};
    for (const grid_cell *cell = header.first; cell < header.end; cell++)
        if (cell->place > side && cells_text(grid, cell))
            register_name(&columns, cells_text(grid, cell), cell->place);
    bool is_filled[2] = {false, false}; /* below and above the diagonal */
    for (int pass = 0; pass < 2; pass++)
        for (grid_row row = header; cells_next_row(&row);) {
            const char *from = cells_text(grid, cells_at(row, side));
            int own = from ? register_find(&columns, from, BY_LIKENESS) : NO_ROW;
            if (own >= 0 && pass == 0)
                row_of[own] = row.first->row;
            for (const grid_cell *cell = row.first; own >= 0 && pass == 1 && cell < row.end; cell++)
                if (cells_text(grid, cell) && cell->place <= header.end[-1].place && row_of[cell->place] &&
                    cell->place != own)
                    is_filled[cell->place > own] = true;
        }
    register_free(&columns);
    free(row_of);
    return is_filled[0] != is_filled[1];
}

csv_table *square_read(const cell_grid *grid, const square_request *request, faults *log)
{
    grid_row header;
    cells_find_header(grid, (header_judge){score_square, request}, &header);
    int side = side_under(request, header), before = log->count;
    const char *corner = cells_text(grid, cells_at(header, side));
    named_units found = stated_units(request, header, corner);
    int measure = measure_of(request, found, corner);
    if (measure != link_column("km") && measure != link_column("hours")) {
        reject(log, (origin){grid->path, header.first->row},
               "%s: write km or hours in this corner, or another unit such as miles, to say what the matrix holds",
               cells_name(grid->separator, header.first->row, side).text);
        return NULL;
    }
    if (!check_lengths(grid, header, log))
        return NULL;
    if (!request->request->rules[link_column("both-ways")].fill.text && is_triangle(request, header))
        reject(log, (origin){grid->path, header.first->row},
               "%s: half of the matrix is empty, so its links may be one-way or not; fill that half, with - for no "
               "way, or give both-ways a value in \"headings\"",
               cells_name(grid->separator, header.first->row, side).text);
    csv_table *t = csv_table_create(grid, request->request);
    const char *named = measure == link_column("km") ? found.of_km : found.of_hours;
    csv_state_unit(t, measure, named || request->measure >= 0 ? NULL : corner, named);
    add_links(t, request, header, measure, log);
    csv_end_rows(t, grid, before, log);
    return t;
}
