/* Gives each column its place under a header, and tells of the headings that are left. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/csv_private.h"
#include "base/excerpt.h"
#include "base/memory.h"

enum { MOST_HEADER_FAULTS = 100 };

typedef struct {
    csv_table *table;
    const csv_request *request;
    grid_row row;
    origin at;
    faults *log;
} header;

static const char *heading_at(const header *h, int place)
{
    return cells_text(h->row.grid, cells_at(h->row, place));
}

static bool is_empty_below(grid_row row, int place)
{
    while (cells_next_row(&row))
        if (cells_at(row, place))
            return false;
    return true;
}

/* One heading may be mapped to several columns. */
static heading_match match_source(const header *h, const char *heading, int source)
{
    const csv_request *r = h->request;
    const char *mapped = source < r->count ? r->rules[source].mapped : r->spreads[source - r->count].heading;
    if (!heading || mapped)
        return heading && csv_same_heading(heading, mapped) ? BY_MAPPING : NO_MATCH;
    int c;
    heading_match found = csv_match_heading(r, heading, &c);
    return c == source && !csv_is_spread(r, source) ? found : NO_MATCH;
}

/* The best heading for a source, and another that is as good; each may be -1. */
typedef struct {
    heading_match best;
    int place, rival;
} contest;

static contest hold_contest(const header *h, int source, int barred_place)
{
    contest c = {NO_MATCH, -1, -1};
    for (const grid_cell *cell = h->row.first; cell < h->row.end; cell++) {
        heading_match found =
            cell->place == barred_place ? NO_MATCH : match_source(h, cells_text(h->row.grid, cell), source);
        if (found > c.best)
            c = (contest){found, cell->place, -1};
        else if (found && found == c.best && c.rival < 0)
            c.rival = cell->place;
    }
    return c;
}

static void note_heading(const header *h, int index, heading_match found)
{
    const csv_request *r = h->request;
    csv_source *source = &h->table->sources[index];
    const char *heading = heading_at(h, source->place);
    if (index < r->count) {
        source->heading = csv_unit_words(r, index, heading);
        source->has_own_name = found == BY_NAME;
        return;
    }
    size_t n = strnlen(heading, (size_t)r->spreads[index - r->count].key_length);
    source->key = text_format("%.*s", (int)n, heading);
    source->heading = text_copy(heading + n);
}

/* A column that has our name but was left empty yields to the user's own. */
static void place_source(const header *h, int index)
{
    csv_source *source = &h->table->sources[index];
    contest c = hold_contest(h, index, -1);
    if (c.best == BY_NAME && c.rival < 0 && !h->request->rules[index].is_optional) {
        contest others = hold_contest(h, index, c.place);
        if (others.best && others.rival < 0 && is_empty_below(h->row, c.place) && !is_empty_below(h->row, others.place))
            c = others;
    }
    if (!c.best)
        return;
    source->place = c.place;
    note_heading(h, index, c.best);
    if (c.rival >= 0)
        reject(h->log, h->at, "row %ld: columns %s and %s are both \"%s\"%s", h->at.line, cells_letters(c.place).text,
               cells_letters(c.rival).text,
               excerpt_of(source->key ? source->key : h->request->columns[index].name).text,
               c.best < BY_NAME ? "; give that heading to one of them" : "");
}

static void tell_of_unread_headings(const header *h)
{
    const csv_request *r = h->request;
    int before = h->log->count;
    for (const grid_cell *cell = h->row.first; cell < h->row.end && h->log->count - before < MOST_HEADER_FAULTS;
         cell++) {
        const char *heading = cells_text(h->row.grid, cell);
        int c = heading ? csv_column_of(r, heading) : -1, winner = c < 0 ? -1 : h->table->sources[c].place;
        if (heading && csv_is_unread(r, heading))
            csv_tell_of_unread(h->table, r, h->row.grid, cell, h->log);
        else if (heading && csv_heads_units(r, heading))
            h->table->units_place = cell->place;
        else if (winner >= 0 && winner != cell->place && !r->rules[c].mapped &&
                 match_source(h, heading, c) < match_source(h, heading_at(h, winner), c))
            caution(h->log, h->at, "%s: \"%s\" is ignored, as column %s gives the %s",
                    cells_name(h->table->separator, cell->row, cell->place).text, excerpt_of(heading).text,
                    cells_letters(winner).text, r->columns[c].name);
    }
}

/* Titles may state a unit. An earlier header with rows under it is another table, which would be lost. */
static void read_above(const header *h)
{
    const cell_grid *grid = h->row.grid;
    header_judge judge = csv_header_judge(h->request);
    int own = judge.score(judge.context, h->row), earlier = 0;
    path_list_take(&h->table->captions, path_name(grid->path));
    for (grid_row row = {.grid = grid}; cells_next_row(&row) && row.first < h->row.first;) {
        bool has_number = false;
        for (const grid_cell *cell = row.first; cell < row.end && cells_text(grid, cell); cell++) {
            path_list_take(&h->table->captions, text_copy(cells_text(grid, cell)));
            has_number |= isdigit((unsigned char)*cells_text(grid, cell)) && row.end - row.first > 2;
        }
        if (earlier && earlier + 1 == row.first->row && has_number)
            reject(h->log, h->at, "row %ld: this header differs from the one in row %d; keep one table to a sheet",
                   h->at.line, earlier);
        int score = judge.score(judge.context, row);
        if (score % FULL_HEADER > 2 && (score >= FULL_HEADER) == (own >= FULL_HEADER))
            earlier = row.first->row;
    }
}

bool csv_read_header(csv_table *t, const csv_request *request, grid_row row, faults *log)
{
    header h = {t, request, row, {t->path, row.first->row}, log};
    int errors = log->errors;
    for (int i = 0; i < t->source_count; i++)
        place_source(&h, i);
    tell_of_unread_headings(&h);
    read_above(&h);
    for (int i = 0; i < t->source_count; i++) {
        int c = t->sources[i].column;
        const char *mapped = i == c ? request->rules[c].mapped : request->spreads[i - request->count].heading;
        if (t->sources[i].place < 0 && mapped)
            reject(log, h.at, "row %ld: the header lacks \"%s\", which is mapped to %s", h.at.line,
                   excerpt_of(mapped).text, request->columns[c].name);
        else if (t->sources[i].place < 0 && csv_needs_cell(t, c))
            reject(log, h.at, "row %ld: the header lacks the column \"%s\"", h.at.line, request->columns[c].name);
    }
    return log->errors == errors;
}
