#include "solver/milp.h"

#include <Cbc_C_Interface.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "solver/child.h"
#include "solver/coin.h"
#include "solver/lp.h"

static const double accepted_violation = 1e-6; /* ten times Clp's tolerance */
static const double huge_objective = 1e40;     /* Cbc says 1e50 or more for "none" */
/* An integer that is off by Cbc's tolerance may let this much through a row. Cbc would take such a point for whole,
 * find it infeasible once rounded, and drop its whole branch. */
static const double accepted_leak = 1e-5, usual_integer_tolerance = 1e-7;
/* What the root of a full search may cost, uncounted: so many iterations, or so many solves of the relaxation. */
enum { FULL_ROOT_ITERATIONS = 40000, FULL_ROOT_SOLVES = 50 };
static const double NODE_SHARE = 0.3;        /* of a solve of the relaxation: what a dear node takes */
enum { LEAST_GROWTH = 2, MOST_GROWTH = 20 }; /* of the nodes, from one run to the next */
enum { PIVOTS_PER_LINE = 10 };               /* of a model: far more than a sound LP needs */

/* A way to search, with what it costs beyond the simplex iterations that Cbc counts. */
typedef struct {
    double iterations_per_node, iteration_markup, root_setups;
    const char *const *parameters;
} search_style;

static const search_style full_search = {100, 3, 100, NULL};
static const search_style plain_search = {12, 1.5, 10,
                                          (const char *const[]){"cutsOnOff", "off", "heuristicsOnOff", "off",
                                                                "strongBranching", "0", "trustPseudoCosts", "0",
                                                                "costStrategy", "priorities", NULL}};

/* Cbc's probing and its usual Gomory cuts can remove the optimum, and its two-step rounding cuts come from the same
 * unchecked rows of the tableau. GMI stands in for those: that generator drops a cut which is numerically unsafe.
 * The default strategy restarts after 50 nodes, with preprocessing and the usual cuts even if they are off. Strategy 0
 * does not; it also lacks two heuristics, which only find points. Soundness has a price: MIPLIB's bell5 ends unproven
 * after 300 units of work. */
/* clang-format off */
static const char *const sound_search[] = {
    "strategy", "0", "Rins", "on", "DivingCoefficient", "on",
    "probingCuts", "off", "gomoryCuts", "off", "twoMirCuts", "off", "GMICuts", "root", NULL};
/* clang-format on */

typedef struct {
    const sparse_model *model;
    milp_settings settings;
    const meter *limit;
    const search_style *style;
    double nodes;     /* the most */
    double root_work; /* what Clp took for the relaxation, if it was asked: Cbc does not count that */
    bool preprocess;
} request;

typedef struct {
    bool has_point, complete, unbounded, abandoned;
    double bound;
    int nodes, iterations;
    double values[];
} reply;

static double iteration_work(const request *r)
{
    const sparse_model *m = r->model;
    return r->style->iteration_markup * coin_iteration_work(m->row_count, m->column_count, m->entry_count);
}

static void set_number(Cbc_Model *cbc, const char *name, double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.17g", value);
    Cbc_setParameter(cbc, name, text);
}

static void set_parameters(Cbc_Model *cbc, const char *const *pairs)
{
    for (; pairs && *pairs; pairs += 2)
        Cbc_setParameter(cbc, pairs[0], pairs[1]);
}

static Cbc_Model *load(const sparse_model *m)
{
    Cbc_Model *cbc = Cbc_newModel();
    coin_vectors v = coin_vectors_of(m);
    sparse_lines lines = sparse_by_column(m);
    Cbc_loadProblem(cbc, m->column_count, m->row_count, lines.start, lines.index, lines.value, v.column_lower,
                    v.column_upper, v.cost, v.row_lower, v.row_upper);
    for (int j = 0; j < m->column_count; j++)
        if (m->columns[j].integer)
            Cbc_setInteger(cbc, j);
    sparse_lines_free(&lines);
    coin_vectors_free(&v);
    return cbc;
}

/* Returns the seconds allowed. They fall short of the deadline, as Cbc overruns and a kill loses its point. */
static double set_limits(Cbc_Model *cbc, const request *r)
{
    set_number(cbc, "maxNodes", r->nodes);
    if (r->limit->counts_work)
        return INFINITY;
    double left = meter_left(r->limit), seconds = left - fmin(0.3 * left, 0.4 + 0.08 * left);
    Cbc_setParameter(cbc, "timeMode", "elapsed");
    set_number(cbc, "seconds", fmin(seconds, 1e8));
    return seconds;
}

/* The largest coefficient of an integer column. */
static double big_m(const sparse_model *m)
{
    double largest = 1;
    for (const sparse_entry *e = m->entries; e < m->entries + m->entry_count; e++)
        if (m->columns[e->column].integer)
            largest = fmax(largest, fabs(e->value));
    return largest;
}

