#include "base/excerpt.h"

#include <string.h>

#include "base/text.h"

enum { SHOWN_BYTES = 80, MOST_COMPARISONS = 200000 };

excerpt excerpt_of(const char *source)
{
    excerpt result = {{0}};
    size_t n = strnlen(source, SHOWN_BYTES);
    while (n > 0 && ((unsigned char)source[n] & 0xc0) == 0x80)
        n--;
    memcpy(result.text, source, n);
    for (size_t i = 0; i < n; i++)
        if ((unsigned char)source[i] < ' ')
            result.text[i] = ' ';
    if (source[n])
        memcpy(result.text + n, "...", 3);
    return result;
}

excerpt excerpt_suggestion(const char *word, const char *const *candidates, int n, const faults *log)
{
    excerpt result = {{0}};
    int nearest = (double)n * log->errors > MOST_COMPARISONS ? -1 : text_nearest(word, candidates, n);
    if (nearest >= 0)
        snprintf(result.text, sizeof result.text, "; did you mean \"%.100s\"?", excerpt_of(candidates[nearest]).text);
    return result;
}
