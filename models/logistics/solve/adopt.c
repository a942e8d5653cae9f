#include "logistics/solve/adopt.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/mip.h"
#include "logistics/replay/journeys.h"

static void add_parcels(const problem *p, const plan *rows, const replay *replayed, routing *out)
{
    journeys cargo = journeys_of_cargo(replayed, rows);
    int *legs = NEW(int, cargo.leg_count);
    for (const journey *j = cargo.items; j < cargo.items + cargo.count; j++) {
        bool has_lanes = true;
        for (int i = 0; i < j->leg_count; i++) {
            legs[i] = routing_departure(p, journey_leg(replayed, &cargo, j, i)->on);
            has_lanes &= legs[i] >= 0;
        }
        if (has_lanes)
            routing_add_parcel(out, (parcel){j->supply, j->demand, j->end, .leg_count = j->leg_count, j->amount}, legs);
    }
    free(legs);
    journeys_free(&cargo);
}

void adopt_plan(plan_pool *pool, const plan *rows, meter *limit)
{
    const problem *p = pool->p;
    faults ignored = {0};
    replay *replayed = replay_plan(p->data, rows, &ignored);
    routing r = {0};
    for (const replay_departure *d = replayed->departures; d < replayed->departures + replayed->departure_count; d++) {
        int departure = routing_departure(p, d->on);
        if (departure >= 0 && d->count > 0)
            routing_add_trips(&r, departure, d->count);
    }
    add_parcels(p, rows, replayed, &r);
    mip_goal g = mip_least_cost();
    if (!plans_offer(pool, &r) && mip_reflow(p, &g, &r, limit, &r).is_plan)
        plans_offer(pool, &r);
    routing_free(&r);
    replay_free(replayed);
    faults_free(&ignored);
}
