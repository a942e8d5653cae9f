#include "common/tangents.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/memory.h"
#include "common/epigraph.h"
#include "common/store.h"
#include "solver/milp.h"

enum { MOST_REFINEMENTS = 200 };
static const double LP_TOLERANCE = 1e-9, LOOSE_TOLERANCE = 1e-7; /* risk may be small, and theta large */
static const double BELOW = 1e-10;                               /* relative: less is not worth a tangent */
static const double LARGEST_PRICE = 1e7;                         /* beyond it the objective is scaled down for Clp */
static const double NEARLY_WHOLE = 1e-6;
static const char BASIS_FILE[] = "basis.bin";

struct tangent_master {
    tangent_problem problem;
    sparse_model model; /* as Cbc gets it */
    lp *relaxed;        /* the same in Clp, with its basis, as of the last update_lp */
    int sent_rows, sent_columns, sent_entries;
    epigraph risk;
    bool has_integers, is_warm;
    bool new_rows, new_costs; /* since Clp's last solve */
    int cap_row;              /* -1 until a goal needs it */
    double cost_weight;       /* of the cost in the objective */
    double *last;             /* the last point, by column of the master; NULL before there is one */
    int last_room;
};

void affine_add(affine *f, int column, double value)
{
    *APPEND(f->terms, f->count, f->room) = (sparse_entry){0, column, value};
}

static double affine_at(const affine *f, const double *x)
{
    double value = f->constant;
    for (int k = 0; k < f->count; k++)
        value += f->terms[k].value * x[f->terms[k].column];
    return value;
}

/* Clp takes what has been added since the last time, and every bound and cost. */
static void update_lp(tangent_master *m)
{
    const sparse_model *from = &m->model;
    m->new_rows |= m->sent_rows < from->row_count;
    for (; m->sent_columns < from->column_count; m->sent_columns++)
        lp_add_column(m->relaxed, 0, 0, 0);
    for (; m->sent_rows < from->row_count; m->sent_rows++)
        lp_add_row(m->relaxed, 0, 0);
    for (const sparse_entry *e = from->entries + m->sent_entries; m->sent_entries < from->entry_count;
         e++, m->sent_entries++)
        lp_add_entry(m->relaxed, e->row, e->column, e->value);
    for (int j = 0; j < from->column_count; j++) {
        lp_set_column_bounds(m->relaxed, j, from->columns[j].lower, from->columns[j].upper);
        lp_set_cost(m->relaxed, j, from->columns[j].cost);
    }
    for (int i = 0; i < from->row_count; i++)
        lp_set_row_bounds(m->relaxed, i, from->rows[i].lower, from->rows[i].upper);
}

tangent_master *tangents_create(const tangent_problem *problem)
{
    tangent_master *m = NEW(tangent_master, 1);
    *m = (tangent_master){.problem = *problem, .relaxed = lp_create(NULL), .cap_row = -1};
    sparse_copy(&m->model, problem->base);
    m->risk.phi_l = sparse_add_column(&m->model, 0, INFINITY, 0, false);
    update_lp(m);
    m->new_rows = false;
    for (int j = 0; j < problem->base->column_count; j++)
        m->has_integers |= problem->base->columns[j].integer;
    return m;
}

void tangents_free(tangent_master *m)
{
    if (!m)
        return;
    sparse_free(&m->model);
    lp_free(m->relaxed);
    epigraph_clear(&m->risk);
    free(m->last);
    free(m);
}

static size_t basis_size(const tangent_master *m)
{
    return (size_t)m->model.column_count + (size_t)m->model.row_count;
}

bool tangents_save_basis(const tangent_master *m, const stage_context *run)
{
    const unsigned char *basis = lp_basis(m->relaxed);
    char *path = stage_file(run, STAGE_NOMINAL, BASIS_FILE);
    bool ok = !basis || file_write(path, (const char *)basis, basis_size(m), run->log);
    free(path);
    return ok;
}

/* A basis of another size belongs to a model that `refine` has added rows to. */
void tangents_load_basis(tangent_master *m, const stage_context *run)
{
    faults unheard = {0};
    size_t size = 0;
    char *path = stage_file(run, STAGE_NOMINAL, BASIS_FILE), *basis = file_read(path, basis_size(m), &size, &unheard);
    m->is_warm = basis && size == basis_size(m);
    if (m->is_warm)
        lp_set_basis(m->relaxed, (const unsigned char *)basis);
    faults_free(&unheard);
    free(basis);
    free(path);
}

