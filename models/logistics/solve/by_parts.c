#include "logistics/solve/by_parts.h"

#include "logistics/relax/relaxation.h"

#define ROWS_SHARE 0.15  /* of the meter: relax and fix, and the parts after it, need the rest */
#define MENDING_LENGTH 1 /* on the meter, between looks at the plan */

/* Call it under the lock. */
static mip_goal goal_for_parts(const solver_state *c, goal aim, bool with_cuts)
{
    return c->held ? mip_goal_of(aim, &c->job.asked.risk, with_cuts ? c->cuts : NULL) : mip_least_cost();
}

static void count_calls(worker *w, mip_parts *parts)
{
    worker_lock(w)->done.cbc_calls += parts->calls;
    worker_unlock(w);
    parts->calls = 0;
}

/* The measure is spelt out, so cuts add something only where that is inexact. */
static bool needs_cuts(const measure *risk)
{
    return risk->uncertainty != UNCERTAINTY_NONE && risk->count > 1;
}

static void record_round(worker *w, const routing *r, const meter *limit)
{
    solver_state *c = worker_lock(w);
    double risk = routing_risk(c->held, r, &c->job.asked.risk), cost = routing_price(c->held, r).cost;
    trace_add(&c->history, "integer",
              (trace_round){.cost = cost, .risk = risk, .phi_l = risk, .seconds = meter_used(limit)});
    worker_unlock(w);
}

void improve_by_parts(worker *w, goal aim, mip_parts *parts, bool owns_loop, meter *limit)
{
    const solver_state *c = worker_lock(w);
    mip_goal g = goal_for_parts(c, aim, owns_loop && needs_cuts(&c->job.asked.risk));
    routing r = {0};
    routing_copy(&r, &(c->held ? plans_best(&c->pool, aim) : plans_nominal(&c->pool))->route);
    worker_unlock(w);
    if (mip_improve(worker_problem(w), &g, &r, parts, limit)) {
        worker_found(w, &r);
        if (owns_loop)
            record_round(w, &r, limit);
    }
    count_calls(w, parts);
    routing_free(&r);
}

double add_rounded_point(const problem *p, routing *point, meter *limit)
{
    relaxation *lp = relaxation_create(p);
    relaxation_seed(lp, point);
    meter slice = meter_slice(limit, ROWS_SHARE * meter_left(limit));
    relaxation_strengthen(lp, &slice);
    meter_join(limit, &slice);
    routing rounded = {0};
    relaxation_point(lp, &rounded);
    for (int i = 0; i < rounded.trip_count; i++)
        routing_add_trips(point, rounded.trips[i].departure, rounded.trips[i].count);
    for (int i = 0; i < rounded.parcel_count; i++)
        routing_add_parcel(point, rounded.parcels[i], rounded.legs + rounded.parcels[i].first_leg);
    double bound = relaxation_bound(lp);
    routing_free(&rounded);
    relaxation_free(lp);
    return bound;
}

static bool needs_mending(const problem *p, const mip_goal *g, const routing *r)
{
    routing_cost price = routing_price(p, r);
    return price.missing > 0 || price.cost > g->aim.cost_cap;
}

void round_by_parts(worker *w, goal aim, const routing *point, meter *limit)
{
    const problem *p = worker_problem(w);
    const solver_state *c = worker_lock(w);
    mip_goal g = goal_for_parts(c, aim, needs_cuts(&c->job.asked.risk));
    worker_unlock(w);
    mip_parts parts = {{rng_next(&w->random)}, .hint = point};
    routing r = {0};
    mip_relax_and_fix(p, &g, point, &parts, limit, &r); /* if that fails, parts build a plan from nothing */
    while (needs_mending(p, &g, &r) && !meter_expired(limit)) {
        meter slice = meter_slice(limit, MENDING_LENGTH);
        mip_improve(p, &g, &r, &parts, &slice);
        meter_join(limit, &slice);
    }
    worker_found(w, &r);
    count_calls(w, &parts);
    mip_parts_free(&parts);
    routing_free(&r);
}
