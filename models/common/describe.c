#include "common/describe.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "base/text.h"
#include "common/pursuit.h"
#include "common/rounds.h"

enum { LARGEST_SHOWN = 15, RANKS_SHOWN = 100 };

/* "Queueing delay (s)". The caller frees. */
static char *heading(const char *name, const char *unit)
{
    char *text = unit ? text_format("%s (%s)", name, unit) : text_copy(name);
    text[0] = (char)toupper((unsigned char)text[0]);
    return text;
}

static void add_column(table *t, const char *name, const char *unit, column_kind kind)
{
    char *text = heading(name, unit);
    table_column(t, text, kind);
    free(text);
}

static void add_figure_columns(const study *s, table *t)
{
    add_column(t, s->about.cost_name, s->about.cost_unit, COLUMN_PRECISE);
    table_column(t, s->about.maximises ? "Given up" : "Cost added", COLUMN_PERCENT);
    add_column(t, "risk", s->about.risk_unit, COLUMN_PRECISE);
    table_column(t, "Risk removed", COLUMN_PERCENT);
}

static void add_figures(const study *s, table *t, cost_risk point)
{
    table_number(t, study_objective(s, point.cost));
    table_number(t, study_cost_rise(s, point));
    table_number(t, point.risk);
    table_number(t, study_risk_cut(s, point));
}

static void compare_solutions(const study *s, document *doc)
{
    table *t = document_table(doc, "solutions", "Both solutions");
    table_column(t, "Solution", COLUMN_TEXT);
    add_figure_columns(s, t);
    table_text(t, "Nominal");
    add_figures(s, t, s->nominal.at);
    table_stress(t);
    table_text(t, "De-risked");
    add_figures(s, t, s->derisked.at);
}

char *describe_peak(const study *s)
{
    if (isnan(s->peak_cost) || s->derisked_features.count == 0)
        return NULL;
    feature_id id = s->derisked_features.items[0].id;
    char *name = s->kind->name_feature(s->self, id);
    char *cause = s->kind->explain_peak ? s->kind->explain_peak(s->self, s->derisked.x, id) : NULL;
    text_buffer words = {0};
    text_add(&words, "Risk can fall no further within the budget, though some is left. The largest %s is at %s %s.",
             s->about.feature_name, s->about.feature_owner, name);
    if (cause)
        text_add(&words, " %s", cause);
    if (is_cheaper(s->peak_cost, s->derisked.at.cost))
        text_add(&words, " That risk can be had at %s; the de-risked solution spends more, to lower the next largest.",
                 figure_beside(study_objective(s, s->peak_cost), study_objective(s, s->derisked.at.cost)).text);
    free(name);
    free(cause);
    return text_take(&words);
}

static double value_of(const features *at, feature_id id)
{
    for (int i = 0; i < at->count; i++)
        if (at->items[i].id == id)
            return at->items[i].value;
    return 0;
}

static double value_at_rank(const features *at, int rank)
{
    return rank < at->count ? at->items[rank].value : 0;
}

static void show_largest(const study *s, document *doc, const char *axis)
{
    table *t = document_table(doc, "largest", "The nominal solution's largest exposures");
    add_column(t, s->about.feature_owner, NULL, COLUMN_TEXT);
    add_column(t, "nominal", s->about.risk_unit, COLUMN_NUMBER);
    add_column(t, "de-risked", s->about.risk_unit, COLUMN_NUMBER);
    for (int i = 0; i < LARGEST_SHOWN && value_at_rank(&s->nominal_features, i) > 0; i++) {
        const feature *f = &s->nominal_features.items[i];
        char *name = s->kind->name_feature(s->self, f->id);
        table_text(t, "%s", name);
        table_number(t, f->value);
        table_number(t, value_of(&s->derisked_features, f->id));
        free(name);
    }
    const feature *top = &s->nominal_features.items[0];
    char *name = s->kind->name_feature(s->self, top->id);
    char *finding =
        text_format("The largest %s, at %s %s, goes from %s to %s.", s->about.feature_name, s->about.feature_owner,
                    name, figure(top->value).text, figure(value_of(&s->derisked_features, top->id)).text);
    document_chart(doc,
                   &(chart){"largest", "Where the risk was", finding, CHART_BARS, t, .value_title = axis,
                            .series = {{"Nominal", 1, .ink = INK_NOMINAL}, {"De-risked", 2, .ink = INK_DERISKED}}});
    free(name);
    free(finding);
}

void describe_ranks(table *t, const char *unit, const features *before, const features *after, int ranks, int step)
{
    table_column(t, "Rank", COLUMN_NUMBER);
    add_column(t, "nominal", unit, COLUMN_NUMBER);
    add_column(t, "de-risked", unit, COLUMN_NUMBER);
    for (int k = 0; k < ranks; k += step) {
        table_number(t, k + 1);
        table_number(t, value_at_rank(before, k));
        table_number(t, value_at_rank(after, k));
    }
}

