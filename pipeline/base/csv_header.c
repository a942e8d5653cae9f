/* Which heading stands for which column. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/csv_private.h"
#include "base/excerpt.h"
#include "base/memory.h"

enum { SHORTEST_MISSPELLING = 5, MOST_HEADER_FAULTS = 100 };
enum { FULL_HEADER = 1 << 16 }; /* added to a row's score; more than any count of columns */

/* Ordinary headings that lie a letter or two from a column's name. */
static const char NO_SLIPS[] = "note|notes|comment|comments|remark|remarks|model|county|country|height|quality|items|"
                               "dates|codes|route|notice|owner|units|names|phone|freight|amount|account|state";

/* "Distance (miles)" yields to "Distance km", and that to "Distance". */
typedef enum { NO_MATCH, BY_OTHER_UNIT, BY_USUAL_UNIT, BY_EVERYDAY, BY_NAME, BY_MAPPING } match;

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

static const char *next_word(const char *word)
{
    return strchr(word, '|') ? strchr(word, '|') + 1 : NULL;
}

/* Whether `text` is one of the `words`, and then ends or goes on with a bracket. */
static bool is_one_of(const char *text, const char *words)
{
    for (const char *word = words; word; word = next_word(word)) {
        const char *rest = after_name(text, word, '|');
        if (rest && strchr("([", *rest))
            return true;
    }
    return false;
}

/* As "Weight kg" and "PayloadKg" do. "Weight per item" is something else. */
static bool adds_unit_to(const char *text, const char *words, const char *wanted)
{
    for (const char *word = words; word && wanted; word = next_word(word)) {
        const char *rest = after_name(text, word, '|');
        if (rest && *rest != '/' && !after_name(rest, "per", '\0') && csv_is_unit(rest, wanted))
            return true;
    }
    return false;
}

char *csv_unit_words(const csv_request *request, int column, const char *heading)
{
    const char *name = request->columns[column].name, *wanted = request->rules[column].unit;
    if (is_one_of(heading, name) || adds_unit_to(heading, name, wanted))
        return text_copy(after_name(heading, name, '\0'));
    for (const char *next = request->rules[column].everyday; next; next = next_word(next)) {
        char *word = text_format("%.*s", (int)strcspn(next, "|"), next), *spelt = NULL;
        if (is_one_of(heading, word) || adds_unit_to(heading, word, wanted))
            spelt = text_format("%s %s", word, after_name(heading, word, '\0'));
        free(word);
        if (spelt)
            return spelt;
    }
    text_buffer spaced = {0};
    for (const char *c = heading; *c; c++) { /* NetKg */
        text_add_bytes(&spaced, " ", c > heading && islower((unsigned char)c[-1]) && isupper((unsigned char)*c));
        text_add_bytes(&spaced, c, 1);
    }
    return text_take(&spaced);
}

bool csv_says_total(const char *text)
{
    return is_one_of(text, "total|totals|subtotal|grand total|sum|totaux|totales|summe|gesamt");
}

static bool is_passed(const csv_request *r, const char *heading)
{
    for (int i = 0; i < r->passed.count; i++)
        if (csv_same_heading(heading, r->passed.items[i]))
            return true;
    return false;
}

static bool has_usual_unit(const csv_request *r, int column, const char *heading)
{
    char *words = csv_unit_words(r, column, heading);
    bool is_usual = !r->rules[column].unit || csv_heading_factor(words, r->rules[column].unit) == 1;
    free(words);
    return is_usual;
}

static match match_heading(const csv_request *r, const char *heading, int *column)
{
    for (int i = 0; i < r->spread_count; i++)
        if (csv_same_heading(heading, r->spreads[i].heading)) {
            *column = r->spreads[i].column;
            return BY_MAPPING;
        }
    for (*column = 0; *column < r->count; ++*column)
        if (r->rules[*column].mapped && csv_same_heading(heading, r->rules[*column].mapped))
            return BY_MAPPING;
    bool is_free = *heading != '#' && !is_passed(r, heading);
    for (*column = 0; is_free && *column < r->count; ++*column)
        if (is_one_of(heading, r->columns[*column].name))
            return BY_NAME;
    for (*column = 0; is_free && *column < r->count; ++*column) {
        const csv_rule *rule = &r->rules[*column];
        if (is_one_of(heading, rule->everyday))
            return has_usual_unit(r, *column, heading) ? BY_EVERYDAY : BY_OTHER_UNIT;
    }
    for (*column = 0; is_free && *column < r->count; ++*column) {
        const csv_rule *rule = &r->rules[*column];
        if (adds_unit_to(heading, r->columns[*column].name, rule->unit) ||
            adds_unit_to(heading, rule->everyday, rule->unit))
            return has_usual_unit(r, *column, heading) ? BY_USUAL_UNIT : BY_OTHER_UNIT;
    }
    *column = -1;
    return NO_MATCH;
}

