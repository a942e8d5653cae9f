#include "logistics/mip/tidy.h"

#include <math.h>

#include "logistics/mip/scope.h"

void drop_spare_trips(const problem *p, routing *r)
{
    scope loaded = scope_of_trips(p, r);
    for (int i = 0; i < r->trip_count; i++)
        if (departure_is_hired(p, r->trips[i].departure))
            loaded.least[r->trips[i].departure] = p->least_trips[r->trips[i].departure];
    for (int i = 0; i < r->parcel_count; i++)
        scope_hold(&loaded, r, i);
    int kept = 0;
    for (int i = 0; i < r->trip_count; i++) {
        int d = r->trips[i].departure;
        if (loaded.least[d] > 0)
            r->trips[kept++] = (routed_trip){d, loaded.least[d]};
    }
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
