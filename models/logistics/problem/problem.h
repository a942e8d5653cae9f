/* The dataset as the solvers see it: lanes, departures and features, each with a dense index.
 * Read-only once built, so threads share it. */
#ifndef LOGISTICS_PROBLEM_H
#define LOGISTICS_PROBLEM_H

#include "derisk/measure.h"
#include "logistics/input/dataset.h"
#include "logistics/input/exposure.h"

#define WEIGHT_EPSILON 1e-7 /* less weight than this is none: plan files hold 1e-6 */
enum { NEVER = 1 << 28, MANY_TRIPS = 1 << 28 };

/* One vehicle type on one link in one direction. */
typedef struct {
    int link, vehicle;
    bool reverse;
    int way; /* 2 × link + reverse */
    int tail, head, periods;
    int track; /* the place whose features its loads feed; -1 under site exposure */
    double capacity, volume, trip_cost, weight_cost;
} lane;

/* A commodity's supplies, demands and reach. */
typedef struct {
    double risk_weight; /* its priority, or 1 for plain weight */
    int *first, *last;  /* per node: the points between which it can usefully be there; first > last if never */
    /* Per node: no more than this can leave it (the supplies that reach it), or is of use once there. */
    double *supply_behind, *demand_ahead;
} cargo_reach;

/* What a demand asks for, with its rates per weight. */
typedef struct {
    double least, most;    /* the weight to deliver */
    int first, last;       /* the points at which it may be delivered */
    double late_rate;      /* per period after the demand's `due` */
    double shortfall_rate; /* on most − delivered; 0 where least = most */
} need;

/* What a fleet gains (count > 0) or must hand back (count < 0). */
typedef struct {
    int vehicle, node, period, count;
} fleet_event;

typedef struct {
    const dataset *data;
    exposure exposure;
    int nodes, points; /* points = periods + 1 */
    lane *lanes;       /* sorted by tail */
    int lane_count;
    int *first_lane;               /* node n's lanes out are first_lane[n] … first_lane[n + 1] − 1 */
    int *lanes_in, *first_lane_in; /* likewise, as indices into lanes, by head */
    int departure_count;           /* departure = lane × points + period */
    int *least_trips, *most_trips; /* per departure; most is 0 where it is closed, else up to MANY_TRIPS */
    fleet_event *fleet_events;
    int fleet_event_count;
    int *fleet_size;      /* per vehicle type; MANY_TRIPS if hired */
    cargo_reach *reach;   /* per commodity */
    double *stock;        /* per supply: its usable weight, in whole items */
    need *needs;          /* per demand */
    double *holding_rate; /* per node: money per weight and period */
    int track_count,
        feature_count; /* feature = track × points + the window's first point; a site's track is its node */
    bool has_volume, has_storage, has_handling, has_holding, has_trip_caps, has_items;
} problem;

problem *problem_create(const dataset *data, exposure e);
/* The same problem, except that each demand takes exactly delivered[demand]. Its cost is money + lateness.
 * Delivering more never lowers either of them or the risk, so its bounds hold for "at least" too. */
problem *problem_holding(const problem *p, const double *delivered);
void problem_free(problem *p); /* NULL is fine */

/* Reports, with exit code 3, each demand that must arrive and plainly cannot. */
bool problem_check_possible(const problem *p, faults *log);

static inline const lane *departure_lane(const problem *p, int departure)
{
    return &p->lanes[departure / p->points];
}

static inline int departure_period(const problem *p, int departure)
{
    return departure % p->points;
}

static inline bool lane_takes(const problem *p, const lane *l, int commodity_index)
{
    const commodity *c = &p->data->commodities[commodity_index];
    return c->allows[l->vehicle] && l->capacity > 0 && commodity_piece(c) <= l->capacity + WEIGHT_EPSILON &&
           (c->volume_per_weight == 0 ||
            (l->volume > 0 && commodity_piece(c) * c->volume_per_weight <= l->volume + WEIGHT_EPSILON));
}

/* Per weight delivered at `period`. */
static inline double late_cost(const problem *p, int demand_index, int period)
{
    int late = period - p->data->demands[demand_index].due;
    return late > 0 ? p->needs[demand_index].late_rate * late : 0;
}

/* One unit of risk weight on a track at a point adds `share` to each of the features first … last.
 * On a lane's track the point is that of departure; on a site's, the one from which the cargo waits. */
typedef struct {
    int first, last;
    double share;
} feature_span;

static inline feature_span features_fed(const problem *p, int track, int period)
{
    int window = p->exposure.window, last_start = p->points - 1 - window, base = track * p->points;
    int first = period - window + 1, last = period < last_start ? period : last_start;
    return (feature_span){base + (first > 0 ? first : 0), base + last,
                          p->exposure.kind == EXPOSURE_SITE ? 1.0 / window : 1};
}

/* Appends the positive ones of values[0 … feature_count), each with its group. */
void problem_list_features(const problem *p, const double *values, features *out);

#endif
