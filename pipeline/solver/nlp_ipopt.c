/* The only file that knows Ipopt. */
#include "solver/nlp.h"

#include <math.h>

#ifndef HAVE_IPOPT

const char *nlp_why_unavailable(void)
{
    return "this derisk was built without it: install the package coinor-libipopt-dev, then build again";
}

nlp_result nlp_solve(const nlp *model, double *x, bool is_near, meter *limit)
{
    (void)is_near;
    (void)limit;
    return (nlp_result){NLP_FAILED, nlp_objective(model, x), nlp_violation(model, x), 0};
}

#else

#include <IpStdCInterface.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"

#ifndef IPOPT_LIBRARY /* the build names the version whose header it found */
#define IPOPT_LIBRARY "libipopt.so"
#endif

static const double IPOPT_INFINITY = 1e20;
static const double ROW_TOLERANCE = 1e-7; /* absolute; a tenth of what the checks of a solution allow */
static const double WORK_PER_ITERATION = 3e-4, WORK_PER_NONZERO = 5e-7;
enum { MOST_ITERATIONS = 3000 };

static struct {
    __typeof__(CreateIpoptProblem) *create;
    __typeof__(FreeIpoptProblem) *release;
    __typeof__(AddIpoptStrOption) *set_text;
    __typeof__(AddIpoptIntOption) *set_integer;
    __typeof__(AddIpoptNumOption) *set_number;
    __typeof__(SetIntermediateCallback) *set_callback;
    __typeof__(IpoptSolve) *solve;
    char failure[512]; /* empty once it is loaded */
} ipopt;

/* Some builds of Ipopt, such as Debian 13's, start Open MPI as they are loaded, and that listens on every interface.
 * So it is loaded only when a model needs it, and MPI is told that this process is alone and talks only to itself. */
static void load_ipopt(void)
{
    setenv("OMPI_MCA_pml", "ob1", true);
    setenv("OMPI_MCA_btl", "self", true);
    setenv("OMPI_MCA_osc", "sm", true);
    setenv("OMPI_MCA_ess_singleton_isolated", "1", true);          /* before version 5, it would start a daemon */
    void *library = dlopen(IPOPT_LIBRARY, RTLD_NOW | RTLD_GLOBAL); /* global for MPI's plug-ins */
    bool found = library && (ipopt.create = dlsym(library, "CreateIpoptProblem")) &&
                 (ipopt.release = dlsym(library, "FreeIpoptProblem")) &&
                 (ipopt.set_text = dlsym(library, "AddIpoptStrOption")) &&
                 (ipopt.set_integer = dlsym(library, "AddIpoptIntOption")) &&
                 (ipopt.set_number = dlsym(library, "AddIpoptNumOption")) &&
                 (ipopt.set_callback = dlsym(library, "SetIntermediateCallback")) &&
                 (ipopt.solve = dlsym(library, "IpoptSolve"));
    if (!found)
        snprintf(ipopt.failure, sizeof ipopt.failure,
                 "it cannot be loaded (%s): install the package coinor-libipopt-dev", dlerror());
}

const char *nlp_why_unavailable(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_ipopt);
    return *ipopt.failure ? ipopt.failure : NULL;
}

/* One term's share of a derivative:  entry (row, column) gains  factor × by[source],  or factor alone if source < 0. */
typedef struct {
    int row, column, source;
    double factor;
    int slot; /* of the entry among those that Ipopt sees */
} share;

typedef struct {
    share *shares;
    int count, room;
    int entries;
} derivative;

typedef struct {
    const nlp *model;
    derivative jacobian; /* sources are columns */
    derivative hessian;  /* lower triangle; sources are rows, whose multipliers weigh them */
    meter *limit;
    int iterations;
} session;

static void add_share(derivative *d, int row, int column, int source, double factor)
{
    *APPEND(d->shares, d->count, d->room) = (share){row, column, source, factor, d->count};
}

static int by_entry(const void *left, const void *right)
{
    const share *a = left, *b = right;
    if (a->row != b->row)
        return a->row - b->row;
    return a->column != b->column ? a->column - b->column : a->slot - b->slot;
}

static void merge_entries(derivative *d)
{
    if (d->count)
        qsort(d->shares, (size_t)d->count, sizeof *d->shares, by_entry);
    for (int k = 0; k < d->count; k++) {
        share *s = &d->shares[k];
        d->entries += k == 0 || s->row != s[-1].row || s->column != s[-1].column;
        s->slot = d->entries - 1;
    }
}

static void differentiate(session *s)
{
    for (int k = 0; k < s->model->term_count; k++) {
        nlp_term t = s->model->terms[k];
        if (t.row != NLP_OBJECTIVE)
            add_share(&s->jacobian, t.row, t.first, t.second, t.value);
        if (t.second == NLP_LINEAR)
            continue;
        if (t.row != NLP_OBJECTIVE)
            add_share(&s->jacobian, t.row, t.second, t.first, t.value);
        int high = t.first > t.second ? t.first : t.second, low = t.first + t.second - high;
        add_share(&s->hessian, high, low, t.row, high == low ? 2 * t.value : t.value);
    }
    if (s->model->row_count > 0 && s->jacobian.count == 0) /* Ipopt refuses rows without any entry */
        add_share(&s->jacobian, 0, 0, NLP_LINEAR, 0);
    merge_entries(&s->jacobian);
    merge_entries(&s->hessian);
}

/* Ipopt asks first for the pattern, with `values` NULL, and then for values. */
static Bool fill(const derivative *d, const double *by, double otherwise, int *rows, int *columns, double *values)
{
    for (int i = 0; values && i < d->entries; i++)
        values[i] = 0;
    for (int k = 0; k < d->count; k++) {
        const share *s = &d->shares[k];
        if (values) {
            values[s->slot] += s->factor * (s->source < 0 ? otherwise : by[s->source]);
        } else {
            rows[s->slot] = s->row;
            columns[s->slot] = s->column;
        }
    }
    return TRUE;
}

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter" /* Ipopt fixes these signatures */

