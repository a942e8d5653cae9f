#include "logistics/input/times.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define DIGITS "0123456789"
static const double POINT_TOLERANCE = 1e-6; /* of a period, so that 0.08333333333 hours are five minutes */
enum { HOUR = 3600, DAY = 24 * HOUR };

/* Reads `width` digits that follow one of the `separators`, or "" for none, and moves past them. */
static bool take(const char **text, const char *separators, int width, int *value)
{
    const char *c = *text;
    if (*separators && (!*c || !strchr(separators, *c++)))
        return false;
    int number = 0;
    for (int i = 0; i < width; i++, c++) {
        if (!isdigit((unsigned char)*c))
            return false;
        number = 10 * number + (*c - '0');
    }
    *text = c;
    *value = number;
    return true;
}

bool time_parse_date(const char *text, int64_t *seconds, bool *has_clock)
{
    int year, month, day, hour = 0, minute = 0, second = 0;
    if (!take(&text, "", 4, &year) || !take(&text, "-", 2, &month) || !take(&text, "-", 2, &day))
        return false;
    *has_clock = *text;
    if (*has_clock && !(take(&text, "T ", 2, &hour) && take(&text, ":", 2, &minute)))
        return false;
    if (take(&text, ":", 2, &second) && text[0] == '.' && isdigit((unsigned char)text[1]))
        text += 1 + strspn(text + 1, DIGITS);
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    int clock = hour * HOUR + minute * 60 + second;
    *seconds = (int64_t)timegm(&date) + clock; /* timegm moves 30 February into March */
    return !*text && year > 0 && date.tm_mon == month - 1 && date.tm_mday == day && minute < 60 && second < 60 &&
           clock <= DAY;
}

const char *time_parse(const dataset *data, const char *text, bool day_ends, double *points)
{
    if (*text && !text[strspn(text, DIGITS)]) {
        *points = fmin(strtod(text, NULL), FARTHEST_POINT);
        return NULL;
    }
    int64_t seconds;
    bool has_clock;
    if (!time_parse_date(text, &seconds, &has_clock))
        return "is neither a point's number nor a real date or time such as 2026-09-26T06:00";
    if (!data->dated)
        return "is a date, but the network has no start; give it one, or use a point's number";
    seconds += day_ends && !has_clock ? DAY : 0;
    *points = fmin((double)(seconds - data->start) / HOUR / data->period_hours, FARTHEST_POINT);
    return *points < -FARTHEST_POINT ? "lies too long before the start" : NULL;
}

int time_round_up(double points)
{
    return (int)ceil(points - POINT_TOLERANCE);
}

int time_round_down(double points)
{
    return (int)floor(points + POINT_TOLERANCE);
}

static time_text write_time(const dataset *data, int point, const char *undated, char separator)
{
    time_text result;
    time_t seconds = (time_t)(data->start + llround(point * data->period_hours * HOUR));
    struct tm date;
    if (!data->dated || !gmtime_r(&seconds, &date) || date.tm_year + 1900 > 9999 || date.tm_year + 1900 < 1) {
        snprintf(result.text, sizeof result.text, "%s%d", undated, point);
        return result;
    }
    size_t length = strftime(result.text, sizeof result.text, date.tm_sec ? "%4Y-%m-%d %T" : "%4Y-%m-%d %R", &date);
    if (length > 10)
        result.text[10] = separator;
    return result;
}

time_text time_stamp(const dataset *data, int point)
{
    return write_time(data, point, "", 'T');
}

time_text time_label(const dataset *data, int point)
{
    return write_time(data, point, "point ", ' ');
}

time_text time_mention(const dataset *data, int point)
{
    time_text result = time_label(data, point), date = result;
    if (isdigit((unsigned char)*date.text))
        snprintf(result.text, sizeof result.text, "point %d (%.19s)", point, date.text);
    return result;
}
