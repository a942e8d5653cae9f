/* Between the planner's dates and the dataset's points. */
#ifndef LOGISTICS_TIMES_H
#define LOGISTICS_TIMES_H

#include "logistics/input/dataset.h"

enum { FARTHEST_POINT = 100000000 }; /* later times are this point; sums of a few such fit an int */

/* Reads YYYY-MM-DD[THH:MM[:SS]] as seconds from 1970. False if it is no such text, or no such day or hour. */
bool time_parse_date(const char *text, int64_t *seconds, bool *has_clock);
/* Reads a point's number or a date as unrounded points. With `day_ends`, a date alone is the end of that day.
 * Returns NULL, or why it cannot be read, as words that follow the text. */
const char *time_parse(const dataset *data, const char *text, bool day_ends, double *points);
int time_round_up(double points);
int time_round_down(double points);

/* Without a start, point 0 is a midnight. */
day_time time_of_day(const dataset *data, int point);
/* The indices of the first and the last of the dataset's `days` that overlap the periods from … until − 1. */
void time_spans(const dataset *data, int from, int until, int *first, int *last);
/* Sets the days of a dataset with a start. */
void time_list_days(dataset *data);

typedef struct {
    char text[48];
} time_text;

/* Whether a date alone in that attribute is the end of its day. */
bool time_ends_day(const char *attribute);
/* The date alone if `text` lies in the last minute of its day; else "". */
time_text time_whole_day(const char *text);
/* The date that a run of digits spells, as 20260328, 202603280600 and a Unix time in UTC do; else "". Unless `start`
 * is NULL, it must lie within ten years of it. */
time_text time_in_digits(const char *text, const int64_t *start);

/* As the input would give it: "2026-09-27T06:00", or "5" where the dataset has no start. */
time_text time_stamp(const dataset *data, int point);
/* For a message: "2026-09-27 06:00", or "point 5". */
time_text time_label(const dataset *data, double point);
/* For a page: the same, but "day 2, 06:00" where the dataset has no start. */
time_text time_in_words(const dataset *data, double point);
/* For a message about plan files, which hold points: "point 5 (2026-09-27 06:00)", or "point 5". */
time_text time_mention(const dataset *data, int point);

#endif
