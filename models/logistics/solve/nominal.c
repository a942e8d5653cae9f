/* The nominal side: the methods that look for the cheapest plan and bound its cost. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/explain/explain.h"
#include "logistics/hired/consolidate.h"
#include "logistics/mip/mip.h"
#include "logistics/relax/sharing.h"
#include "logistics/relax/timeless.h"
#include "logistics/search/anneal.h"
#include "logistics/solve/adopt.h"
#include "logistics/solve/by_parts.h"
#include "logistics/solve/scheduler.h"
#include "logistics/solve/stages.h"

#define PROVEN_GAP 1e-9    /* of what the plan spends */
#define LEAST_GAIN 2e-4    /* of that */
#define PATIENCE 2         /* all else is priced against this plan */
#define POLISH_SHARE 0.02  /* of the stage */
#define TRUNK_SHARE 0.5    /* of a turn of the trunk search; making its outline a plan takes the rest */
#define JUDGING_SHARE 0.8  /* of it: the most, where the relaxation takes long to judge an outline */
#define DIVE_SHARE 0.7     /* of what is left; annealing takes the rest */
#define LP_SHARE 0.7       /* of a turn of the relaxation; likewise */
#define TRUNK_IN_LPS 2     /* with less time than so many solves of the relaxation, it only dives */
#define TRUNK_LAG 1.06     /* a trunk search that starts so near the best plan overtakes annealing in a longer turn */
#define QUICK_LP 0.5       /* on the meter */
enum { TRUNK_ROUNDS = 3 }; /* in a turn: between them the workers share their best outline */

static const heat FROM_SCRATCH = {1, 0.03}, AFTER_A_DIVE = {0.3, 0.02}, CLOSE_BY = {0.15, 0.02}, TOURS = {0.5, 0.04};

/* The last three are set once, before `has_root`. */
typedef struct {
    bool is_small, resumes, impossible, has_root;
    relaxation *root, *coarse; /* for its point; for rounding rows */
    double plain_bound;        /* what the root proved without those */
    sharing *shares;
    timeless *untimed;
    mip_parts parts;
    crew *tourers;
    meter touring; /* their turn */
    outline best;
    relaxation *solved; /* the plain relaxation */
    routing point;      /* of that */
    double *prices;     /* of its trips */
} nominal_side;

/* All that the trunk search's coarse view knows is weight. */
static bool is_plain(const solver_state *c, const void *context)
{
    (void)context;
    return !c->p->has_items && c->p->dimension_count == 1;
}

/* Leaves it empty if there is no plan yet. */
static bool copy_cheapest(worker *w, routing *out)
{
    const pooled *nominal = plans_nominal(&worker_lock(w)->pool);
    if (nominal)
        routing_copy(out, &nominal->route);
    worker_unlock(w);
    return nominal;
}

static void note_bound(worker *w, double bound, bool infeasible)
{
    nominal_side *s = w->context;
    solver_state *c = worker_lock(w);
    c->cost_bound = isfinite(bound) ? fmax(c->cost_bound, bound) : c->cost_bound;
    s->impossible |= infeasible && !c->pool.found.count;
    worker_unlock(w);
}

/* Goes on from where an earlier stage's was cut off. */
static bool first_plan(worker *w, meter *limit)
{
    const nominal_side *s = w->context;
    routing found = {0};
    bool resumes = s->resumes && copy_cheapest(w, &found);
    bool is_plan = isfinite(construct(worker_chain(w, false), resumes ? &found : NULL, limit, &found));
    worker_lock(w)->is_half_built = meter_expired(limit);
    worker_unlock(w);
    if (is_plan)
        worker_found(w, &found);
    routing_free(&found);
    return true;
}

/* An LP then moves the plan's cargo, once the relaxation has shown how long that takes. Returns its cost before that.
 */
static double anneal_and_reflow(worker *w, const routing *start, heat range, meter *limit)
{
    const nominal_side *s = w->context;
    routing found = {0};
    double length = before_reflow(worker_lock(w)->lp_length, limit);
    bool reflows = s->has_root;
    worker_unlock(w);
    meter slice = meter_slice(limit, reflows ? length : INFINITY);
    double cost = anneal(worker_chain(w, w->hours_bind), start, range, &slice, &found);
    bool is_plan = isfinite(cost);
    meter_join(limit, &slice);
    if (is_plan)
        worker_found(w, &found);
    if (is_plan && reflows && scout_reflow(worker_scout(w), (goal){0, INFINITY}, &found, limit))
        worker_found(w, &found);
    routing_free(&found);
    return cost;
}

static bool anneal_cheapest(worker *w, heat range, meter *limit)
{
    routing start = {0};
    anneal_and_reflow(w, copy_cheapest(w, &start) ? &start : NULL, range, limit);
    routing_free(&start);
    return false;
}

static bool anneal_hot(worker *w, meter *limit)
{
    return anneal_cheapest(w, FROM_SCRATCH, limit);
}

static bool anneal_cool(worker *w, meter *limit)
{
    return anneal_cheapest(w, CLOSE_BY, limit);
}

