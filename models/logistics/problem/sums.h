/* Limits and exposures as data. Each is a sum, over a stretch of time, of coefficient × what passes some channels.
 * A channel is a lane or a node's stock. A limit is such a sum with a bound, and a feature is one without.
 *
 * Sums come in series that repeat at every point: a sum's id is  series × points + the point that it is named for. */
#ifndef LOGISTICS_SUMS_H
#define LOGISTICS_SUMS_H

#include <stdbool.h>

#include "derisk/measure.h"

/* What a sum counts: a load dimension, of which weight is the first; the weight that risk gives cargo; or trips. */
enum { OF_WEIGHT = 0, MOST_DIMENSIONS = 3, OF_RISK = MOST_DIMENSIONS, OF_TRIPS };

typedef struct limit_rule limit_rule; /* in rules.h */

typedef struct {
    int what;
    int first, last;        /* the points for which it has a sum */
    bool once;              /* cargo that passes twice counts once. Solvers that cannot tell count it twice. */
    double bound;           /* of a limit; read it with sum_bound */
    const double *taken;    /* NULL, or per point: what history has taken of the bound */
    const limit_rule *rule; /* a limit's cause */
    int place;              /* the node, lane or vehicle type that the rule speaks of */
    double unit;            /* what 1 of a limit stands for, in the terms of the dataset */
} series;

/* What passes the channel at the point t counts in the series' sums for  t + from … t + to. */
typedef struct {
    int series, channel, from, to;
    double coefficient;
} tap;

/* Starts as {.points = n}. Add series and taps, and then index it. */
typedef struct {
    int points;
    int lane_count;  /* the channels after these are stock */
    int stock_from;  /* stock counts only from this point on */
    bool peaks_only; /* of each series, only the largest sum is a feature */
    series *series;
    tap *taps, *series_taps;          /* by channel; the same by series */
    int *first_tap, *first_in_series; /* into those two, with one more at the end */
    int series_count, series_room, tap_count, tap_room;
    int size;                          /* ids lie below this */
    bool on_loads, on_stock, on_trips; /* what its taps count */
} sums;

typedef struct {
    int first, last; /* empty if first > last */
} interval;

int sums_add_series(sums *table, series added);
void sums_add_tap(sums *table, tap added);
void sums_index(sums *table, int lane_count, int channel_count);
void sums_free(sums *table);
/* Drops the features that `peaks_only` leaves out. A cut through the others is then as valid as any. */
void sums_keep_peaks(const sums *table, features *at);

static inline const tap *taps_begin(const sums *table, int channel)
{
    return table->taps + table->first_tap[channel];
}

static inline const tap *taps_end(const sums *table, int channel)
{
    return table->taps + table->first_tap[channel + 1];
}

static inline bool sums_tap_channel(const sums *table, int channel)
{
    return table->first_tap[channel] < table->first_tap[channel + 1];
}

static inline int tap_counts(const sums *table, const tap *t)
{
    return table->series[t->series].what;
}

/* The ids of the sums that the tap feeds at a point. */
static inline interval tap_feeds(const sums *table, const tap *t, int period)
{
    const series *s = &table->series[t->series];
    int base = t->series * table->points, first = period + t->from, last = period + t->to;
    return (interval){base + (first > s->first ? first : s->first), base + (last < s->last ? last : s->last)};
}

/* The points at which the tap feeds one of its sums. They may lie outside the horizon. */
static inline interval tap_points(const sums *table, const tap *t, int id)
{
    return (interval){id % table->points - t->to, id % table->points - t->from};
}

static inline const series *sum_series(const sums *table, int id)
{
    return &table->series[id / table->points];
}

static inline double sum_bound(const sums *table, int id)
{
    const series *s = sum_series(table, id);
    return s->taken ? s->bound - s->taken[id % table->points] : s->bound;
}

/* The largest of `values`, which are by id, among the sums that the tap feeds at a point, each with what history took.
 * -INFINITY if it feeds none. */
static inline double tap_fullest(const sums *table, const tap *t, const double *values, int period)
{
    const double *taken = table->series[t->series].taken;
    interval ids = tap_feeds(table, t, period);
    double fullest = -__builtin_inf();
    for (int id = ids.first; id <= ids.last; id++) {
        double value = taken ? values[id] + taken[id - t->series * table->points] : values[id];
        fullest = value > fullest ? value : fullest;
    }
    return fullest;
}

#endif
