#include "derisk/loop.h"

#include <math.h>

static const double CAP_SLACK = 2e-8;    /* relative: solvers meet the cap only to within their tolerance */
static const double SAME_FIGURE = 1e-13; /* relative */

typedef struct {
    const master *model;
    const loop_task *task;
    loop_result result;
    features at;
    trace_round last;
} loop;

double goal_value(goal g, cost_risk point)
{
    if (!isfinite(g.cost_cap))
        return point.cost + g.theta * point.risk;
    return point.cost <= g.cost_cap + CAP_SLACK * fmax(1, fabs(g.cost_cap)) ? point.risk : INFINITY;
}

bool goal_prefers(goal g, cost_risk a, cost_risk b)
{
    double value_a = goal_value(g, a), value_b = goal_value(g, b);
    if (value_a != value_b)
        return value_a < value_b;
    return isfinite(g.cost_cap) ? a.cost < b.cost : a.risk < b.risk;
}

const char *loop_end_name(loop_end end)
{
    static const char *const names[] = {"converged", "early_stop", "stalled",  "round_limit",
                                        "cut_short", "infeasible", "unbounded"};
    return names[end];
}

/* The goal's value need not fall from round to round, so the best point is kept, not the last. */
static void keep_if_best(loop *run, cost_risk point, bool is_plan)
{
    const loop_task *task = run->task;
    loop_result *r = &run->result;
    if (is_plan &&
        (!isfinite(goal_value(task->aim, point)) || (task->known && !goal_prefers(task->aim, point, *task->known))))
        return;
    if (r->has_point && (is_plan == r->is_plan ? !goal_prefers(task->aim, point, r->best) : r->is_plan))
        return;
    r->has_point = true;
    r->is_plan = is_plan;
    r->best = point;
    if (run->model->keep)
        run->model->keep(run->model->self);
}

static bool bound_meets_a_plan(const loop *run)
{
    const loop_task *task = run->task;
    const cost_risk *plan = run->result.is_plan ? &run->result.best : task->known;
    if (!plan)
        return false;
    double price = isfinite(task->aim.cost_cap) ? 1 : task->aim.theta;
    return goal_value(task->aim, *plan) - run->result.bound <= price * method_tolerance(task->how, plan->risk);
}

/* Line 6 and the early stop. Returns false if the loop is to go on. */
static bool should_stop(const loop *run, master_point point, double risk, loop_end *end)
{
    const loop_task *task = run->task;
    if (bound_meets_a_plan(run))
        *end = LOOP_CONVERGED;
    else if (risk - point.phi_l <= method_tolerance(task->how, risk))
        *end = point.status == MASTER_SOLVED ? LOOP_CONVERGED : LOOP_CUT_SHORT;
    else if (task->how->stop_at > 0 && risk <= task->how->stop_at * task->nominal_risk)
        *end = LOOP_EARLY_STOP;
    else
        return false;
    return true;
}

static bool same_figure(double a, double b)
{
    return fabs(a - b) <= SAME_FIGURE * fabs(a);
}

static bool is_repeat(trace_round now, trace_round last)
{
    return now.cuts == 0 && same_figure(now.cost, last.cost) && same_figure(now.risk, last.risk) &&
           same_figure(now.phi_l, last.phi_l);
}

static void record(loop *run, trace_round round)
{
    run->last = round;
    run->result.rounds++;
    run->result.cuts += round.cuts;
    if (run->task->history)
        trace_add(run->task->history, run->task->phase, round);
    if (run->task->on_round)
        run->task->on_round(run->task->context, &run->result);
}

static loop_end end_without_point(master_status status)
{
    return status == MASTER_INFEASIBLE ? LOOP_INFEASIBLE : status == MASTER_UNBOUNDED ? LOOP_UNBOUNDED : LOOP_CUT_SHORT;
}

/* Lines 4 to 9: solve, evaluate, test, separate. Returns false once the loop has ended. */
static bool play_round(loop *run, cut_pool *pool, meter *limit)
{
    const loop_task *task = run->task;
    double start = meter_used(limit);
    master_point point = run->model->solve(run->model->self, task->aim, pool, limit);
    if (point.status != MASTER_SOLVED && point.status != MASTER_STOPPED) {
        run->result.end = end_without_point(point.status);
        return false;
    }
    run->result.bound = fmax(run->result.bound, point.bound);

    run->at.count = 0;
    run->model->expose(run->model->self, &run->at);
    trace_round round = {.cost = point.cost, .risk = measure_value(task->risk, &run->at), .phi_l = point.phi_l};
    keep_if_best(run, (cost_risk){round.cost, round.risk}, point.is_plan);

    bool stop = should_stop(run, point, round.risk, &run->result.end);
    if (!stop) {
        separation added = separate(task->risk, task->how, &run->at, point.phi_l, pool, limit);
        round.cuts = added.cuts;
        round.fell_back = added.fell_back;
        stop = run->result.rounds > 0 && is_repeat(round, run->last);
        run->result.end = !stop ? LOOP_ROUND_LIMIT : point.status == MASTER_SOLVED ? LOOP_STALLED : LOOP_CUT_SHORT;
    }
    round.seconds = meter_used(limit) - start;
    record(run, round);
    return !stop;
}

loop_result loop_run(const master *model, const loop_task *task, cut_pool *pool, meter *limit)
{
    loop run = {.model = model, .task = task, .result = {.bound = -INFINITY, .end = LOOP_ROUND_LIMIT}};
    while (run.result.rounds < task->how->most_rounds) {
        if (meter_expired(limit)) {
            run.result.end = LOOP_CUT_SHORT;
            break;
        }
        if (!play_round(&run, pool, limit))
            break;
    }
    features_free(&run.at);
    return run.result;
}
