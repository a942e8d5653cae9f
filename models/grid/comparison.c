#include "grid/comparison.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "base/text.h"
#include "grid/listing.h"
#include "grid/point.h"

enum { MAX, ROBUST_MAX, TOP_TEN, ROBUST_TOP_FIVE, MEASURE_COUNT };

static const struct {
    const char *title, *kind, *uncertainty;
} paper_measures[MEASURE_COUNT] = {
    [MAX] = {"Max", "max", NULL},
    [ROBUST_MAX] = {"Robust max", "max", "budget:5"},
    [TOP_TEN] = {"Top 10", "top:10", NULL},
    [ROBUST_TOP_FIVE] = {"Robust top 5", "top:5", "ball:1"},
};

static measure paper_measure(int i)
{
    measure m = {0};
    faults none = {0};
    measure_parse(paper_measures[i].kind, paper_measures[i].uncertainty, &m, &none);
    return m;
}

/* Whether the run's own solution is the one for measure i. An adversary only scales the max, and moves no optimum. */
static bool is_asked(const study *s, int i)
{
    measure m = paper_measure(i);
    char *name = measure_name(&m);
    bool same = (m.count == 1 && s->asked.risk.count == 1) || strcmp(name, s->measure_text) == 0;
    free(name);
    measure_free(&m);
    return same;
}

/* No measure here looks past the hottest branches, so they stand for the solution. */
static json_t *outcome_to_json(const grid *g, const solution *best, loop_result how, double seconds)
{
    features at = hottest_branches(g, best->x);
    json_t *heats = json_array();
    for (int k = 0; k < at.count; k++)
        json_array_append_new(heats, json_real(at.items[k].value));
    features_free(&at);
    return json_pack("{sf so si sf ss}", "cost", point_cost(g, best->x), "heats", heats, "rounds", how.rounds,
                     "seconds", seconds, "end", loop_end_name(how.end));
}

static double heat_at(const json_t *outcome, int rank)
{
    return json_number_value(json_array_get(json_object_get(outcome, "heats"), (size_t)rank));
}

static double risk_of(const json_t *outcome, int i)
{
    double heats[CHARTED_BRANCHES];
    for (int k = 0; k < CHARTED_BRANCHES; k++)
        heats[k] = heat_at(outcome, k);
    measure m = paper_measure(i);
    double risk = measure_tuple(&m, heats, m.count, NULL);
    measure_free(&m);
    return risk;
}

static json_t *solve_aside(const grid *g, study *s, int i, meter *limit)
{
    measure m = paper_measure(i);
    goal aim = s->aim;
    aim.theta *= s->nominal.at.risk / point_risk(g, s->nominal.x, &m);
    solution best;
    double start = meter_used(limit);
    loop_result how = study_aside(s, &m, aim, &best, limit);
    json_t *outcome = outcome_to_json(g, &best, how, meter_used(limit) - start);
    free(best.x);
    measure_free(&m);
    return outcome;
}

json_t *comparison_solve(const grid *g, study *s, meter *limit)
{
    json_t *outcomes = json_array();
    for (int i = 0; s->nominal.at.risk > 0 && i < MEASURE_COUNT; i++) {
        meter slice = meter_slice(limit, meter_left(limit) / (i == MEASURE_COUNT - 1 ? 1 : 2));
        if (i == ROBUST_MAX)
            json_array_append(outcomes, json_array_get(outcomes, MAX));
        else if (is_asked(s, i))
            json_array_append_new(outcomes, outcome_to_json(g, &s->derisked,
                                                            (loop_result){.rounds = s->history.count, .end = s->end},
                                                            s->loop_seconds));
        else
            json_array_append_new(outcomes, solve_aside(g, s, i, &slice));
        meter_join(limit, &slice);
    }
    return outcomes;
}

static const char *ending(const json_t *outcome)
{
    const char *end = json_string_value(json_object_get(outcome, "end"));
    return end ? end : "";
}

static bool has_ended(const json_t *outcome, loop_end end)
{
    return strcmp(ending(outcome), loop_end_name(end)) == 0;
}

static void list_outcomes(const study *s, const json_t *nominal, const json_t *outcomes, document *doc)
{
    table *rows = document_table(doc, "measures", "De-risking under each measure");
    table_column(rows, "Measure", COLUMN_TEXT);
    table_column(rows, "Nominal risk (pu)", COLUMN_NUMBER);
    table_column(rows, "De-risked (pu)", COLUMN_NUMBER);
    table_column(rows, "Risk falls by", COLUMN_PERCENT);
    table_column(rows, "Cost rises by", COLUMN_PERCENT);
    table_column(rows, "Rounds", COLUMN_NUMBER);
    table_column(rows, s->run->meter->counts_work ? "Work" : "Seconds", COLUMN_NUMBER);
    table_column(rows, "Note", COLUMN_FLAG);
    for (int i = 0; i < MEASURE_COUNT; i++) {
        const json_t *outcome = json_array_get(outcomes, (size_t)i);
        double before = risk_of(nominal, i), after = risk_of(outcome, i);
        table_text(rows, "%s", paper_measures[i].title);
        table_number(rows, before);
        table_number(rows, after);
        table_number(rows, 0 - relative_change(before, after));
        table_number(rows, relative_change(json_figure_at(nominal, "cost", NAN), json_figure_at(outcome, "cost", NAN)));
        table_number(rows, json_figure_at(outcome, "rounds", NAN));
        table_number(rows, json_figure_at(outcome, "seconds", NAN));
        table_text(rows, "%s",
                   has_ended(outcome, LOOP_CONVERGED) || has_ended(outcome, LOOP_STALLED) ? "" : "stopped early");
    }
}

