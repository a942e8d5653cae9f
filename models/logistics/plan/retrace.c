#include "logistics/plan/retrace.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/replay/journeys.h"

routing routing_of_replay(const problem *p, const replay *played)
{
    routing r = {0};
    int *departures = NEW(int, played->departure_count); /* -1 where the problem has no such lane */
    for (int i = 0; i < played->departure_count; i++) {
        departures[i] = routing_departure(p, played->departures[i].on);
        if (departures[i] >= 0 && played->departures[i].count > 0)
            routing_add_trips(&r, departures[i], played->departures[i].count);
    }
    journeys cargo = journeys_of_cargo(played);
    for (const journey *j = cargo.items; j && j < cargo.items + cargo.count; j++) {
        int *legs = cargo.legs + j->first_leg;
        bool has_lanes = true;
        for (int i = 0; i < j->leg_count; i++) {
            legs[i] = departures[legs[i]];
            has_lanes &= legs[i] >= 0;
        }
        if (has_lanes && j->supply >= 0)
            routing_add_parcel(&r, (parcel){j->supply, j->demand, j->end, .leg_count = j->leg_count, j->amount}, legs);
    }
    journeys_free(&cargo);
    free(departures);
    return r;
}

static void add_duties(const problem *p, const plan *rows, routing *route)
{
    plan_leg *legs = plan_legs_by_name(rows);
    for (int i = 0, unit = 0; i < rows->leg_count; i++) {
        unit += i > 0 && vehicle_name_compare(&legs[i - 1].name, &legs[i].name) != 0;
        plan_departure on = legs[i].on;
        int departure = on.period >= p->data->now && on.period < p->points ? routing_departure(p, on) : -1;
        if (departure >= 0 && !departure_is_hired(p, departure))
            routing_add_duty(route, unit, departure);
    }
    free(legs);
}

routing routing_of_rows(const reduction *reduced, const problem *p, const plan *rows, bool *is_plan)
{
    faults ignored = {0};
    replay *played = replay_plan(reduced->whole, rows, &ignored);
    routing route = routing_of_replay(p, played);
    add_duties(p, rows, &route);
    if (is_plan)
        *is_plan = !played->broken;
    for (int i = 0; i < route.parcel_count; i++) {
        route.parcels[i].supply = reduced->supply_of[route.parcels[i].supply];
        route.parcels[i].demand = reduced->demand_of[route.parcels[i].demand];
    }
    replay_free(played);
    faults_free(&ignored);
    return route;
}
