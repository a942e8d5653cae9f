#include "base/slips.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { SHORTEST_WORD = 3 }; /* shorter names differ by one letter on purpose */

char *spelling_key(const char *name)
{
    char *key = NEW(char, strlen(name) + 1), *end = key;
    for (const unsigned char *c = (const unsigned char *)name; *c; c++) {
        bool parts_digits = end > key && isdigit((unsigned char)end[-1]) && isdigit(c[1]);
        if (!strchr(" -_", *c))
            *end++ = (char)tolower(*c);
        else if (parts_digits)
            *end++ = '-';
    }
    return key;
}

static bool is_letter(char c)
{
    return isalpha((unsigned char)c);
}

static bool is_one_slip_away(const char *longer, const char *shorter)
{
    if (strlen(shorter) < SHORTEST_WORD)
        return false;
    for (; *longer && *longer == *shorter; longer++)
        shorter++;
    if (!is_letter(*longer))
        return false;
    bool is_swapped = is_letter(*shorter) && longer[0] == shorter[1] && longer[1] == shorter[0];
    return strcmp(longer + 1, shorter) == 0 || (is_swapped && strcmp(longer + 2, shorter + 2) == 0);
}

bool is_slip_for(const char *a, const char *b)
{
    char *x = spelling_key(a), *y = spelling_key(b);
    bool found = strcmp(x, y) == 0 || is_one_slip_away(x, y) || is_one_slip_away(y, x);
    free(x);
    free(y);
    return found;
}
