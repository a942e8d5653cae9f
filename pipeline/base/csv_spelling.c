/* The ways in which spreadsheets spell one number or one date. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/csv_private.h"
#include "base/memory.h"

static const char DIGITS[] = "0123456789";

/* Copies the cell with a space for each blank or Swiss apostrophe, a hyphen for a minus sign, and plain digits and
 * marks for those of full width. */
static bool simplify(const char *cell, char plain[CSV_LONGEST_VALUE])
{
    int n = 0;
    while (*cell && n < CSV_LONGEST_VALUE - 1) {
        size_t blank = *cell == '\'' ? 1 : strncmp(cell, "\u2019", 3) == 0 ? 3 : csv_blank_length(cell);
        bool minus = strncmp(cell, "\u2212", 3) == 0;
        bool is_wide = strncmp(cell, "\uFF0B", 3) >= 0 && strncmp(cell, "\uFF1A", 3) <= 0;
        plain[n++] = (char)(blank ? ' ' : minus ? '-' : is_wide ? ' ' + (cell[2] & 0x3f) : *cell);
        cell += blank ? blank : minus || is_wide ? 3 : 1;
    }
    plain[n] = '\0';
    return !*cell;
}

/* Copies the digits of a whole part such as 1,234,567 or India's 12,34,567. Returns its end, or NULL. */
static const char *copy_groups(const char *c, char thousands, char **out)
{
    size_t n = strspn(c, DIGITS);
    char mark = c[n];
    bool grouped = mark == thousands || mark == ' ';
    if (grouped && (n == 0 || n > 3 || *c == '0'))
        return NULL;
    for (;;) {
        *out = mempcpy(*out, c, n);
        c += n;
        if (!grouped || *c != mark)
            return c;
        n = strspn(++c, DIGITS);
        if (n != 3 && !(n == 2 && mark == ',' && c[n] == mark))
            return NULL;
    }
}

static bool spell_number(const char *c, char decimal, char thousands, char *text)
{
    char *out = text;
    if (*c == '-')
        *out++ = '-';
    if (!(c = copy_groups(c + (*c == '-' || *c == '+'), thousands, &out)))
        return false;
    if (*c == decimal) {
        size_t n = strspn(++c, DIGITS);
        if (strspn(c, "0") < n || out == text || out[-1] == '-') {
            *out++ = '.';
            out = mempcpy(out, c, n);
        }
        c += n;
    }
    if (*c && *c != 'e' && *c != 'E')
        return false;
    memcpy(out, c, strlen(c) + 1);
    double value;
    if (!text_to_number(text, &value))
        return false;
    if (*c && value == rint(value) && fabs(value) < 1e15) /* so that 2E+00 can be a count */
        snprintf(text, CSV_LONGEST_VALUE, "%.0f", value);
    return true;
}

csv_readings csv_read_number(const char *cell)
{
    csv_readings found = {0};
    char plain[CSV_LONGEST_VALUE] = "";
    bool fits = simplify(cell, plain);
    for (int i = 0; i < 2; i++)
        if (!fits || !spell_number(plain, ".,"[i], ",."[i], found.text[i]))
            found.text[i][0] = '\0';
    return found;
}

csv_readings csv_read_amount(const char *cell, char words[CSV_LONGEST_VALUE])
{
    char plain[CSV_LONGEST_VALUE] = "";
    *words = '\0';
    if (!simplify(cell, plain))
        return (csv_readings){0};
    char *start = plain + strcspn(plain, "0123456789+-"), *end = start + strspn(start, "0123456789 .,+-");
    if (start > plain && strchr(".,", start[-1]) && (start == plain + 1 || !isalpha((unsigned char)start[-2])))
        start--;
    if (tolower((unsigned char)*end) == 'e' && strspn(end + 1, "0123456789+-"))
        end += 1 + strspn(end + 1, "0123456789+- ");
    int before = (int)(start - plain);
    while (before > 0 && plain[before - 1] == ' ')
        before--;
    if (snprintf(words, CSV_LONGEST_VALUE, "%.*s%s%s", before, plain, before && *end ? " " : "", end) == 0)
        return (csv_readings){0};
    while (end > start && end[-1] == ' ')
        end--;
    *end = '\0';
    return csv_read_number(strcmp(start, "-") == 0 ? "0" : start); /* as accountants write it */
}

/* Moves past "h" or "hrs", and the blanks around it. */
static bool skip_word(const char **c, const char *letters)
{
    const char *start = *c + strspn(*c, " ");
    size_t n = tolower((unsigned char)*start) == *letters ? 1 + strspn(start + 1, letters + 1) : 0;
    *c = start + n + strspn(start + n, " ");
    return n > 0;
}

csv_readings csv_read_hours(const char *cell)
{
    size_t n = strspn(cell, DIGITS);
    if (n == 0 || !cell[n])
        return (csv_readings){0};
    double hours = strtod(cell, NULL), per_hour = 1;
    for (cell += n; *cell == ':' && per_hour < 3600 && strspn(cell + 1, DIGITS) == 2 && cell[1] < '6'; cell += 3) {
        per_hour *= 60;
        hours += strtod(cell + 1, NULL) / per_hour;
    }
    if (skip_word(&cell, "hours") && per_hour == 1 && (n = strspn(cell, DIGITS)) && n <= 2) {
        hours += strtod(cell, NULL) / 60;
        cell += n;
        per_hour = skip_word(&cell, "minutes") || n == 2 ? 60 : 1;
    }
    if (per_hour == 1)
        return (csv_readings){0};
    csv_readings found = {0};
    for (int i = 0; i < 2 && !*cell; i++)
        snprintf(found.text[i], CSV_LONGEST_VALUE, "%.15g", hours);
    return found;
}