/* It builds its own plan, as stopgaps make a better start than a poor plan does. */
static bool anneal_tours(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    routing found = {0};
    chain *own = worker_chain(w, true);
    int jobs = worker_lock(w)->job.run->jobs;
    if (!s->tourers && !limit->counts_work && jobs > 1) { /* a crew's moves depend on timing */
        s->tourers = crew_create(jobs);
        s->touring = *limit;
    }
    int seat = s->tourers && !meter_expired(&s->touring) ? crew_join(s->tourers) : -1;
    worker_unlock(w);
    meter slice = meter_slice(limit, seat >= 0 ? meter_left(&s->touring) : INFINITY);
    if (seat >= 0) {
        tour_chain_join(own, s->tourers, seat);
        own->lead = meter_used(&s->touring);
    }
    if (isfinite(anneal(own, NULL, TOURS, &slice, &found)))
        worker_found(w, &found);
    meter_join(limit, &slice);
    if (seat >= 0)
        crew_leave(s->tourers, seat);
    routing_free(&found);
    return true;
}

static bool consolidate_cheapest(worker *w, meter *limit)
{
    routing r = {0};
    copy_cheapest(w, &r);
    if (consolidate(worker_problem(w), &r, rng_next(&w->random), limit))
        worker_found(w, &r);
    routing_free(&r);
    return !meter_expired(limit);
}

static bool solve_relaxation(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    relax_status status = relaxation_solve(s->root, limit);
    note_bound(w, relaxation_bound(s->root), status == RELAX_INFEASIBLE);
    solver_state *c = worker_lock(w);
    c->lp_length += meter_used(limit);
    s->plain_bound = relaxation_bound(s->root);
    s->has_root = status == RELAX_DONE;
    if (s->has_root) {
        s->solved = relaxation_copy(s->root);
        relaxation_point(s->root, &s->point);
        routing_copy(&s->best.point, &s->point);
        s->prices = NEW(double, c->p->departure_count);
        for (int i = 0; i < c->p->departure_count; i++)
            s->prices[i] = relaxation_trip_price(s->root, i);
    }
    worker_unlock(w);
    return status != RELAX_STOPPED;
}

/* Even an unfinished relaxation knows where scarce vehicles are of most use, which annealing does not. */
static bool relax_or_anneal(worker *w, meter *limit)
{
    const nominal_side *s = w->context;
    bool anneals = worker_lock(w)->job.use_heuristics;
    worker_unlock(w);
    meter slice = meter_slice(limit, LP_SHARE * meter_left(limit));
    bool is_done = solve_relaxation(w, &slice);
    meter_join(limit, &slice);
    if (!is_done && anneals) {
        routing start = {0};
        relaxation_point(s->root, &start);
        anneal_and_reflow(w, &start, AFTER_A_DIVE, limit);
        routing_free(&start);
    }
    return is_done;
}

static bool strengthen(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    worker_lock(w);
    double plain_bound = s->plain_bound;
    bool needs_timing = s->has_root && !worker_problem(w)->hire.series_count && relaxation_timing_matters(s->root);
    worker_unlock(w);
    if (!needs_timing && !s->coarse)
        s->coarse = relaxation_create(worker_problem(w));
    relaxation *lp = needs_timing ? s->root : s->coarse;
    double before = relaxation_bound(lp);
    relax_status status = relaxation_strengthen(lp, limit);
    worker_gains_ground(w, relaxation_bound(lp) - fmax(before, plain_bound));
    note_bound(w, relaxation_bound(lp), status == RELAX_INFEASIBLE);
    return status != RELAX_STOPPED;
}

static bool share_costs(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    double known = worker_lock(w)->cost_bound;
    worker_unlock(w);
    if (!s->shares)
        s->shares = sharing_create(worker_problem(w));
    bool is_done = sharing_run(s->shares, known, limit);
    note_bound(w, sharing_bound(s->shares), false);
    return is_done;
}

static bool cut_timeless(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    double known = worker_lock(w)->cost_bound;
    worker_unlock(w);
    if (!s->untimed)
        s->untimed = timeless_create(worker_problem(w), INFINITY);
    bool is_done = timeless_run(s->untimed, known, INFINITY, limit);
    note_bound(w, timeless_bound(s->untimed), false);
    return is_done;
}

/* Leaves the better of the worker's outline and the shared one in both. Returns how long a solve takes. */
static double share_outline(worker *w, outline *own)
{
    nominal_side *s = w->context;
    double lp_length = worker_lock(w)->lp_length;
    bool is_better = own->at.cost < s->best.at.cost;
    outline *to = is_better ? &s->best : own, *from = is_better ? own : &s->best;
    routing_copy(&to->point, &from->point);
    to->at = from->at;
    worker_unlock(w);
    return lp_length;
}

