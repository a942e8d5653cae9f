/* Runs what is left of the previous plan under the new data, and drops from each row what can no longer be done. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/trips.h"
#include "logistics/record/holdings.h"
#include "logistics/replan/replan.h"

typedef struct {
    const dataset *data;
    holdings vehicles, cargo;
    double *lacking; /* per demand */
    plan result;
} salvage;

static void keep_departure(salvage *s, const plan *ahead, const replay *previous, const replay_departure *d)
{
    plan *p = &s->result;
    if (d->count == 0 || !trip_can_run(s->data, d->on))
        return;
    bool hired = s->data->vehicles[d->on.vehicle].hired;
    int count = hired ? d->count : (int)holdings_take(&s->vehicles, d->from, d->on.vehicle, d->on.period, d->count);
    holdings_give(&s->vehicles, d->to, d->on.vehicle, d->arrival, hired ? 0 : count);
    *APPEND(p->trips, p->trip_count, p->trip_room) = (plan_trip){NOWHERE, d->on, count};
    int named = 0;
    const plan_leg *legs = plan_legs_of(ahead, d->on, &named);
    for (int i = 0; i < named && i < count; i++)
        *APPEND(p->legs, p->leg_count, p->leg_room) = legs[i];
    double room = d->capacity / d->count * count;
    for (int i = d->first_load; i < d->first_load + d->load_count; i++) {
        plan_load load = previous->loads[i];
        double item = s->data->commodities[load.commodity].item_weight;
        double fits = item > 0 ? item * floor(room / item + 1e-9) : room;
        if (commodity_piece(&s->data->commodities[load.commodity]) > 0)
            fits = fmin(fits, count * item * floor(d->capacity / d->count / item + 1e-9));
        load.weight = holdings_take(&s->cargo, d->from, load.commodity, d->on.period, fmin(load.weight, fits));
        holdings_give(&s->cargo, d->to, load.commodity, d->arrival, load.weight);
        room -= load.weight;
        *APPEND(p->loads, p->load_count, p->load_room) = load;
    }
}

static void keep_delivery(salvage *s, plan_delivery row)
{
    const demand *need = &s->data->demands[row.demand];
    if (row.period < need->not_before || row.period > need->latest)
        return;
    row.weight =
        holdings_take(&s->cargo, need->node, need->commodity, row.period, fmin(row.weight, s->lacking[row.demand]));
    s->lacking[row.demand] -= row.weight;
    *APPEND(s->result.deliveries, s->result.delivery_count, s->result.delivery_room) = row;
}

static salvage salvage_open(const dataset *data)
{
    salvage s = {data, holdings_of_vehicles(data), holdings_of_cargo(data), .lacking = NEW(double, data->demand_count)};
    for (int i = 0; i < data->demand_count; i++)
        s.lacking[i] = data->demands[i].weight;
    return s;
}

static plan salvage_close(salvage *s)
{
    holdings_free(&s->vehicles);
    holdings_free(&s->cargo);
    free(s->lacking);
    plan_tidy(&s->result);
    return s->result;
}

plan replan_salvage(const replan *r)
{
    faults ignored = {0};
    replay *previous = replay_plan(&r->rest, &r->ahead, &ignored);
    salvage s = salvage_open(&r->rest);
    for (int t = r->rest.now, trip = 0, row = 0; t <= r->rest.periods; t++) {
        for (; row < r->ahead.delivery_count && r->ahead.deliveries[row].period == t; row++)
            keep_delivery(&s, r->ahead.deliveries[row]);
        for (; trip < previous->departure_count && previous->departures[trip].on.period == t; trip++)
            keep_departure(&s, &r->ahead, previous, &previous->departures[trip]);
    }
    replay_free(previous);
    faults_free(&ignored);
    return salvage_close(&s);
}
