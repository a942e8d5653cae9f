/* derisk evaluate: a planner's own plan, checked and scored. */
#include <stdlib.h>

#include "base/json.h"
#include "base/memory.h"
#include "logistics/commands/commands.h"
#include "logistics/job/job.h"
#include "logistics/judge/score.h"
#include "logistics/replay/replay.h"
#include "report/figures.h"

static const struct {
    const char *key, *label;
} LINES[] = {{"cost", "cost"},
             {"money", "  money"},
             {"late_penalty", "  late penalty"},
             {"shortfall_penalty", "  shortfall penalty"},
             {"undelivered", "undelivered weight"},
             {"risk", "risk"}};

typedef struct {
    double figures[LENGTH(LINES)];
    int broken;
} scorecard;

/* The broken rules are printed at once: they need not wait for our own plans. */
static bool score_plan(const invocation *call, scorecard *own)
{
    faults reading = {0}, breaches = {0};
    stage_context context = {
        .input = call->input, .name = call->name, .options = call->options, .jobs = 1, .log = &reading};
    job j;
    bool ok = job_open(&j, &context);
    if (ok) {
        faults_append(&breaches, &j.own_breaches);
        replay *r = judge_replay(j.whole, &j.own, &breaches);
        *own = (scorecard){{r->cost, r->money, r->late_penalty, r->shortfall_penalty, r->undelivered,
                            j.by_harm ? NAN : replay_risk(r, j.exposure, &j.asked.risk)},
                           breaches.errors};

        faults_print(&breaches, stderr);
        replay_free(r);
    }
    for (int i = 0; i < reading.count; i++) /* the stages will repeat the warnings */
        if (reading.items[i].is_error)
            reject(call->log, (origin){reading.items[i].file, reading.items[i].line}, "%s", reading.items[i].text);
    if (ok)
        job_close(&j);
    faults_free(&breaches);
    faults_free(&reading);
    return ok;
}

static void print_scores(const scorecard *own, const json_t *summary)
{
    const char *const sides[] = {"nominal", "derisked"};
    printf("%-20s%16s", "", "your plan");
    if (summary)
        printf("%16s%16s", "cheapest", "de-risked");
    for (int i = 0; i < LENGTH(LINES); i++) {
        double value = own->figures[i]; /* only our run can tell its harm */
        value = isnan(value) ? json_figure_at(json_object_get(summary, "own_plan"), LINES[i].key, NAN) : value;
        printf("\n%-20s%16s", LINES[i].label, isnan(value) ? "unknown" : figure(value).text);
        for (int side = 0; summary && side < LENGTH(sides); side++) {
            const json_t *ours = json_object_get(json_object_get(summary, "plans"), sides[side]);
            printf("%16s", figure(json_figure_at(ours, LINES[i].key, 0)).text);
        }
    }
    printf("\n");
}

bool run_evaluate(const invocation *call)
{
    if (!options_find(call->options, "own-plan"))
        return reject(call->log, (origin){call->input, 0}, "is a %s model; evaluate scores logistics plans",
                      call->model->name);
    scorecard own;
    if (!options_set(call->options, "own-plan", call->operands[1], call->log) || !score_plan(call, &own))
        return false;
    json_t *summary = call->solve(call);
    print_scores(&own, summary);
    if (own.broken == 0)
        printf("Your plan breaks no rule.\n");
    if (summary && option_given(call->options, "out"))
        printf("Report: %s/index.html\n", option_text(call->options, "out"));
    json_decref(summary);
    if (own.broken == 0)
        return summary != NULL;
    call->log->code = EXIT_BAD_INPUT; /* whatever became of our own run */
    return reject(call->log, (origin){call->operands[1], 0},
                  "the plan breaks %s; its figures are those of its rows as they stand",
                  figure_count(own.broken, "rule").text);
}