static void configure(Cbc_Model *cbc, const request *r)
{
    const milp_settings *s = &r->settings;
    Cbc_setLogLevel(cbc, 0);
    Cbc_setParameter(cbc, "preprocess", r->preprocess ? "on" : "off");
    set_number(cbc, "ratioGap", s->gap);
    if (accepted_leak / big_m(r->model) < usual_integer_tolerance)
        set_number(cbc, "integerTolerance", accepted_leak / big_m(r->model));
    if (s->seed != 0)
        set_number(cbc, "randomCbcSeed", 1 + (unsigned)s->seed % 1000000007U);
    if (s->has_cutoff)
        set_number(cbc, "cutoff", s->cutoff - r->model->constant);
    if (!s->plain)
        set_parameters(cbc, sound_search);
    set_parameters(cbc, r->style->parameters);
    if (s->plain) /* no limit on nodes ends an LP that cycles */
        set_number(cbc, "maxIterations", PIVOTS_PER_LINE * (100.0 + r->model->row_count + r->model->column_count));
    set_parameters(cbc, s->parameters);
    if (s->start) {
        int *all = NEW(int, r->model->column_count);
        for (int j = 0; j < r->model->column_count; j++)
            all[j] = j;
        Cbc_setMIPStartI(cbc, r->model->column_count, all, s->start);
        free(all);
    }
}

/* Makes the integers exact. Where that breaks a row, an LP finds the other columns again. */
static void polish(const sparse_model *m, double *x, meter limit)
{
    for (int j = 0; j < m->column_count; j++)
        if (m->columns[j].integer)
            x[j] = round(x[j]);
    if (sparse_violation(m, x) <= accepted_violation / 100)
        return;
    lp *rest = lp_create(m);
    for (int j = 0; j < m->column_count; j++)
        if (m->columns[j].integer)
            lp_set_column_bounds(rest, j, x[j], x[j]);
    if (lp_solve(rest, LP_COLD, &limit) == LP_OPTIMAL)
        for (int j = 0; j < m->column_count; j++)
            if (!m->columns[j].integer)
                x[j] = lp_values(rest)[j];
    lp_free(rest);
}

/* Cbc can call an unbounded model infeasible, so where that is possible Clp is asked. */
static bool is_unbounded(const sparse_model *m, meter limit)
{
    if (!coin_may_be_unbounded(m))
        return false;
    lp *relaxed = lp_create(m);
    lp_status status = lp_solve(relaxed, LP_COLD, &limit);
    lp_free(relaxed);
    return status == LP_UNBOUNDED;
}

static void solve_in_child(const void *context, void *answer)
{
    const request *r = context;
    reply *out = answer;
    Cbc_Model *cbc = load(r->model);
    configure(cbc, r);
    double started = wall_clock(), seconds = set_limits(cbc, r);
    Cbc_solve(cbc);
    const double *best = Cbc_bestSolution(cbc);
    /* A time limit that strikes inside an LP can read as a finished search. */
    bool timed_out = wall_clock() - started >= seconds;
    out->has_point = best != NULL;
    out->unbounded = !best && !timed_out && is_unbounded(r->model, *r->limit);
    out->complete = Cbc_status(cbc) == 0 && !timed_out;
    out->abandoned = Cbc_status(cbc) != 0 && Cbc_status(cbc) != 1 && !timed_out && !out->unbounded;
    if (out->abandoned && Cbc_isInitialSolveProvenPrimalInfeasible(cbc)) {
        out->complete = true;
        out->abandoned = false;
    }
    out->bound = out->complete || Cbc_status(cbc) == 1 ? Cbc_getBestPossibleObjValue(cbc) : -INFINITY;
    out->nodes = Cbc_getNodeCount(cbc);
    out->iterations = Cbc_getIterationCount(cbc);
    if (best) {
        memcpy(out->values, best, (size_t)r->model->column_count * sizeof *best);
        polish(r->model, out->values, *r->limit);
    }
    Cbc_deleteModel(cbc);
}

/* Takes x if it is feasible and better than the point held. Returns whether it is feasible. */
static bool offer(const sparse_model *m, const double *x, milp_result *result)
{
    if (sparse_violation(m, x) > accepted_violation)
        return false;
    double objective = sparse_objective(m, x);
    if (objective < result->objective) {
        free(result->values);
        result->values = COPY(x, m->column_count);
        result->objective = objective;
        result->status = MILP_STOPPED;
    }
    return true;
}

static void conclude_nothing_found(const milp_settings *s, milp_result *result)
{
    if (s->has_cutoff) {
        result->bound = fmin(s->cutoff, result->objective);
        result->status = !result->values ? MILP_CUT_OFF : result->objective <= s->cutoff ? MILP_OPTIMAL : MILP_STOPPED;
    } else if (!result->values) {
        result->bound = INFINITY;
        result->status = MILP_INFEASIBLE;
    }
}

