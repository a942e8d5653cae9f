#include "quadratic/local_master.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "common/epigraph.h"
#include "linear/check.h"

enum { FRESH_STARTS = 8, MOST_STARTS = 1000 };
static const double NOMINAL_SHARE = 0.25; /* of the time, for further starts once there is a point */
static const double SAME_COST = 1e-7;     /* relative: Ipopt's own accuracy */
static const double NEW_SCENARIO = 1e-9;  /* relative: by how much one must beat those in the master */
static const double OPEN_RANGE = 10;      /* how far a random start strays where there is no bound */

/* The row  feature >= terms + constant. */
typedef struct {
    feature_id id;
    polynomial terms;
    double constant;
} scenario;

/* Columns: the model's variables, Phi_L, then one for each named feature. */
struct local_master {
    const instance *in;
    int n;
    rng random;
    epigraph risk;
    sparse_model cut_rows; /* over the columns from Phi_L on */
    scenario *scenarios;
    int scenario_count, scenario_room;
    double *last; /* the point of the last solve, or NULL */
};

local_master *local_master_create(const instance *in, uint64_t seed)
{
    local_master *m = NEW(local_master, 1);
    *m = (local_master){.in = in, .n = in->p->variable_count, .random = {seed}};
    sparse_add_column(&m->cut_rows, 0, INFINITY, 0, false);
    return m;
}

void local_master_forget_cuts(local_master *m)
{
    for (int k = 0; k < m->scenario_count; k++)
        free(m->scenarios[k].terms.terms);
    m->scenario_count = m->cut_rows.row_count = m->cut_rows.entry_count = 0;
    m->cut_rows.column_count = 1;
    epigraph_clear(&m->risk);
}

void local_master_free(local_master *m)
{
    if (!m)
        return;
    local_master_forget_cuts(m);
    sparse_free(&m->cut_rows);
    free(m->scenarios);
    free(m->last);
    free(m);
}

/* The named features at x, as far as the master knows them. The caller frees. */
static double *known_values(const local_master *m, const double *x)
{
    double *values = NEW(double, m->risk.named_count);
    for (int k = 0; k < m->scenario_count; k++) {
        const scenario *s = &m->scenarios[k];
        int f = epigraph_find(&m->risk, s->id);
        values[f] = fmax(values[f], s->constant + polynomial_value(&s->terms, x));
    }
    return values;
}

static void learn_scenarios(local_master *m, const double *x)
{
    double *known = known_values(m, x);
    for (int f = 0; f < m->risk.named_count; f++) {
        if (hazard_value(&m->in->risk, (int)m->risk.named[f].id, x) <= known[f] * (1 + NEW_SCENARIO))
            continue;
        scenario s = {.id = m->risk.named[f].id};
        s.constant = hazard_scenario(&m->in->risk, (int)m->risk.named[f].id, x, &s.terms);
        *APPEND(m->scenarios, m->scenario_count, m->scenario_room) = s;
    }
    free(known);
}

/* x with the least Phi_L and features that the master allows there. The caller frees. */
static double *completed(const local_master *m, const cut_pool *cuts, const double *x)
{
    double *all = NEW(double, m->n + 1 + m->risk.named_count), *values = known_values(m, x);
    memcpy(all, x, (size_t)m->n * sizeof *x);
    for (int i = 0; i < m->risk.loaded; i++)
        all[m->n] = fmax(all[m->n], epigraph_cut_value(&m->risk, cut_pool_get(cuts, i), values));
    for (int f = 0; f < m->risk.named_count; f++)
        all[m->n + m->risk.named[f].column] = values[f];
    free(values);
    return all;
}

static void add_terms(nlp *model, int row, const polynomial *sum, double factor)
{
    for (int k = 0; k < sum->count; k++) {
        monomial t = sum->terms[k];
        nlp_add_product(model, row, t.first, t.second == NO_VARIABLE ? NLP_LINEAR : t.second, factor * t.coefficient);
    }
}

static void state_goal(const local_master *m, goal aim, nlp *model)
{
    const program *p = m->in->p;
    double sign = p->maximise ? -1 : 1;
    if (!isfinite(aim.cost_cap)) {
        add_terms(model, NLP_OBJECTIVE, &p->objective, sign);
        nlp_add_linear(model, NLP_OBJECTIVE, m->n, aim.theta);
        return;
    }
    add_terms(model, nlp_add_row(model, -INFINITY, aim.cost_cap), &p->objective, sign);
    nlp_add_linear(model, NLP_OBJECTIVE, m->n, 1);
}

static void state_scenarios(const local_master *m, nlp *model)
{
    for (int k = 0; k < m->scenario_count; k++) {
        const scenario *s = &m->scenarios[k];
        int row = nlp_add_row(model, -INFINITY, -s->constant);
        add_terms(model, row, &s->terms, 1);
        nlp_add_linear(model, row, m->n + m->risk.named[epigraph_find(&m->risk, s->id)].column, -1);
    }
}

