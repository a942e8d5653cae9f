/* A user's own linear or mixed-integer model. Its features are convex, so the master is that of common/tangents.h. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "common/tangents.h"
#include "linear/diagnose.h"
#include "linear/instance.h"
#include "linear/matrix.h"
#include "solver/milp.h"

typedef struct {
    instance in;
    sparse_model base;
    tangent_master *master;
    polynomial scenario;
} linear;

static void tangent(void *self, feature_id id, const double *x, affine *below)
{
    linear *l = self;
    below->constant = hazard_scenario(&l->in.risk, (int)id, x, &l->scenario);
    for (int k = 0; k < l->scenario.count; k++)
        affine_add(below, l->scenario.terms[k].first, l->scenario.terms[k].coefficient);
}

static void close_linear(void *self)
{
    linear *l = self;
    tangents_free(l->master);
    sparse_free(&l->base);
    free(l->scenario.terms);
    instance_close(&l->in);
    free(l);
}

static void drop_useless_start(instance *in, const stage_context *run, bool has_integers)
{
    double cost;
    char *breach = instance_check(in, in->start, &cost);
    origin at = {option_text(run->options, "start"), 0};
    if (!has_integers)
        caution(run->log, at, "is not used: a linear model without integers needs no starting point");
    else if (breach)
        caution(run->log, at, "is not used, as it is not feasible: %s", breach);
    if (!has_integers || breach) {
        free(in->start);
        in->start = NULL;
    }
    free(breach);
}

static void warn_of_big_m(const linear *l)
{
    for (const sparse_entry *e = l->base.entries; e < l->base.entries + l->base.entry_count; e++)
        if (l->base.columns[e->column].integer && fabs(e->value) > MILP_LARGEST_BIG_M) {
            caution(l->in.log, (origin){l->in.p->path, l->in.p->rows[e->row].line},
                    "with a big M of %g, the integer solver may miss solutions and can prove nothing; use at most %g",
                    fabs(e->value), MILP_LARGEST_BIG_M);
            return;
        }
}

static void *open_linear(const stage_context *run, ask *asked, subject *about)
{
    linear *l = NEW(linear, 1);
    if (!instance_open(&l->in, run, asked, about)) {
        close_linear(l);
        return NULL;
    }
    if (l->in.start)
        drop_useless_start(&l->in, run, about->has_integers);
    l->base = matrix_of(l->in.p);
    warn_of_big_m(l);
    l->master =
        tangents_create(&(tangent_problem){.base = &l->base, .self = l, .tangent = tangent, .first_method = LP_COLD});
    about->master = l->master;
    return l;
}

/* A relaxation can be unbounded although no integer point exists. */
static master_status settle_unbounded(const linear *l, meter *limit)
{
    sparse_model aimless = sparse_elastic(&l->base, 0);
    milp_result any = milp_solve(&aimless, NULL, limit);
    free(any.values);
    sparse_free(&aimless);
    return any.status == MILP_INFEASIBLE ? MASTER_INFEASIBLE : MASTER_UNBOUNDED;
}

static master_point solve_nominal(linear *l, solve_request request, double *x, meter *limit)
{
    request.start = l->in.start;
    master_point point = tangents_solve(l->master, &request, x, limit);
    if (point.status == MASTER_UNBOUNDED)
        point.status = settle_unbounded(l, limit);
    if (point.status == MASTER_UNBOUNDED)
        diagnose_runaway(l->in.p, l->in.log, limit);
    if (point.status == MASTER_INFEASIBLE && !diagnose_conflict(l->in.p, l->in.log, limit) &&
        program_integer_count(l->in.p) && !meter_expired(limit))
        fail_with(l->in.log, EXIT_IMPOSSIBLE, (origin){l->in.p->path, 0},
                  "the model is infeasible: its rows can be met with fractions, but not with whole numbers");
    return point;
}

static master_point solve(void *self, const solve_request *request, double *x, meter *limit)
{
    linear *l = self;
    return request->start ? tangents_solve(l->master, request, x, limit) : solve_nominal(l, *request, x, limit);
}

static const subject_kind linear_subject = {
    .name = "linear", .open = open_linear, .close = close_linear, .solve = solve, INSTANCE_FUNCTIONS};

DEFINE_STUDY_STAGES(linear_subject)

static bool recognises(const char *path)
{
    return program_format_of(path) != FORMAT_UNKNOWN;
}

const model_kind linear_model = {
    .name = "linear",
    .summary = "a linear or mixed-integer model: FILE.mps or FILE.lp, which may be gzipped",
    .recognises = recognises,
    .option_tables = instance_option_tables,
    .check_options = instance_check_options,
    .stages = STUDY_STAGES,
    .shares = STUDY_SHARES,
};