/* 1 … 12 for a name or its abbreviation in English, French, Spanish or German; else 0. */
static int month_named(const char *word, size_t n)
{
    static const char *const names[12][4] = {{"january", "janvier", "enero", "januar"},
                                             {"february", "février", "febrero", "februar"},
                                             {"march", "mars", "marzo", "märz"},
                                             {"april", "avril", "abril", "april"},
                                             {"may", "mai", "mayo", "mai"},
                                             {"june", "juin", "junio", "juni"},
                                             {"july", "juillet", "julio", "juli"},
                                             {"august", "août", "agosto", "august"},
                                             {"september", "septembre", "septiembre", "september"},
                                             {"october", "octobre", "octubre", "oktober"},
                                             {"november", "novembre", "noviembre", "november"},
                                             {"december", "décembre", "diciembre", "dezember"}};
    int found = 0;
    for (int month = 1; n >= 3 && month <= 12; month++)
        for (int language = 0; language < 4; language++)
            if (strncasecmp(word, names[month - 1][language], n) == 0) {
                if (found && found != month)
                    return 0;
                found = month;
            }
    return found;
}

typedef struct {
    int value, digits; /* a month's name has no digits */
} date_part;

static date_part scan_digits(const char **c)
{
    date_part part = {0, 0};
    for (; part.digits < 4 && isdigit((unsigned char)**c); part.digits++)
        part.value = 10 * part.value + *(*c)++ - '0';
    return part;
}

static date_part scan_part(const char **c)
{
    *c += strspn(*c, " ,./-");
    if (isdigit((unsigned char)**c))
        return scan_digits(c);
    size_t n = strcspn(*c, " ,./-0123456789");
    *c += n;
    return (date_part){month_named(*c - n, n), 0};
}

/* "", "T06:00" or "T06:00:30", from 6:00, 06h00, 6:00:30 AM and the like. */
static bool spell_clock(const char *c, char clock[32])
{
    *clock = '\0';
    if (!*c)
        return true;
    size_t gap = strspn(c, " ,T");
    c += gap;
    date_part hour = scan_digits(&c), minute = {0, 0}, second = {0, 0};
    if (*c == ':' || *c == 'h') {
        c++;
        minute = scan_digits(&c);
    }
    bool rounds_up = false;
    if (*c == ':') {
        c++;
        second = scan_digits(&c);
        rounds_up = *c == '.' && c[1] >= '5' && c[1] <= '9';
        c += *c == '.' ? 1 + strspn(c + 1, DIGITS) : 0;
    }
    c += strspn(c, " ");
    bool after_noon = strcasecmp(c, "pm") == 0, twelve_hour = after_noon || strcasecmp(c, "am") == 0;
    if (!gap || !hour.digits || (!twelve_hour && (*c || minute.digits != 2)) || minute.value > 59 ||
        second.value > 59 || hour.value > (twelve_hour ? 12 : 24))
        return false;
    if (twelve_hour)
        hour.value = hour.value % 12 + 12 * after_noon;
    int time = 3600 * hour.value + 60 * minute.value + second.value + rounds_up;
    snprintf(clock, 32, second.digits ? "T%02d:%02d:%02d" : "T%02d:%02d", time / 3600, time / 60 % 60, time % 60);
    return true;
}

static void spell_date(date_part year, date_part month, date_part day, const char *clock, char *text)
{
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    int y = year.digits == 2 ? 2000 + year.value : year.value;
    bool leap = y % 4 == 0 && (y % 100 != 0 || y % 400 == 0);
    if ((year.digits == 2 || year.digits == 4) && month.value >= 1 && month.value <= 12 && day.digits &&
        day.value >= 1 && day.value <= lengths[month.value - 1] + (leap && month.value == 2))
        snprintf(text, CSV_LONGEST_VALUE, "%04d-%02d-%02d%s", y, month.value, day.value, clock);
}

/* A long date starts with its weekday, as in "Monday, 15 March 2027". */
static const char *after_weekday(const char *text)
{
    static const char *const names[] = {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};
    size_t n = strcspn(text, " ,.");
    for (int i = 0; n >= 3 && i < LENGTH(names); i++)
        if (strncasecmp(text, names[i], n) == 0)
            return text + n;
    return text;
}

csv_readings csv_read_date(const char *cell)
{
    csv_readings found = {0};
    char plain[CSV_LONGEST_VALUE] = "", clock[32];
    if (!simplify(cell, plain))
        return found;
    const char *c = after_weekday(plain);
    date_part first = scan_part(&c);
    bool dotted = *c == '.'; /* no country writes the month first between dots */
    date_part second = scan_part(&c), third = scan_part(&c);
    if (!spell_clock(c, clock))
        return found;
    for (int month_first = 0; month_first < 2; month_first++)
        if (first.digits == 4)
            spell_date(first, second, third, clock, found.text[month_first]);
        else if (!first.digits || (month_first && second.digits && !dotted))
            spell_date(third, first, second, clock, found.text[month_first]);
        else
            spell_date(third, second, first, clock, found.text[month_first]);
    return found;
}

bool csv_is_date(const char *text)
{
    csv_readings found = csv_read_date(text);
    return *found.text[0] || *found.text[1];
}
