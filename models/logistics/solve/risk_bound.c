#include "logistics/solve/risk_bound.h"

#include <math.h>

#define WIDEST_SHARE 0.25  /* of the first turn: a claim for the largest budget holds for all the others too */
#define TIMELESS_STEP 1.05 /* each claim without time is so much bolder than what is proven */

/* The most that a plan worth having may cost. */
static double cap_of(const solver_state *c, goal g)
{
    return isfinite(g.cost_cap) ? g.cost_cap : goal_value(g, plans_best(&c->pool, g)->at);
}

double proven_risk(const solver_state *c)
{
    return risk_floor_at(&c->floor, cap_of(c, state_goal(c)));
}

bool raise_floor(worker *w, risk_prover **prover, meter *limit)
{
    const solver_state *c = worker_lock(w);
    const ask *asked = &c->job.asked;
    goal aim = state_goal(c);
    double risk = plans_best(&c->pool, aim)->at.risk, cap = cap_of(c, aim), widest = 0;
    if (!*prover && asked->frontier_count)
        widest = state_budget_goal(c, asked->frontier[asked->frontier_count - 1]).cost_cap;
    if (!*prover)
        *prover = risk_prover_create(c->held, &asked->risk, &c->floor);
    worker_unlock(w);
    if (widest > cap) {
        meter slice = meter_slice(limit, WIDEST_SHARE * meter_left(limit));
        risk_prover_run(*prover, risk, widest, &slice);
        meter_join(limit, &slice);
    }
    bool is_done = risk_prover_run(*prover, risk, cap, limit);
    risk_floor_merge(&worker_lock(w)->floor, risk_prover_floor(*prover));
    worker_unlock(w);
    return is_done;
}

bool raise_floor_without_time(worker *w, timeless_claim *tested, meter *limit)
{
    for (;;) {
        const solver_state *c = worker_lock(w);
        double cap = cap_of(c, state_goal(c)), proven = proven_risk(c);
        worker_unlock(w);
        if (!tested->lp) {
            tested->risk = TIMELESS_STEP * proven;
            tested->lp = timeless_create(c->held, measure_feature_limit(&c->job.asked.risk, tested->risk));
        }
        bool is_done = timeless_run(tested->lp, cap, cap, limit);
        risk_floor_add(&worker_lock(w)->floor, (risk_line){0, timeless_bound(tested->lp), tested->risk});
        bool has_risen = proven_risk(c) >= tested->risk;
        worker_unlock(w);
        if (!has_risen)
            return is_done || !meter_expired(limit);
        timeless_free(tested->lp);
        tested->lp = NULL;
    }
}