static bool heads_units(const csv_request *r, const char *heading)
{
    bool has_amount = false;
    for (int c = 0; c < r->count; c++)
        has_amount |= r->rules[c].role != CSV_NO_ROLE && r->rules[c].role != CSV_WEIGHT_OF_ITEM;
    return has_amount && is_one_of(heading, "unit|uom|unit of measure|unité|unidad|einheit") &&
           !is_passed(r, heading) && csv_column_of(r, heading) < 0;
}

int csv_column_of(const csv_request *request, const char *heading)
{
    int column;
    match_heading(request, heading, &column);
    return column;
}

bool csv_is_unread(const csv_request *request, const char *heading)
{
    return *heading != '#' && !is_passed(request, heading) && csv_column_of(request, heading) < 0 &&
           !heads_units(request, heading);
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

static bool is_spread(const csv_request *r, int column)
{
    for (int i = 0; i < r->spread_count; i++)
        if (r->spreads[i].column == column)
            return true;
    return false;
}

static bool is_empty_below(grid_row row, int place)
{
    while (cells_next_row(&row))
        if (cells_at(row, place))
            return false;
    return true;
}

/* One heading may be mapped to several columns. */
static match match_source(const header *h, const char *heading, int source)
{
    const csv_request *r = h->request;
    const char *mapped = source < r->count ? r->rules[source].mapped : r->spreads[source - r->count].heading;
    if (!heading || mapped)
        return heading && csv_same_heading(heading, mapped) ? BY_MAPPING : NO_MATCH;
    int c;
    match found = match_heading(r, heading, &c);
    return c == source && !is_spread(r, source) ? found : NO_MATCH;
}

/* The best heading for a source, and another that is as good; each may be -1. */
typedef struct {
    match best;
    int place, rival;
} contest;

static contest hold_contest(const header *h, int source, int barred_place)
{
    contest c = {NO_MATCH, -1, -1};
    for (const grid_cell *cell = h->row.first; cell < h->row.end; cell++) {
        match found = cell->place == barred_place ? NO_MATCH : match_source(h, cells_text(h->row.grid, cell), source);
        if (found > c.best)
            c = (contest){found, cell->place, -1};
        else if (found && found == c.best && c.rival < 0)
            c.rival = cell->place;
    }
    return c;
}

static void note_heading(const header *h, int index, match found)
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

static bool has_same_letters(const char *a, const char *b)
{
    int counts[256] = {0};
    for (; *a && *b; a++, b++) {
        counts[tolower((unsigned char)*a)]++;
        counts[tolower((unsigned char)*b)]--;
    }
    return !*a && !*b && memcmp(counts, (int[256]){0}, sizeof counts) == 0;
}

/* The one of the `words` that is a single slip of the hand from `heading`, or NULL. The caller frees. */
static char *slip_among(const char *heading, const char *words)
{
    for (const char *next = words; next; next = next_word(next)) {
        char *word = text_format("%.*s", (int)strcspn(next, "|"), next);
        if (text_edit_distance(heading, word) == 1 &&
            (strlen(word) > SHORTEST_MISSPELLING || has_same_letters(heading, word)))
            return word;
        free(word);
    }
    return NULL;
}

/* In a sheet of the user's own, whose other headings are many, only a single slip counts. The caller frees. */
static char *heading_meant(const csv_table *t, const csv_request *r, const char *heading)
{
    const char **absent = NEW(const char *, r->count);
    char *word = text_format("%.*s", (int)strcspn(heading, "(["), heading), *meant = NULL;
    char *plain = csv_plain_text(word);
    int count = 0;
    for (int c = 0; plain && !is_one_of(heading, NO_SLIPS) && c < r->count && !meant; c++) {
        if (csv_has_column(t, c) || is_spread(r, c) || (t->row_count && csv_text(t, 0, c)))
            continue;
        absent[count++] = r->columns[c].name;
        meant = slip_among(plain, r->columns[c].name);
        if (!meant && r->columns[c].kind != CSV_TEXT)
            meant = slip_among(plain, r->rules[c].everyday);
    }
    int nearest = r->is_shared || strlen(heading) < SHORTEST_MISSPELLING ? -1 : text_nearest(heading, absent, count);
    if (!meant && nearest >= 0)
        meant = text_copy(absent[nearest]);
    free(absent);
    free(word);
    free(plain);
    return meant;
}

void csv_tell_of_unread(const csv_table *t, const csv_request *request, const cell_grid *grid, const grid_cell *heading,
                        faults *log)
{
    const char *text = cells_text(grid, heading);
    origin at = {t->path, heading->row};
    cell_name name = cells_name(t->separator, heading->row, heading->place);
    char *meant = heading_meant(t, request, text);
    if (meant)
        reject(log, at, "%s: unknown heading \"%s\"; did you mean \"%s\"? A column of notes starts its heading with #",
               name.text, excerpt_of(text).text, meant);
    else if (!request->is_shared)
        caution(log, at,
                "%s: \"%s\" is no column of this table and is ignored; start the heading with # if it holds notes",
                name.text, excerpt_of(text).text);
    free(meant);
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
        else if (heading && heads_units(r, heading))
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
    int own = score_header(h->request, h->row), earlier = 0;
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
        int score = score_header(h->request, row);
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