static void conclude(const request *r, const reply *answer, milp_result *result)
{
    const milp_settings *s = &r->settings;
    bool sound = answer->has_point && offer(r->model, answer->values, result);
    result->nodes = answer->nodes;
    if (answer->unbounded) {
        result->status = MILP_UNBOUNDED;
    } else if (r->preprocess || big_m(r->model) > MILP_LARGEST_BIG_M) {
        return; /* its point has been checked, but its word is no proof */
    } else if (answer->complete && !answer->has_point) {
        conclude_nothing_found(s, result);
    } else {
        if (fabs(answer->bound) < huge_objective)
            result->bound = fmin(answer->bound + r->model->constant, result->objective);
        if (s->has_cutoff)
            result->bound = fmin(result->bound, s->cutoff);
        if (answer->complete && sound)
            result->status = MILP_OPTIMAL;
    }
}

/* Returns whether only the limit on nodes has ended it. */
static bool run_cbc(request r, meter *limit, milp_result *result)
{
    const sparse_model *m = r.model;
    size_t size = sizeof(reply) + (size_t)m->column_count * sizeof(double);
    reply *answer = memory_new(1, size);
    bool has_more = false;
    /* Without preprocessing Cbc now and then aborts; with it, it now and then misses the optimum. */
    for (int attempt = 0; attempt < 2; attempt++) {
        r.preprocess = attempt > 0;
        child_outcome outcome = child_run(solve_in_child, &r, answer, size, limit);
        double setup = coin_setup_work(m->row_count, m->column_count, m->entry_count);
        meter_charge(limit, 3e-3 + r.style->root_setups * setup + r.root_work);
        if (outcome == CHILD_FINISHED && !answer->abandoned) {
            double iterations = answer->iterations + r.style->iterations_per_node * answer->nodes;
            meter_charge(limit, iterations * iteration_work(&r));
            conclude(&r, answer, result);
            has_more = !answer->complete && answer->nodes >= r.nodes;
            break;
        }
    }
    free(answer);
    return has_more;
}

/* Only the clock and a count of nodes can stop Cbc, and a node takes from a few iterations to a thousand. So Clp first
 * shows, within the meter, how hard the relaxation is. That decides whether the root's cuts and heuristics can be paid
 * for, and how many nodes are safe. If they prove cheap, the search is run again with more. */
static void ration_cbc(request r, meter *limit, milp_result *result)
{
    const sparse_model *m = r.model;
    lp *relaxed = lp_create(m);
    meter half = meter_slice(limit, meter_left(limit) / 2);
    lp_status status = lp_solve(relaxed, LP_COLD, &half);
    r.root_work = meter_used(&half);
    lp_free(relaxed);
    meter_join(limit, &half);
    if (status == LP_STOPPED)
        return;
    double iteration = coin_iteration_work(m->row_count, m->column_count, m->entry_count);
    if (limit->end - limit->start < fmax(FULL_ROOT_ITERATIONS * iteration, FULL_ROOT_SOLVES * r.root_work))
        r.style = &plain_search;
    double most = r.nodes, per_node = 2 * r.style->iterations_per_node * iteration_work(&r) + NODE_SHARE * r.root_work;
    r.nodes = fmax(1, fmin(most, floor(meter_left(limit) / per_node)));
    for (double before = meter_left(limit); run_cbc(r, limit, result); before = meter_left(limit)) {
        double growth = fmin(MOST_GROWTH, meter_left(limit) / (before - meter_left(limit)));
        if (growth < LEAST_GROWTH || r.nodes == most)
            break;
        r.nodes = fmin(most, floor(growth * r.nodes));
    }
}

static void solve_with_clp(const request *r, meter *limit, milp_result *result)
{
    lp *relaxed = lp_create(r->model);
    lp_status status = lp_solve(relaxed, LP_COLD, limit);
    if (status == LP_UNBOUNDED) {
        result->status = MILP_UNBOUNDED;
    } else if (status == LP_INFEASIBLE ||
               (status == LP_OPTIMAL && r->settings.has_cutoff && lp_objective(relaxed) >= r->settings.cutoff)) {
        conclude_nothing_found(&r->settings, result);
    } else if (status == LP_OPTIMAL && offer(r->model, lp_values(relaxed), result)) {
        result->status = MILP_OPTIMAL;
        result->bound = result->objective;
    }
    lp_free(relaxed);
}

milp_result milp_solve(const sparse_model *m, const milp_settings *settings, meter *limit)
{
    milp_result result = {.status = MILP_NO_POINT, .objective = INFINITY, .bound = -INFINITY};
    request r = {m, settings ? *settings : (milp_settings){0}, .limit = limit};
    r.style = r.settings.plain ? &plain_search : &full_search;
    r.nodes = r.settings.nodes > 0 ? r.settings.nodes : 1e9;
    if (!sparse_is_sound(m))
        return result;
    if (r.settings.start && !offer(m, r.settings.start, &result))
        r.settings.start = NULL;
    r.settings.has_cutoff &= r.settings.cutoff < huge_objective;
    bool has_integers = false;
    for (int j = 0; j < m->column_count; j++)
        has_integers |= m->columns[j].integer;
    if (!has_integers)
        solve_with_clp(&r, limit, &result);
    else if (limit->counts_work)
        ration_cbc(r, limit, &result);
    else
        run_cbc(r, limit, &result);
    return result;
}
