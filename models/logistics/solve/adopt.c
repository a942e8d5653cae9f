#include "logistics/solve/adopt.h"

#include "logistics/explain/outlook.h"
#include "logistics/mip/mip.h"

void adopt_plan(solver_state *c, const plan *rows, const char *found_by, meter *limit)
{
    faults ignored = {0};
    replay *replayed = replay_plan(c->job.data, rows, &ignored);
    routing r = replayed->broken ? (routing){0} : routing_of_replay(c->p, replayed);
    for (parcel *item = r.parcels; item < r.parcels + r.parcel_count; item++) {
        item->supply = c->reduced->supply_of[item->supply];
        item->demand = c->reduced->demand_of[item->demand];
    }
    mip_goal g = mip_least_cost();
    if (!replayed->broken && !plans_offer(&c->pool, &r, found_by) && r.trip_count &&
        mip_reflow(c->p, &g, &r, limit, &r).is_plan)
        plans_offer(&c->pool, &r, found_by);
    routing_free(&r);
    replay_free(replayed);
    faults_free(&ignored);
}