static Bool objective(int n, double *x, Bool new_x, double *value, UserDataPtr data)
{
    *value = nlp_objective(((session *)data)->model, x);
    return TRUE;
}

static Bool gradient(int n, double *x, Bool new_x, double *slope, UserDataPtr data)
{
    const nlp *model = ((session *)data)->model;
    for (int j = 0; j < n; j++)
        slope[j] = 0;
    for (int k = 0; k < model->term_count; k++) {
        const nlp_term *t = &model->terms[k];
        if (t->row != NLP_OBJECTIVE)
            continue;
        slope[t->first] += t->value * (t->second == NLP_LINEAR ? 1 : x[t->second]);
        if (t->second != NLP_LINEAR)
            slope[t->second] += t->value * x[t->first];
    }
    return TRUE;
}

static Bool activities(int n, double *x, Bool new_x, int m, double *rows, UserDataPtr data)
{
    nlp_activities(((session *)data)->model, x, rows);
    return TRUE;
}

static Bool jacobian(int n, double *x, Bool new_x, int m, int entries, int *rows, int *columns, double *values,
                     UserDataPtr data)
{
    return fill(&((session *)data)->jacobian, x, 1, rows, columns, values);
}

static Bool hessian(int n, double *x, Bool new_x, double objective_weight, int m, double *multipliers,
                    Bool new_multipliers, int entries, int *rows, int *columns, double *values, UserDataPtr data)
{
    return fill(&((session *)data)->hessian, multipliers, objective_weight, rows, columns, values);
}

static Bool may_go_on(int mode, int iteration, double value, double primal_error, double dual_error, double mu,
                      double step, double regularisation, double dual_step, double primal_step, int trials,
                      UserDataPtr data)
{
    session *s = data;
    s->iterations = iteration;
    meter_charge(s->limit, WORK_PER_ITERATION + WORK_PER_NONZERO * (s->jacobian.entries + s->hessian.entries));
    return !meter_expired(s->limit);
}

#pragma GCC diagnostic pop

static void set_options(IpoptProblem problem, bool is_near)
{
    ipopt.set_text(problem, "option_file_name", ""); /* not a stray ipopt.opt in the current folder */
    ipopt.set_text(problem, "sb", "yes");            /* no banner */
    ipopt.set_integer(problem, "print_level", 0);
    ipopt.set_integer(problem, "max_iter", MOST_ITERATIONS);
    ipopt.set_number(problem, "constr_viol_tol", ROW_TOLERANCE);
    ipopt.set_number(problem, "acceptable_constr_viol_tol", ROW_TOLERANCE);
    /* By default Ipopt loosens bounds and then moves the answer back inside them, which breaks steep rows. */
    ipopt.set_number(problem, "bound_relax_factor", 1e-10);
    ipopt.set_integer(problem, "mumps_pivot_order", 0); /* minimum degree, which is repeatable */
    if (is_near) {
        ipopt.set_number(problem, "mu_init", 1e-4);
        ipopt.set_number(problem, "bound_push", 1e-6);
        ipopt.set_number(problem, "bound_frac", 1e-6);
        ipopt.set_number(problem, "slack_bound_push", 1e-6);
        ipopt.set_number(problem, "slack_bound_frac", 1e-6);
    }
}

/* The n lower ends, then the n upper ends. */
static double *ends_of(int n, const nlp_range *ranges)
{
    double *ends = NEW(double, 2 * n);
    for (int i = 0; i < n; i++) {
        ends[i] = fmax(ranges[i].lower, -IPOPT_INFINITY);
        ends[n + i] = fmin(ranges[i].upper, IPOPT_INFINITY);
    }
    return ends;
}

static IpoptProblem create_problem(const session *s)
{
    int n = s->model->column_count, m = s->model->row_count;
    double *columns = ends_of(n, s->model->columns), *rows = ends_of(m, s->model->rows);
    IpoptProblem problem =
        ipopt.create(n, columns, columns + n, m, m ? rows : NULL, m ? rows + m : NULL, s->jacobian.entries,
                     s->hessian.entries, 0, objective, activities, gradient, jacobian, hessian);
    free(columns);
    free(rows);
    return problem;
}

static nlp_status status_of(enum ApplicationReturnStatus status)
{
    switch (status) {
    case Solve_Succeeded:
    case Solved_To_Acceptable_Level:
    case Feasible_Point_Found:
        return NLP_LOCAL_OPTIMUM;
    case User_Requested_Stop:
        return NLP_STOPPED;
    case Infeasible_Problem_Detected:
        return NLP_LOCALLY_INFEASIBLE;
    case Diverging_Iterates:
        return NLP_DIVERGED;
    default:
        return NLP_FAILED;
    }
}

nlp_result nlp_solve(const nlp *model, double *x, bool is_near, meter *limit)
{
    session s = {.model = model, .limit = limit};
    differentiate(&s);
    nlp_status status = meter_expired(limit) ? NLP_STOPPED : NLP_FAILED;
    IpoptProblem problem = status == NLP_STOPPED || !nlp_available() ? NULL : create_problem(&s);
    if (problem) {
        set_options(problem, is_near);
        ipopt.set_callback(problem, may_go_on);
        status = status_of(ipopt.solve(problem, x, NULL, NULL, NULL, NULL, NULL, &s));
        ipopt.release(problem);
    }
    free(s.jacobian.shares);
    free(s.hessian.shares);
    return (nlp_result){status, nlp_objective(model, x), nlp_violation(model, x), s.iterations};
}

#endif
