#include "logistics/mip/scope.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

#define ROOM_SLACK 1e-6 /* weight or volume: what the plan files cannot tell from none */

static scope scope_without_trips(const problem *p)
{
    return (scope){.p = p,
                   .least = NEW(int, p->departure_count),
                   .most = NEW(int, p->departure_count),
                   .load = NEW(double, p->departure_count),
                   .volume = NEW(double, p->departure_count),
                   .stock = COPY(p->stock, p->data->supply_count),
                   .needs = COPY(p->needs, p->data->demand_count)};
}

scope scope_create(const problem *p, const bool *allowed)
{
    scope s = scope_without_trips(p);
    for (int d = 0; d < p->departure_count; d++)
        if (!allowed || allowed[d] || p->least_trips[d] > 0) {
            s.least[d] = p->least_trips[d];
            s.most[d] = p->most_trips[d];
        }
    return s;
}

scope scope_of_trips(const problem *p, const routing *plan)
{
    scope s = scope_without_trips(p);
    for (int i = 0; i < plan->trip_count; i++)
        s.least[plan->trips[i].departure] = s.most[plan->trips[i].departure] = (int)lround(plan->trips[i].count);
    return s;
}

void scope_allow_trips(scope *s, const routing *plan)
{
    for (int i = 0; i < plan->trip_count; i++)
        s->most[plan->trips[i].departure] = s->p->most_trips[plan->trips[i].departure];
}

int trips_needed(const lane *l, double weight, double volume)
{
    if (weight <= 0)
        return 0;
    double by_volume = volume > 0 ? (volume - ROOM_SLACK) / l->volume : 0;
    return (int)fmin(MANY_TRIPS, fmax(1, ceil(fmax((weight - ROOM_SLACK) / l->capacity, by_volume))));
}

static double take_away(double amount, double weight)
{
    return amount - weight > WEIGHT_EPSILON ? amount - weight : 0;
}

void scope_hold(scope *s, const routing *plan, int i)
{
    const parcel *item = &plan->parcels[i];
    const int *legs = plan->legs + item->first_leg;
    const dataset *data = s->p->data;
    routing_add_parcel(&s->held, *item, legs);
    s->stock[item->supply] = take_away(s->stock[item->supply], item->weight);
    s->needs[item->demand].least = take_away(s->needs[item->demand].least, item->weight);
    s->needs[item->demand].most = take_away(s->needs[item->demand].most, item->weight);
    for (int j = 0; j < item->leg_count; j++) {
        int d = legs[j];
        s->load[d] += item->weight;
        s->volume[d] += item->weight * data->commodities[data->demands[item->demand].commodity].volume_per_weight;
        int needed = trips_needed(departure_lane(s->p, d), s->load[d], s->volume[d]);
        items_add(&s->items, s->p, data->demands[item->demand].commodity, d, item->weight);
        needed = (int)fmax(needed, items_trips_needed(&s->items, s->p, d));
        s->least[d] = (int)fmax(s->least[d], fmin(needed, s->most[d]));
    }
}

void scope_free(scope *s)
{
    free(s->least);
    free(s->most);
    routing_free(&s->held);
    free(s->load);
    free(s->volume);
    items_free(&s->items);
    free(s->stock);
    free(s->needs);
}
