/* The part of the report that speaks of the user's own rows and variables. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "common/describe.h"
#include "linear/instance.h"

enum { LISTED = 30, ERROR_STEPS = 40, CURVE_POINTS = 100 };
static const double UNMOVED = 1e-7; /* relative; the solvers' tolerance */

static const chart_series BOTH[] = {{"Nominal", 1, INK_NOMINAL, MARK_LINE}, {"De-risked", 2, INK_DERISKED, MARK_LINE}};

static void describe_size(const instance *in, document *doc, json_t *summary)
{
    const program *p = in->p;
    int integers = program_integer_count(p), equalities = 0;
    double terms = 0;
    for (int i = 0; i < p->row_count; i++) {
        equalities += p->rows[i].lower == p->rows[i].upper;
        terms += p->rows[i].sum.count;
    }
    document_set(doc, "size",
                 "The objective is %s. Variables: %s (integer: %s). Rows: %s (equalities: %s). Coefficients: %s.",
                 p->maximise ? "maximised" : "minimised", figure(p->variable_count).text, figure(integers).text,
                 figure(p->row_count).text, figure(equalities).text, figure(terms).text);
    if (in->relaxed)
        document_warning(doc, "With --relax, the integer variables (%s) may take fractions in both solutions.",
                         figure(in->relaxed).text);
    if (in->risk.count == 0 && in->risk.error)
        caution(in->log, (origin){p->path, 0},
                "no inequality has an uncertain coefficient, so there is no risk to lower; equalities and bounds count "
                "as certain");
    document_ground(doc, "Tolerance", "Both solutions keep every bound, row and integrality of the file to 1e-6.");
    json_object_set_new(summary, "size",
                        json_pack("{si si si si}", "variables", p->variable_count, "integers", integers, "rows",
                                  p->row_count, "at_risk", in->risk.count));
}

static void list_moves(const instance *in, const study *s, document *doc)
{
    const double *before = s->nominal.x, *after = s->derisked.x;
    features moves = {0};
    for (int j = 0; j < in->p->variable_count; j++)
        if (fabs(after[j] - before[j]) > UNMOVED * fmax(1, fabs(before[j])))
            features_add(&moves, j, fabs(after[j] - before[j]), 0);
    features_sort(&moves);
    document_set(doc, "moved", "Variables that change: %s of %s.", figure(moves.count).text,
                 figure(in->p->variable_count).text);
    table *t = moves.count ? document_table(doc, "moves", "The variables that change most") : NULL;
    static const char *const headings[] = {"Variable", "Nominal", "De-risked", "Change"};
    for (int c = 0; t && c < LENGTH(headings); c++)
        table_column(t, headings[c], c ? COLUMN_NUMBER : COLUMN_TEXT);
    for (int k = 0; k < moves.count && k < LISTED; k++) {
        feature_id j = moves.items[k].id;
        table_text(t, "%s", in->p->variables[j].name);
        table_number(t, fabs(before[j]) < UNMOVED ? 0 : before[j]);
        table_number(t, fabs(after[j]) < UNMOVED ? 0 : after[j]);
        table_number(t, after[j] - before[j]);
    }
    features_free(&moves);
}

/* The fewest features that make up half of their total. */
static int half_count(const features *sorted)
{
    double rest = 0, top = 0;
    for (int k = 0; k < sorted->count; k++)
        rest += sorted->items[k].value;
    int n = 0;
    for (; n < sorted->count && top < rest; n++) {
        top += sorted->items[n].value;
        rest -= sorted->items[n].value;
    }
    return n;
}

static void describe_concentration(const instance *in, const study *s, document *doc)
{
    const features *before = &s->nominal_features, *after = &s->derisked_features;
    int left_out = in->p->variable_count - in->risk.count;
    document_set(doc, "hazard",
                 "Risk is concentration: it is measured on the absolute values of %s of the variables%s.",
                 left_out ? figure(in->risk.count).text : "all",
                 left_out && !option_given(s->run->options, "variables")
                     ? "; the others are fixed, and count only if --variables names them"
                     : "");
    int used = before->count > after->count ? before->count : after->count;
    if (used < 2)
        return;
    table *t = document_table(doc, "spread", "Absolute values by rank");
    describe_ranks(t, NULL, before, after, used, 1 + used / CURVE_POINTS);
    char *finding = text_format("Half of the total lies in the largest %s of the variables at risk in the nominal "
                                "solution, and in the largest %s in the de-risked one.",
                                figure(half_count(before)).text, figure(half_count(after)).text);
    document_chart(doc, &(chart){"spread", "How the values are spread", finding, CHART_PLOT, t,
                                 .x_title = "Rank, from the largest down", .value_title = "Absolute value",
                                 .series = {BOTH[0], BOTH[1]}});
    free(finding);
}

/* The size of error at which the row begins to break. */
static double error_borne(row_standing at)
{
    if (at.reach == 0)
        return INFINITY;
    return at.slack > UNMOVED * at.reach ? at.slack / at.reach : 0;
}

static void add_term_cell(table *t, const program *p, monomial term)
{
    bool is_product = term.second != NO_VARIABLE;
    table_text(t, "%.6g %s%s%s", term.coefficient, is_product ? p->variables[term.second].name : "",
               is_product ? " × " : "", p->variables[term.first].name);
}

