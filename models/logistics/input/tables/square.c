/* A matrix of distances or times, read as one link for each cell. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "logistics/input/tables/reading.h"

enum { SAYS_KM = 1, SAYS_HOURS = 2, SAYS_OTHER_UNIT = 4 };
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

static unsigned units_in(const char *text)
{
    static const struct {
        const char *word;
        unsigned says;
    } words[] = {{"km", SAYS_KM},
                 {"kms", SAYS_KM},
                 {"kilometres", SAYS_KM},
                 {"kilometers", SAYS_KM},
                 {"h", SAYS_HOURS},
                 {"hrs", SAYS_HOURS},
                 {"hours", SAYS_HOURS},
                 {"mi", SAYS_OTHER_UNIT},
                 {"miles", SAYS_OTHER_UNIT},
                 {"nm", SAYS_OTHER_UNIT},
                 {"min", SAYS_OTHER_UNIT},
                 {"minutes", SAYS_OTHER_UNIT},
                 {"days", SAYS_OTHER_UNIT},
                 {"metres", SAYS_OTHER_UNIT},
                 {"seconds", SAYS_OTHER_UNIT}};
    unsigned says = 0;
    for (const char *c = text; c && *c;) {
        size_t n = 0;
        while (isalpha((unsigned char)c[n]))
            n++;
        for (int i = 0; i < LENGTH(words); i++)
            says |= strlen(words[i].word) == n && strncasecmp(c, words[i].word, n) == 0 ? words[i].says : 0;
        c += n ? n : 1;
    }
    return says;
}

/* From the corner, or else from the titles and the sheet's name; -1 if they leave it open. */
static int stated_measure(const square_request *request, grid_row header, const char *corner)
{
    unsigned says = units_in(corner);
    if (!says) {
        says = units_in(request->item_name);
        for (const grid_cell *title = header.grid->cells; title < header.first; title++)
            says |= units_in(cells_text(header.grid, title));
    }
    if (!says && corner)
        return csv_column_of(request->request, corner);
    return says == SAYS_KM ? link_column("km") : says == SAYS_HOURS ? link_column("hours") : -1;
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
        for (const grid_cell *cell = row.first; cell < row.end; cell++) {
            cells[from] = cells_at(row, side);
            cells[to] = cells_at(header, cell->place);
            cells[measure] = cell;
            const char *text = cells_text(grid, cell);
            if (cell->place <= side || !text || is_margin(row, cells[from], cells[to]))
                continue;
            bool is_remark = isalpha((unsigned char)*text) && !is_place(request, grid, cells[to]);
            if (!is_remark)
                csv_add_row(t, grid, cell->row, cells, log);
        }
}

static bool check_lengths(const cell_grid *grid, grid_row header, faults *log)
{
    for (const grid_cell *cell = header.first; cell < grid->cells + grid->count; cell++)
        if (cells_text(grid, cell) && strlen(cells_text(grid, cell)) > LONGEST_SHARED_CELL)
            return reject(log, (origin){grid->path, cell->row}, "%s: the cell is past a matrix's limit of %d bytes",
                          cells_name(grid->separator, cell->row, cell->place).text, LONGEST_SHARED_CELL);
    return true;
}

csv_table *square_read(const cell_grid *grid, const square_request *request, faults *log)
{
    grid_row header;
    cells_find_header(grid, (header_judge){score_square, request}, &header);
    int side = side_under(request, header), measure = request->measure, before = log->count;
    if (measure < 0)
        measure = stated_measure(request, header, cells_text(grid, cells_at(header, side)));
    if (measure != link_column("km") && measure != link_column("hours")) {
        reject(log, (origin){grid->path, header.first->row},
               "%s: write km or hours in this corner, to say what the matrix holds; another unit needs a factor in "
               "\"headings\"",
               cells_name(grid->separator, header.first->row, side).text);
        return NULL;
    }
    if (!check_lengths(grid, header, log))
        return NULL;
    csv_table *t = csv_table_create(grid, request->request);
    add_links(t, request, header, measure, log);
    csv_condense_faults(log, before);
    return t;
}
