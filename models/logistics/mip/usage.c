#include "logistics/mip/usage.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/scope.h"

double *usage_of_storage(const problem *p, const routing *r)
{
    double *stock = NEW(double, p->nodes * p->points);
    for (int i = 0; i < r->parcel_count; i++) {
        const parcel *item = &r->parcels[i];
        for (int j = 0; j <= item->leg_count; j++) {
            parcel_wait wait = parcel_wait_at(p, item, r->legs + item->first_leg, j);
            for (int t = wait.from; t < wait.until; t++)
                stock[wait.node * p->points + t] += item->weight;
        }
    }
    return stock;
}

double *usage_of_handling(const problem *p, const routing *r)
{
    double *handled = NEW(double, p->nodes * p->points);
    for (int i = 0; i < r->parcel_count; i++)
        for (int j = 0; j < r->parcels[i].leg_count; j++) {
            int d = r->legs[r->parcels[i].first_leg + j], period = departure_period(p, d);
            const lane *l = departure_lane(p, d);
            handled[l->tail * p->points + period] += r->parcels[i].weight;
            handled[l->head * p->points + period + l->periods] += r->parcels[i].weight;
        }
    return handled;
}

void usage_drop_spare_trips(const problem *p, routing *r)
{
    scope loaded = scope_of_trips(p, r);
    for (int i = 0; i < r->trip_count; i++)
        if (p->data->vehicles[departure_lane(p, r->trips[i].departure)->vehicle].hired)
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

void usage_deliver_at_once(const problem *p, routing *r)
{
    for (int i = 0; i < r->parcel_count; i++) {
        parcel *item = &r->parcels[i];
        int arrives = parcel_wait_at(p, item, r->legs + item->first_leg, item->leg_count).from;
        item->delivered_at = (int)fmax(arrives, p->needs[item->demand].first);
    }
}
