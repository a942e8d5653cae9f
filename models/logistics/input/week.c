#include "logistics/input/week.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "logistics/input/times.h"

enum { MINUTE = 60, HOUR = 3600, DAY = 24 * HOUR, WEEK = 7 * DAY, EVERY_DAY = 127, THURSDAY = 3 };

#define BAD_HOURS "is not weekly hours such as 06:00-18:00, 20:00-04:00 or Mo-Fr 06:00-22:00; Sa 06:00-12:00"
#define BAD_TIMETABLE "is not a timetable such as 09:00,15:00 or Mo,We,Fr 09:00"

const char WEEK_NAMES_DATES[] = "names holidays or dates, which are not understood; leave them out";

/* In seconds from Monday 00:00. A time in a timetable has from = until. */
typedef struct {
    int from, until;
    int day; /* for which it was stated */
} stretch;

typedef struct {
    const char *next;
    bool is_timetable;
    stretch *items;
    int count, room;
    int days_off; /* a bit for each */
} week;

static bool take(week *w, const char *word)
{
    while (isspace((unsigned char)*w->next) || strncmp(w->next, "\u00A0", 2) == 0)
        w->next += isspace((unsigned char)*w->next) ? 1 : 2;
    if (strncasecmp(w->next, word, strlen(word)) != 0)
        return false;
    w->next += strlen(word);
    return true;
}

static bool take_dash(week *w)
{
    return take(w, "-") || take(w, "–") || take(w, "—");
}

/* Its name, or at least two letters of it. -1 if none follows. */
static int take_day(week *w)
{
    static const char *const names[] = {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};
    take(w, "");
    size_t length = 0;
    while (isalpha((unsigned char)w->next[length]))
        length++;
    for (int day = 0; length >= 2 && day < LENGTH(names); day++)
        if (strncasecmp(w->next, names[day], length) == 0) {
            w->next += length;
            return day;
        }
    return -1;
}

/* A bit for each day: 0 if none is named, and -1 for a broken list. */
static int take_days(week *w)
{
    int days = 0;
    do {
        int first = take_day(w), last = first >= 0 && take_dash(w) ? take_day(w) : first;
        if (last < 0)
            return days == 0 && first < 0 ? 0 : -1;
        for (int day = first; day <= (last < first ? last + 7 : last); day++)
            days |= 1 << day % 7;
    } while (take(w, ","));
    return days;
}

/* Up to two digits, of which there must be `least`; else -1. */
static int take_digits(week *w, int least)
{
    int value = 0, count = 0;
    for (; count < 2 && isdigit((unsigned char)*w->next); count++)
        value = 10 * value + (*w->next++ - '0');
    return count < least ? -1 : value;
}

/* Seconds into the day, or -1. Spreadsheets add seconds to a lone time, and some AM or PM. */
static int take_clock(week *w)
{
    take(w, "");
    int hour = take_digits(w, 1), minute = take(w, ":") ? take_digits(w, 2) : -1;
    int second = take(w, ":") ? take_digits(w, 2) : 0;
    bool am = take(w, "am"), pm = !am && take(w, "pm");
    if (hour < 0 || minute < 0 || minute > 59 || second < 0 || second > 59 || ((am || pm) && (hour < 1 || hour > 12)))
        return -1;
    int clock = (am || pm ? hour % 12 + 12 * pm : hour) * HOUR + minute * MINUTE + second;
    return clock <= DAY ? clock : -1;
}

static void add(week *w, int days, int from, int until)
{
    w->days_off &= ~days;
    for (int day = 0; day < 7; day++)
        if (days >> day & 1)
            *APPEND(w->items, w->count, w->room) = (stretch){day * DAY + from, day * DAY + until, day};
}

static bool digit_follows(week *w)
{
    return take(w, "") && isdigit((unsigned char)*w->next);
}

/* It leaves a comma that starts another rule. */
static bool take_times(week *w, int days)
{
    const char *end;
    do {
        int from = take_clock(w), until = w->is_timetable ? from : take_dash(w) ? take_clock(w) : -1;
        if (from < 0 || until < 0)
            return false;
        if (!w->is_timetable && until >= DAY - MINUTE) /* 23:59 is how people write the end of a day */
            until = DAY;
        add(w, days, from, w->is_timetable || until > from ? until : until + DAY);
        end = w->next;
    } while (take(w, ",") && digit_follows(w));
    w->next = end;
    return true;
}

static void clear_days(week *w, int days)
{
    int kept = 0;
    for (int i = 0; i < w->count; i++)
        if (!(days >> w->items[i].day & 1))
            w->items[kept++] = w->items[i];
    w->count = kept;
}

