#include "common/pursuit.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

#define SAME_RISK 2e-7                     /* relative */
#define SAME_COST 1e-6                     /* relative: a smaller saving is the solvers' tolerance at work */
static const double INTEGER_SHARE = 0.34;  /* of the time left, for one integer solve: more rounds may have to follow */
static const double SHORTEST_INTEGER = 2;  /* seconds; below that, Cbc spends its time on starting up */
static const double WORK_PER_VALUE = 1e-7; /* checking a solution and finding its features */

typedef struct {
    study *s;
    const pursuit *plan;
    solution point;
    features at;
} adapter;

void solution_set(const study *s, solution *to, solution from)
{
    double *x = COPY(from.x, s->about.size);
    free(to->x);
    *to = (solution){from.at, x};
}

bool is_cheaper(double cost, double than)
{
    return is_clearly_below(cost, than, SAME_COST);
}

static void *copy_vector(void *size, const void *x)
{
    return memory_copy(x, (size_t)(*(int *)size), sizeof(double));
}

const pool_rules VECTOR_RULES = {copy_vector, free, .cost_noise = SAME_COST, .risk_noise = SAME_RISK};

void found_start(study *s)
{
    s->found = (solution_pool){.rules = &VECTOR_RULES, .context = &s->about.size};
    found_offer(s, s->nominal);
}

void found_offer(study *s, solution candidate)
{
    pool_offer(&s->found, (pool_entry){.at = candidate.at, .solution = candidate.x});
    if (s->found.entries->at.cost < s->nominal.at.cost)
        solution_set(s, &s->nominal, candidate);
}

solution found_best(const study *s, goal aim)
{
    const pool_entry *best = pool_best(&s->found, aim);
    return (solution){best->at, best->solution};
}

bool features_at(const study *s, const double *x, features *at, double *risk, meter *limit)
{
    at->count = 0;
    bool settled = s->kind->expose(s->self, x, at, limit);
    *risk = measure_value(&s->asked.risk, at);
    meter_charge(limit, WORK_PER_VALUE * (s->about.size + at->count));
    return settled;
}

static master_point solve_subject(adapter *a, const cut_pool *cuts, meter *limit)
{
    study *s = a->s;
    const pursuit *p = a->plan;
    solve_request request = {p->aim, INFINITY, &s->asked.risk, cuts, p->relaxed, found_best(s, p->aim).x};
    if (p->undercut) {
        request.aim = (goal){0, INFINITY};
        request.risk_cap = p->undercut->risk;
    }
    double left = meter_left(limit);
    bool is_rationed = s->about.has_integers && !p->relaxed && !s->asked.paper_method;
    meter slice = meter_slice(limit, is_rationed ? fmax(SHORTEST_INTEGER, INTEGER_SHARE * left) : left);
    master_point point = s->kind->solve(s->self, &request, a->point.x, &slice);
    meter_join(limit, &slice);
    if (s->about.is_local)
        point.bound = -INFINITY;
    return point;
}

/* The features are found here already, as a point is a plan only once it is checked and its risk is settled. */
static master_point solve(void *self, goal aim, const cut_pool *cuts, meter *limit)
{
    (void)aim; /* the pursuit has it */
    adapter *a = self;
    const cost_risk *undercut = a->plan->undercut;
    master_point point = solve_subject(a, cuts, limit);
    if (point.status != MASTER_SOLVED && point.status != MASTER_STOPPED)
        return point;
    double cost = NAN;
    char *wrong = a->s->kind->check(a->s->self, a->point.x, &cost);
    if (!wrong)
        point.cost = cost;
    point.is_plan = !wrong;
    free(wrong);
    if (undercut && !is_cheaper(point.cost, undercut->cost))
        return (master_point){.status = point.status == MASTER_SOLVED ? MASTER_INFEASIBLE : MASTER_NO_POINT};

    a->point.at.cost = point.cost;
    if (!features_at(a->s, a->point.x, &a->at, &a->point.at.risk, limit)) {
        point.status = MASTER_STOPPED;
        point.is_plan = false;
    }
    if (point.is_plan)
        found_offer(a->s, a->point);
    if (undercut) /* the loop is to go on until the point is as safe */
        return (master_point){point.status, point.cost, undercut->risk, false, -INFINITY};
    return point;
}

static void expose(void *self, features *at)
{
    const adapter *a = self;
    for (const feature *f = a->at.items; f < a->at.items + a->at.count; f++)
        features_add(at, f->id, f->value, f->group);
}

static void show_progress(void *self, const loop_result *so_far)
{
    const adapter *a = self;
    if (!a->plan->is_traced)
        return;
    const study *s = a->s;
    cost_risk best = found_best(s, a->plan->aim).at;
    double bound = isfinite(a->plan->aim.cost_cap) ? so_far->bound : NAN;
    progress_update(s->run->progress, study_objective(s, best.cost), best.risk, isfinite(bound) ? fmax(0, bound) : NAN);
}

loop_result pursuit_run(study *s, const pursuit *p, meter *limit)
{
    adapter a = {s, p, {.x = NEW(double, s->about.size)}, {0}};
    bool is_integer = s->about.has_integers && !p->relaxed;
    method how = s->asked.how;
    if (is_integer && s->asked.paper_method)
        how.most_rounds = 1;
    cost_risk known = found_best(s, p->aim).at;
    loop_task task = {.risk = &s->asked.risk,
                      .how = &how,
                      .aim = p->aim,
                      .nominal_risk = s->nominal.at.risk,
                      .known = p->undercut ? NULL : &known,
                      .history = p->is_traced ? &s->history : NULL,
                      .phase = is_integer          ? "integer"
                               : s->about.is_local ? "local"
                                                   : "lp",
                      .on_round = show_progress,
                      .context = &a};
    loop_result result = loop_run(&(master){&a, solve, expose, NULL}, &task, s->cuts, limit);
    risk_floor_note(&s->floor, p->aim, result.bound);
    if (!p->is_traced)
        s->other_rounds += result.rounds;
    free(a.point.x);
    features_free(&a.at);
    return result;
}
