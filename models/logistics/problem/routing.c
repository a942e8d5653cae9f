#include "logistics/problem/routing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/hire.h"
#include "logistics/problem/usage.h"

#define DELIVERY_SLACK 1e-6 /* weight: a demand that lacks less is met */

bool routing_equal(const routing *a, const routing *b)
{
    bool same = a->trip_count == b->trip_count && a->parcel_count == b->parcel_count;
    for (int i = 0; same && i < a->trip_count; i++)
        same = a->trips[i].departure == b->trips[i].departure && a->trips[i].count == b->trips[i].count;
    for (int i = 0; same && i < a->parcel_count; i++) {
        const parcel *x = &a->parcels[i], *y = &b->parcels[i];
        same = x->weight == y->weight && parcels_share_path(x, a->legs + x->first_leg, y, b->legs + y->first_leg);
    }
    return same;
}

void routing_add_trips(routing *r, int departure, double count)
{
    *APPEND(r->trips, r->trip_count, r->trip_room) = (routed_trip){departure, count};
}

void routing_add_parcel(routing *r, parcel item, const int *legs)
{
    item.first_leg = r->leg_count;
    RESERVE(r->legs, r->leg_room, r->leg_count + item.leg_count);
    for (int i = 0; i < item.leg_count; i++)
        r->legs[r->leg_count++] = legs[i];
    *APPEND(r->parcels, r->parcel_count, r->parcel_room) = item;
}

void routing_add_duty(routing *r, int unit, int departure)
{
    *APPEND(r->duties, r->duty_count, r->duty_room) = (duty){unit, departure};
}

void routing_drop_closed(const problem *p, routing *r)
{
    int parcels = 0, trips = 0;
    for (int i = 0; i < r->parcel_count; i++) {
        bool can_run = true;
        for (int k = 0; k < r->parcels[i].leg_count; k++)
            can_run &= p->most_trips[r->legs[r->parcels[i].first_leg + k]] > 0;
        if (can_run)
            r->parcels[parcels++] = r->parcels[i];
    }
    for (int i = 0; i < r->trip_count; i++)
        if (p->most_trips[r->trips[i].departure] > 0)
            r->trips[trips++] = r->trips[i];
    r->parcel_count = parcels;
    r->trip_count = trips;
}

void routing_clear(routing *r)
{
    r->trip_count = r->parcel_count = r->leg_count = r->duty_count = 0;
}

void routing_copy(routing *to, const routing *from)
{
    if (to == from)
        return;
    routing_clear(to);
    for (int i = 0; i < from->trip_count; i++)
        routing_add_trips(to, from->trips[i].departure, from->trips[i].count);
    for (int i = 0; i < from->parcel_count; i++)
        routing_add_parcel(to, from->parcels[i], from->legs + from->parcels[i].first_leg);
    for (int i = 0; i < from->duty_count; i++)
        routing_add_duty(to, from->duties[i].unit, from->duties[i].departure);
}

void routing_free(routing *r)
{
    free(r->trips);
    free(r->parcels);
    free(r->legs);
    free(r->duties);
    *r = (routing){0};
}

parcel_wait parcel_wait_at(const problem *p, const parcel *item, const int *legs, int i)
{
    int until = i < item->leg_count ? departure_period(p, legs[i]) : item->delivered_at;
    if (i == 0) {
        const supply *s = &p->data->supplies[item->supply];
        return (parcel_wait){s->node, s->ready > 0 ? s->ready : 0, until};
    }
    const lane *l = departure_lane(p, legs[i - 1]);
    return (parcel_wait){l->head, departure_period(p, legs[i - 1]) + l->periods, until};
}

double parcel_unit_cost(const problem *p, const parcel *item, const int *legs)
{
    double cost = late_cost(p, item->demand, item->delivered_at);
    for (int i = 0; i < item->leg_count; i++)
        cost += departure_lane(p, legs[i])->weight_cost;
    for (int i = 0; p->has_holding && i <= item->leg_count; i++) {
        parcel_wait wait = parcel_wait_at(p, item, legs, i);
        cost += p->holding_rate[wait.node] * (wait.until - wait.from);
    }
    return cost;
}

