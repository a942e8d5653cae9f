/* Which heading stands for which column. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/csv_private.h"
#include "base/excerpt.h"
#include "base/memory.h"

enum { SHORTEST_MISSPELLING = 5, MOST_HEADER_FAULTS = 100 };
enum { FULL_HEADER = 1 << 16 }; /* added to a row's score; more than any count of columns */

typedef enum { NO_MATCH, BY_EVERYDAY, BY_NAME, BY_MAPPING } match;

static const char *skip_filler(const char *text)
{
    for (size_t n = 1; n > 0; text += n)
        n = *text && strchr("-_.:*", *text) ? 1 : csv_blank_length(text);
    return text;
}

/* What is left of `heading` after `name`, which ends at `stop`; NULL if it starts otherwise. */
static const char *after_name(const char *heading, const char *name, char stop)
{
    for (;; heading++, name++) {
        heading = skip_filler(heading);
        name = skip_filler(name);
        if (!*name || *name == stop)
            return heading;
        if (tolower((unsigned char)*heading) != tolower((unsigned char)*name))
            return NULL;
    }
}

bool csv_same_heading(const char *a, const char *b)
{
    const char *rest = after_name(a, b, '\0');
    return rest && !*rest;
}

/* Whether `text` is one of the `words`, and then ends or goes on with one of `followers`. */
static bool is_one_of(const char *text, const char *words, const char *followers)
{
    for (const char *word = words; word; word = strchr(word, '|') ? strchr(word, '|') + 1 : NULL) {
        const char *rest = after_name(text, word, '|');
        if (rest && strchr(followers, *rest))
            return true;
    }
    return false;
}

static bool names_other_unit(const char *heading, const csv_rule *rule)
{
    const char *bracket = strpbrk(heading, "([");
    return bracket && !(rule->units && is_one_of(bracket + 1, rule->units, ")]"));
}

static bool is_passed(const csv_request *r, const char *heading)
{
    for (int i = 0; i < r->passed.count; i++)
        if (csv_same_heading(heading, r->passed.items[i]))
            return true;
    return false;
}

/* "Cost per trip (USD)" is cost-per-trip, but "Distance (miles)" is not km. */
static match match_heading(const csv_request *r, const char *heading, int *column)
{
    for (*column = 0; *column < r->count; ++*column)
        if (r->rules[*column].mapped && csv_same_heading(heading, r->rules[*column].mapped))
            return BY_MAPPING;
    bool is_free = *heading != '#' && !is_passed(r, heading);
    for (*column = 0; is_free && *column < r->count; ++*column)
        if (is_one_of(heading, r->columns[*column].name, "(["))
            return BY_NAME;
    for (*column = 0; is_free && *column < r->count; ++*column) {
        const csv_rule *rule = &r->rules[*column];
        if (is_one_of(heading, rule->everyday, "([") && !(rule->units && names_other_unit(heading, rule)))
            return BY_EVERYDAY;
    }
    *column = -1;
    return NO_MATCH;
}

int csv_column_of(const csv_request *request, const char *heading)
{
    int column;
    match_heading(request, heading, &column);
    return column;
}

bool csv_is_unread(const csv_request *request, const char *heading)
{
    return *heading != '#' && !is_passed(request, heading) && csv_column_of(request, heading) < 0;
}

/* A row that has every required column by name beats any row of everyday words, which may be a caption above it. */
static int score_header(const void *context, grid_row row)
{
    const csv_request *r = context;
    match *best = NEW(match, r->count);
    for (const grid_cell *cell = row.first; cell < row.end; cell++) {
        int c;
        match found = cells_text(row.grid, cell) ? match_heading(r, cells_text(row.grid, cell), &c) : NO_MATCH;
        if (found && found > best[c])
            best[c] = found;
    }
    int known = 0, named = 0;
    bool is_full = true;
    for (int c = 0; c < r->count; c++) {
        known += best[c] != NO_MATCH;
        named += best[c] >= BY_NAME;
        is_full &= !r->columns[c].required || best[c] >= BY_NAME;
    }
    free(best);
    return is_full && named > 0 ? FULL_HEADER + named : known;
}

header_judge csv_header_judge(const csv_request *request)
{
    return (header_judge){score_header, request};
}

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

static cell_name name_at(const header *h, int place)
{
    return cells_name(h->table->separator, h->row.first->row, place);
}