static void add_row_cells(table *t, const instance *in, const study *s, int i)
{
    const program_row *row = &in->p->rows[i];
    row_standing before = hazard_standing(&in->risk, i, s->nominal.x);
    row_standing after = hazard_standing(&in->risk, i, s->derisked.x);
    row_standing worse = before.violation >= after.violation ? before : after;
    table_text(t, "%s", row->name);
    table_number(t, (double)row->line);
    table_text(t, "%s %.6g", worse.sign > 0 ? "≤" : "≥", worse.limit);
    add_term_cell(t, in->p, row->sum.terms[worse.largest]);
    table_number(t, study_denoised(s, before.violation));
    table_number(t, study_denoised(s, after.violation));
    table_number(t, error_borne(before));
    table_number(t, error_borne(after));
}

static void list_rows(const instance *in, const study *s, document *doc)
{
    features worst = {0};
    for (int k = 0; k < in->risk.count; k++) {
        int i = in->risk.ids[k];
        double value = fmax(hazard_value(&in->risk, i, s->nominal.x), hazard_value(&in->risk, i, s->derisked.x));
        if (study_denoised(s, value) > 0)
            features_add(&worst, i, value, 0);
    }
    features_sort(&worst);
    static const table_heading columns[] = {{"Row", COLUMN_TEXT},
                                            {"Line", COLUMN_NUMBER},
                                            {"Limit", COLUMN_TEXT},
                                            {"Largest uncertain term", COLUMN_TEXT},
                                            {"Violation, nominal", COLUMN_NUMBER},
                                            {"Violation, de-risked", COLUMN_NUMBER},
                                            {"Error borne, nominal", COLUMN_PERCENT},
                                            {"Error borne, de-risked", COLUMN_PERCENT},
                                            {0}};
    table *t = worst.count ? document_table(doc, "rows", "The rows that the error can break most") : NULL;
    if (t)
        table_columns(t, columns);
    for (int k = 0; k < worst.count && k < LISTED; k++)
        add_row_cells(t, in, s, (int)worst.items[k].id);
    features_free(&worst);
}

static double worst_violation(const study *s, hazard under, double radius, const double *x)
{
    under.radius = radius;
    double worst = 0;
    for (int k = 0; k < under.count; k++)
        worst = fmax(worst, hazard_value(&under, under.ids[k], x));
    return study_denoised(s, worst);
}

/* The size of the error is a guess, so show what happens if it is wrong. */
static void chart_other_errors(const instance *in, const study *s, document *doc)
{
    double most = 2 * in->risk.radius;
    table *t = document_table(doc, "errors", "The worst violation by size of error");
    table_column(t, "Error (%)", COLUMN_NUMBER);
    table_column(t, "Nominal", COLUMN_NUMBER);
    table_column(t, "De-risked", COLUMN_NUMBER);
    for (int step = 0; step <= ERROR_STEPS; step++) {
        double radius = most * step / ERROR_STEPS;
        table_number(t, 100 * radius);
        table_number(t, worst_violation(s, in->risk, radius, s->nominal.x));
        table_number(t, worst_violation(s, in->risk, radius, s->derisked.x));
    }
    char *finding =
        text_format("At twice the error assumed, %s, the worst violation is %s in the nominal solution "
                    "and %s in the de-risked one.",
                    figure_percent(most).text, figure(worst_violation(s, in->risk, most, s->nominal.x)).text,
                    figure(worst_violation(s, in->risk, most, s->derisked.x)).text);
    document_chart(doc, &(chart){"errors", "If the error is smaller or larger", finding, CHART_PLOT, t,
                                 .x_title = "Size of the error (%)", .value_title = "Worst violation",
                                 .series = {BOTH[0], BOTH[1]}});
    free(finding);
}

static void describe_error(const instance *in, const study *s, document *doc)
{
    static const char *const scales[] = {"as a share of the row's limit, or of 1 if that is larger",
                                         "in multiples of the row's largest coefficient", "in the row's own units"};
    static const char *const doubted[] = {"", " that are not whole numbers", " other than 1 and −1"};
    const hazard *h = &in->risk;
    document_set(
        doc, "hazard",
        "Risk is violation under coefficient error. In %s of the inequalities, %s coefficients%s%s may be "
        "off by up to %s%s. A violation is given %s. Equalities and bounds count as certain.",
        figure(h->count).text, h->error == UNCERTAINTY_BALL ? "the" : "any one of the", doubted[h->doubted],
        option_given(s->run->options, "variables") ? " of the chosen variables" : "", figure_percent(h->radius).text,
        h->error == UNCERTAINTY_BALL ? ", as the root of the sum of their squared errors" : "", scales[h->scale]);
    document_set(doc, "breakable",
                 "Rows that the error can break: %s in the nominal solution, %s in the de-risked one.",
                 figure(s->nominal_features.count).text, figure(s->derisked_features.count).text);
    list_rows(in, s, doc);
    if (h->count && h->radius > 0)
        chart_other_errors(in, s, doc);
}

bool instance_describe(void *self, const study *s, document *doc, json_t *summary)
{
    const instance *in = self;
    describe_size(in, doc, summary);
    if (in->risk.error)
        describe_error(in, s, doc);
    else
        describe_concentration(in, s, doc);
    list_moves(in, s, doc);
    return true;
}
