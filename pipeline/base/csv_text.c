/* Text in a cell, both ways. */
#include <stdlib.h>
#include <string.h>

#include "base/csv_private.h"
#include "base/memory.h"

static const char FORMULA_STARTS[] = "=+-@";

size_t csv_blank_length(const char *text)
{
    static const char *const wide[] = {"\u00A0", "\u2009", "\u202F", "\u3000", "\uFEFF"};
    if (*text == ' ' || *text == '\t' || *text == '\n' || *text == '\r')
        return 1;
    for (int i = 0; (*text & 0x80) && i < LENGTH(wide); i++)
        if (strncmp(text, wide[i], strlen(wide[i])) == 0)
            return strlen(wide[i]);
    return 0;
}

static size_t trailing_blank_length(const char *text, size_t n)
{
    for (size_t size = 1; size <= 3 && size <= n; size++)
        if (csv_blank_length(text + n - size) == size)
            return size;
    return 0;
}

static bool is_wrapped(const char *text, size_t n)
{
    return n >= 2 && text[0] == '\'' && text[n - 1] == '\'';
}

/* Both tests look through apostrophes, so that text which merely looks guarded is guarded once more. */
static bool needs_wrapping(const char *text, size_t n)
{
    for (; is_wrapped(text, n); n -= 2)
        text++;
    if (n == 0 || csv_blank_length(text) || trailing_blank_length(text, n))
        return true;
    return text[n - 1] == '\'' && strchr(FORMULA_STARTS, *text); /* with a prefix it would look wrapped */
}

static bool needs_prefix(const char *text)
{
    char first = text[strspn(text, "'")];
    return first && strchr(FORMULA_STARTS, first);
}

char *csv_plain_text(const char *cell)
{
    while (csv_blank_length(cell))
        cell += csv_blank_length(cell);
    size_t n = strlen(cell);
    while (trailing_blank_length(cell, n))
        n -= trailing_blank_length(cell, n);
    if (n == 0)
        return NULL;
    size_t before = 0, after = 0;
    if (is_wrapped(cell, n) && needs_wrapping(cell, n))
        before = after = 1;
    else if (*cell == '\'' && needs_prefix(cell))
        before = 1;
    return text_format("%.*s", (int)(n - before - after), cell + before);
}

char *csv_readable_text(const char *text)
{
    if (needs_wrapping(text, strlen(text)))
        return text_format("'%s'", text);
    return text_format("%s%s", *text == '\'' && needs_prefix(text) ? "'" : "", text);
}

void csv_add_text(text_buffer *out, const char *text)
{
    bool wrapped = needs_wrapping(text, strlen(text));
    bool quoted = strpbrk(text, ",;|\"\t\r\n") != NULL; /* some spreadsheets split on any of these */
    text_add_bytes(out, "\"", quoted);
    text_add_bytes(out, "'", wrapped || needs_prefix(text));
    for (const char *c = text; *c; c++) {
        text_add_bytes(out, c, 1);
        text_add_bytes(out, c, *c == '"');
    }
    text_add_bytes(out, "'", wrapped);
    text_add_bytes(out, "\"", quoted);
}
