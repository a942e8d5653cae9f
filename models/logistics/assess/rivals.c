#include "logistics/assess/rivals.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "logistics/plan/changes.h"
#include "logistics/record/inherit.h"

#define SEARCH_NOISE 0.01 /* of the money: about what the plans of two seeds differ by */

/* `struck` is the judge's copy of it, or NULL. */
static void take_stress(const assessment *a, rival *r, const priced_plan *struck)
{
    r->expected_cost = struck ? expected_cost(&a->judged->stress, struck) : NAN;
    if (a->job->by_harm)
        r->plan.score.risk = struck ? struck->score.risk : NAN;
}

/* The plan may break rules: its figures are then those of its rows as they stand. */
static void read_own(const assessment *a, rival *r)
{
    plan_append(&r->plan.rows, &a->job->own);
    faults_append(&r->breaches, &a->job->own_breaches);
    plan_price(&r->plan, a->data, a->job, &r->breaches);
    take_stress(a, r, a->judged->own);
    r->present = true;
}

/* A scenario's demands have indices of their own, so the files are read again. */
static void try_under_scenario(const assessment *a, const char *folder, faults *breaches)
{
    plan rows = {0};
    if (plan_read(a->data, folder, &rows, breaches))
        replay_free(replay_plan(a->data, &rows, breaches));
    plan_free(&rows);
}

/* A stored plan that passes the daily hours is still what a what-if is to be compared with. */
static bool is_plan_but_for_hours(const assessment *a, rival *r)
{
    faults unheard = {0};
    priced_plan relaxed = {0};
    for (int v = 0; v < r->data->vehicle_count; v++)
        r->data->vehicles[v].max_hours_per_day = INFINITY;
    plan_append(&relaxed.rows, &r->plan.rows);
    bool is_plan = plan_price(&relaxed, r->data, a->job, &unheard);
    priced_plan_free(&r->plan);
    r->plan = relaxed;
    faults_free(&unheard);
    return is_plan;
}

/* Its harm is what its own report found. */
static void weigh_base(const assessment *a, const json_t *summary, rival *r)
{
    const char *use = json_string_value(json_object_get(summary, "use"));
    const json_t *figures = use && strchr(use, '/') ? figures_of(summary, strchr(use, '/') + 1) : NULL;
    const priced_plan *own = a->pair[a->in_use];
    r->expected_cost = json_figure_at(figures, "expected_cost", NAN);
    if (a->job->by_harm)
        r->plan.score.risk = tells_of_harm(summary) ? json_figure_at(figures, "risk", NAN) : NAN;
    double change = expected_cost(&a->judged->stress, own) - r->expected_cost;
    double doubt = SURE_ERRORS * hypot(json_figure_at(figures, "expected_cost_error", 0),
                                       expected_cost_error(&a->judged->stress, own, NULL));
    if (isnan(change)) {
        change = own->score.cost - r->plan.score.cost;
        doubt = 0;
    }
    bool are_proven = a->lineup->is_proven[NOMINAL] && json_is_true(json_object_get(summary, "nominal_proven"));
    r->is_too_close = fabs(change) < doubt + (are_proven ? 0 : SEARCH_NOISE * own->score.money);
}

static void read_base(const assessment *a, const char *report, rival *r)
{
    const stage_context *run = a->job->run;
    faults unheard = {0};
    char *folder = plan_folder(report);
    json_t *summary = previous_summary(report);
    r->data = dataset_read(run->input, &unheard);
    if (r->data && plan_read(r->data, folder, &r->plan.rows, &unheard)) {
        r->data->frozen = a->data->frozen; /* so that both risks count the same days */
        plan_price(&r->plan, r->data, a->job, &unheard);
        bool is_overworked = unheard.errors > 0 && is_plan_but_for_hours(a, r);
        if (is_overworked)
            caution(run->log, (origin){report, 0},
                    "has a plan that passes max-hours-per-day, so it may look too cheap");
        r->present = (unheard.errors == 0 || is_overworked) && r->data->period_hours == a->data->period_hours;
    }
    if (!r->data || !r->present)
        caution(run->log, (origin){report, 0},
                "holds no valid plan for the dataset without the scenario, so the comparison with it is left out");
    else if (json_figure_at(summary, "dataset_crc32", -1) != r->data->checksum)
        caution(run->log, (origin){report, 0}, "was made from other data, so not every difference is the scenario's");
    if (r->present) {
        try_under_scenario(a, folder, &r->breaches);
        weigh_base(a, summary, r);
    }
    json_decref(summary);
    faults_free(&unheard);
    free(folder);
}

static void read_held(const assessment *a, rival *r)
{
    const replan *from = a->job->replan;
    plan_append(&r->plan.rows, &from->held);
    plan_price(&r->plan, a->data, a->job, &r->breaches);
    for (int i = 0; i < r->breaches.count; i++) { /* its rows come from several files, and the text names the trip */
        free(r->breaches.items[i].file);
        r->breaches.items[i].file = NULL;
    }
    bool is_previous = departures_changed(r->plan.replay, a->judged->previous.replay) == 0;
    take_stress(a, r, is_previous ? a->judged->kept : NULL);
    r->present = true;
}

void rivals_read(assessment *a)
{
    const options *set = a->job->run->options;
    if (option_given(set, "base"))
        read_base(a, option_text(set, "base"), &a->rivals[RIVAL_BASE]);
    if (option_given(set, "own-plan"))
        read_own(a, &a->rivals[RIVAL_OWN]);
    if (a->job->replan)
        read_held(a, &a->rivals[RIVAL_PREVIOUS]);
    for (rival *r = a->rivals; r < a->rivals + RIVAL_KINDS; r++)
        r->figures = r->present ? plan_figures(&r->plan) : NULL;
    if (a->job->replan)
        json_object_update(a->rivals[RIVAL_PREVIOUS].figures,
                           json_object_get(record_held_run(&a->job->replan->past.rec), "figures"));
}

void rivals_free(assessment *a)
{
    for (rival *r = a->rivals; r < a->rivals + RIVAL_KINDS; r++) {
        priced_plan_free(&r->plan);
        json_decref(r->figures);
        faults_free(&r->breaches);
        dataset_free(r->data);
    }
}
