#include "logistics/mip/scope.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

scope scope_create(const problem *p)
{
    return (scope){.p = p,
                   .least = COPY(p->least_trips, p->departure_count),
                   .most = COPY(p->most_trips, p->departure_count),
                   .aboard = loads_create(p),
                   .stock = COPY(p->stock, p->data->supply_count),
                   .needs = COPY(p->needs, p->data->demand_count)};
}

scope scope_of_trips(const problem *p, const routing *plan)
{
    scope s = scope_create(p);
    for (int d = 0; d < p->departure_count; d++)
        s.least[d] = s.most[d] = 0;
    for (int i = 0; i < plan->trip_count; i++)
        s.least[plan->trips[i].departure] = s.most[plan->trips[i].departure] = (int)lround(plan->trips[i].count);
    for (int i = 0; i < plan->duty_count; i++)
        routing_add_duty(&s.held, plan->duties[i].unit, plan->duties[i].departure);
    return s;
}

static double take_away(double amount, double weight)
{
    return amount - weight > WEIGHT_EPSILON ? amount - weight : 0;
}

void scope_hold(scope *s, const routing *plan, int i)
{
    const parcel *item = &plan->parcels[i];
    const int *legs = plan->legs + item->first_leg;
    routing_add_parcel(&s->held, *item, legs);
    s->stock[item->supply] = take_away(s->stock[item->supply], item->weight);
    s->needs[item->demand].least = take_away(s->needs[item->demand].least, item->weight);
    s->needs[item->demand].most = take_away(s->needs[item->demand].most, item->weight);
    for (int j = 0; j < item->leg_count; j++) {
        int d = legs[j];
        loads_add(&s->aboard, parcel_commodity(s->p, item), d, item->weight);
        s->least[d] = (int)fmax(s->least[d], fmin(loads_trips_needed(&s->aboard, d), s->most[d]));
    }
}

void scope_free(scope *s)
{
    free(s->least);
    free(s->most);
    routing_free(&s->held);
    loads_free(&s->aboard);
    free(s->stock);
    free(s->needs);
    free(s->empty_only);
    free(s->flow_of);
    free(s->rides);
}
