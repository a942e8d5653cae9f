#include "linear/input/lp_tokens.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "linear/input/program.h"

static const struct {
    const char *text;
    lp_token_kind kind;
} operators[] = {
    {"->", LP_IMPLIES},  {"<=", LP_AT_MOST}, {"=<", LP_AT_MOST}, {">=", LP_AT_LEAST},
    {"=>", LP_AT_LEAST}, {"==", LP_EQUALS},  {"<", LP_AT_MOST},  {">", LP_AT_LEAST},
    {"=", LP_EQUALS},    {"+", LP_SIGN},     {"-", LP_SIGN},
};

/* Dashes, odd spaces and mathematical signs (U+2000 to U+22FF) look like operators: inside a name, "x−y" would
 * silently be one variable. */
static bool is_typographic(const char *c)
{
    return c[0] == '\xe2' && (unsigned char)c[1] <= 0x8b;
}

static bool continues_name(const char *c)
{
    return (unsigned char)*c > ' ' && !strchr("+-*^<>=:[]\\", *c) && !is_typographic(c);
}

/* The length of a subscript such as [a-1,b] or (2), or 0 if it does not close before a blank. */
static size_t subscript_length(const char *c)
{
    int depth = 0;
    for (size_t n = 0; (unsigned char)c[n] > ' ' && n <= PROGRAM_LONGEST_NAME; n++) {
        depth += (c[n] == '[' || c[n] == '(') - (c[n] == ']' || c[n] == ')');
        if (depth <= 0)
            return depth == 0 && n ? n + 1 : 0;
    }
    return 0;
}

static size_t name_length(const char *c)
{
    size_t n = 0;
    for (;;) {
        size_t subscript = n && n <= PROGRAM_LONGEST_NAME ? subscript_length(c + n) : 0;
        if (!subscript && !continues_name(c + n))
            return n;
        n += subscript ? subscript : 1;
    }
}

/* Takes in commas too, so that "3,5" is refused as a whole. In "3e2x" the e is an exponent; in "3eggs" it is not. */
static size_t number_length(const char *c)
{
    size_t n = strspn(c, "0123456789.,");
    if (c[n] != 'e' && c[n] != 'E')
        return n;
    size_t digits_at = n + 1 + (c[n + 1] == '+' || c[n + 1] == '-'), digits = strspn(c + digits_at, "0123456789");
    return digits ? digits_at + digits : n;
}

static size_t classify(const char *c, lp_token_kind *kind)
{
    *kind = LP_END_OF_FILE;
    if (!*c)
        return 0;
    *kind = LP_NUMBER;
    if (isdigit((unsigned char)*c) || *c == '.')
        return number_length(c);
    *kind = LP_NAME;
    if (continues_name(c) && !strchr("/,;", *c))
        return name_length(c);
    for (int k = 0; k < LENGTH(operators); k++) {
        size_t n = strlen(operators[k].text);
        *kind = operators[k].kind;
        if (strncmp(c, operators[k].text, n) == 0)
            return n;
    }
    *kind = LP_SYMBOL;
    return is_typographic(c) ? 3 : 1;
}

static lp_token token_from(const char *c, long line, bool starts_line)
{
    for (;; c++) {
        c += strspn(c, " \t");
        if (*c == '\\')
            c += strcspn(c, "\n");
        if (*c != '\n')
            break;
        line += c[1] != '\0';
        starts_line = true;
    }
    lp_token t = {.text = c, .line = line, .starts_line = starts_line || !*c};
    t.length = (int)classify(c, &t.kind);
    return t;
}

lp_token lp_first_token(const char *text)
{
    return token_from(text, 1, true);
}

lp_token lp_next_token(lp_token t)
{
    return token_from(t.text + t.length, t.line, false);
}

bool lp_token_is(lp_token t, const char *word)
{
    return strncasecmp(t.text, word, (size_t)t.length) == 0 && !word[t.length];
}

bool lp_token_compares(lp_token t)
{
    return t.kind == LP_AT_MOST || t.kind == LP_AT_LEAST || t.kind == LP_EQUALS;
}
