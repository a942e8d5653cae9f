#include "logistics/solve/by_parts.h"

#include "logistics/relax/relaxation.h"

#define ROWS_SHARE 0.15  /* of the meter: relax and fix, and the parts after it, need the rest */
#define MENDING_LENGTH 1 /* on the meter, between looks at the plan */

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
    const measure *risk = &c->job.asked.risk;
    mip_goal g = c->held ? mip_goal_of(aim, risk, owns_loop && needs_cuts(risk) ? c->cuts : NULL) : mip_least_cost();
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

/* The plain relaxation's trips are slivers. This appends the point that the rounding rows lead to, whose trips are
 * nearly whole. Returns the bound that they prove. */
static double add_rounded_point(const problem *p, routing *point, meter *limit)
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

double round_by_parts(worker *w, const routing *plain, meter *limit)
{
    const problem *p = worker_problem(w);
    routing points = {0}, r = {0};
    routing_copy(&points, plain);
    double bound = add_rounded_point(p, &points, limit);
    mip_parts parts = {{rng_next(&w->random)}, .hint = &points};
    mip_goal g = mip_least_cost();
    mip_relax_and_fix(p, &points, &parts, limit, &r); /* if that fails, parts build a plan from nothing */
    while (routing_price(p, &r).missing > 0 && !meter_expired(limit)) {
        meter slice = meter_slice(limit, MENDING_LENGTH);
        mip_improve(p, &g, &r, &parts, &slice);
        meter_join(limit, &slice);
    }
    worker_found(w, &r);
    count_calls(w, &parts);
    mip_parts_free(&parts);
    routing_free(&r);
    routing_free(&points);
    return bound;
}
