#include "logistics/solve/state.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/mip/mip.h"
#include "logistics/solve/store.h"

/* With more departures than these, setting the solvers up would take the time that they need. */
#define FEW_DEPARTURES 4e5
#define DEPARTURES_PER_SECOND 2e4
#define SOLVER_NOISE 1e-7 /* relative */
#define SMALL_MODEL 20000 /* cargo columns: Cbc proves public benchmarks of this size within seconds */

reduction *state_reduce(const job *j)
{
    const plan *given[MOST_GIVEN_PLANS];
    for (int i = 0; i < j->given_count; i++)
        given[i] = &j->given[i].rows;
    return reduction_create(j->data, fmax(FEW_DEPARTURES, DEPARTURES_PER_SECOND * job_length(j)), given,
                            j->given_count);
}

bool state_open(solver_state *c, const stage_context *run, stage now)
{
    *c = (solver_state){0};
    if (!job_open(&c->job, run))
        return false;
    c->reduced = state_reduce(&c->job);
    c->p = problem_create(&c->reduced->data, c->job.exposure);
    c->unreachable_penalty = c->reduced->is_exact ? problem_drop_unreachable(c->p) : 0;
    plans_start(&c->pool, &c->job, c->reduced, c->p, &c->done);
    c->cuts = cut_pool_create();
    if (now <= STAGE_NOMINAL || store_load(c, now - 1))
        return true;
    state_close(c);
    return false;
}

void state_close(solver_state *c)
{
    stress_free(&c->seen);
    trace_free(&c->history);
    cut_pool_free(c->cuts);
    risk_floor_free(&c->floor);
    plans_free(&c->pool);
    routing_free(&c->relaxed);
    problem_free(c->guarded);
    problem_free(c->held);
    problem_free(c->p);
    reduction_free(c->reduced);
    job_close(&c->job);
}

double state_fixed_cost(const solver_state *c)
{
    return c->job.sunk + c->unreachable_penalty;
}

void state_hold(solver_state *c)
{
    const pooled *nominal = plans_nominal(&c->pool);
    double *delivered = NEW(double, c->p->data->demand_count);
    routing_delivered(c->p, &nominal->route, delivered);
    c->held = problem_holding(c->p, delivered);
    risk_floor_add(&c->floor, (risk_line){0, c->cost_bound - nominal->price.shortfall_penalty, INFINITY});
    free(delivered);
}

static guard nominal_guard(const solver_state *c)
{
    guard g = c->job.guard;
    memcpy(g.most, plans_nominal(&c->pool)->score.guarded, sizeof g.most);
    g.late_penalty = c->job.asked.kind == ASK_BUDGET ? plans_nominal(&c->pool)->price.late_penalty : 0;
    return g;
}

void state_guard(solver_state *c)
{
    guard g = nominal_guard(c);
    problem_free(c->guarded);
    c->guarded = guard_is_set(&g) ? problem_guarded(c->held, g) : NULL;
}

bool state_guard_has_moved(const solver_state *c)
{
    guard now = nominal_guard(c), before = state_problem(c)->guard;
    bool moved = !same_figure(now.late_penalty, before.late_penalty);
    for (int i = 0; i < GUARD_KINDS; i++)
        moved |= now.most[i] != before.most[i];
    return moved;
}

const problem *state_problem(const solver_state *c)
{
    return c->guarded ? c->guarded : c->held ? c->held : c->p;
}

double state_budget_base(const solver_state *c)
{
    return plans_nominal(&c->pool)->price.money + (c->job.replan ? c->job.replan->sunk_money : 0);
}

goal state_goal(const solver_state *c)
{
    cost_risk nominal = plans_nominal(&c->pool)->at;
    nominal.risk = c->pool.struck_count ? plans_cheapest(&c->pool)->score.risk : nominal.risk;
    return ask_goal(&c->job.asked, nominal, state_budget_base(c));
}

goal state_budget_goal(const solver_state *c, double budget)
{
    return (goal){0, plans_nominal(&c->pool)->at.cost + budget * state_budget_base(c)};
}

bool state_has_proven(const solver_state *c, goal g)
{
    return !c->job.by_harm && risk_floor_proves(&c->floor, g, plans_best(&c->pool, g)->at);
}

bool state_has_enough(const solver_state *c)
{
    if (c->job.by_harm)
        return c->job.asked.how.stop_at > 0 &&
               plans_safest(&c->pool, c->job.asked.kind == ASK_BUDGET ? c->job.asked.budget : NAN, state_goal(c).theta)
                       ->score.risk <= c->job.asked.how.stop_at * plans_cheapest(&c->pool)->score.risk;
    return plans_best(&c->pool, state_goal(c))->at.risk <= c->job.asked.how.stop_at * plans_nominal(&c->pool)->at.risk;
}

bool state_is_small(const solver_state *c)
{
    mip_goal g = mip_least_cost();
    return mip_size(c->p, &g) <= SMALL_MODEL;
}

bool state_hours_bind(const solver_state *c)
{
    const pooled *nominal = plans_nominal(&c->pool);
    return nominal && hours_bind(c->p, &nominal->route);
}

bool state_prefers_tours(const solver_state *c)
{
    return tours_lead(c->p->data) || state_hours_bind(c);
}

double before_reflow(double lp_length, const meter *limit)
{
    double left = meter_left(limit);
    return fmin(0.97 * left, fmax(0.75 * left, left - 0.7 * lp_length));
}

void effort_note_cbc(effort *done, cost_risk before, cost_risk after)
{
    bool safer = is_clearly_below(after.risk, before.risk, SOLVER_NOISE);
    bool cheaper = is_clearly_below(after.cost, before.cost, SOLVER_NOISE);
    done->cbc_improvements += safer || cheaper;
    done->cbc_risk_gain += safer ? before.risk - after.risk : 0;
    done->cbc_gain += cheaper ? before.cost - after.cost : 0;
}

void state_report(const solver_state *c)
{
    progress *line = c->job.run->progress;
    double sunk = state_fixed_cost(c);
    if (!c->held) {
        const pooled *best = plans_nominal(&c->pool);
        progress_update(line, best ? best->price.cost + sunk : NAN, best ? best->at.risk : NAN, c->cost_bound + sunk);
        return;
    }
    goal g = state_goal(c);
    const pooled *best = plans_best(&c->pool, g);
    progress_update(line, best->price.cost + sunk, best->at.risk,
                    risk_floor_at(&c->floor, isinf(g.cost_cap) ? best->at.cost : g.cost_cap));
}
