/* Which column a heading stands for, and which row is the header. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/csv_private.h"
#include "base/memory.h"

static const char *skip_filler(const char *text)
{
    for (size_t n = 1; n > 0; text += n)
        n = *text && strchr("-_.:*", *text) ? 1 : strncmp(text, "（", 3) == 0 ? 3 : csv_blank_length(text);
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

const char *csv_next_word(const char *word)
{
    return strchr(word, '|') ? strchr(word, '|') + 1 : NULL;
}

/* Whether `text` is one of the `words`, and then ends or goes on with a bracket. */
bool csv_is_one_of(const char *text, const char *words)
{
    for (const char *word = words; word; word = csv_next_word(word)) {
        const char *rest = after_name(text, word, '|');
        if (rest && strchr("([", *rest))
            return true;
    }
    return false;
}

/* As "Weight kg" and "PayloadKg" do. "Weight per item" is something else. */
static bool adds_unit_to(const char *text, const char *words, const char *wanted)
{
    for (const char *word = words; word && wanted; word = csv_next_word(word)) {
        const char *rest = after_name(text, word, '|');
        if (rest && *rest != '/' && !after_name(rest, "per", '\0') && csv_is_unit(rest, wanted))
            return true;
    }
    return false;
}

char *csv_unit_words(const csv_request *request, int column, const char *heading)
{
    const char *name = request->columns[column].name, *wanted = request->rules[column].unit;
    if (csv_is_one_of(heading, name) || adds_unit_to(heading, name, wanted))
        return text_copy(after_name(heading, name, '\0'));
    for (const char *next = request->rules[column].everyday; next; next = csv_next_word(next)) {
        char *word = text_format("%.*s", (int)strcspn(next, "|"), next), *spelt = NULL;
        if (csv_is_one_of(heading, word) || adds_unit_to(heading, word, wanted))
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
    return csv_is_one_of(text, "total|totals|subtotal|grand total|sum|totaux|totales|summe|gesamt");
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

heading_match csv_match_heading(const csv_request *r, const char *heading, int *column)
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
        if (csv_is_one_of(heading, r->columns[*column].name))
            return BY_NAME;
    for (*column = 0; is_free && *column < r->count; ++*column) {
        const csv_rule *rule = &r->rules[*column];
        if (csv_is_one_of(heading, rule->everyday))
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

bool csv_heads_units(const csv_request *r, const char *heading)
{
    bool has_amount = false;
    for (int c = 0; c < r->count; c++)
        has_amount |= r->rules[c].role != CSV_NO_ROLE && r->rules[c].role != CSV_WEIGHT_OF_ITEM;
    return has_amount && csv_is_one_of(heading, "unit|uom|unit of measure|unité|unidad|einheit") &&
           !is_passed(r, heading) && csv_column_of(r, heading) < 0;
}

int csv_column_of(const csv_request *request, const char *heading)
{
    int column;
    csv_match_heading(request, heading, &column);
    return column;
}

bool csv_is_unread(const csv_request *request, const char *heading)
{
    return *heading != '#' && !is_passed(request, heading) && csv_column_of(request, heading) < 0 &&
           !csv_heads_units(request, heading);
}

/* A row that has every required column by name beats any row of everyday words, which may be a caption above it. */
static int score_header(const void *context, grid_row row)
{
    const csv_request *r = context;
    heading_match *best = NEW(heading_match, r->count);
    int spreads = 0;
    for (const grid_cell *cell = row.first; cell < row.end; cell++) {
        int c;
        heading_match found =
            cells_text(row.grid, cell) ? csv_match_heading(r, cells_text(row.grid, cell), &c) : NO_MATCH;
        if (found && found > best[c])
            best[c] = found;
        spreads += found == BY_MAPPING && csv_is_spread(r, c);
    }
    int known = 0, named = 0;
    bool is_full = true;
    for (int c = 0; c < r->count; c++) {
        known += best[c] != NO_MATCH;
        named += best[c] >= BY_NAME;
        is_full &= !r->columns[c].required || best[c] >= BY_NAME;
    }
    free(best);
    return is_full && named > 0 ? FULL_HEADER + named : known + (spreads > 1 ? spreads - 1 : 0);
}

header_judge csv_header_judge(const csv_request *request)
{
    return (header_judge){score_header, request};
}

bool csv_is_spread(const csv_request *r, int column)
{
    for (int i = 0; i < r->spread_count; i++)
        if (r->spreads[i].column == column)
            return true;
    return false;
}
