/* The de-risked side: the methods that look for safer plans and bound their risk. */
#include "base/memory.h"
#include "logistics/solve/beyond.h"
#include "logistics/solve/by_parts.h"
#include "logistics/solve/proofs.h"
#include "logistics/solve/risk_bound.h"
#include "logistics/solve/safer.h"
#include "logistics/solve/stages.h"

#define LEAST_GAIN 3e-3   /* of the risk */
#define MAIN_WEIGHT 4     /* what was asked counts as so many options */
#define FINISH_SHARE 0.04 /* of the stage: for the next peaks and the polish */

typedef struct {
    bool is_small;
    goal settled[MOST_FRONTIER_BUDGETS + 1];    /* by Cbc, per goal from MAIN_GOAL on */
    mip_parts parts[MOST_FRONTIER_BUDGETS + 1]; /* likewise */
    int next_for_cbc, next_for_parts, next_for_search;
    risk_prover *prover;
    timeless_claim untimed;
} safe_side;

static bool is_open(const solver_state *c, const safe_side *s, int which)
{
    goal g = state_goal_at(c, which), settled = s->settled[which - MAIN_GOAL];
    bool is_repeat = which != MAIN_GOAL && g.cost_cap == state_goal(c).cost_cap;
    bool is_settled = settled.cost_cap == g.cost_cap && settled.theta == g.theta;
    /* An equally safe plan may still be cheaper, which Cbc settles on a small model. */
    bool awaits_cbc =
        s->is_small && c->job.use_cbc && which == MAIN_GOAL && plans_best(&c->pool, g) != plans_nominal(&c->pool);
    return !is_repeat && !is_settled && (awaits_cbc || !state_has_proven(c, g)) && !state_has_enough(c);
}

static bool main_is_open(const solver_state *c, const void *context)
{
    return !c->job.asked.paper_method && is_open(c, context, MAIN_GOAL);
}

static int count_open_options(const solver_state *c, const safe_side *s, int from)
{
    int count = 0;
    for (int i = from; !c->job.asked.paper_method && i < c->job.asked.frontier_count; i++)
        count += is_open(c, s, i);
    return count;
}

static bool has_open_options(const solver_state *c, const void *context)
{
    return count_open_options(c, context, 0) > 0;
}

static bool trunk_applies(const solver_state *c, const void *context)
{
    return c->trunk_pays && c->p->exposes_every_trip && !c->p->ranks_by_window && main_is_open(c, context);
}

/* The trunk search ends in levelling, and from a better start. */
static bool lacks_trunk(const solver_state *c, const void *context)
{
    return main_is_open(c, context) && !trunk_applies(c, context);
}

static bool has_relaxed_point(const solver_state *c, const void *context)
{
    return c->relaxed.parcel_count && main_is_open(c, context);
}

static bool fits_cbc(const solver_state *c, const void *context)
{
    return ((const safe_side *)context)->is_small && !c->job.asked.paper_method;
}

/* Where Cbc cannot take the whole model, the paper's one integer solve goes by parts. */
static bool needs_parts(const solver_state *c, const void *context)
{
    const safe_side *s = context;
    return !(c->job.asked.paper_method && s->is_small) && is_open(c, s, MAIN_GOAL);
}

static bool options_lack_search(const solver_state *c, const void *context)
{
    return !c->job.use_heuristics && has_open_options(c, context);
}

static bool solves_once(const solver_state *c, const void *context)
{
    return c->job.asked.paper_method && ((const safe_side *)context)->is_small;
}

static bool bounds_apply(const solver_state *c, const void *context)
{
    (void)context;
    return !c->job.asked.paper_method;
}

static bool timeless_applies(const solver_state *c, const void *context)
{
    return bounds_apply(c, context) && c->p->exposes_every_trip && timeless_fits(c->p) && proven_risk(c) > 0;
}

static bool round_relaxation(worker *w, meter *limit)
{
    search_safer(w, MAIN_GOAL, FROM_RELAXATION, limit);
    return true;
}

