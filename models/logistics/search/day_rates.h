/* Day rates in the search.
 *
 * Each owned vehicle is charged for every day, and a gap earns back the whole days that it spends at the base. That
 * adds up over gaps, and is the true charge once vehicles that have been out on a day do that day's later trips, which
 * the fleet's exchanges see to. Hired vehicles have no gaps: see hired_days.h. */
#ifndef LOGISTICS_SEARCH_DAY_RATES_H
#define LOGISTICS_SEARCH_DAY_RATES_H

#include "logistics/problem/hire.h"
#include "logistics/search/gaps.h"

typedef struct {
    const problem *p;
    int *over, *begun; /* per point: the days that have ended by then, and those that have begun before */
    int *series_of;    /* per vehicle type: its series in the problem's hire, or -1 */
    double idle_cost;  /* before any trip, and before any gap has earned anything back */
} day_rates;

/* How a vehicle best spends a gap. */
typedef struct {
    double cost;       /* of its empty legs, less `credit`; INFINITY if there is no way */
    double credit;     /* 0 unless it rests at the base ... */
    hop home, onwards; /* ... after the first of these, and until the second */
} gap_plan;

day_rates day_rates_create(const problem *p);
void day_rates_free(day_rates *rates);

/* For an owned type with a day rate. `direct` is the cost of the cheapest way between the stops, and the sets are the
 * hops from the first to the base, and from the base to the second. */
gap_plan day_rates_plan(const day_rates *rates, int vehicle, const stop *from, const stop *to, double direct,
                        const hop_set *home, const hop_set *onwards);

#endif