void routing_delivered(const problem *p, const routing *r, double *delivered)
{
    for (int i = 0; i < p->data->demand_count; i++)
        delivered[i] = 0;
    for (int i = 0; i < r->parcel_count; i++)
        delivered[r->parcels[i].demand] += r->parcels[i].weight;
}

routing_cost routing_price(const problem *p, const routing *r)
{
    routing_cost c = {.money = hire_cost(p, r)};
    for (int i = 0; i < r->trip_count; i++)
        c.money += r->trips[i].count * departure_lane(p, r->trips[i].departure)->trip_cost;
    for (int i = 0; i < r->parcel_count; i++) {
        const parcel *item = &r->parcels[i];
        double late = late_cost(p, item->demand, item->delivered_at);
        c.late_penalty += item->weight * late;
        c.money += item->weight * (parcel_unit_cost(p, item, r->legs + item->first_leg) - late);
    }
    double *delivered = NEW(double, p->data->demand_count);
    routing_delivered(p, r, delivered);
    for (int i = 0; i < p->data->demand_count; i++) {
        const need *wanted = &p->needs[i];
        if (wanted->most - delivered[i] > DELIVERY_SLACK)
            c.shortfall_penalty += shortfall_cost(wanted, wanted->most - delivered[i]);
        if (wanted->least - delivered[i] > DELIVERY_SLACK)
            c.missing += wanted->least - delivered[i];
    }
    free(delivered);
    c.cost = c.money + c.late_penalty + c.shortfall_penalty;
    return c;
}

void routing_expose(const problem *p, const routing *r, features *out)
{
    double *values = usage_of(p, &p->features, r);
    for (int id = 0; id < p->features.size; id++)
        if (values[id] > WEIGHT_EPSILON)
            features_add(out, id, values[id], feature_group(p, id));
    sums_keep_peaks(&p->features, out);
    free(values);
}

double routing_risk(const problem *p, const routing *r, const measure *m)
{
    features at = {0};
    routing_expose(p, r, &at);
    double risk = measure_value(m, &at);
    free(at.items);
    return risk;
}

double routing_peak(const problem *p, const routing *r)
{
    double one = 1;
    return routing_risk(p, r, &(measure){.count = 1, .weights = &one});
}

static plan_departure as_written(const problem *p, int departure)
{
    const lane *l = departure_lane(p, departure);
    return (plan_departure){departure_period(p, departure), l->link, l->vehicle, .reverse = l->reverse};
}

void routing_to_plan(const problem *p, const dataset *data, const routing *r, plan *out)
{
    for (int i = 0; i < r->trip_count; i++)
        *APPEND(out->trips, out->trip_count, out->trip_room) =
            (plan_trip){.on = as_written(p, r->trips[i].departure), .count = (int)lround(r->trips[i].count)};
    for (int i = 0; i < r->parcel_count; i++) {
        const parcel *item = &r->parcels[i];
        for (int j = 0; j < item->leg_count; j++)
            *APPEND(out->loads, out->load_count, out->load_room) =
                (plan_load){.on = as_written(p, r->legs[item->first_leg + j]),
                            .commodity = data->demands[item->demand].commodity,
                            .weight = item->weight};
        *APPEND(out->deliveries, out->delivery_count, out->delivery_room) =
            (plan_delivery){.period = item->delivered_at, .demand = item->demand, .weight = item->weight};
    }
    for (int i = 0; i < r->duty_count; i++) {
        plan_leg leg = {.on = as_written(p, r->duties[i].departure)};
        snprintf(leg.name.text, sizeof leg.name.text, "#%d", r->duties[i].unit);
        if (has_daily_limit(&data->vehicles[leg.on.vehicle]))
            *APPEND(out->legs, out->leg_count, out->leg_room) = leg;
    }
    plan_tidy(out);
}

int routing_departure(const problem *p, plan_departure written)
{
    const connection *link = &p->data->links[written.link];
    int tail = written.reverse ? link->to : link->from;
    for (int i = p->first_lane[tail]; i < p->first_lane[tail + 1]; i++) {
        plan_departure on = as_written(p, i * p->points + written.period);
        if (plan_departure_compare(&on, &written) == 0 && lane_has_point(p, &p->lanes[i], written.period))
            return i * p->points + written.period;
    }
    return -1;
}