/* Cbc can outlast a short stage at its root node, and must not leave a lone worker without any safer plan. */
static bool precedes_cbc(const solver_state *c, const void *context)
{
    return fits_cbc(c, context) && main_is_open(c, context);
}

static bool level_once(worker *w, meter *limit)
{
    search_safer(w, MAIN_GOAL, FROM_BEST, limit);
    return true;
}

static bool level_main(worker *w, meter *limit)
{
    search_safer(w, MAIN_GOAL, FROM_BEST, limit);
    return false;
}

static bool change_trunk(worker *w, meter *limit)
{
    search_safer(w, MAIN_GOAL, FROM_TRUNK, limit);
    return false;
}

static bool refine(worker *w, meter *limit)
{
    search_safer(w, MAIN_GOAL, FROM_BEST_COOL, limit);
    return false;
}

/* The next open option in a round from the smallest budget up, as each gives the next a start. */
static int next_option(worker *w, int *next)
{
    const solver_state *c = worker_lock(w);
    int count = c->job.asked.frontier_count, which = *next;
    for (int tries = 0; tries < count && !is_open(c, w->context, which); tries++)
        which = (which + 1) % count;
    *next = (which + 1) % count;
    worker_unlock(w);
    return which;
}

static bool level_options(worker *w, meter *limit)
{
    safe_side *s = w->context;
    const solver_state *c = worker_lock(w);
    int open = count_open_options(c, s, 0);
    worker_unlock(w);
    for (; open > 0 && !meter_expired(limit); open--) {
        meter slice = meter_slice(limit, meter_left(limit) / open);
        search_safer(w, next_option(w, &s->next_for_search), c->trunk_pays ? FROM_TRUNK : FROM_BEST, &slice);
        meter_join(limit, &slice);
    }
    return false;
}

/* Cbc starts afresh each time, so it takes the goals in turn and goes on while they settle. */
static bool solve_whole(worker *w, meter *limit)
{
    safe_side *s = w->context;
    for (int tries = 0; tries <= MOST_FRONTIER_BUDGETS && !meter_expired(limit); tries++) {
        const solver_state *c = worker_lock(w);
        int which = MAIN_GOAL + s->next_for_cbc++ % (c->job.asked.frontier_count + 1);
        bool open = is_open(c, s, which);
        goal aim = state_goal_at(c, which);
        int refused = c->pool.unpackable + c->pool.overworked;
        worker_unlock(w);
        if (!open)
            continue;
        if (!re_solve(w, aim, limit))
            break;
        c = worker_lock(w);
        if (c->pool.unpackable + c->pool.overworked == refused) /* else the searches must go on, as they pack */
            s->settled[which - MAIN_GOAL] = aim;
        worker_unlock(w);
    }
    return false;
}

static goal main_goal(worker *w)
{
    goal aim = state_goal(worker_lock(w));
    worker_unlock(w);
    return aim;
}

static void improve_goal(worker *w, int which, meter *limit)
{
    safe_side *s = w->context;
    const solver_state *c = worker_lock(w);
    goal aim = state_goal_at(c, which);
    worker_unlock(w);
    s->parts[which - MAIN_GOAL].hint = &c->relaxed;
    improve_by_parts(w, aim, &s->parts[which - MAIN_GOAL], which == MAIN_GOAL && !s->is_small, limit);
}

static bool solve_parts(worker *w, meter *limit)
{
    improve_goal(w, MAIN_GOAL, limit);
    return false;
}

static bool solve_option_parts(worker *w, meter *limit)
{
    improve_goal(w, next_option(w, &((safe_side *)w->context)->next_for_parts), limit);
    return false;
}

static bool solve_once(worker *w, meter *limit)
{
    re_solve_once(w, main_goal(w), limit);
    return true;
}

static bool bound_risk(worker *w, meter *limit)
{
    return raise_floor(w, &((safe_side *)w->context)->prover, limit);
}

static bool bound_risk_without_time(worker *w, meter *limit)
{
    return raise_floor_without_time(w, &((safe_side *)w->context)->untimed, limit);
}