/* The solutions that differ: the nominal one first, and none for the robust max. */
typedef struct {
    const char *title;
    const json_t *outcome;
    chart_ink ink;
    chart_mark mark;
} curve;
enum { CURVE_COUNT = MEASURE_COUNT };

static void list_scores(const curve *curves, document *doc)
{
    table *rows = document_table(doc, "measure-scores", "Each solution under every measure (per unit)");
    table_column(rows, "Solution", COLUMN_TEXT);
    table_column(rows, "Cost (per hour)", COLUMN_NUMBER);
    for (int i = 0; i < MEASURE_COUNT; i++)
        table_column(rows, paper_measures[i].title, COLUMN_NUMBER);
    for (const curve *c = curves; c < curves + CURVE_COUNT; c++) {
        table_text(rows, "%s", c->title);
        table_number(rows, json_figure_at(c->outcome, "cost", NAN));
        for (int i = 0; i < MEASURE_COUNT; i++)
            table_number(rows, risk_of(c->outcome, i));
    }
}

static void chart_curves(const curve *curves, int ranks, document *doc)
{
    table *rows = document_table(doc, "measure-heat", "Heat by rank (per unit)");
    table_column(rows, "Rank", COLUMN_NUMBER);
    double least = INFINITY, most = 0;
    for (int c = 0; c < CURVE_COUNT; c++) {
        table_column(rows, curves[c].title, COLUMN_NUMBER);
        least = c ? fmin(least, heat_at(curves[c].outcome, 0)) : least;
        most = c ? fmax(most, heat_at(curves[c].outcome, 0)) : most;
    }
    for (int k = 0; k < ranks; k++) {
        table_number(rows, k + 1);
        for (int c = 0; c < CURVE_COUNT; c++)
            table_number(rows, heat_at(curves[c].outcome, k));
    }
    char *finding = text_format("The hottest branch has %s in the nominal solution, and %s to %s in the others.",
                                figure(heat_at(curves[0].outcome, 0)).text, figure(least).text, figure(most).text);
    chart picture = heat_chart("measure-heat", rows, finding);
    for (int c = 0; c < CURVE_COUNT; c++)
        picture.series[c] = (chart_series){curves[c].title, c + 1, curves[c].ink, curves[c].mark};
    document_chart(doc, &picture);
    free(finding);
}

static json_t *summarise(const json_t *nominal, const json_t *outcomes)
{
    json_t *list = json_array();
    for (int i = 0; i < MEASURE_COUNT; i++) {
        const json_t *outcome = json_array_get(outcomes, (size_t)i);
        json_array_append_new(list, json_pack("{ss ss? sf sf sf ss}", "measure", paper_measures[i].kind, "uncertainty",
                                              paper_measures[i].uncertainty, "nominal_risk", risk_of(nominal, i),
                                              "risk", risk_of(outcome, i), "cost", json_figure_at(outcome, "cost", 0),
                                              "end", ending(outcome)));
    }
    return list;
}

void comparison_describe(const grid *g, const study *s, const json_t *stored, document *doc, json_t *summary)
{
    if (json_array_size(stored) != MEASURE_COUNT)
        return;
    json_t *nominal = outcome_to_json(g, &s->nominal, (loop_result){0}, 0);
    curve curves[CURVE_COUNT] = {{"Nominal", nominal, INK_NOMINAL, MARK_LINE_AND_POINTS}};
    static const curve greys[] = {{.ink = INK_DARK, .mark = MARK_LINE},
                                  {.ink = INK_LIGHT, .mark = MARK_LINE_AND_POINTS},
                                  {.ink = INK_DARK, .mark = MARK_POINTS}};
    for (int i = 0, count = 1, grey = 0; i < MEASURE_COUNT; i++) {
        if (i == ROBUST_MAX)
            continue;
        curves[count] = is_asked(s, i) ? (curve){.ink = INK_DERISKED, .mark = MARK_LINE_AND_POINTS} : greys[grey++];
        curves[count].title = i == MAX ? "Max and robust max" : paper_measures[i].title;
        curves[count++].outcome = json_array_get(stored, (size_t)i);
    }
    document_set(doc, "measures", "%s",
                 isfinite(s->aim.cost_cap)
                     ? "Each has the same budget."
                     : "Each has its own Θ, set so that its nominal risk is priced as this run's is.");
    list_outcomes(s, nominal, stored, doc);
    list_scores(curves, doc);
    chart_curves(curves, (int)json_array_size(json_object_get(nominal, "heats")), doc);
    json_object_set_new(summary, "measures", summarise(nominal, stored));
    json_decref(nominal);
}
