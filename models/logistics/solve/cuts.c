/* The cut loop on the relaxation, with Clp. The other cores meanwhile start on safer plans. */
#include <math.h>

#include "base/memory.h"
#include "logistics/solve/risk_bound.h"
#include "logistics/solve/safer.h"
#include "logistics/solve/stages.h"

#define LOOP_GAP 1e-3          /* of the risk: the integer plan is much further off than this */
#define EASED_GAP 1e-2         /* the same on a large model */
#define FLOOR_SHARE 0.4        /* of the stage */
enum { CUTS_PER_ROUND = 100 }; /* cargo that one cut moves spreads over many departures */

static method method_for_relaxation(const job *j, double gap)
{
    method how = j->asked.how;
    how.jobs = j->asked.paper_method ? how.jobs : 1;
    if (!option_given(j->run->options, "relative-gap"))
        how.relative_gap = gap;
    if (!option_given(j->run->options, "kernel") && how.greedy)
        how.greedy = CUTS_PER_ROUND;
    return how;
}

/* Fractions of vehicles can spread cargo over thousands of departures, each of which would need its cut. No plan can
 * follow them there, so on a large model Phi_L starts at a risk that has been proven first. */
static void prove_floor(worker *w, meter *limit)
{
    risk_prover *prover = NULL;
    meter slice = meter_slice(limit, FLOOR_SHARE * meter_left(limit));
    raise_floor(w, &prover, &slice);
    meter_join(limit, &slice);
    risk_prover_free(prover);
}

static bool run_loop(worker *w, meter *limit)
{
    bool is_large = !state_is_small(worker_lock(w));
    worker_unlock(w);
    if (is_large)
        prove_floor(w, limit);
    solver_state *c = worker_lock(w);
    const ask *asked = &c->job.asked;
    const pooled *nominal = plans_nominal(&c->pool);
    method how = method_for_relaxation(&c->job, is_large ? EASED_GAP : LOOP_GAP);
    double best_risk = asked->paper_method ? INFINITY : plans_best(&c->pool, state_goal(c))->at.risk;
    relaxation *lp = relaxation_create_within(c->held, &asked->risk, best_risk);
    relaxation_seed(lp, &nominal->route);
    master model = relaxation_master(lp, &asked->risk);
    if (is_large)
        relaxation_ease(lp, proven_risk(c), how.relative_gap);
    loop_task task = {&asked->risk, &how, state_goal(c), nominal->at.risk, .history = &c->history, .phase = "lp"};
    worker_unlock(w);
    loop_run(&model, &task, c->cuts, limit);
    worker_lock(w);
    risk_floor_merge(&c->floor, relaxation_floor(lp));
    relaxation_point(lp, &c->relaxed);
    *(bool *)w->context = true;
    worker_unlock(w);
    relaxation_free(lp);
    return true;
}

static bool search(worker *w, meter *limit)
{
    search_safer(w, MAIN_GOAL, FROM_BEST, limit);
    return false;
}

static bool may_search(const solver_state *c, const void *context)
{
    (void)context;
    return !c->job.asked.paper_method;
}

static bool has_looped(const solver_state *c, const void *context)
{
    (void)c;
    return *(const bool *)context;
}

static const search_method methods[] = {
    {"cut loop", USES_CUTS, NULL, run_loop, PACE_STEADY, 1, 1},
    {"levelling", USES_HEURISTICS, may_search, search, PACE_RACING, 1, 0.1},
};

void find_cuts(solver_state *c, meter *limit)
{
    bool looped = !c->job.use_cuts || plans_nominal(&c->pool)->at.risk <= 0;
    state_guard(c);
    schedule_run(c, &(schedule){methods, LENGTH(methods), &looped, safe_side_stands, has_looped, SAFE_SIDE_PATIENCE},
                 limit);
}
