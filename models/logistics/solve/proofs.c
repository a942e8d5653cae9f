#include "logistics/solve/proofs.h"

#include <math.h>

#include "base/memory.h"

#define PART_LENGTH 0.5
#define LEAST_GAIN 1e-7 /* relative: less is the solver's rounding */

/* A call that only hands back the plan that it started from, or its equal, improves nothing. */
static void note_gain(effort *done, cost_risk before, cost_risk after)
{
    bool safer = after.risk < before.risk * (1 - LEAST_GAIN), cheaper = after.cost < before.cost * (1 - LEAST_GAIN);
    done->cbc_improvements += safer || cheaper;
    done->cbc_risk_gain += safer ? before.risk - after.risk : 0;
    done->cbc_gain += cheaper ? before.cost - after.cost : 0;
}

bool re_solve(prover *s, goal aim, worker *w, meter *limit)
{
    campaign *c = s->c;
    const ask *asked = &c->job.asked;
    const pooled *start = plans_best(&c->pool, aim);
    cost_risk known = start->at;
    method how = asked->how;
    how.jobs = 1;
    mip_master cbc = {.p = c->held,
                      .wanted = mip_goal_of(aim, &asked->risk, c->cuts),
                      .part_length = s->whole ? 0 : fmin(PART_LENGTH, meter_left(limit)),
                      .parts = s->parts,
                      .has_best = true};
    routing_copy(&cbc.best, &start->route);
    master model = mip_as_master(&cbc);
    loop_task task = {&asked->risk,      &how, aim, plans_nominal(&c->pool)->at.risk, &known, &c->history,
                      .phase = "integer"};
    loop_result result;
    do {
        result = loop_run(&model, &task, c->cuts, limit);
        risk_floor_note(&s->proven, aim, result.bound);
        if (result.is_plan) {
            note_gain(&c->done, known, result.best);
            known = result.best;
            worker_found(w, &cbc.best);
        }
    } while (!s->whole && result.end != LOOP_EARLY_STOP && meter_left(limit) > cbc.part_length / 2);
    c->done.cbc_calls += cbc.calls;
    s->parts = cbc.parts;
    mip_master_free(&cbc);
    return s->whole && (result.end == LOOP_CONVERGED || result.end == LOOP_STALLED);
}

void re_solve_once(prover *s, goal aim, worker *w, meter *limit)
{
    campaign *c = s->c;
    mip_goal g = mip_goal_of(aim, NULL, c->cuts);
    routing r = {0};
    routing_copy(&r, &plans_nominal(&c->pool)->route);
    double began = meter_used(limit);
    master_point point = {.status = MASTER_NO_POINT};
    cost_risk known = plans_nominal(&c->pool)->at;
    do {
        meter slice = meter_slice(limit, s->whole ? INFINITY : PART_LENGTH);
        master_point found =
            s->whole ? mip_solve(c->held, &g, &(mip_settings){.start = &plans_nominal(&c->pool)->route}, &slice, &r)
                     : mip_solve_part(c->held, &g, &r, &s->parts, &slice, &r);
        meter_join(limit, &slice);
        c->done.cbc_calls++;
        if (found.is_plan) {
            cost_risk reached = {found.cost, routing_risk(c->held, &r, &c->job.asked.risk)};
            note_gain(&c->done, known, reached);
            known = reached;
        }
        risk_floor_note(&s->proven, aim, found.bound);
        point = found.is_plan ? found : point;
    } while (!s->whole && meter_left(limit) > PART_LENGTH / 2);
    if (point.is_plan) {
        trace_add(
            &c->history, "integer",
            (trace_round){
                .cost = point.cost, .risk = known.risk, .phi_l = point.phi_l, .seconds = meter_used(limit) - began});
        worker_found(w, &r);
    }
    routing_free(&r);
}

/* The most that a plan worth having may cost. */
static double cap_of(const campaign *c, goal g)
{
    return isfinite(g.cost_cap) ? g.cost_cap : goal_value(g, plans_best(&c->pool, g)->at);
}

/* The lower the limit on risk, the stronger the relaxation, and a limit can only fall. So a modest claim is proven
 * first, for every budget, and bolder ones then get a relaxation of their own. */
void raise_floor(prover *s, meter *limit)
{
    static const double claims[] = {0.6, 0.75, 0.87, 1}; /* shares of the best plan's risk */
    const campaign *c = s->c;
    const ask *asked = &c->job.asked;
    goal aim = campaign_goal(c);
    double risk = plans_best(&c->pool, aim)->at.risk, cap = cap_of(c, aim), widest = cap;
    if (asked->frontier_count)
        widest = fmax(cap, campaign_budget_goal(c, asked->frontier[asked->frontier_count - 1]).cost_cap);
    risk_floor_merge(&s->proven, &c->floor);
    for (int i = 0; i < LENGTH(claims) && !meter_expired(limit); i++) {
        relaxation *lp = relaxation_create_within(c->held, &asked->risk, claims[i] * risk);
        relaxation_seed(lp, &plans_best(&c->pool, aim)->route);
        relaxation_prove_risk(lp, &asked->risk, cap, risk_floor_at(&s->proven, cap), limit);
        if (i == 0)
            relaxation_prove_risk(lp, &asked->risk, widest, risk_floor_at(&s->proven, widest), limit);
        risk_floor_merge(&s->proven, relaxation_floor(lp));
        relaxation_free(lp);
        if (isfinite(aim.cost_cap) && risk_floor_at(&s->proven, cap) < 0.98 * claims[i] * risk)
            return;
    }
}
