#include "logistics/input/times.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"

#define DIGITS "0123456789"
static const double POINT_TOLERANCE = 1e-6; /* of a period, so that 0.08333333333 hours are five minutes */
enum { HOUR = 3600, DAY = 24 * HOUR, DECADE = 3653 * DAY };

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

bool time_ends_day(const char *attribute)
{
    return strcmp(attribute, "due") == 0 || strcmp(attribute, "latest") == 0 || strcmp(attribute, "until") == 0;
}

time_text time_whole_day(const char *text)
{
    time_text day = {""};
    int64_t seconds;
    bool has_clock;
    if (time_parse_date(text, &seconds, &has_clock) && has_clock && strncmp(text + 11, "23:59", 5) == 0)
        memcpy(day.text, text, 10);
    return day;
}

time_text time_in_digits(const char *text, const int64_t *start)
{
    time_text date = {""};
    size_t n = text[strspn(text, DIGITS)] ? 0 : strlen(text);
    if (n == 8 || n == 12 || n == 14) {
        int length = snprintf(date.text, sizeof date.text, "%.4s-%.2s-%.2s", text, text + 4, text + 6);
        for (size_t i = 8; i < n; i += 2)
            length += snprintf(date.text + length, 4, "%c%.2s", i == 8 ? 'T' : ':', text + i);
    } else if (n == 10 || n == 13) { /* seconds or milliseconds */
        time_t unix_time = (time_t)(strtoll(text, NULL, 10) / (n == 13 ? 1000 : 1));
        struct tm parts;
        strftime(date.text, sizeof date.text, unix_time % 60 ? "%FT%T" : "%FT%R", gmtime_r(&unix_time, &parts));
    }
    int64_t seconds;
    bool has_clock, real = time_parse_date(date.text, &seconds, &has_clock);
    bool likely = real && (start ? llabs(seconds - *start) < DECADE : seconds > 0 && seconds < 20 * (int64_t)DECADE);
    return likely ? date : (time_text){""};
}

int time_round_up(double points)
{
    return (int)ceil(points - POINT_TOLERANCE);
}

int time_round_down(double points)
{
    return (int)floor(points + POINT_TOLERANCE);
}

day_time time_of_day(const dataset *data, int point)
{
    int64_t first = data->dated ? (data->start % DAY + DAY) % DAY : 0;
    double seconds = (double)first + round(point * data->period_hours * HOUR), day = floor(seconds / DAY);
    return (day_time){(int)fmin(FARTHEST_POINT, day), ((day + 1) * DAY - seconds) / HOUR};
}

void time_spans(const dataset *data, int from, int until, int *first, int *last)
{
    *first = 0;
    for (int end = data->day_span_count; *first < end;) {
        int middle = (*first + end) / 2;
        if (data->days[middle].last < from)
            *first = middle + 1;
        else
            end = middle;
    }
    *last = *first - 1;
    while (*last + 1 < data->day_span_count && data->days[*last + 1].first < until)
        ++*last;
}

void time_list_days(dataset *data)
{
    double day = 24 / data->period_hours; /* in periods */
    double midnight = -(double)((data->start % DAY + DAY) % DAY) / DAY * day;
    int room = 0;
    for (int64_t k = 0; time_round_down(fmin(midnight + (double)k * day, data->periods)) < data->periods;) {
        double begins = midnight + (double)k * day;
        day_span span = {time_round_down(fmax(0, begins)), time_round_up(fmin(begins + day, data->periods)) - 1, 1};
        if (span.first == span.last && begins >= 0)
            span.count = (int)fmax(1, floor((span.first + 1 + POINT_TOLERANCE - begins) / day));
        if (span.first <= span.last)
            *APPEND(data->days, data->day_span_count, room) = span;
        k += span.count;
    }
}

static time_text write_time(const dataset *data, double point, const char *undated, char separator)
{
    time_text result;
    time_t seconds = (time_t)(data->start + llround(point * data->period_hours * HOUR));
    struct tm date;
    if (!data->dated || !gmtime_r(&seconds, &date) || date.tm_year + 1900 > 9999 || date.tm_year + 1900 < 1) {
        snprintf(result.text, sizeof result.text, "%s%.15g", undated, point);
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

time_text time_label(const dataset *data, double point)
{
    return write_time(data, point, "point ", ' ');
}

time_text time_in_words(const dataset *data, double point)
{
    if (data->dated)
        return time_label(data, point);
    time_text result;
    double seconds = round(point * data->period_hours * HOUR), day = floor(seconds / (24 * HOUR));
    time_t clock = (time_t)(seconds - day * 24 * HOUR);
    struct tm parts = {0};
    gmtime_r(&clock, &parts);
    int length = snprintf(result.text, sizeof result.text, "day %.15g, ", day + 1);
    strftime(result.text + length, sizeof result.text - (size_t)length, parts.tm_sec ? "%T" : "%R", &parts);
    return result;
}

time_text time_mention(const dataset *data, int point)
{
    time_text result = time_label(data, point), date = result;
    if (isdigit((unsigned char)*date.text))
        snprintf(result.text, sizeof result.text, "point %d (%.19s)", point, date.text);
    return result;
}