/* The rest of the notation that people use: public and school holidays, and dates. */
static bool names_dates(const char *text)
{
    static const char *const words[] = {"ph",        "sh",      "holidays", "easter",  "january", "february",
                                        "march",     "april",   "may",      "june",    "july",    "august",
                                        "september", "october", "november", "december"};
    while (*text) {
        size_t length = 0;
        while (isalpha((unsigned char)text[length]))
            length++;
        for (int i = 0; i < LENGTH(words); i++)
            if ((length >= 3 || length == strlen(words[i])) && strncasecmp(text, words[i], length) == 0)
                return true;
        text += length ? length : 1;
    }
    return false;
}

/* A rule after a semicolon replaces what was said of its days, and one after a comma adds to it. */
static const char *parse(week *w)
{
    if (names_dates(w->next))
        return WEEK_NAMES_DATES;
    const char *bad = w->is_timetable ? BAD_TIMETABLE : BAD_HOURS;
    for (bool replaces = true, is_first = true;; is_first = false) {
        int named = take_days(w), days = named ? named : EVERY_DAY, before = w->count;
        if (named < 0)
            return bad;
        if (replaces)
            clear_days(w, days);
        bool cancels_all = before > 0 && w->count == 0, is_off = take(w, "off") || take(w, "closed");
        if (is_off && is_first && named && !w->is_timetable)
            return "names only when it is closed; start with the open hours, as in 24/7; Su off";
        if (is_off) {
            clear_days(w, days);
            w->days_off |= days;
        } else if (!w->is_timetable && (take(w, "24/7") || (named && !digit_follows(w)))) {
            add(w, days, 0, DAY);
        } else if (!take_times(w, days)) {
            return bad;
        }
        replaces = take(w, ";");
        bool goes_on = replaces || take(w, ","), ends = take(w, "") && !*w->next;
        if (!goes_on && !ends)
            return bad;
        if (cancels_all)
            return "has a rule after a semicolon that cancels all before it; to add times, join them with a comma";
        if (ends)
            return NULL;
    }
}

/* A day that is off is off from its midnight. */
static void end_nights_before_days_off(week *w)
{
    for (int i = 0; i < w->count; i++) {
        stretch *s = &w->items[i];
        int morrow = s->day + 1;
        if (w->days_off >> morrow % 7 & 1 && s->until > morrow * DAY)
            s->until = morrow * DAY;
    }
}

static int by_start(const void *a, const void *b)
{
    return ((const stretch *)a)->from - ((const stretch *)b)->from;
}

/* Adds the weeks before and after, so that none has to wrap round, and joins what touches. */
static void unroll(week *w)
{
    for (int i = 0, stated = w->count; i < stated; i++)
        for (int shift = -WEEK; shift <= WEEK; shift += 2 * WEEK) {
            stretch moved = {w->items[i].from + shift, w->items[i].until + shift, 0};
            *APPEND(w->items, w->count, w->room) = moved;
        }
    if (w->count == 0)
        return;
    qsort(w->items, (size_t)w->count, sizeof *w->items, by_start);
    stretch *last = w->items;
    for (const stretch *s = w->items + 1; s < w->items + w->count; s++)
        if (s->from > last->until)
            *++last = *s;
        else if (s->until > last->until)
            last->until = s->until;
    w->count = (int)(last - w->items) + 1;
}

/* The first stretch that is not over at the point, in periods from it. Both ends are INFINITY if there is none. */
static void next_stretch(const week *w, const dataset *data, int point, double *from, double *until)
{
    double period = data->period_hours * HOUR, since_monday = (double)(data->start + THURSDAY * DAY) + point * period;
    double now = since_monday - WEEK * floor(since_monday / WEEK);
    int low = 0, high = w->count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (time_round_down((w->items[middle].until - now) / period) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    const stretch *s = low < w->count ? &w->items[low] : NULL;
    *from = s ? (s->from - now) / period : INFINITY;
    *until = s && s->until - s->from < WEEK ? (s->until - now) / period : INFINITY;
}

const char *week_opening(const dataset *data, const char *text, int *by_point)
{
    week w = {.next = text};
    const char *cause = parse(&w);
    end_nights_before_days_off(&w);
    unroll(&w);
    for (int t = 0; t <= data->periods; t++) {
        double from, until;
        next_stretch(&w, data, t, &from, &until);
        by_point[t] = time_round_up(fmin(from, 1)) <= 0 ? t + time_round_down(fmin(until, FARTHEST_POINT)) : -1;
    }
    free(w.items);
    return cause;
}

const char *week_timetable(const dataset *data, const char *text, double *by_point)
{
    week w = {.next = text, .is_timetable = true};
    const char *cause = parse(&w);
    unroll(&w);
    for (int t = 0; t <= data->periods; t++) {
        double from, until;
        next_stretch(&w, data, t, &from, &until);
        by_point[t] = time_round_down(fmin(from, 1)) > 0 ? NAN
                      : time_round_up(from) > 0          ? from * data->period_hours
                                                         : 0;
    }
    free(w.items);
    return cause;
}