/* Without a trunk the dive starts from the plain relaxation, and a second would give the same. */
static bool search_trunk(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    outline shape = {.at.cost = INFINITY};
    routing start = {0};
    double lp_length = share_outline(w, &shape), length = TRUNK_SHARE * meter_left(limit);
    scout_warm_up(worker_scout(w), s->solved);
    bool has_trunk =
        meter_left(limit) > TRUNK_IN_LPS * lp_length && scout_survey(w->ahead, &s->point, s->prices, lp_length);
    meter slice = meter_slice(limit, JUDGING_SHARE * meter_left(limit));
    for (int left = (int)fmax(1, fmin(TRUNK_ROUNDS, length / (3 * lp_length))); has_trunk && left > 0; left--) {
        scout_cheaper(w->ahead, &shape, (length - meter_used(&slice)) / left, &slice);
        share_outline(w, &shape);
    }
    meter_join(limit, &slice);
    slice = meter_slice(limit, DIVE_SHARE * meter_left(limit));
    scout_complete(w->ahead, &shape, &slice, &start);
    meter_join(limit, &slice);
    double cost = anneal_and_reflow(w, &start, AFTER_A_DIVE, limit);
    solver_state *c = worker_lock(w);
    const pooled *best = plans_nominal(&c->pool);
    if (has_trunk && best && strcmp(best->found_by, w->method->name) == 0)
        c->trunk_pays = true;
    else if (has_trunk && best && is_plain(c, s))
        c->trunk_pays |= cost <= TRUNK_LAG * best->price.cost;
    worker_unlock(w);
    routing_free(&shape.point);
    routing_free(&start);
    return !has_trunk;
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

/* The searches make better first plans, and sooner. */
static bool lacks_search(const solver_state *c, const void *context)
{
    return ((const nominal_side *)context)->has_root && (!c->job.use_heuristics || !c->pool.found.count);
}

static bool is_not_plain(const solver_state *c, const void *context)
{
    return !is_plain(c, context);
}

static bool suits_trunk(const solver_state *c, const void *context)
{
    return ((const nominal_side *)context)->has_root && is_plain(c, context);
}

/* Where more than weight matters it seldom wins, so it gets a try only if that is cheap. */
static bool affords_trunk(const solver_state *c, const void *context)
{
    return ((const nominal_side *)context)->has_root && !is_plain(c, context) && c->lp_length < QUICK_LP;
}

/* The trunk search ends in annealing, and from a better start. */
static bool trunk_lags(const solver_state *c, const void *context)
{
    return !(c->trunk_pays && is_plain(c, context)) && !state_hours_bind(c);
}

static bool suits_tours(const solver_state *c, const void *context)
{
    (void)context;
    return state_hours_bind(c);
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
    {"construction", USES_HEURISTICS, NULL, first_plan, .weight = 1, .length = INFINITY, .alone = true},
    {"cbc", USES_CBC, fits_cbc, solve_whole, .weight = 1, .length = 3, .grows = true, .alone = true},
    {"tours", USES_HEURISTICS, suits_tours, anneal_tours, .weight = 1, .share = 0.9, .per_demand = 0.1},
    /* The trunk search waits for it, and can be a quarter cheaper than annealing. */
    {"relaxation", 0, is_plain, relax_or_anneal, .weight = 1, .share = 0.95, .alone = true},
    {"relaxation", 0, is_not_plain, solve_relaxation, .weight = 0.2, .length = 1, .alone = true},
    {"relax and fix", USES_CBC, lacks_search, relax_and_fix, .weight = 1, .length = INFINITY, .alone = true},
    {"trunk search", USES_HEURISTICS, suits_trunk, search_trunk, .weight = 1, .length = 1, .in_lps = 4, .grows = true,
     .races = true},
    {"consolidation", USES_HEURISTICS, hires_all, consolidate_cheapest, .weight = 1, .length = 0.4, .grows = true,
     .races = true},
    {"annealing", USES_HEURISTICS, trunk_lags, anneal_hot, .weight = 1, .length = 0.4, .grows = true, .races = true},
    {"trunk search", USES_HEURISTICS, affords_trunk, search_trunk, .weight = 1, .length = 1, .grows = true,
     .races = true},
    {"cost sharing", 0, NULL, share_costs, .weight = 0.15, .length = 1.5, .alone = true},
    {"cut sets", 0, fits_timeless, cut_timeless, .weight = 0.6, .length = 1.5, .alone = true},
    {"rounding rows", 0, NULL, strengthen, .weight = 0.3, .length = 1, .alone = true},
    {"refinement", USES_HEURISTICS, has_plan, anneal_cool, .finishes = true, .weight = 0.1, .length = 1},
    {"cbc on parts", USES_CBC, has_plan, solve_parts, .finishes = true, .weight = 0.2, .length = 1, .alone = true},
};

static standing stands(const solver_state *c, const void *context)
{
    (void)context;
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
    if (c->job.start)
        adopt_plan(c, c->job.start, "previous plan", limit);
    if (c->job.own.delivery_count && !c->job.replan)
        adopt_plan(c, &c->job.own, "own plan", limit);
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
    nominal_side s = {state_is_small(c), c->is_half_built, .root = relaxation_create(c->p),
                      .parts = {.random = {c->job.run->seed}}, .best.at.cost = INFINITY};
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
