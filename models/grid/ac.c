#include "grid/ac.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "common/epigraph.h"
#include "common/pursuit.h"
#include "grid/ac_model.h"
#include "grid/check.h"
#include "grid/point.h"

static const double RISK_GAP = 1e-4; /* relative; a round is a whole Ipopt solve, and local in any case */
/* Under a cap, 1% of the cost is spent only if it buys 1% / this of the risk. With no price on cost at all, an interior
 * point method would spend half of whatever the least risk leaves over. */
static const double RISK_BEFORE_COST = 100;
static const double CAP_MARGIN = 1e-8; /* relative; Ipopt may overstep a row by its tolerance */
enum { MOST_ROUNDS = 20 };

typedef struct {
    const grid *g;
    const measure *risk;
    ac_model model;
    cost_risk nominal;
    double *columns;     /* of the model: where the next solve starts */
    double *last;        /* an AC point */
    solution_pool found; /* of such points */
} ac_master;

/* The cuts in the rows that the DC master has for them, but with each branch's heat itself in place of its tangents.
 * Phi_L is the first new column. */
static void add_cuts(const ac_master *m, nlp *to, const cut_pool *cuts)
{
    sparse_model linear = {0};
    epigraph risk = {.phi_l = sparse_add_column(&linear, 0, INFINITY, 0, false)};
    epigraph_load(&risk, &linear, m->risk, cuts);
    int first_column = to->column_count;
    epigraph_append(&linear, to);
    for (int i = 0; i < risk.named_count; i++) {
        int branch = (int)risk.named[i].id, flow = m->model.flows + 4 * branch, row = nlp_add_row(to, -INFINITY, 0);
        nlp_add_product(to, row, flow, flow, branch_heat(&m->g->branches[branch], 1));
        nlp_add_linear(to, row, first_column + risk.named[i].column, -1);
    }
    epigraph_clear(&risk);
    sparse_free(&linear);
}

static void add_goal(const ac_master *m, nlp *to, int phi, goal aim)
{
    ac_add_cost(m->g, &m->model, to, NLP_OBJECTIVE, 1);
    if (!isfinite(aim.cost_cap)) {
        nlp_add_linear(to, NLP_OBJECTIVE, phi, aim.theta);
        return;
    }
    double scale = fmax(1, fabs(m->nominal.cost));
    nlp_add_linear(to, NLP_OBJECTIVE, phi, RISK_BEFORE_COST * scale / m->nominal.risk);
    int row = nlp_add_row(to, -INFINITY, 0);
    double constant = ac_add_cost(m->g, &m->model, to, row, 1 / scale);
    to->rows[row].upper = aim.cost_cap / scale - constant - CAP_MARGIN;
}

/* Solves `problem`, whose first columns are the model's, and makes the result the last point if it is feasible. */
static master_point solve_problem(ac_master *m, const nlp *problem, meter *limit)
{
    int count = m->model.rows.column_count;
    bool has_phi = problem->column_count > count;
    double *x = memory_filled(problem->column_count, m->nominal.risk);
    memcpy(x, m->columns, (size_t)count * sizeof *x);
    nlp_result result = nlp_solve(problem, x, false, limit);
    ac_to_point(m->g, &m->model, x, m->last);
    char *wrong = check_point(m->g, m->last, true);
    master_point point = {.status = wrong                                ? MASTER_NO_POINT
                                    : result.status == NLP_LOCAL_OPTIMUM ? MASTER_SOLVED
                                                                         : MASTER_STOPPED,
                          .cost = point_cost(m->g, m->last),
                          .phi_l = has_phi ? x[count] : 0,
                          .is_plan = true,
                          .bound = -INFINITY};
    if (!wrong) {
        memcpy(m->columns, x, (size_t)count * sizeof *x);
        pool_offer(&m->found, (pool_entry){{point.cost, point_risk(m->g, m->last, m->risk)}, .solution = m->last});
    }
    free(wrong);
    free(x);
    return point;
}

static master_point solve(void *self, goal aim, const cut_pool *cuts, meter *limit)
{
    ac_master *m = self;
    nlp problem = nlp_copy(&m->model.rows);
    int phi = problem.column_count;
    add_cuts(m, &problem, cuts);
    add_goal(m, &problem, phi, aim);
    master_point point = solve_problem(m, &problem, limit);
    nlp_free(&problem);
    return point;
}

static void expose(void *self, features *at)
{
    const ac_master *m = self;
    point_expose(m->g, m->last, at);
}

static bool solve_nominal(ac_master *m, meter *limit)
{
    nlp problem = nlp_copy(&m->model.rows);
    ac_add_cost(m->g, &m->model, &problem, NLP_OBJECTIVE, 1);
    ac_flat_start(m->g, &m->model, m->columns);
    master_point point = solve_problem(m, &problem, limit);
    nlp_free(&problem);
    return point.status == MASTER_SOLVED;
}

/* A better local optimum may turn up, and a budget is measured from that. */
static goal goal_of(const ac_master *m, const ac_task *task)
{
    double cheapest = m->found.entries->at.cost;
    return (goal){task->theta, isnan(task->budget) ? INFINITY : cheapest + task->budget * fabs(cheapest)};
}

static loop_result run_loop(ac_master *m, const ac_task *task, cut_pool *cuts, meter *limit)
{
    method how = *task->how;
    how.relative_gap = fmax(how.relative_gap, RISK_GAP);
    how.most_rounds = how.most_rounds < MOST_ROUNDS ? how.most_rounds : MOST_ROUNDS;
    /* Losses and reactive power heat other branches than in DC. Cuts at the nominal point spare a round. */
    features at = {0};
    expose(m, &at);
    separate(task->risk, &how, &at, m->nominal.risk / 4, cuts, limit);
    features_free(&at);
    loop_task job = {.risk = task->risk,
                     .how = &how,
                     .aim = goal_of(m, task),
                     .nominal_risk = m->nominal.risk,
                     .known = &m->nominal};
    return loop_run(&(master){m, solve, expose, NULL}, &job, cuts, limit);
}

ac_result ac_derisk(const grid *g, const ac_task *task, cut_pool *cuts, meter *limit)
{
    int size = point_layout_of(g).size;
    ac_master m = {.g = g, .risk = task->risk, .model = ac_model_of(g), .last = NEW(double, size)};
    m.found = (solution_pool){.rules = &VECTOR_RULES, .context = &size};
    m.columns = NEW(double, m.model.rows.column_count);
    ac_result result = {.status = AC_DONE};
    if (solve_nominal(&m, limit)) {
        m.nominal = m.found.entries->at;
        if (m.nominal.risk > 0 && (task->budget > 0 || task->theta > 0)) {
            loop_result done = run_loop(&m, task, cuts, limit);
            result.rounds = done.rounds;
            if (done.end == LOOP_CUT_SHORT || done.end == LOOP_ROUND_LIMIT)
                result.status = AC_CUT_SHORT;
        }
        result.nominal = memory_copy(m.found.entries->solution, (size_t)size, sizeof(double));
        result.derisked = memory_copy(pool_best(&m.found, goal_of(&m, task))->solution, (size_t)size, sizeof(double));
    } else {
        result.status = meter_expired(limit) ? AC_NO_TIME : AC_NO_POINT;
    }
    nlp_free(&m.model.rows);
    free(m.columns);
    free(m.last);
    pool_free(&m.found);
    return result;
}
