#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { COMPARED_LETTERS = 64 }; /* keeps a suggestion cheap, however long the words */

char *text_copy(const char *source)
{
    return source ? COPY(source, strlen(source) + 1) : NULL;
}

char *text_vformat(const char *format, va_list arguments)
{
    if (strcmp(format, "%s") == 0) { /* most cells of tables; printf takes several times as long */
        const char *text = va_arg(arguments, const char *);
        return text_copy(text ? text : "");
    }
    char *result;
    return vasprintf(&result, format, arguments) < 0 ? COPY(format, strlen(format) + 1) : result;
}

char *text_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *result = text_vformat(format, arguments);
    va_end(arguments);
    return result;
}

void text_add_bytes(text_buffer *buffer, const char *bytes, size_t n)
{
    RESERVE(buffer->bytes, buffer->room, buffer->length + (int)n + 1);
    if (n)
        memcpy(buffer->bytes + buffer->length, bytes, n);
    buffer->length += (int)n;
    buffer->bytes[buffer->length] = '\0';
}

void text_add(text_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *part = text_vformat(format, arguments);
    va_end(arguments);
    text_add_bytes(buffer, part, strlen(part));
    free(part);
}

char *text_take(text_buffer *buffer)
{
    char *result = buffer->bytes ? buffer->bytes : NEW(char, 1);
    *buffer = (text_buffer){0};
    return result;
}

bool text_to_number(const char *source, double *value)
{
    if (!*source || source[strspn(source, "0123456789+-.eE")])
        return false;
    char *end;
    *value = strtod(source, &end);
    return !*end && isfinite(*value);
}

int text_edit_distance(const char *a, const char *b)
{
    int n = (int)strnlen(a, COMPARED_LETTERS), m = (int)strnlen(b, COMPARED_LETTERS);
    int d[COMPARED_LETTERS + 1][COMPARED_LETTERS + 1] = {{0}};
    for (int i = 0; i <= n; i++)
        for (int j = 0; j <= m; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            int best = d[i - 1][j - 1] + (tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]));
            int skip = 1 + (d[i - 1][j] < d[i][j - 1] ? d[i - 1][j] : d[i][j - 1]);
            if (skip < best)
                best = skip;
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] && d[i - 2][j - 2] + 1 < best)
                best = d[i - 2][j - 2] + 1;
            d[i][j] = best;
        }
    return d[n][m];
}

int text_nearest(const char *word, const char *const *candidates, int n)
{
    int nearest = -1, least = 2 + (int)strnlen(word, COMPARED_LETTERS) / 3;
    for (int i = 0; i < n; i++) {
        int distance = text_edit_distance(word, candidates[i]);
        if (distance < least) {
            least = distance;
            nearest = i;
        }
    }
    return nearest;
}
