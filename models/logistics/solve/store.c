#include "logistics/solve/store.h"

#include <stdlib.h>

static void stash_routing(stash *s, routing *r)
{
    STASH_LENGTH(s, r->trips, r->trip_count, r->trip_room);
    for (int i = 0; i < r->trip_count; i++) {
        STASH(s, r->trips[i].departure);
        STASH(s, r->trips[i].count);
    }
    STASH_LENGTH(s, r->parcels, r->parcel_count, r->parcel_room);
    for (int i = 0; i < r->parcel_count; i++) {
        parcel *item = &r->parcels[i];
        STASH(s, item->supply);
        STASH(s, item->demand);
        STASH(s, item->delivered_at);
        STASH(s, item->first_leg);
        STASH(s, item->leg_count);
        STASH(s, item->weight);
    }
    STASH_LENGTH(s, r->legs, r->leg_count, r->leg_room);
    for (int i = 0; i < r->leg_count; i++)
        STASH(s, r->legs[i]);
    STASH_LENGTH(s, r->duties, r->duty_count, r->duty_room);
    for (int i = 0; i < r->duty_count; i++) {
        STASH(s, r->duties[i].unit);
        STASH(s, r->duties[i].departure);
    }
}

/* They are offered again, since a later stage may have another measure. Until deliveries are held, the cheapest plan
 * goes alone: it owes nothing to the measure. */
static void stash_plans(stash *s, solver_state *c)
{
    int count = stash_count(s, c->held ? c->pool.found.count : c->pool.found.count > 0);
    for (int i = 0; i < count; i++) {
        pooled loaded = {0}, *one = stash_is_loading(s) ? &loaded : c->pool.found.entries[i].solution;
        stash_routing(s, &one->route);
        stash_chars(s, one->found_by, sizeof one->found_by);
        if (stash_is_loading(s))
            plans_offer(&c->pool, &loaded.route, loaded.found_by);
        routing_free(&loaded.route);
    }
}

static void stash_state(stash *s, void *thing)
{
    solver_state *c = thing;
    effort_stash(s, &c->done);
    stash_plans(s, c);
    stash_routing(s, &c->relaxed);
    STASH(s, c->cost_bound);
    STASH(s, c->lp_length);
    STASH(s, c->nominal_proven);
    STASH(s, c->still_improving);
    STASH(s, c->is_half_built);
    STASH(s, c->trunk_pays);
    risk_floor_stash(s, &c->floor);
    cut_pool_stash(s, c->cuts);
    trace_stash(s, &c->history);
}

bool store_save(const solver_state *c, stage owner)
{
    char *path = job_path(&c->job, owner, "state.bin");
    bool ok = stash_save(path, stash_state, c, c->job.run->log);
    free(path);
    return ok;
}

bool store_load(solver_state *c, stage owner)
{
    char *path = job_path(&c->job, owner, "state.bin");
    bool ok = stash_load(path, stash_state, c, c->job.run->log);
    free(path);
    return ok;
}
