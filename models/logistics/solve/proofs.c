#include "logistics/solve/proofs.h"

#include "base/memory.h"

static void note_proof(worker *w, goal aim, double bound, int calls)
{
    solver_state *c = worker_lock(w);
    risk_floor_note(&c->floor, aim, bound);
    c->done.cbc_calls += calls;
    worker_unlock(w);
}

static loop_end loop_with_cbc(worker *w, const problem *p, goal aim, meter *limit)
{
    solver_state *c = worker_lock(w);
    const ask *asked = &c->job.asked;
    cost_risk known = plans_best(&c->pool, aim)->at;
    method how = asked->how;
    how.jobs = 1;
    mip_master cbc = {.p = p, .wanted = mip_goal_of(aim, &asked->risk, c->cuts), .has_best = true};
    routing_copy(&cbc.best, &plans_best(&c->pool, aim)->route);
    loop_task task = {&asked->risk,      &how, aim, plans_nominal(&c->pool)->at.risk, &known, &c->history,
                      .phase = "integer"};
    worker_unlock(w);
    master model = mip_as_master(&cbc);
    loop_result result = loop_run(&model, &task, c->cuts, limit);
    if (result.is_plan)
        worker_found(w, &cbc.best);
    note_proof(w, aim, p == c->held ? result.bound : -INFINITY, cbc.calls);
    mip_master_free(&cbc);
    return result.end;
}

static bool has_ended(loop_end end)
{
    return end == LOOP_CONVERGED || end == LOOP_STALLED;
}

/* Bounds ignore the guard, so the whole model is first solved without it. Often that plan keeps the guard anyway. */
bool re_solve(worker *w, goal aim, meter *limit)
{
    const solver_state *c = worker_lock(w);
    worker_unlock(w);
    if (!c->guarded)
        return has_ended(loop_with_cbc(w, worker_problem(w), aim, limit));
    meter slice = meter_slice(limit, meter_left(limit) / 2);
    bool bounded = has_ended(loop_with_cbc(w, c->held, aim, &slice));
    meter_join(limit, &slice);
    bool proven = state_has_proven(worker_lock(w), aim);
    worker_unlock(w);
    return (proven && bounded) || (has_ended(loop_with_cbc(w, c->guarded, aim, limit)) && bounded);
}

void re_solve_once(worker *w, goal aim, meter *limit)
{
    solver_state *c = worker_lock(w);
    const problem *p = worker_problem(w);
    mip_goal g = mip_goal_of(aim, NULL, c->cuts);
    routing r = {0};
    routing_copy(&r, &plans_nominal(&c->pool)->route);
    worker_unlock(w);
    master_point point = mip_solve(p, &g, &(mip_settings){.start = &r}, limit, &r);
    note_proof(w, aim, p == c->held ? point.bound : -INFINITY, 1);
    if (point.is_plan) {
        double risk = routing_risk(p, &r, &c->job.asked.risk);
        trace_add(&c->history, "integer",
                  (trace_round){.cost = point.cost, .risk = risk, .phi_l = point.phi_l, .seconds = meter_used(limit)});
        worker_found(w, &r);
    }
    routing_free(&r);
}
