/* Day rates. Each series of a problem's `hire` counts, by period, the vehicles of one type that its trips put away.
 * For an owned type, each day costs its rate × the most that are away in one of its periods. For a hired type that is
 * only a lower bound: see hired_day_vehicles. */
#ifndef LOGISTICS_HIRE_H
#define LOGISTICS_HIRE_H

#include "logistics/problem/routing.h"

/* One type on one day, or on several days within the same periods. */
typedef struct {
    int vehicle;
    interval ids; /* of its sums */
    double rate;
} hire_day;

static inline int hire_day_count(const problem *p)
{
    return p->hire.series_count * p->data->day_span_count;
}

/* By series, and then by day. */
hire_day hire_day_at(const problem *p, int index);
/* The vehicles to add to a sum, whatever trips run: those that the history left away, less those withdrawn there. */
double hire_already(const problem *p, int id);
/* The most vehicles that are away on the day, from the sums' values by id. */
double hire_peak(const problem *p, hire_day day, const double *values);
/* The fewest vehicles of a hired type that can make the trips that overlap a day, with the history's: what the day
 * pays for. `day` is an index into the dataset's `days`, which is the calendar day unless a period is longer than one.
 * Trips of other types and days are passed over. `keeps_hours` may be NULL; else it says whether a way was found for
 * so few to keep their daily hours, without which the trips make no plan. */
double hired_day_vehicles(const problem *p, int vehicle, int day, const routed_trip *trips, int count,
                          bool *keeps_hours);
double hire_cost(const problem *p, const routing *r);

#endif
