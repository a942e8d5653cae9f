#include "solver/lp.h"

#include <Clp_C_Interface.h>
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "solver/coin.h"

enum { CLP_BASIC = 1, CLP_AT_UPPER = 2, CLP_AT_LOWER = 3 };
enum { CLP_METHOD_DUAL = 0, CLP_METHOD_BARRIER = 3, CLP_OPTION_INTERRUPT = 2, CLP_PERTURB = 50 };
enum { FEWEST_ITERATIONS = 25, MOST_ITERATIONS = 1 << 30 };
/* Each restart loses the pricing weights, so slices are as long as a prompt answer to a stop request allows. */
static const double longest_slice = 1.5;

struct lp {
    Clp_Simplex *clp;
    /* All bounds and costs, but only the entries that Clp has not seen yet. */
    sparse_model model;
    bool edited, unsound;
    unsigned char *kept_basis; /* from lp_clear_entries until Clp has the new entries */
    int kept_rows, kept_columns;
    double seconds_per_iteration; /* as last measured; 0 before that */
    long iterations;
};

static void empty_clp(lp *s)
{
    const int no_entries[] = {0};
    Clp_loadProblem(s->clp, 0, 0, no_entries, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
}

lp *lp_create(const sparse_model *start)
{
    lp *s = NEW(lp, 1);
    s->clp = Clp_newModel();
    Clp_setLogLevel(s->clp, 0);
    Clp_setPerturbation(s->clp, CLP_PERTURB);
    empty_clp(s);
    if (start)
        sparse_copy(&s->model, start);
    return s;
}

lp *lp_copy(const lp *s)
{
    lp *twin = lp_create(&s->model);
    int rows = Clp_numberRows(s->clp), columns = Clp_numberColumns(s->clp);
    const int *start = Clp_getVectorStarts(s->clp), *length = Clp_getVectorLengths(s->clp);
    for (int j = 0; j < columns; j++)
        for (int k = start[j]; k < start[j] + length[j]; k++)
            sparse_add_entry(&twin->model, Clp_getIndices(s->clp)[k], j, Clp_getElements(s->clp)[k]);
    twin->unsound = s->unsound;
    twin->iterations = s->iterations;
    twin->kept_rows = s->kept_basis ? s->kept_rows : rows;
    twin->kept_columns = s->kept_basis ? s->kept_columns : columns;
    const unsigned char *basis = s->kept_basis ? s->kept_basis : Clp_statusArray(s->clp);
    twin->kept_basis = basis ? COPY(basis, twin->kept_rows + twin->kept_columns) : NULL;
    return twin;
}

void lp_free(lp *s)
{
    if (!s)
        return;
    Clp_deleteModel(s->clp);
    sparse_free(&s->model);
    free(s->kept_basis);
    free(s);
}

int lp_add_column(lp *s, double lower, double upper, double cost)
{
    return sparse_add_column(&s->model, lower, upper, cost, false);
}

int lp_add_row(lp *s, double lower, double upper)
{
    return sparse_add_row(&s->model, lower, upper);
}

void lp_add_entry(lp *s, int row, int column, double value)
{
    assert(row >= Clp_numberRows(s->clp) || column >= Clp_numberColumns(s->clp));
    sparse_add_entry(&s->model, row, column, value);
}

void lp_clear_entries(lp *s)
{
    if (!s->kept_basis && s->iterations > 0) {
        s->kept_rows = Clp_numberRows(s->clp);
        s->kept_columns = Clp_numberColumns(s->clp);
        s->kept_basis = COPY(Clp_statusArray(s->clp), s->kept_rows + s->kept_columns);
    }
    s->model.entry_count = 0;
    empty_clp(s);
}

void lp_set_column_bounds(lp *s, int column, double lower, double upper)
{
    s->model.columns[column].lower = lower;
    s->model.columns[column].upper = upper;
    s->edited = true;
}

void lp_set_row_bounds(lp *s, int row, double lower, double upper)
{
    s->model.rows[row].lower = lower;
    s->model.rows[row].upper = upper;
    s->edited = true;
}

void lp_set_cost(lp *s, int column, double cost)
{
    s->model.columns[column].cost = cost;
    s->edited = true;
}

void lp_set_tolerance(lp *s, double tolerance)
{
    Clp_setPrimalTolerance(s->clp, tolerance);
    Clp_setDualTolerance(s->clp, tolerance);
}

/* New rows take their entries in old columns along; new columns then bring all the rest. */
static void send_additions(lp *s, const coin_vectors *v)
{
    sparse_model *m = &s->model;
    int rows = Clp_numberRows(s->clp), columns = Clp_numberColumns(s->clp), kept = 0;
    sparse_model old_columns = {.row_count = m->row_count, .column_count = columns};
    for (int k = 0; k < m->entry_count; k++) {
        sparse_entry e = m->entries[k];
        if (e.column < columns)
            sparse_add_entry(&old_columns, e.row, e.column, e.value);
        else
            m->entries[kept++] = e;
    }
    m->entry_count = kept;
    if (m->row_count > rows) {
        sparse_lines lines = sparse_by_row(&old_columns);
        Clp_addRows(s->clp, m->row_count - rows, v->row_lower + rows, v->row_upper + rows, lines.start + rows,
                    lines.index, lines.value);
        sparse_lines_free(&lines);
    }
    if (m->column_count > columns) {
        sparse_lines lines = sparse_by_column(m);
        Clp_addColumns(s->clp, m->column_count - columns, v->column_lower + columns, v->column_upper + columns,
                       v->cost + columns, lines.start + columns, lines.index, lines.value);
        sparse_lines_free(&lines);
    }
    free(old_columns.entries);
    free(m->entries);
    m->entries = NULL;
    m->entry_count = m->entry_room = 0;
}

static void restore_basis(lp *s)
{
    size_t rows = (size_t)s->model.row_count, columns = (size_t)s->model.column_count;
    unsigned char *basis = NEW(unsigned char, rows + columns);
    memset(basis, CLP_AT_LOWER, columns);
    memset(basis + columns, CLP_BASIC, rows);
    memcpy(basis, s->kept_basis, (size_t)s->kept_columns);
    memcpy(basis + columns, s->kept_basis + s->kept_columns, (size_t)s->kept_rows);
    Clp_copyinStatus(s->clp, basis);
    free(basis);
    free(s->kept_basis);
    s->kept_basis = NULL;
}

static void send_changes(lp *s)
{
    s->unsound |= !sparse_is_sound(&s->model);
    coin_vectors v = coin_vectors_of(&s->model);
    send_additions(s, &v);
    if (s->kept_basis)
        restore_basis(s);
    if (s->edited) {
        Clp_chgColumnLower(s->clp, v.column_lower);
        Clp_chgColumnUpper(s->clp, v.column_upper);
        Clp_chgObjCoefficients(s->clp, v.cost);
        Clp_chgRowLower(s->clp, v.row_lower);
        Clp_chgRowUpper(s->clp, v.row_upper);
    }
    s->edited = false;
    coin_vectors_free(&v);
}

const unsigned char *lp_basis(const lp *s)
{
    bool is_current =
        Clp_numberRows(s->clp) == s->model.row_count && Clp_numberColumns(s->clp) == s->model.column_count;
    return is_current && s->iterations > 0 ? Clp_statusArray(s->clp) : NULL;
}

void lp_swap_basic(lp *s, int row, int column)
{
    if (s->kept_basis || column >= Clp_numberColumns(s->clp))
        send_changes(s);
    if (!Clp_statusExists(s->clp))
        return;
    Clp_setRowStatus(s->clp, row, CLP_AT_UPPER);
    Clp_setColumnStatus(s->clp, column, CLP_BASIC);
}

void lp_set_basis(lp *s, const unsigned char *basis)
{
    send_changes(s);
    Clp_copyinStatus(s->clp, basis);
}

static bool *marks(const int *which, int count, int total)
{
    bool *marked = NEW(bool, total);
    for (int k = 0; k < count; k++)
        marked[which[k]] = true;
    return marked;
}

void lp_delete_rows(lp *s, const int *rows, int count)
{
    sparse_model *m = &s->model;
    send_changes(s);
    Clp_deleteRows(s->clp, count, rows);
    bool *gone = marks(rows, count, m->row_count);
    int kept = 0;
    for (int i = 0; i < m->row_count; i++)
        if (gone[i])
            free(m->rows[i].name);
        else
            m->rows[kept++] = m->rows[i];
    m->row_count = kept;
    free(gone);
}

void lp_delete_columns(lp *s, const int *columns, int count)
{
    sparse_model *m = &s->model;
    send_changes(s);
    Clp_deleteColumns(s->clp, count, columns);
    bool *gone = marks(columns, count, m->column_count);
    int kept = 0;
    for (int j = 0; j < m->column_count; j++)
        if (gone[j])
            free(m->columns[j].name);
        else
            m->columns[kept++] = m->columns[j];
    m->column_count = kept;
    free(gone);
}

static void solve_afresh(lp *s, lp_method method, const meter *limit)
{
    Clp_Solve *options = ClpSolve_new();
    ClpSolve_setSpecialOption(options, CLP_OPTION_INTERRUPT, 1, -1); /* or Clp takes over SIGINT */
    ClpSolve_setSolveType(options, method == LP_BARRIER ? CLP_METHOD_BARRIER : CLP_METHOD_DUAL, -1);
    if (!limit->counts_work)
        Clp_setMaximumSeconds(s->clp, meter_left(limit));
    Clp_initialSolveWithOptions(s->clp, options);
    Clp_setMaximumSeconds(s->clp, -1);
    ClpSolve_delete(options);
}

/* Clp's own time limit counts the CPU time of all threads, so time is kept by rationing iterations. */
static void run_slice(lp *s, lp_method method, meter *limit)
{
    int rows = s->model.row_count, columns = s->model.column_count, entries = Clp_getNumElements(s->clp);
    double work = coin_iteration_work(rows, columns, entries), started = wall_clock();
    bool afresh = method == LP_COLD || method == LP_BARRIER;
    double pace = limit->counts_work || s->seconds_per_iteration == 0 ? work : s->seconds_per_iteration;
    double length = fmin(meter_left(limit) / 3, longest_slice);
    Clp_setMaximumIterations(s->clp, method == LP_BARRIER ? MOST_ITERATIONS
                                                          : FEWEST_ITERATIONS + (int)fmin(length / pace, 1e9));
    if (afresh)
        solve_afresh(s, method, limit);
    else if (method == LP_PRIMAL)
        Clp_primal(s->clp, 0);
    else
        Clp_dual(s->clp, 0);
    int done = Clp_numberIterations(s->clp);
    s->iterations += done;
    if (done >= FEWEST_ITERATIONS)
        s->seconds_per_iteration = fmax(work / 4, (wall_clock() - started) / done);
    meter_charge(limit, coin_setup_work(rows, columns, entries) * (afresh ? 5 : 1) + work * done);
}

static lp_status run(lp *s, lp_method method, meter *limit)
{
    while (!meter_expired(limit)) {
        run_slice(s, method, limit);
        switch (Clp_status(s->clp)) {
        case 0:
            return LP_OPTIMAL;
        case 1:
            return LP_INFEASIBLE;
        case 2:
            return LP_UNBOUNDED;
        case 3:
            method = method == LP_PRIMAL ? LP_PRIMAL : LP_DUAL;
            break;
        default:
            return LP_FAILED;
        }
    }
    return LP_STOPPED;
}

static bool optimal_only_when_scaled(const lp *s)
{
    int detail = Clp_secondaryStatus(s->clp);
    return detail >= 2 && detail <= 4;
}

lp_status lp_solve(lp *s, lp_method method, meter *limit)
{
    send_changes(s);
    if (s->unsound)
        return LP_FAILED;
    if (Clp_getNumElements(s->clp) == 0)
        method = LP_PRIMAL;
    lp_status status = run(s, method, limit);
    /* Presolve and the dual method confuse infeasible with unbounded, and primal gives up on large costs. */
    if (status != LP_OPTIMAL && status != LP_STOPPED && !(status == LP_INFEASIBLE && method == LP_DUAL))
        status = run(s, method == LP_PRIMAL && status != LP_UNBOUNDED ? LP_DUAL : LP_PRIMAL, limit);
    if (status == LP_FAILED || (status == LP_OPTIMAL && optimal_only_when_scaled(s)) ||
        (status == LP_INFEASIBLE && coin_may_be_unbounded(&s->model))) {
        int scaling = Clp_scalingFlag(s->clp);
        Clp_scaling(s->clp, 0);
        status = run(s, Clp_secondaryStatus(s->clp) == 2 ? LP_DUAL : LP_PRIMAL, limit);
        Clp_scaling(s->clp, scaling);
    }
    return status;
}

double lp_objective(const lp *s)
{
    return s->model.constant + Clp_objectiveValue(s->clp);
}

const double *lp_values(const lp *s)
{
    return Clp_getColSolution(s->clp);
}

const double *lp_duals(const lp *s)
{
    return Clp_getRowPrice(s->clp);
}

const double *lp_reduced_costs(const lp *s)
{
    return Clp_getReducedCost(s->clp);
}

bool lp_column_is_basic(const lp *s, int column)
{
    return column < Clp_numberColumns(s->clp) && Clp_statusExists(s->clp) &&
           Clp_getColumnStatus(s->clp, column) == CLP_BASIC;
}

bool lp_row_is_basic(const lp *s, int row)
{
    return row >= Clp_numberRows(s->clp) || !Clp_statusExists(s->clp) || Clp_getRowStatus(s->clp, row) == CLP_BASIC;
}

long lp_iterations(const lp *s)
{
    return s->iterations;
}