/* Drops the cap, and the rows that use Phi_L or a later column. What `refine` has required stays. */
static void drop_risk_rows(tangent_master *m)
{
    sparse_model *model = &m->model;
    int *place = NEW(int, model->row_count), *gone = NEW(int, model->row_count), kept = 0, dropped = 0, entries = 0;
    for (const sparse_entry *e = model->entries; e < model->entries + model->entry_count; e++)
        place[e->row] |= e->column >= m->risk.phi_l;
    for (int i = 0; i < model->row_count; i++) {
        place[i] = place[i] || i == m->cap_row ? -1 : kept;
        if (place[i] < 0)
            gone[dropped++] = i;
        else
            model->rows[kept++] = model->rows[i];
    }
    for (const sparse_entry *e = model->entries; e < model->entries + model->entry_count; e++)
        if (place[e->row] >= 0)
            model->entries[entries++] = (sparse_entry){place[e->row], e->column, e->value};
    m->sent_rows = model->row_count = kept;
    m->sent_entries = model->entry_count = entries;
    if (dropped)
        lp_delete_rows(m->relaxed, gone, dropped);
    free(place);
    free(gone);
}

void tangents_forget_cuts(tangent_master *m)
{
    update_lp(m);
    drop_risk_rows(m);
    int kept = m->risk.phi_l + 1, dropped = m->model.column_count - kept, *gone = NEW(int, dropped);
    for (int j = 0; j < dropped; j++)
        gone[j] = kept + j;
    if (dropped)
        lp_delete_columns(m->relaxed, gone, dropped);
    free(gone);
    m->sent_columns = m->model.column_count = kept;
    epigraph_clear(&m->risk);
    free(m->last);
    m->last = NULL;
    m->last_room = 0;
    m->cap_row = -1;
}

int tangents_require(tangent_master *m, const affine *f)
{
    int row = sparse_add_row(&m->model, f->constant, INFINITY);
    for (int k = 0; k < f->count; k++)
        sparse_add_entry(&m->model, row, f->terms[k].column, -f->terms[k].value);
    return row;
}

static void remember(tangent_master *m, const double *values, int n)
{
    RESERVE(m->last, m->last_room, m->model.column_count);
    memcpy(m->last, values, (size_t)n * sizeof *values);
}

/* Marks the features of each cut that the last point breaks, once its features take their true values. */
static bool *in_broken_cuts(const tangent_master *m, const cut_pool *cuts, const double *values)
{
    bool *marked = NEW(bool, m->risk.named_count);
    for (int k = 0; k < m->risk.loaded; k++) {
        const cut *c = cut_pool_get(cuts, k);
        double sum = epigraph_cut_value(&m->risk, c, values);
        for (int i = 0; sum > m->last[m->risk.phi_l] * (1 + BELOW) && i < c->count; i++)
            marked[epigraph_find(&m->risk, c->ids[i])] = true;
    }
    return marked;
}

static void add_tangents(tangent_master *m, const cut_pool *cuts)
{
    int n = m->risk.named_count;
    affine *below = NEW(affine, n);
    double *values = NEW(double, n);
    RESERVE(m->last, m->last_room, m->model.column_count);
    for (int i = 0; i < n; i++) {
        m->problem.tangent(m->problem.self, m->risk.named[i].id, m->last, &below[i]);
        values[i] = fmax(0, affine_at(&below[i], m->last));
    }
    bool *matters = in_broken_cuts(m, cuts, values);
    for (int i = 0; i < n; i++) {
        int q = m->risk.named[i].column;
        if (matters[i] && values[i] > m->last[q] * (1 + BELOW))
            sparse_add_entry(&m->model, tangents_require(m, &below[i]), q, 1);
        free(below[i].terms);
    }
    free(matters);
    free(values);
    free(below);
}

static bool change(double *field, double value)
{
    bool differs = *field != value;
    *field = value;
    return differs;
}

static void set_cap(tangent_master *m, double cap)
{
    const sparse_model *base = m->problem.base;
    if (m->cap_row < 0 && isfinite(cap)) {
        m->cap_row = sparse_add_row(&m->model, -INFINITY, INFINITY);
        for (int j = 0; j < base->column_count; j++)
            sparse_add_entry(&m->model, m->cap_row, j, -base->columns[j].cost);
    }
    if (m->cap_row >= 0)
        m->new_rows |= change(&m->model.rows[m->cap_row].lower, -cap);
}

static bool ignores_cost(goal aim)
{
    return isfinite(aim.cost_cap) && aim.theta == 0;
}

static void set_goal(tangent_master *m, const solve_request *request)
{
    const sparse_model *base = m->problem.base;
    goal aim = request->aim;
    m->cost_weight = ignores_cost(aim) ? 0 : aim.theta > LARGEST_PRICE ? LARGEST_PRICE / aim.theta : 1;
    for (int j = 0; j < base->column_count; j++)
        m->new_costs |= change(&m->model.columns[j].cost, m->cost_weight * base->columns[j].cost);
    m->new_costs |= change(&m->model.columns[m->risk.phi_l].cost, ignores_cost(aim) ? 1 : m->cost_weight * aim.theta);
    m->new_rows |= change(&m->model.columns[m->risk.phi_l].upper, request->risk_cap);
    set_cap(m, aim.cost_cap);
}

/* From a bound on the solvers' objective to one on the goal's. Under a cap, cost + theta Phi_L >= V gives
 * Phi_L >= (V - cap) / theta. */