static const search_method methods[] = {
    {"cbc", USES_CBC, solves_once, solve_once, PACE_STEADY, 1, 1},
    {"levelling", USES_HEURISTICS, precedes_cbc, level_once, PACE_STEADY, 1, 0.03},
    {"cbc", USES_CBC, fits_cbc, solve_whole, PACE_GROWING, 1, 0.15},
    {"rounding", USES_HEURISTICS, has_relaxed_point, round_relaxation, PACE_STEADY, 1, 0.05},
    {"risk bound", 0, bounds_apply, bound_risk, PACE_STEADY, 0.3, 0.07},
    {"levelling", USES_HEURISTICS, lacks_trunk, level_main, PACE_RACING, 1, 0.04},
    {"trunk search", USES_HEURISTICS, trunk_applies, change_trunk, PACE_RACING, 2, 0.1},
    {"levelling", USES_HEURISTICS, has_open_options, level_options, PACE_STEADY, 0.6, 0.45},
    {"cut sets", 0, timeless_applies, bound_risk_without_time, PACE_STEADY, 0.3, 0.07},
    {"refinement", USES_HEURISTICS, main_is_open, refine, PACE_FINAL, 0.1, 0.04},
    {"cbc on parts", USES_CBC, needs_parts, solve_parts, PACE_FINAL, 0.2, 0.05},
    {"cbc on parts", USES_CBC, options_lack_search, solve_option_parts, PACE_STEADY, 0.1, 0.05},
};

standing safe_side_stands(const solver_state *c)
{
    goal aim = state_goal(c);
    cost_risk best = plans_best(&c->pool, aim)->at;
    double per_risk = isinf(aim.cost_cap) ? aim.theta : 1;
    standing now = {goal_value(aim, best), risk_floor_bound(&c->floor, aim), LEAST_GAIN * per_risk * best.risk, 0};
    for (int i = 0; i < c->job.asked.frontier_count; i++)
        now.aside += per_risk * plans_best(&c->pool, state_goal_at(c, i))->at.risk / MAIN_WEIGHT;
    return now;
}

/* A cheaper nominal plan may bring a tighter guard, and the search must then start again. */
static bool is_settled(const solver_state *c, const void *context)
{
    return state_guard_has_moved(c) || (!is_open(c, context, MAIN_GOAL) && !has_open_options(c, context));
}

/* Among equal plans, the one that delivers early and makes no pointless trips. */
static void polish(solver_state *c, meter *limit)
{
    const pooled *start = plan_to_refine(c), *nominal = plans_nominal(&c->pool);
    routing r = {0};
    routing_copy(&r, &start->route);
    if (start->at.risk < nominal->at.risk && mip_polish(state_problem(c), &c->job.asked.risk, &r, limit))
        plans_propose(&c->pool, PROPOSAL_REFINED, &r, start->found_by);
    routing_free(&r);
}

void find_derisked(solver_state *c, meter *limit)
{
    safe_side s = {.is_small = state_is_small(c)};
    for (int i = 0; i < LENGTH(s.settled); i++) {
        s.settled[i].theta = NAN;
        s.parts[i].random = (rng){c->job.run->seed + (uint64_t)i};
    }
    meter slice = meter_slice(limit, (1 - FINISH_SHARE) * meter_left(limit));
    do {
        state_guard(c);
        c->still_improving |= schedule_run(
            c, &(schedule){methods, LENGTH(methods), &s, safe_side_stands, is_settled, SAFE_SIDE_PATIENCE}, &slice);
    } while (state_guard_has_moved(c) && !meter_expired(&slice));
    meter_join(limit, &slice);
    risk_prover_free(s.prover);
    timeless_free(s.untimed.lp);
    for (int i = 0; i < LENGTH(s.parts); i++)
        mip_parts_free(&s.parts[i]);

    slice = meter_slice(limit, 0.7 * meter_left(limit));
    lower_next_exposures(c, &slice);
    meter_join(limit, &slice);
    polish(c, limit);
}
