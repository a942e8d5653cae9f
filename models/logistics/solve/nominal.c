/* The nominal side: which methods look for the cheapest plan and bound its cost, and when. */
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/explain/explain.h"
#include "logistics/hired/consolidate.h"
#include "logistics/solve/adopt.h"
#include "logistics/solve/by_parts.h"
#include "logistics/solve/nominal_side.h"
#include "logistics/solve/scheduler.h"
#include "logistics/solve/stages.h"

#define PROVEN_GAP 1e-9   /* of what the plan spends */
#define LEAST_GAIN 2e-4   /* of that */
#define PATIENCE 2        /* all else is priced against this plan */
#define POLISH_SHARE 0.02 /* of the stage */

/* All that the trunk search's coarse view knows is weight. */
bool needs_trunk(const solver_state *c, const void *context)
{
    (void)context;
    return !c->p->has_items && c->p->dimension_count == 1 && !(c->job.use_heuristics && tours_lead(c->p->data));
}

static bool solve_whole(worker *w, meter *limit)
{
    mip_goal g = mip_least_cost();
    routing start = {0}, found = {0};
    mip_settings settings = {.start = copy_cheapest(w, &start) ? &start : NULL};
    master_point point = mip_solve(worker_problem(w), &g, &settings, limit, &found);
    if (point.is_plan)
        worker_found(w, &found);
    note_bound(w, point.bound, point.status == MASTER_INFEASIBLE);
    solver_state *c = worker_lock(w);
    c->done.cbc_calls++;
    const pooled *best = plans_nominal(&c->pool); /* Cbc's optimum may not have packed */
    bool has_optimum = best && !is_clearly_below(point.cost, best->price.cost, PROVEN_GAP);
    c->nominal_proven |= point.status == MASTER_SOLVED && has_optimum;
    worker_unlock(w);
    routing_free(&start);
    routing_free(&found);
    return point.status == MASTER_SOLVED || point.status == MASTER_INFEASIBLE;
}

static bool solve_parts(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    worker_lock(w);
    s->parts.hint = s->has_root ? &s->point : NULL;
    worker_unlock(w);
    improve_by_parts(w, (goal){0, INFINITY}, &s->parts, false, limit);
    return false;
}

static bool relax_and_fix(worker *w, meter *limit)
{
    const nominal_side *s = w->context;
    note_bound(w, round_by_parts(w, &s->point, limit), false);
    return true;
}

static bool fits_cbc(const solver_state *c, const void *context)
{
    (void)c;
    return ((const nominal_side *)context)->is_small;
}

/* Where two stages of searching have found nothing, there may be nothing: only a long turn of Cbc can show that. */
static bool needs_proof(const solver_state *c, const void *context)
{
    return c->is_last_chance && !c->pool.found.count && fits_cbc(c, context);
}

/* The searches make better first plans, and sooner. */
static bool lacks_search(const solver_state *c, const void *context)
{
    return ((const nominal_side *)context)->has_root && (!c->job.use_heuristics || !c->pool.found.count);
}

static bool needs_no_trunk(const solver_state *c, const void *context)
{
    return !needs_trunk(c, context);
}

/* Where more than weight matters it wins only on small problems, by its dive. */
static bool suits_trunk(const solver_state *c, const void *context)
{
    bool is_cheap = c->lp_length < QUICK_LP && !tours_lead(c->p->data);
    return ((const nominal_side *)context)->has_root && (needs_trunk(c, context) || is_cheap);
}

/* The trunk search ends in annealing, and from a better start. Where tours lead, they keep a core. */
static bool suits_parcels(const solver_state *c, const void *context)
{
    const nominal_side *s = context;
    return !c->trunk_pays && s->is_built && !s->mends && !(s->annealing && tours_lead(c->p->data));
}

static bool suits_tours(const solver_state *c, const void *context)
{
    return tours_suit(c->p->data) && ((const nominal_side *)context)->is_built;
}

static bool fits_timeless(const solver_state *c, const void *context)
{
    (void)context;
    return timeless_fits(c->p);
}

static bool has_plan(const solver_state *c, const void *context)
{
    (void)context;
    return c->pool.found.count;
}

static bool hires_all(const solver_state *c, const void *context)
{
    return has_plan(c, context) && consolidation_applies(c->p);
}

