/* A heading that nothing reads may be a misspelt one, whose column would be lost. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/csv_private.h"
#include "base/excerpt.h"
#include "base/memory.h"

enum { SHORTEST_MISSPELLING = 5 };

/* Ordinary headings that lie a letter or two from a column's name. */
static const char NO_SLIPS[] = "note|notes|comment|comments|remark|remarks|model|county|country|height|quality|items|"
                               "dates|codes|route|notice|owner|units|names|phone|freight|amount|account|state";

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
    for (const char *next = words; next; next = csv_next_word(next)) {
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
    for (int c = 0; plain && !csv_is_one_of(heading, NO_SLIPS) && c < r->count && !meant; c++) {
        if (csv_has_column(t, c) || csv_is_spread(r, c) || (t->row_count && csv_text(t, 0, c)))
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