static double goal_bound(const tangent_master *m, goal aim, double bound)
{
    if (ignores_cost(aim))
        return bound;
    double weighted = bound / m->cost_weight;
    return isfinite(aim.cost_cap) ? (weighted - aim.cost_cap) / aim.theta : weighted;
}

static lp_status solve_lp(tangent_master *m, meter *limit)
{
    lp *relaxed = m->relaxed;
    lp_method how = !m->is_warm ? m->problem.first_method : m->new_costs && !m->new_rows ? LP_PRIMAL : LP_DUAL;
    lp_set_tolerance(relaxed, m->is_warm ? LP_TOLERANCE : LOOSE_TOLERANCE);
    lp_status status = lp_solve(relaxed, how, limit);
    if (m->is_warm && status != LP_OPTIMAL && status != LP_STOPPED) {
        lp_set_tolerance(relaxed, LOOSE_TOLERANCE);
        status = lp_solve(relaxed, LP_PRIMAL, limit);
    }
    m->is_warm = true;
    m->new_rows = m->new_costs = false;
    return status;
}

static master_point solve_relaxed(tangent_master *m, meter *limit)
{
    master_point point = {.status = MASTER_NO_POINT, .bound = -INFINITY};
    update_lp(m);
    lp_status status = solve_lp(m, limit);
    if (status == LP_OPTIMAL) {
        point.status = MASTER_SOLVED;
        point.bound = lp_objective(m->relaxed);
        remember(m, lp_values(m->relaxed), m->model.column_count);
    } else if (status == LP_INFEASIBLE || status == LP_UNBOUNDED) {
        point.status = status == LP_INFEASIBLE ? MASTER_INFEASIBLE : MASTER_UNBOUNDED;
    }
    return point;
}

/* The best point of this master with the integers of `start`, or NULL. The caller frees. */
static double *complete_start(tangent_master *m, const double *start, meter *limit)
{
    const sparse_model *base = m->problem.base;
    lp *relaxed = m->relaxed;
    update_lp(m);
    for (int j = 0; j < base->column_count; j++)
        if (base->columns[j].integer)
            lp_set_column_bounds(relaxed, j, round(start[j]), round(start[j]));
    m->new_rows = true;
    double *values = solve_lp(m, limit) == LP_OPTIMAL ? COPY(lp_values(relaxed), m->model.column_count) : NULL;
    m->new_rows = true; /* the next update frees the integers again */
    return values;
}

static master_point solve_integer(tangent_master *m, const double *start, meter *limit)
{
    static const master_status statuses[] = {
        [MILP_OPTIMAL] = MASTER_SOLVED,   [MILP_STOPPED] = MASTER_STOPPED,       [MILP_NO_POINT] = MASTER_NO_POINT,
        [MILP_CUT_OFF] = MASTER_NO_POINT, [MILP_INFEASIBLE] = MASTER_INFEASIBLE, [MILP_UNBOUNDED] = MASTER_UNBOUNDED};
    double *completed = start ? complete_start(m, start, limit) : NULL;
    /* By default Cbc looks only for points that are better by 1e-5, which is much where risk is small. */
    const char *const parameters[] = {"increment", "1e-9", NULL};
    milp_settings settings = {.start = completed, .parameters = start ? parameters : NULL};
    milp_result result = milp_solve(&m->model, &settings, limit);
    if (result.values)
        remember(m, result.values, m->model.column_count);
    free(result.values);
    free(completed);
    return (master_point){.status = statuses[result.status], .bound = result.bound};
}

master_point tangents_solve(tangent_master *m, const solve_request *request, double *x, meter *limit)
{
    const tangent_problem *p = &m->problem;
    bool is_integer = m->has_integers && !request->relaxed;
    epigraph_load(&m->risk, &m->model, request->risk, request->cuts);
    if (!m->last && request->start)
        remember(m, request->start, p->base->column_count);
    if (m->last)
        add_tangents(m, request->cuts);
    set_goal(m, request);

    master_point point;
    int refinements = 0;
    do {
        point = is_integer ? solve_integer(m, request->start, limit) : solve_relaxed(m, limit);
        if (point.status != MASTER_SOLVED && point.status != MASTER_STOPPED)
            return (master_point){.status = point.status, .bound = -INFINITY};
    } while (p->refine && p->refine(p->self, m->last, m) > 0 && ++refinements < MOST_REFINEMENTS);

    memcpy(x, m->last, (size_t)p->base->column_count * sizeof *x);
    for (int j = 0; j < p->base->column_count; j++) /* a relaxation's point may pass as a solution */
        if (p->base->columns[j].integer && fabs(x[j] - round(x[j])) <= NEARLY_WHOLE)
            x[j] = round(x[j]);
    point.cost = sparse_objective(p->base, x);
    point.phi_l = m->last[m->risk.phi_l];
    point.is_plan = is_integer || !m->has_integers;
    point.bound = goal_bound(m, request->aim, point.bound);
    return point;
}
