/* A user's own model with products of variables. It shares all but its master with models/linear. */
#include <stdlib.h>

#include "base/memory.h"
#include "linear/diagnose.h"
#include "quadratic/local_master.h"
#include "solver/nlp.h"

typedef struct {
    instance in;
    local_master *master;
} quadratic;

static void close_quadratic(void *self)
{
    quadratic *q = self;
    local_master_free(q->master);
    instance_close(&q->in);
    free(q);
}

static bool check_continuous(const program *p, faults *log)
{
    for (int j = 0; j < p->variable_count; j++)
        if (p->variables[j].is_integer)
            return reject(log, (origin){p->path, p->quadratic_line},
                          "a model with products of variables cannot have integers, such as \"%s\"; --relax lets them "
                          "take fractions",
                          p->variables[j].name);
    return true;
}

static void *open_quadratic(const stage_context *run, ask *asked, subject *about)
{
    quadratic *q = NEW(quadratic, 1);
    if (!instance_open(&q->in, run, asked, about) || !check_continuous(q->in.p, run->log) ||
        !nlp_require("a model with products of variables", (origin){run->input, q->in.p->quadratic_line}, run->log)) {
        close_quadratic(q);
        return NULL;
    }
    about->is_local = true;
    q->master = local_master_create(&q->in, run->seed);
    return q;
}

static master_point solve(void *self, const solve_request *request, double *x, meter *limit)
{
    quadratic *q = self;
    bool is_nominal = !request->start;
    /* Ipopt cannot prove a model infeasible, but its linear rows alone may be. */
    if (is_nominal && diagnose_conflict(q->in.p, q->in.log, limit))
        return (master_point){.status = MASTER_INFEASIBLE};
    master_point point = local_master_solve(q->master, request, x, limit);
    if (is_nominal && point.status == MASTER_NO_POINT)
        fail_with(q->in.log, EXIT_NO_PLAN, (origin){q->in.p->path, 0},
                  "Ipopt found no feasible point, which does not prove that there is none; give one with --start FILE");
    return point;
}

static void forget_cuts(void *self)
{
    local_master_forget_cuts(((quadratic *)self)->master);
}

static const subject_kind quadratic_subject = {.name = "quadratic",
                                               .open = open_quadratic,
                                               .close = close_quadratic,
                                               .solve = solve,
                                               .forget_cuts = forget_cuts,
                                               INSTANCE_FUNCTIONS};

DEFINE_STUDY_STAGES(quadratic_subject)

/* Only the whole file can tell. One that cannot be read is left to the linear model, which reports why. */
static bool recognises(const char *path)
{
    faults unheard = {0};
    program *p = program_format_of(path) == FORMAT_LP ? program_read(path, &unheard) : NULL;
    bool has_products = p && p->quadratic_line;
    program_free(p);
    faults_free(&unheard);
    return has_products;
}

const model_kind quadratic_model = {
    .name = "quadratic",
    .summary = "a model with products of variables, solved locally: FILE.lp, which may be gzipped",
    .recognises = recognises,
    .option_tables = instance_option_tables,
    .check_options = instance_check_options,
    .stages = STUDY_STAGES,
    .shares = STUDY_SHARES,
};