static const search_method methods[] = {
    {"construction", USES_HEURISTICS, NULL, first_plan, PACE_STEADY, 1, 1},
    {"cbc", USES_CBC, needs_proof, solve_whole, PACE_STEADY, 1, 1},
    {"cbc", USES_CBC, fits_cbc, solve_whole, PACE_GROWING, 1, 0.2},
    /* The trunk search waits for it, and can be a quarter cheaper than annealing. */
    {"relaxation", 0, needs_trunk, relax_or_anneal, PACE_STEADY, 1, 1},
    {"relaxation", 0, needs_no_trunk, solve_relaxation, PACE_STEADY, 0.2, 0.05},
    {"relax and fix", USES_CBC, lacks_search, relax_and_fix, PACE_STEADY, 1, 1},
    {"trunk search", USES_HEURISTICS, suits_trunk, search_trunk, PACE_RACING, 1, 0.08},
    {"cost sharing", 0, NULL, share_costs, PACE_STEADY, 0.15, 0.07},
    {"cut sets", 0, fits_timeless, cut_timeless, PACE_STEADY, 0.6, 0.07},
    {"consolidation", USES_HEURISTICS, hires_all, consolidate_cheapest, PACE_RACING, 1, 0.02},
    {"tours", USES_HEURISTICS, suits_tours, anneal_tours, PACE_RACING, 1, 0.04},
    {"annealing", USES_HEURISTICS, suits_parcels, anneal_cheapest, PACE_RACING, 1, 0.03},
    {"rounding rows", 0, NULL, strengthen, PACE_STEADY, 0.3, 0.05},
    {"refinement", USES_HEURISTICS, has_plan, refine_cheapest, PACE_FINAL, 0.1, 0.05},
    {"cbc on parts", USES_CBC, has_plan, solve_parts, PACE_FINAL, 0.2, 0.05},
};

static standing stands(const solver_state *c)
{
    const pooled *best = plans_nominal(&c->pool);
    if (!best)
        return (standing){INFINITY, c->cost_bound, 0, 0};
    return (standing){best->price.cost, c->cost_bound, LEAST_GAIN * best->at.cost, 0};
}

static bool is_settled(const solver_state *c, const void *context)
{
    const pooled *best = plans_nominal(&c->pool);
    if (!best)
        return ((const nominal_side *)context)->impossible;

    return c->nominal_proven || best->price.cost - c->cost_bound <= PROVEN_GAP * best->at.cost;
}

static void polish(solver_state *c, meter *limit)
{
    routing r = {0};
    routing_copy(&r, &plans_nominal(&c->pool)->route);
    if (mip_share_fairly(c->p, state_is_small(c), &r, limit))
        plans_restart(&c->pool, &r);
    routing_copy(&r, &plans_nominal(&c->pool)->route);
    if (mip_polish(c->p, NULL, &r, limit))
        plans_restart(&c->pool, &r);
    routing_free(&r);
}

static void adopt_given_plans(solver_state *c, meter *limit)
{
    for (const given_plan *given = c->job.given; given < c->job.given + c->job.given_count; given++)
        adopt_plan(c, &given->rows, given->found_by, limit);
    if (!c->pool.found.count) /* where all is optional, doing nothing is a plan */
        adopt_plan(c, &(plan){0}, "construction", limit);
}

bool find_nominal(solver_state *c, meter *limit)
{
    meter slice = meter_slice(limit, (1 - POLISH_SHARE) * meter_left(limit));
    adopt_given_plans(c, &slice);
    meter brief = meter_slice(&slice, 0.2 * meter_left(&slice));
    if (!c->pool.found.count && c->job.use_cbc && explain_duties(c->job.data, &brief, c->job.run->log))
        return false;
    meter_join(&slice, &brief);
    nominal_side s = {
        state_is_small(c),
        c->is_half_built,
        .mends = c->job.replan && c->pool.found.count && tours_lead(c->p->data),
        .root = relaxation_create(c->p),
        .parts = {.random = {c->job.run->seed}},
        .best.at.cost = INFINITY,
        .tourers = limit->counts_work ? NULL : crew_create(c->job.run->jobs),
    };
    c->is_half_built = c->job.use_heuristics;
    c->still_improving =
        schedule_run(c, &(schedule){methods, LENGTH(methods), &s, stands, is_settled, PATIENCE}, &slice);
    meter_join(limit, &slice);
    if (c->pool.found.count) {
        polish(c, limit);
        c->nominal_proven = is_settled(c, &s);
        c->is_half_built &= !c->nominal_proven;
    }
    routing_free(&s.best.point);
    mip_parts_free(&s.parts);
    routing_free(&s.point);
    routing_free(&s.first);
    relaxation_free(s.root);
    relaxation_free(s.coarse);
    relaxation_free(s.solved);
    sharing_free(s.shares);
    crew_free(s.tourers);
    timeless_free(s.untimed);
    free(s.prices);
    state_report(c);
    bool impossible = s.impossible && !c->pool.found.count && c->reduced->is_exact;
    meter last = meter_with_overtime(limit, c->job.run->overtime);
    return !impossible || explain_impossible(c->job.data, &last, c->job.run->log);
}