static nlp state_master(const local_master *m, const solve_request *request)
{
    const program *p = m->in->p;
    nlp model = {0};
    for (int j = 0; j < m->n; j++)
        nlp_add_column(&model, p->variables[j].lower, p->variables[j].upper);
    epigraph_append(&m->cut_rows, &model);
    /* The barrier would push a Phi_L that nothing holds down to infinity. */
    bool is_free = !isfinite(request->aim.cost_cap) && request->aim.theta == 0;
    model.columns[m->n].upper = is_free && !m->risk.named_count ? 0 : request->risk_cap;
    for (int i = 0; i < p->row_count; i++)
        add_terms(&model, nlp_add_row(&model, p->rows[i].lower, p->rows[i].upper), &p->rows[i].sum, 1);
    state_goal(m, request->aim, &model);
    state_scenarios(m, &model);
    return model;
}

static bool is_feasible(const local_master *m, const double *x)
{
    char *breach = program_check(m->in->p, x);
    bool ok = !breach;
    free(breach);
    return ok;
}

static master_point point_at(const local_master *m, const cut_pool *cuts, const double *x, master_status status)
{
    double *all = completed(m, cuts, x), phi_l = all[m->n];
    free(all);
    return (master_point){status, instance_cost(m->in, x), phi_l, true, -INFINITY};
}

/* One run of Ipopt, from x to x. */
static master_point descend(const local_master *m, const solve_request *request, bool is_near, double *x, meter *limit)
{
    nlp model = state_master(m, request);
    double *all = completed(m, request->cuts, x);
    nlp_status status = nlp_solve(&model, all, is_near, limit).status;
    memcpy(x, all, (size_t)m->n * sizeof *x);
    free(all);
    nlp_free(&model);
    if (!is_feasible(m, x))
        return (master_point){.status = MASTER_NO_POINT, .bound = -INFINITY};
    return point_at(m, request->cuts, x,
                    status == NLP_LOCAL_OPTIMUM ? MASTER_SOLVED
                    : status == NLP_DIVERGED    ? MASTER_UNBOUNDED
                                                : MASTER_STOPPED);
}

static void pick_start(local_master *m, int attempt, double *x)
{
    for (int j = 0; j < m->n; j++) {
        const program_variable *v = &m->in->p->variables[j];
        double centre = fmin(fmax(0, v->lower), v->upper);
        double low = isinf(v->lower) ? centre - OPEN_RANGE : v->lower;
        double high = isinf(v->upper) ? centre + OPEN_RANGE : v->upper;
        x[j] = attempt == 0 ? centre : low + rng_unit(&m->random) * (high - low);
    }
}

static bool has_point(master_point point)
{
    return point.status == MASTER_SOLVED || point.status == MASTER_STOPPED;
}

/* Of equally cheap points the first is kept, so that the user's own optimum stays the nominal solution. */
static void keep_cheaper(const local_master *m, master_point found, const double *at, master_point *best, double *x)
{
    if (!has_point(found))
        return;
    double margin = SAME_COST * fmax(1, fabs(found.cost));
    if (!has_point(*best) || found.cost < best->cost - margin) {
        *best = found;
        memcpy(x, at, (size_t)m->n * sizeof *x);
    } else if (found.status == MASTER_SOLVED && found.cost <= best->cost + margin) {
        best->status = MASTER_SOLVED;
    }
}

static master_point solve_nominal(local_master *m, const solve_request *request, double *x, meter *limit)
{
    const double *start = m->in->start;
    master_point best = {.status = MASTER_NO_POINT, .bound = -INFINITY}, found = best;
    double *trial = start ? COPY(start, m->n) : NEW(double, m->n);
    double enough = meter_used(limit) + NOMINAL_SHARE * meter_left(limit);
    if (start && is_feasible(m, start))
        keep_cheaper(m, point_at(m, NULL, start, MASTER_STOPPED), start, &best, x);
    if (start) {
        found = descend(m, request, has_point(best), trial, limit);
        keep_cheaper(m, found, trial, &best, x);
    }
    for (int attempt = 0; attempt < MOST_STARTS && found.status != MASTER_UNBOUNDED; attempt++) {
        if (has_point(best) ? start || attempt >= FRESH_STARTS || meter_used(limit) >= enough : meter_expired(limit))
            break;
        pick_start(m, attempt, trial);
        found = descend(m, request, false, trial, limit);
        keep_cheaper(m, found, trial, &best, x);
    }
    free(trial);
    return found.status == MASTER_UNBOUNDED ? found : best;
}

master_point local_master_solve(local_master *m, const solve_request *request, double *x, meter *limit)
{
    if (!request->start)
        return solve_nominal(m, request, x, limit);
    /* As under max, which keeps to one row a cut: the columns for sums of the largest would each need a start. */
    epigraph_load(&m->risk, &m->cut_rows, &(measure){.count = 1}, request->cuts);
    learn_scenarios(m, request->start);
    if (m->last)
        learn_scenarios(m, m->last);
    master_point point = {0};
    for (int attempt = 0; attempt < 2 && (attempt == 0 || point.status != MASTER_SOLVED); attempt++) {
        memcpy(x, request->start, (size_t)m->n * sizeof *x);
        point = descend(m, request, attempt == 0, x, limit);
    }
    if (has_point(point)) {
        free(m->last);
        m->last = COPY(x, m->n);
    }
    return point;
}
