#include "common/publish.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/text.h"
#include "common/describe.h"
#include "report/stored.h"

enum { SUMMARY_FORMAT = 1 };

/* Writes the solution, and returns its entry for the summary; NULL if it cannot be written. */
static json_t *publish_solution(const study *s, const solution *which, const char *name)
{
    char *file = text_format("plans/%s.csv", name), *path = text_format("%s/%s", s->run->public_folder, file);
    table rows = table_start(name, "");
    s->kind->tabulate(s->self, which->x, &rows);
    json_t *entry = NULL;
    if (table_save_csv(rows.stored, path, s->run->log))
        entry = json_pack("{so so ss}", "cost", json_figure(study_objective(s, which->at.cost)), "risk",
                          json_figure(which->at.risk), "file", file);
    json_decref(rows.stored);
    free(file);
    free(path);
    return entry;
}

static json_t *publish_frontier(const study *s)
{
    json_t *frontier = json_array();
    for (int i = 0; frontier && i < s->asked.frontier_count; i++) {
        char *name = text_format("option-%d", i + 1);
        double budget = s->asked.frontier[i];
        double floor = study_risk_floor(s, study_budget_goal(s, budget), s->options[i].at);
        json_t *entry = publish_solution(s, &s->options[i], name);
        json_object_set_new(entry, "budget", json_real(budget));
        json_object_set_new(entry, "risk_lower_bound", json_figure(floor));
        if (json_array_append_new(frontier, entry) != 0) {
            json_decref(frontier);
            frontier = NULL;
        }
        free(name);
    }
    return frontier;
}

static json_t *peak_to_json(const study *s)
{
    char *text = describe_peak(s);
    if (!text)
        return json_null();
    char *name = s->kind->name_feature(s->self, s->derisked_features.items[0].id);
    json_t *peak = json_pack("{so sf so}", "name", stored_string(name), "least_cost", study_objective(s, s->peak_cost),
                             "text", stored_string(text));
    free(name);
    free(text);
    return peak;
}

static json_t *effort_to_json(const study *s)
{
    char *kernels = method_kernels_name(&s->asked.how);
    json_t *effort = json_pack("{ss ss si si si si sf sf}", "kernel", kernels, "end", loop_end_name(s->end), "rounds",
                               s->history.count, "cuts", s->history.cuts, "greedy_fallbacks",
                               s->history.greedy_fallbacks, "other_rounds", s->other_rounds, "nominal_seconds",
                               s->nominal_seconds, "loop_seconds", s->loop_seconds);
    free(kernels);
    return effort;
}

/* Cost + theta risk. Unlike the costs it is always minimised, so a model that maximises enters it negated. */
static json_t *weighted_to_json(const study *s)
{
    if (s->asked.kind == ASK_BUDGET)
        return json_null();
    double value = goal_value(s->aim, study_in_full(s, s->derisked.at));
    return json_pack("{sf so}", "value", value, "lower_bound", json_figure(fmin(value, study_target(s).bound)));
}

static void add_bounds(const study *s, json_t *summary)
{
    double bound = s->about.fixed_cost + fmin(s->floor.least_cost, s->nominal.at.cost);
    json_object_set_new(summary, "cost_lower_bound", json_figure(s->about.maximises ? NAN : bound));
    json_object_set_new(summary, "cost_upper_bound", json_figure(s->about.maximises ? -bound : NAN));
    json_object_set_new(summary, "risk_lower_bound", json_figure(study_risk_floor(s, s->aim, s->derisked.at)));
    json_object_set_new(summary, "weighted", weighted_to_json(s));
    json_object_set_new(summary, "local", json_boolean(s->about.is_local));
    json_object_set_new(summary, "nominal_proven", json_boolean(study_nominal_is_proven(s)));
    json_object_set_new(summary, "derisked_proven", json_boolean(study_is_proven(s, s->aim, s->derisked.at)));
    json_object_set_new(summary, "cut_short", json_boolean(s->cut_short || s->unsettled));
}

/* NULL if a solution cannot be written. */
static json_t *publish_solutions(const study *s)
{
    bool has_budget = s->asked.kind == ASK_BUDGET;
    json_t *summary = json_pack("{si ss ss so so ss s{so so} so}", "format", SUMMARY_FORMAT, "model", s->kind->name,
                                "sense", s->about.maximises ? "maximise" : "minimise", "budget",
                                json_figure(has_budget ? s->asked.budget : NAN), "theta",
                                json_figure(has_budget ? NAN : s->aim.theta), "measure",
                                strcmp(s->measure_text, "max") == 0 ? "default" : s->measure_text, "plans", "nominal",
                                publish_solution(s, &s->nominal, "nominal"), "derisked",
                                publish_solution(s, &s->derisked, "derisked"), "frontier", publish_frontier(s));
    if (!summary)
        return NULL;
    target_run run = study_target(s);
    add_bounds(s, summary);
    json_object_set_new(summary, "target", s->asked.kind == ASK_TARGET ? target_to_json(&run) : json_null());
    json_object_set_new(summary, "peak", peak_to_json(s));
    json_object_set_new(summary, "effort", effort_to_json(s));
    json_t *rounds = trace_to_json(&s->history);
    for (int i = 0; i < s->history.count; i++)
        json_object_set_new(json_array_get(rounds, (size_t)i), "cost",
                            json_figure(s->about.fixed_cost + s->history.rounds[i].cost));
    json_object_set_new(summary, "iterations", rounds);
    return summary;
}

bool study_publish(const study *s)
{
    const stage_context *run = s->run;
    json_t *summary = publish_solutions(s);
    if (!summary)
        return false;
    document *doc = document_create(run->name);
    document_page(doc, "index.html", s->about.page, s->about.title, NULL);
    describe_outcome(s, doc);
    describe_solutions(s, doc);
    char *work = text_format("%s/%s", run->work, stage_name(STAGE_ASSESS));
    bool ok = (!s->kind->describe || s->kind->describe(s->self, s, doc, summary)) &&
              document_write(doc, work, run->public_folder, run->log);
    const json_t *warnings = document_value(doc, "warnings");
    json_object_set_new(summary, "warnings", warnings ? json_deep_copy(warnings) : json_array());
    *run->summary = summary;
    free(work);
    document_free(doc);
    return ok;
}