static void show_ranks(const study *s, document *doc, const char *axis)
{
    const features *before = &s->nominal_features, *after = &s->derisked_features;
    table *t = document_table(doc, "ranks", "Each solution's exposures, from its largest down");
    int n = 0, lower = 0;
    for (; n < RANKS_SHOWN && (value_at_rank(before, n) > 0 || value_at_rank(after, n) > 0); n++)
        lower += value_at_rank(after, n) < value_at_rank(before, n) * (1 - 1e-6);
    describe_ranks(t, s->about.risk_unit, before, after, n, 1);
    char *finding = text_format("The de-risked solution is lower at %d of these %d ranks.", lower, n);
    chart_mark mark = n > 2 * LARGEST_SHOWN ? MARK_LINE : MARK_LINE_AND_POINTS;
    document_chart(doc, &(chart){"ranks", "From the largest down", finding, CHART_PLOT, t, .x_title = "Rank",
                                 .value_title = axis,
                                 .series = {{"Nominal", 1, INK_NOMINAL, mark}, {"De-risked", 2, INK_DERISKED, mark}}});
    free(finding);
}

static void list_options(const study *s, document *doc)
{
    table *t = document_table(doc, "options", "What each budget buys");
    table_column(t, "Budget", COLUMN_PERCENT);
    add_figure_columns(s, t);
    if (!s->about.is_local)
        table_column(t, "Least possible risk", COLUMN_PRECISE);
    json_t *links = json_array();
    for (int i = 0; i < s->asked.frontier_count; i++) {
        double budget = s->asked.frontier[i];
        table_number(t, budget);
        add_figures(s, t, s->options[i].at);
        double risk = s->options[i].at.risk,
               floor = study_risk_floor(s, study_budget_goal(s, budget), s->options[i].at);
        if (!s->about.is_local)
            table_number(t, relative_change(risk, floor) == 0 ? risk : floor);
        json_array_append_new(links, json_pack("{si ss}", "number", i + 1, "budget", figure_percent(budget).text));
    }
    document_set_json(doc, "options", links);
}

static void add_frontier_point(const study *s, table *t, const char *name, cost_risk point, int column)
{
    table_text(t, "%s", name);
    table_number(t, study_cost_rise(s, point));
    for (int c = 0; c < 3; c++)
        table_number(t, c == column ? point.risk : NAN);
}

static void show_frontier(const study *s, document *doc, const char *axis)
{
    table *t = document_table(doc, "frontier", "Risk against cost");
    table_column(t, "Solution", COLUMN_TEXT);
    table_column(t, s->about.maximises ? "Given up" : "Cost added", COLUMN_PERCENT);
    table_column(t, "Risk of the options", COLUMN_NUMBER);
    table_column(t, "Nominal risk", COLUMN_NUMBER);
    table_column(t, "De-risked risk", COLUMN_NUMBER);
    add_frontier_point(s, t, "Nominal", s->nominal.at, 1);
    for (int i = 0; i < s->asked.frontier_count; i++)
        add_frontier_point(s, t, figure_percent(s->asked.frontier[i]).text, s->options[i].at, 0);
    add_frontier_point(s, t, "De-risked", s->derisked.at, 2);
    int last = s->asked.frontier_count - 1;
    while (last > 0 && s->options[last - 1].at.risk <= s->options[last].at.risk)
        last--;
    char *finding = text_format("A budget of %s removes %s of the risk.", figure_percent(s->asked.frontier[last]).text,
                                figure_percent(study_risk_cut(s, s->options[last].at)).text);
    document_chart(doc, &(chart){"frontier", "Risk against cost", finding, CHART_PLOT, t, .x = 1,
                                 .x_title = s->about.maximises ? "Objective given up (%)" : "Cost added (%)",
                                 .value_title = axis,
                                 .series = {{"Options", 2, INK_DARK, MARK_LINE_AND_POINTS},
                                            {"Nominal", 3, INK_NOMINAL, MARK_POINTS},
                                            {"De-risked", 4, INK_DERISKED, MARK_RINGS}}});
    free(finding);
}

static void set_words(document *doc, const char *key, char *words)
{
    if (words)
        document_set(doc, key, "%s", words);
    free(words);
}

void describe_solutions(const study *s, document *doc)
{
    char *cost = heading(s->about.cost_name, s->about.cost_unit), *risk = heading("risk", s->about.risk_unit);
    char *exposure = heading(s->about.feature_name, s->about.risk_unit);
    target_run run = study_target(s);
    compare_solutions(s, doc);
    set_words(doc, "target", s->asked.kind == ASK_TARGET ? target_text(&run, NULL) : NULL);
    set_words(doc, "peak", describe_peak(s));
    if (s->nominal.at.risk > 0 && s->nominal_features.count > 0) {
        show_largest(s, doc, exposure);
        if (value_at_rank(&s->nominal_features, 1) > 0 || value_at_rank(&s->derisked_features, 1) > 0)
            show_ranks(s, doc, exposure);
    }
    if (s->nominal.at.risk > 0 && s->asked.frontier_count > 0 && study_scale(s) > 0) {
        list_options(s, doc);
        show_frontier(s, doc, risk);
    }
    trace stated = {0};
    for (const trace_round *r = s->history.rounds; r < s->history.rounds + s->history.count; r++) {
        trace_round shown = *r;
        shown.cost = study_objective(s, r->cost);
        shown.risk = study_denoised(s, r->risk);
        shown.phi_l = study_denoised(s, r->phi_l);
        trace_add(&stated, r->phase, shown);
    }
    describe_rounds(doc, &stated, (cost_risk){study_objective(s, s->derisked.at.cost), s->derisked.at.risk}, cost,
                    risk);
    trace_free(&stated);
    free(cost);
    free(risk);
    free(exposure);
}
