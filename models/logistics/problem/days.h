/* Calendar days, and the hours that a vehicle runs in them. Day 0 holds point 0; without a start, that is a midnight.
 * A trip's hours run from its point of departure, and count in the days in which they fall. */
#ifndef LOGISTICS_DAYS_H
#define LOGISTICS_DAYS_H

#include <math.h>

#include "logistics/input/trips.h"
#include "logistics/problem/problem.h"

/* The last point's day counts, even if that point is its midnight. */
static inline int day_count(const problem *p)
{
    return p->calendar[p->points - 1].day + 1;
}

/* INFINITY without a limit. */
static inline double daily_hours(const problem *p, int vehicle)
{
    const vehicle_type *type = &p->data->vehicles[vehicle];
    return has_daily_limit(type) ? type->max_hours_per_day : INFINITY;
}

/* What all vehicles of an owned type with a limit may run on a day. */
static inline double fleet_hours_on(const problem *p, int vehicle, int day)
{
    double hours = 0;
    for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++)
        if (e->vehicle == vehicle && p->calendar[e->period].day < day + (e->count > 0))
            hours += e->count * daily_hours(p, vehicle);
    return hours;
}

static inline bool hours_fit(double hours, double most)
{
    return hours <= most + HOUR_TOLERANCE;
}

/* The part of a run of `hours` from `leaves` that falls on a day. */
static inline double run_hours_on(day_time leaves, double hours, int day)
{
    double day_ends = leaves.to_midnight + 24.0 * (day - leaves.day);
    double from = day_ends > 24 ? day_ends - 24 : 0, until = hours < day_ends ? hours : day_ends;
    return until > from ? until - from : 0;
}

static inline int run_last_day(day_time leaves, double hours)
{
    double beyond = hours - leaves.to_midnight - HOUR_TOLERANCE;
    return beyond > 0 ? leaves.day + (int)ceil(beyond / 24) : leaves.day;
}

static inline double work_on(day_work worked, int day)
{
    return worked.day == day ? worked.hours : 0;
}

/* A vehicle's trips follow one another, so only its last day can gain more hours. */
static inline day_work work_after(day_work before, day_time leaves, double hours)
{
    int day = run_last_day(leaves, hours);
    return (day_work){day, work_on(before, day) + run_hours_on(leaves, hours, day)};
}

/* The days in which a trip's hours fall. */
static inline interval trip_days(const problem *p, const lane *l, int period)
{
    return (interval){p->calendar[period].day, run_last_day(p->calendar[period], l->hours)};
}

static inline double trip_hours_on(const problem *p, const lane *l, int period, int day)
{
    return run_hours_on(p->calendar[period], l->hours, day);
}

/* Whether a rested vehicle can make the trip within its daily hours. */
bool trip_fits_days(const problem *p, const lane *l, int period);

/* One owned vehicle.
 *
 * Vehicles of a type are interchangeable, so no unit has to come back itself. The exact rule is that each fleet event
 * with a negative count takes that many units of its type that stand at its node then, whichever they are, and that
 * those do no more. `due` pairs each loan with its own end, which is one way to keep that rule. In a re-plan, or after
 * a loss, the loans are mixed up: such events are then no unit's `due`, and the caller must choose who goes. */
typedef struct {
    int vehicle;
    int node, period; /* where and when it becomes free */
    day_work worked;  /* in a re-plan: what it has run by then */
    int due;          /* the index of the fleet event that ends its loan, or -1 */
} fleet_unit;

/* By type. Of a fleet event that brings more than `most_alike`, only so many are listed. The caller frees. */
fleet_unit *fleet_units(const problem *p, int most_alike, int *count);

#endif