/* One heading may be mapped to several columns. */
static match match_column(const csv_request *r, const char *heading, int column)
{
    if (r->rules[column].mapped)
        return csv_same_heading(heading, r->rules[column].mapped) ? BY_MAPPING : NO_MATCH;
    int c;
    match found = match_heading(r, heading, &c);
    return c == column ? found : NO_MATCH;
}

static void place_column(const header *h, int c)
{
    const csv_rule *rule = &h->request->rules[c];
    match best = NO_MATCH;
    int place = -1, rival = -1;
    for (const grid_cell *cell = h->row.first; cell < h->row.end; cell++) {
        const char *heading = cells_text(h->row.grid, cell);
        match found = heading ? match_column(h->request, heading, c) : NO_MATCH;
        if (found > best) {
            best = found;
            place = cell->place;
            rival = -1;
        } else if (found && found == best && rival < 0) {
            rival = cell->place;
        }
    }
    if (!best)
        return;
    h->table->places[c] = place;
    const csv_column *column = &h->request->columns[c];
    if (rival >= 0)
        reject(h->log, h->at, "row %ld: columns %s and %s are both \"%s\"%s", h->at.line, cells_letters(place).text,
               cells_letters(rival).text, column->name,
               best == BY_EVERYDAY ? "; give that heading to one of them" : "");
    bool has_unit = column->kind == CSV_NUMBER || column->kind == CSV_MONEY || column->kind == CSV_HOURS;
    if (has_unit && best != BY_MAPPING && rule->factor == 0 && names_other_unit(heading_at(h, place), rule))
        caution(h->log, h->at, "%s: the unit in \"%s\" is not read, and nothing is converted", name_at(h, place).text,
                excerpt_of(heading_at(h, place)).text);
}

static void tell_of_unknown_heading(const header *h, int place)
{
    const csv_request *r = h->request;
    const char **absent = NEW(const char *, r->count), *heading = heading_at(h, place);
    int count = 0;
    for (int c = 0; c < r->count; c++)
        if (h->table->places[c] < 0)
            absent[count++] = r->columns[c].name;
    int nearest = strlen(heading) >= SHORTEST_MISSPELLING ? text_nearest(heading, absent, count) : -1;
    if (nearest >= 0)
        reject(h->log, h->at,
               "%s: unknown heading \"%s\"; did you mean \"%s\"? A column of notes starts its heading with #",
               name_at(h, place).text, excerpt_of(heading).text, absent[nearest]);
    else
        caution(h->log, h->at,
                "%s: \"%s\" is no column of this table and is ignored; start the heading with # if it holds notes",
                name_at(h, place).text, excerpt_of(heading).text);
    free(absent);
}

static void tell_of_unread_headings(const header *h)
{
    int before = h->log->count;
    for (const grid_cell *cell = h->row.first; cell < h->row.end && h->log->count - before < MOST_HEADER_FAULTS;
         cell++) {
        const char *heading = cells_text(h->row.grid, cell);
        int c = heading ? csv_column_of(h->request, heading) : -1, winner = c < 0 ? -1 : h->table->places[c];
        if (heading && !h->request->is_shared && csv_is_unread(h->request, heading))
            tell_of_unknown_heading(h, cell->place);
        else if (winner >= 0 && winner != cell->place && !h->request->rules[c].mapped &&
                 match_column(h->request, heading, c) < match_column(h->request, heading_at(h, winner), c))
            caution(h->log, h->at, "%s: \"%s\" is ignored, as column %s gives the %s", name_at(h, cell->place).text,
                    excerpt_of(heading).text, cells_letters(winner).text, h->request->columns[c].name);
    }
}

bool csv_read_header(csv_table *t, const csv_request *request, grid_row row, faults *log)
{
    header h = {t, request, row, {t->path, row.first->row}, log};
    int errors = log->errors;
    for (int c = 0; c < request->count; c++)
        place_column(&h, c);
    tell_of_unread_headings(&h);
    for (int c = 0; c < request->count; c++) {
        const csv_rule *rule = &request->rules[c];
        if (t->places[c] < 0 && rule->mapped)
            reject(log, h.at, "row %ld: the header lacks \"%s\", which is mapped to %s", h.at.line,
                   excerpt_of(rule->mapped).text, request->columns[c].name);
        else if (t->places[c] < 0 && csv_needs_cell(t, c))
            reject(log, h.at, "row %ld: the header lacks the column \"%s\"", h.at.line, request->columns[c].name);
    }
    return log->errors == errors;
}
