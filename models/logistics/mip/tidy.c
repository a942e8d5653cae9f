#include "logistics/mip/tidy.h"

#include <math.h>

#include "logistics/mip/scope.h"
#include "logistics/problem/duties.h"
#include "logistics/problem/hire.h"

#define SAME_COST 1e-12 /* relative: the rounding of a sum */

/* An empty trip may save a hired day, or take a tired vehicle out of the way. */
static void drop_if_idle(const problem *p, routing *r, routed_trip *trip, int needed)
{
    double count = trip->count, cost = hire_cost(p, r);
    bool kept_hours = routing_keeps_hours(p, r);
    trip->count = needed;
    cost += (count - needed) * departure_lane(p, trip->departure)->trip_cost;
    if (hire_cost(p, r) > cost * (1 + SAME_COST) || (kept_hours && !routing_keeps_hours(p, r)))
        trip->count = count;
}

void drop_spare_trips(const problem *p, routing *r)
{
    scope loaded = scope_of_trips(p, r);
    for (int i = 0; i < r->trip_count; i++)
        if (departure_is_hired(p, r->trips[i].departure))
            loaded.least[r->trips[i].departure] = p->least_trips[r->trips[i].departure];
    for (int i = 0; i < r->parcel_count; i++)
        scope_hold(&loaded, r, i);
    for (routed_trip *trip = r->trips; trip && trip < r->trips + r->trip_count; trip++) {
        int needed = loaded.least[trip->departure];
        if (needed < trip->count && is_hired_by_day(&p->data->vehicles[departure_lane(p, trip->departure)->vehicle]))
            drop_if_idle(p, r, trip, needed);
        else
            trip->count = needed;
    }
    int kept = 0;
    for (int i = 0; i < r->trip_count; i++)
        if (r->trips[i].count > 0)
            r->trips[kept++] = r->trips[i];
    r->trip_count = kept;
    scope_free(&loaded);
}

void deliver_at_once(const problem *p, routing *r)
{
    for (int i = 0; i < r->parcel_count; i++) {
        parcel *item = &r->parcels[i];
        int arrives = parcel_wait_at(p, item, r->legs + item->first_leg, item->leg_count).from;
        item->delivered_at = (int)fmax(arrives, p->needs[item->demand].first);
    }
}
