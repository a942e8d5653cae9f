#include "linear/instance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "linear/check.h"
#include "linear/constants.h"
#include "linear/input/start.h"

static const double WORK_PER_TERM = 1e-8;
static const double AT_BOUND = 1e-7; /* relative */

static const option reading_options[] = {
    {"sense", OPTION_CHOICE, "min|max", NULL, STAGE_CHECK,
     .help = "minimise or maximise, whatever the file says; some programs leave it out of MPS"},
    {"relax", OPTION_FLAG, NULL, NULL, STAGE_CHECK, .help = "let integer variables take fractions"},
    {"start", OPTION_PATH, "FILE", NULL, STAGE_CHECK,
     .help = "a starting point for an integer or quadratic model: lines of \"name value\", or a solution's CSV"},
    {0},
};

const option *const instance_option_tables[] = {ask_options, reading_options, hazard_options, NULL};

bool instance_check_options(const options *set, faults *log)
{
    ask asked;
    bool ok = ask_read(set, &asked, log) && hazard_check_options(set, &asked.risk, log);
    ask_free(&asked);
    return ok;
}

static void apply_reading_options(instance *in, const options *set)
{
    program *p = in->p;
    if (option_given(set, "sense"))
        p->maximise = strcmp(option_text(set, "sense"), "max") == 0;
    if (!option_flag(set, "relax"))
        return;
    in->relaxed = program_integer_count(p);
    for (int j = 0; j < p->variable_count; j++)
        p->variables[j].is_integer = false;
}

/* The solvers abort on some crossed ranges, and none of them says where the fault lies. */
static bool check_ranges(const program *p, faults *log)
{
    for (const program_variable *v = p->variables; v < p->variables + p->variable_count; v++)
        if (v->lower > v->upper || (v->is_integer && ceil(v->lower - AT_BOUND) > v->upper + AT_BOUND))
            return fail_with(log, EXIT_IMPOSSIBLE,
                             (origin){p->path, v->upper_line > v->lower_line ? v->upper_line : v->lower_line},
                             "the model is infeasible: \"%s\" must be %sat least %.10g and at most %.10g", v->name,
                             v->is_integer ? "whole, " : "", v->lower, v->upper);
    for (const program_row *r = p->rows; r < p->rows + p->row_count; r++)
        if (r->lower > r->upper)
            return fail_with(log, EXIT_IMPOSSIBLE, (origin){p->path, r->line},
                             "the model is infeasible: row \"%s\" must be at least %.10g and at most %.10g", r->name,
                             r->lower, r->upper);
    return true;
}

static subject introduce(const instance *in)
{
    bool of_rows = in->risk.error != UNCERTAINTY_NONE;
    return (subject){.size = in->p->variable_count,
                     .maximises = in->p->maximise,
                     .has_integers = program_integer_count(in->p) > 0,
                     .page = "linear/index.html",
                     .title = of_rows ? "Coefficient error" : "Concentration",
                     .cost_name = "objective",
                     .feature_name = of_rows ? "violation" : "value",
                     .feature_owner = of_rows ? "row" : "variable",
                     .peak_name = of_rows ? "the most by which wrong coefficients can break a constraint"
                                          : "the largest value of any variable"};
}

bool instance_open(instance *in, const stage_context *run, ask *asked, subject *about)
{
    *in = (instance){.p = program_read(run->input, run->log), .log = run->log};
    if (!in->p)
        return false;
    apply_reading_options(in, run->options);
    const char *start = option_text(run->options, "start");
    if (!hazard_read(&in->risk, in->p, run->options, &asked->risk, run->log) ||
        (start && !(in->start = start_read(in->p, start, run->log))))
        return false;
    asked->risk.uncertainty = UNCERTAINTY_NONE;
    *about = introduce(in);
    double *constants = constants_find(in->p);
    about->fixed_cost = (in->p->maximise ? -1 : 1) * constants_take_cost(in->p, constants);
    free(constants);
    return check_ranges(in->p, run->log);
}

void instance_close(instance *in)
{
    hazard_free(&in->risk);
    program_free(in->p);
    free(in->start);
}

double instance_cost(const instance *in, const double *x)
{
    return (in->p->maximise ? -1 : 1) * polynomial_value(&in->p->objective, x);
}

bool instance_expose(void *self, const double *x, features *at, meter *limit)
{
    const instance *in = self;
    for (const int *id = in->risk.ids; id < in->risk.ids + in->risk.count; id++) {
        double value = hazard_value(&in->risk, *id, x);
        if (value > 0)
            features_add(at, *id, value, 0);
        meter_charge(limit, WORK_PER_TERM * (in->risk.error ? in->p->rows[*id].sum.count : 1));
    }
    return true;
}

char *instance_check(void *self, const double *x, double *cost)
{
    const instance *in = self;
    *cost = instance_cost(in, x);
    return program_check(in->p, x);
}

char *instance_name_feature(void *self, feature_id id)
{
    const instance *in = self;
    return text_copy(in->risk.error ? in->p->rows[id].name : in->p->variables[id].name);
}

void instance_tabulate(void *self, const double *x, table *rows)
{
    const instance *in = self;
    table_column(rows, "variable", COLUMN_TEXT);
    table_column(rows, "value", COLUMN_PRECISE);
    for (int j = 0; j < in->p->variable_count; j++) {
        table_text(rows, "%s", in->p->variables[j].name);
        table_number(rows, x[j]);
    }
}

char *instance_explain_peak(void *self, const double *x, feature_id id)
{
    const instance *in = self;
    if (in->risk.error)
        return NULL;
    const program_variable *v = &in->p->variables[id];
    double least = fmax(v->lower, -v->upper);
    if (least <= 0 || fabs(x[id]) > least * (1 + AT_BOUND))
        return NULL;
    return text_format("Its bound on line %ld keeps %s from coming closer to 0; --variables can leave it out.",
                       v->lower > 0 ? v->lower_line : v->upper_line, v->name);
}
