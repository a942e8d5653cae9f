#include "logistics/input/tables/register.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/text.h"

enum { LONGEST_STEM = 60 };
enum { BY_STEM = BY_LIKENESS + 1 }; /* the keys under which register_fresh_id keeps its count */

bool is_valid_id(const char *text)
{
    const char *c = text;
    while (isalnum((unsigned char)*c) || (c > text && *c && strchr("_.-", *c)))
        c++;
    return c > text && !*c;
}

/* Latin letters that Unicode does not take apart into a letter and an accent; and the sign that tells CSB+ from CSB. */
static const char *plain_letters(utf8proc_int32_t code)
{
    static const struct {
        utf8proc_int32_t code;
        const char *plain;
    } letters[] = {{U'ß', "ss"}, {U'æ', "ae"}, {U'Æ', "Ae"}, {U'œ', "oe"}, {U'Œ', "Oe"}, {U'ø', "o"}, {U'Ø', "O"},
                   {U'ł', "l"},  {U'Ł', "L"},  {U'đ', "d"},  {U'Đ', "D"},  {U'ı', "i"},  {U'’', "'"}, {U'+', "plus"}};
    for (int i = 0; i < LENGTH(letters); i++)
        if (letters[i].code == code)
            return letters[i].plain;
    return NULL;
}

/* Without accents, and with plain blanks and hyphens. */
static char *plain_text(const char *text, utf8proc_option_t options)
{
    utf8proc_uint8_t *parts = NULL;
    options |= UTF8PROC_NULLTERM | UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_IGNORE;
    utf8proc_ssize_t left = utf8proc_map((const utf8proc_uint8_t *)text, 0, &parts, options);
    text_buffer plain = {0};
    for (const utf8proc_uint8_t *c = parts; left > 0;) {
        utf8proc_int32_t code;
        utf8proc_ssize_t n = utf8proc_iterate(c, left, &code);
        bool is_accent = code >= 0x300 && code <= 0x36f;
        if (utf8proc_category(code) == UTF8PROC_CATEGORY_PD)
            text_add_bytes(&plain, "-", 1);
        else if (plain_letters(code))
            text_add(&plain, "%s", plain_letters(code));
        else if (!is_accent)
            text_add_bytes(&plain, (const char *)c, (size_t)n);
        c += n;
        left -= n;
    }
    free(parts);
    return text_take(&plain);
}

static char *key_of(int kind, const char *text)
{
    if (kind != BY_LIKENESS)
        return text_format("%d%s", kind, text);
    char *plain = plain_text(text, UTF8PROC_CASEFOLD), *key = text_format("%d%s", kind, plain), *out = key + 1;
    for (const char *c = plain; *c; c++) {
        bool is_gap = strchr(" \t\n-_", *c) != NULL;
        if (!is_gap || out[-1] != ' ')
            *out++ = (char)(is_gap ? ' ' : *c);
    }
    *out = '\0';
    free(plain);
    return key;
}

/* The value under that key, which is `initial` if the key is new. */
static int *entry(row_register *r, int kind, const char *text, int initial)
{
    char *key = key_of(kind, text);
    int slot = names_find(&r->index, key);
    if (slot >= 0) {
        free(key);
        return &r->values[slot];
    }
    slot = r->keys.count;
    path_list_take(&r->keys, key);
    names_add(&r->index, key, slot);
    RESERVE(r->values, r->room, slot + 1);
    r->values[slot] = initial;
    return &r->values[slot];
}

static void add_name(row_register *r, known_by kind, const char *text, int row)
{
    int *known = entry(r, (int)kind, text, row);
    if (*known != row)
        *known = SEVERAL_ROWS;
}

/* The first row keeps an id, and the dataset's reader tells of the duplicate. */
void register_id(row_register *r, const char *id, int row)
{
    if (*entry(r, BY_ID, id, row) == row)
        add_name(r, BY_LIKENESS, id, row);
}

void register_name(row_register *r, const char *name, int row)
{
    add_name(r, BY_NAME, name, row);
    add_name(r, BY_LIKENESS, name, row);
}

static int find(const row_register *r, int kind, const char *text)
{
    char *key = key_of(kind, text);
    int slot = names_find(&r->index, key);
    free(key);
    return slot < 0 ? NO_ROW : r->values[slot];
}

int register_find(const row_register *r, const char *text, known_by loosest)
{
    int row = NO_ROW;
    for (int kind = BY_ID; kind <= (int)loosest && row == NO_ROW; kind++)
        row = find(r, kind, text);
    return row;
}

void register_free(row_register *r)
{
    names_free(&r->index);
    path_list_free(&r->keys);
    free(r->values);
    *r = (row_register){0};
}

char *register_derive_id(const row_register *r, const char *name)
{
    char *plain = plain_text(name, 0), stem[LONGEST_STEM + 2];
    int n = 0;
    bool is_lossy = false, in_gap = false;
    for (const char *c = plain; *c; c++) {
        bool is_kept = isalnum((unsigned char)*c) || (n > 0 && !in_gap && strchr(".-", *c));
        is_lossy |= (*c & 0x80) || n >= LONGEST_STEM;
        if (is_kept && n < LONGEST_STEM) {
            if (in_gap && n > 0)
                stem[n++] = '_';
            stem[n++] = *c;
        }
        in_gap = !is_kept;
    }
    stem[n] = '\0';
    free(plain);
    if (n > 0 && !is_lossy && find(r, BY_ID, stem) == NO_ROW)
        return text_copy(stem);
    return text_format("%s%sx%08lx", stem, n ? "_" : "", crc32(0, (const Bytef *)name, (uInt)strlen(name)));
}

char *register_fresh_id(row_register *r, const char *stem)
{
    int *count = entry(r, BY_STEM, stem, 1);
    char *id = text_copy(stem);
    while (find(r, BY_ID, id) != NO_ROW) {
        free(id);
        id = text_format("%s-%d", stem, ++*count);
    }
    return id;
}
