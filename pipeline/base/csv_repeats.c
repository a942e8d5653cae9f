/* A slip that is repeated down a column is said once, with its count. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/csv.h"
#include "base/memory.h"
#include "base/names.h"
#include "base/tree.h"

enum { SHOWN_OF_A_KIND = 10 };

/* What is left of  row 7, column C (to): link "a": to="x" is unknown; did you mean "y"?  once all that belongs to the
 * row is gone:  (to) to="x" is unknown.  NULL for a fault that is not about a table's row. */
static char *gist_of(const fault *f)
{
    if (!f->file || (strncmp(f->text, "row ", 4) != 0 && strncmp(f->text, "cell ", 5) != 0))
        return NULL;
    const char *colon = strstr(f->text, ": "), *column = f->text + strcspn(f->text, "(:");
    const char *cause = colon ? colon + 2 : f->text + strspn(f->text, "row 0123456789");
    const char *quote = cause + strspn(cause, "abcdefghijklmnopqrstuvwxyz"), *id_end = strstr(quote, "\": ");
    if (strncmp(quote, " \"", 2) == 0 && id_end)
        cause = id_end + 3;
    const char *advice = strstr(cause, "; did you mean");
    return text_format("%d%s%.*s%.*s", f->is_error, f->file, colon ? (int)(colon - column) : 0, column,
                       (int)(advice ? (size_t)(advice - cause) : strlen(cause)), cause);
}

/* The gist without its values. */
static char *kind_of(const char *gist, size_t head)
{
    char *kind = text_copy(gist), *out = kind + head;
    bool quoted = false;
    for (const char *c = gist + head; *c; c++) {
        quoted ^= *c == '"';
        if (!quoted && !isdigit((unsigned char)*c))
            *out++ = *c;
    }
    *out = '\0';
    return kind;
}

/* The index of the first fault with that key, which `keys` takes over. */
static int first_with(name_index *index, path_list *keys, char *key, int fault_index)
{
    path_list_take(keys, key);
    return names_add(index, key, fault_index) ? fault_index : names_find(index, key);
}

typedef struct {
    int repeats, last_line; /* of the same gist */
    int shown, last_shown;  /* on the first of a kind */
    int unshown;            /* on the last that is shown of a kind */
    bool is_dropped;
} tally;

static void count_repeats(const fault *items, int count, tally *tallies)
{
    name_index gists = {0}, kinds = {0};
    path_list keys = {0};
    for (int i = 0; i < count; i++) {
        char *gist = gist_of(&items[i]);
        if (!gist)
            continue;
        tally *same = &tallies[first_with(&gists, &keys, gist, i)];
        tally *kind = &tallies[first_with(&kinds, &keys, kind_of(gist, 1 + strlen(items[i].file)), i)];
        if (same != &tallies[i] && !same->is_dropped) {
            same->repeats++;
            same->last_line = (int)items[i].line;
            tallies[i].is_dropped = true;
        } else if (kind->shown == SHOWN_OF_A_KIND) {
            tallies[kind->last_shown].unshown++;
            tallies[i].is_dropped = true;
        } else {
            kind->shown++;
            kind->last_shown = i;
        }
    }
    names_free(&gists);
    names_free(&kinds);
    path_list_free(&keys);
}

void csv_condense_faults(faults *log, int first)
{
    int count = log->count - first;
    if (count < 2)
        return;
    tally *tallies = NEW(tally, count);
    count_repeats(log->items + first, count, tallies);
    log->count = first;
    for (int i = 0; i < count; i++) {
        fault f = log->items[first + i];
        if (tallies[i].is_dropped) {
            log->errors -= f.is_error;
            free(f.file);
            free(f.text);
            continue;
        }
        text_buffer text = {0};
        text_add(&text, "%s", f.text);
        if (tallies[i].repeats)
            text_add(&text, " (%d times, the last in row %d)", tallies[i].repeats + 1, tallies[i].last_line);
        if (tallies[i].unshown)
            text_add(&text, " (and %d more like it)", tallies[i].unshown);
        free(f.text);
        f.text = text_take(&text);
        log->items[log->count++] = f;
    }
    free(tallies);
}
