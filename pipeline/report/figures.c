#include "report/figures.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "base/excerpt.h"

enum { USUAL_DIGITS = 3, MOST_DIGITS = 9 };

static figure_text with_digits(double value, int digits)
{
    figure_text out = {""};
    double size = fabs(value);
    if (size < 1e-12)
        return (figure_text){"0"};
    if (!isfinite(value) || size >= 1e15 || size < 1e-5) {
        snprintf(out.text, sizeof out.text, "%.*g", digits, value);
        return out;
    }
    char plain[32];
    int decimals = digits - 1 - (int)floor(log10(size));
    int end = snprintf(plain, sizeof plain, "%.*f", decimals > 0 ? decimals : 0, size);
    int whole = (int)strcspn(plain, "."), n = 0;
    while (end > whole && (plain[end - 1] == '0' || plain[end - 1] == '.'))
        end--;
    if (value < 0)
        n = snprintf(out.text, sizeof out.text, "−");
    for (int i = 0; i < end; i++) {
        if (i > 0 && i < whole && (whole - i) % 3 == 0)
            out.text[n++] = ',';
        out.text[n++] = plain[i];
    }
    return out;
}

figure_text figure(double value)
{
    return with_digits(value, USUAL_DIGITS);
}

figure_text figure_precise(double value)
{
    return with_digits(value, MOST_DIGITS);
}

figure_text figure_percent(double share)
{
    double percent = 100 * share;
    figure_text out = with_digits(percent, fabs(percent) < 10 ? 2 : USUAL_DIGITS);
    if (percent < 100 - 1e-7 && strcmp(out.text, "100") == 0) /* almost all is not all */
        out = (figure_text){"99.9"};
    size_t n = strlen(out.text);
    snprintf(out.text + n, sizeof out.text - n, "%%");
    return out;
}

figure_text figure_signed(figure_text change)
{
    figure_text out = {""};
    bool positive = strpbrk(change.text, "123456789") && isdigit((unsigned char)change.text[0]);
    snprintf(out.text, sizeof out.text, "%s%.38s", positive ? "+" : "", change.text);
    return out;
}

figure_text figure_beside(double value, double other)
{
    for (int digits = USUAL_DIGITS; digits <= MOST_DIGITS; digits++)
        if (strcmp(with_digits(value, digits).text, with_digits(other, digits).text) != 0)
            return with_digits(value, digits);
    return figure(value);
}

static bool is_plain_word(const char *unit)
{
    return *unit && !unit[strspn(unit, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")];
}

/* Whether the plural of its first n letters ends in "es". */
static bool hisses(const char *word, size_t n)
{
    return word[n - 1] == 'x' || (n > 1 && word[n - 1] == 'h' && strchr("cs", word[n - 2]));
}

amount_text figure_amount(const char *number, const char *unit)
{
    excerpt shown = excerpt_of(unit);
    size_t n = strlen(shown.text);
    if (strcmp(number, "1") == 0 && is_plain_word(shown.text) && n > 3 && unit[n - 1] == 's' &&
        !strchr("isu", unit[n - 2]))
        n -= unit[n - 2] == 'e' && hisses(unit, n - 2) ? 2 : 1;
    amount_text out;
    snprintf(out.text, sizeof out.text, "%s%s%.*s", number, n ? " " : "", (int)n, shown.text);
    return out;
}

const char *figure_plural_ending(const char *unit)
{
    size_t n = strlen(unit);
    if (!is_plain_word(unit) || unit[n - 1] == 'y')
        return NULL;
    return unit[n - 1] == 's' || !islower((unsigned char)unit[n - 1]) ? "" : hisses(unit, n) ? "es" : "s";
}

figure_text figure_time(int64_t seconds_since_1970)
{
    figure_text out = {""};
    time_t seconds = seconds_since_1970;
    struct tm parts;
    if (gmtime_r(&seconds, &parts))
        strftime(out.text, sizeof out.text, "%Y-%m-%d %H:%M UTC", &parts);
    return out;
}

figure_text figure_count(double count, const char *noun)
{
    figure_text out = figure(count);
    size_t n = strlen(out.text);
    snprintf(out.text + n, sizeof out.text - n, " %s%s", noun, count == 1 ? "" : "s");
    return out;
}
