/* A file is the count of its numbers, and then zlib's stream of them, whose checksum tells of damage. */
#include "base/stash.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/files.h"
#include "base/text.h"
#include "base/version.h"

enum { MOST_INFLATION = 1032 /* of deflate */ };

struct stash {
    double *numbers;
    int count, room, next;
    bool is_loading, is_damaged;
};

bool stash_is_loading(const stash *s)
{
    return s->is_loading;
}

double stash_number(stash *s, double value)
{
    if (!s->is_loading)
        return *APPEND(s->numbers, s->count, s->room) = value;
    s->is_damaged |= s->next == s->count;
    return s->is_damaged ? 0 : s->numbers[s->next++];
}

int stash_count(stash *s, int count)
{
    double found = stash_number(s, count);
    s->is_damaged |= s->is_loading && !(0 <= found && found <= s->count - s->next);
    return s->is_damaged ? 0 : (int)found;
}

void stash_text(stash *s, char **text)
{
    int size = stash_count(s, *text && !s->is_loading ? (int)strlen(*text) + 1 : 0);
    if (s->is_loading)
        *text = size ? NEW(char, size + 1) : NULL;
    for (int i = 0; *text && i < size; i++)
        STASH(s, ((unsigned char *)*text)[i]);
}

void stash_chars(stash *s, char *text, size_t room)
{
    if (!s->is_loading) {
        stash_text(s, &text);
        return;
    }
    char *copy = NULL;
    stash_text(s, &copy);
    snprintf(text, room, "%s", copy ? copy : "");
    free(copy);
}

void stash_numbers(stash *s, double **values, int count)
{
    bool is_there = stash_number(s, *values != NULL) != 0;
    if (s->is_loading && is_there)
        *values = NEW(double, count);
    for (int i = 0; *values && i < count; i++)
        STASH(s, (*values)[i]);
}

static bool has_our_version(stash *s)
{
    char version[32] = DERISK_VERSION;
    stash_chars(s, version, sizeof version);
    return strcmp(version, DERISK_VERSION) == 0;
}

bool stash_save(const char *path, stash_visitor *visit, const void *thing, faults *log)
{
    stash s = {0};
    has_our_version(&s);
    visit(&s, (void *)thing);
    uLong size = (uLong)s.count * sizeof *s.numbers, packed = compressBound(size);
    Bytef *file = NEW(Bytef, sizeof s.count + packed);
    memcpy(file, &s.count, sizeof s.count);
    bool ok = compress2(file + sizeof s.count, &packed, (Bytef *)s.numbers, size, Z_BEST_SPEED) == Z_OK
                  ? file_write(path, file, sizeof s.count + packed, log)
                  : fail_with(log, EXIT_INTERNAL, (origin){path, 0}, "cannot be written: out of memory");
    free(file);
    free(s.numbers);
    return ok;
}

static bool inflate_numbers(stash *s, const char *file, size_t size)
{
    if (size < sizeof s->count)
        return false;
    memcpy(&s->count, file, sizeof s->count);
    uLong expected = (uLong)s->count * sizeof *s->numbers, found = expected;
    if (s->count <= 0 || expected > MOST_INFLATION * size)
        return false;
    s->numbers = NEW(double, s->count);
    return uncompress((Bytef *)s->numbers, &found, (const Bytef *)file + sizeof s->count, size - sizeof s->count) ==
               Z_OK &&
           found == expected;
}

bool stash_load(const char *path, stash_visitor *visit, void *thing, faults *log)
{
    faults unheard = {0};
    size_t size = 0;
    char *file = file_read(path, INT_MAX, &size, &unheard);
    stash s = {.is_loading = true};
    bool ok = file && inflate_numbers(&s, file, size) && has_our_version(&s);
    if (ok)
        visit(&s, thing);
    free(s.numbers);
    free(file);
    faults_free(&unheard);
    return (ok && !s.is_damaged && s.next == s.count) ||
           fail_with(log, EXIT_INTERNAL, (origin){path, 0}, "is missing or damaged, or another version wrote it");
}
