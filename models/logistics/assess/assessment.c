#include "logistics/assess/assessment.h"

#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "logistics/assess/events.h"
#include "logistics/assess/overcount.h"
#include "logistics/assess/pairing.h"
#include "logistics/assess/rivals.h"
#include "logistics/assess/stand.h"
#include "logistics/assess/untangle.h"
#include "logistics/pack/pack.h"

static const double PAGE_SECONDS_PER_DEMAND = 2e-4; /* with its routes and reasons in both plans, and its sheets */

void plan_price(priced_plan *p, replay *replayed, const job *j)
{
    const dataset *data = replayed->data;
    p->replay = replayed;
    p->spent = replayed->money + replayed->late_penalty;
    p->risk = replay_risk(replayed, j->exposure, &j->asked.risk);
    p->summed_risk = replay_summed_risk(replayed, j->exposure, &j->asked.risk);
    double one = 1;
    for (int i = 0; i < GUARD_KINDS; i++)
        p->guarded[i] = j->guard.kinds[i] ? replay_risk(replayed, guard_exposure(&j->guard, i, j->exposure),
                                                        &(measure){.count = 1, .weights = &one})
                                          : 0;
    p->lateness = 0;
    for (const plan_delivery *d = p->rows.deliveries; d < p->rows.deliveries + p->rows.delivery_count; d++)
        p->lateness += d->weight * fmax(0, d->period - data->demands[d->demand].due) * data->period_hours / 24;
}

bool plan_admit(priced_plan *p, const job *j)
{
    plan_tidy(&p->rows); /* so that what is replayed is what will be written */
    plan_pack(j->whole, &p->rows, j->replan ? &j->replan->previous : NULL, j->run->log);
    replay *replayed = replay_own_plan(j->whole, &p->rows, j->run->log);
    if (replayed)
        plan_price(p, replayed, j);
    return replayed != NULL;
}

void priced_plan_free(priced_plan *p)
{
    replay_free(p->replay);
    plan_free(&p->rows);
    p->replay = NULL;
}

static bool load_plan(assessment *a, const char *name)
{
    priced_plan *p = &a->plans[a->plan_count++];
    const char *finder = json_string_value(json_object_get(json_object_get(a->result, "found_by"), name));
    p->found_by = finder ? finder : "the search for another budget";
    char *folder = job_path(&a->job, STAGE_RESOLVE, name);
    bool read = plan_read(a->job.data, folder, &p->rows, a->job.run->log);
    free(folder);
    if (a->job.replan)
        plan_append(&p->rows, &a->job.replan->history);
    if (read)
        plan_untangle(&p->rows, &a->job);
    return read && plan_admit(p, &a->job);
}

static bool load_results(assessment *a)
{
    char *path = job_path(&a->job, STAGE_RESOLVE, "result.json");
    a->result = json_restore(path, a->job.run->log);
    free(path);
    if (!a->result || !load_plan(a, "nominal") || !load_plan(a, "derisked"))
        return false;
    a->budget = json_figure_at(a->result, "budget", NAN);
    a->theta = json_figure_at(a->result, "theta", NAN);
    a->cost_bound = json_figure_at(a->result, "cost_lower_bound", 0) + a->job.sunk;
    a->target_bound = json_figure_at(json_object_get(a->result, "target"), "lower_bound", -INFINITY);
    a->claims_proof[NOMINAL] = json_is_true(json_object_get(a->result, "nominal_proven"));
    a->claims_proof[DERISKED] = json_is_true(json_object_get(a->result, "derisked_proven"));
    a->overcount = most_overcount(a->data, a->job.exposure);
    a->risk_bound = json_figure_at(a->result, "risk_lower_bound", 0) / a->overcount;
    a->risk_floor = json_object_get(a->result, "risk_floor");
    for (size_t i = 0; i < json_array_size(a->risk_floor); i++) {
        json_t *point = json_array_get(a->risk_floor, i);
        json_object_set_new(point, "risk", json_figure(json_figure_at(point, "risk", 0) / a->overcount));
    }
    const json_t *frontier = json_object_get(a->result, "frontier"), *entry;
    while (a->option_count < MOST_FRONTIER_BUDGETS && (entry = json_array_get(frontier, (size_t)a->option_count))) {
        priced_option *o = &a->options[a->option_count++];
        o->budget = json_figure_at(entry, "budget", 0);
        o->risk_bound = json_figure_at(entry, "risk_lower_bound", 0) / a->overcount;
        snprintf(o->folder, sizeof o->folder, "option-%d", a->option_count);
        const char *folder = json_string_value(json_object_get(entry, "folder"));
        if (folder && !load_plan(a, folder))
            return false;
    }
    a->calm = json_is_true(json_object_get(a->result, "has_calm")) ? &a->plans[a->plan_count] : NULL;
    if (a->calm && !load_plan(a, "calm"))
        return false;
    const char *peak_only = json_string_value(json_object_get(a->result, "peak_only"));
    return !peak_only || load_plan(a, peak_only);
}

static void examine(assessment *a, int side)
{
    const priced_plan *p = a->pair[side];
    for (exposure_kind kind = 0; kind <= last_exposure_kind(a->data); kind++)
        for (weighting by = 0; by < (a->data->top_value > 0 ? WEIGHTINGS : WEIGHTING_VALUE); by++) {
            int window = kind == EXPOSURE_CORRIDOR || kind == EXPOSURE_SITE ? a->job.window : 1;
            losses found = losses_rank(p->replay, (exposure){kind, window, .by = by});
            a->peaks[kind][by][side] = losses_top(&found, 1);
            if (by == a->job.exposure.by)
                a->worst[kind][side] = found;
            else
                free(found.items);
        }
}

/* Reasons get half of the time that the pages do not need. The de-risked plan's come first. */
static void explain(assessment *a)
{
    meter *whole = a->job.run->meter;
    meter limit = meter_slice(whole, fmax(0, meter_left(whole) - PAGE_SECONDS_PER_DEMAND * a->data->demand_count) / 2);
    const priced_plan *nominal = a->pair[NOMINAL], *safe = a->pair[DERISKED];
    meter slice = meter_slice(&limit, meter_left(&limit) / 3);
    if (a->job.exposure.kind != EXPOSURE_HAZARD)
        a->peak = explain_peak(safe->replay, &safe->rows, a->job.exposure, &slice);
    meter_join(&limit, &slice);
    double most_gain = nominal_is_proven(a) ? 0 : nominal->replay->cost - a->cost_bound;
    slice = meter_slice(&limit, meter_left(&limit) / 2);
    explain_plan(safe->replay, &safe->rows, (explain_terms){&slice, most_gain, .nominal = nominal->replay},
                 &a->reasons[DERISKED]);
    meter_join(&limit, &slice);
    explain_plan(nominal->replay, &nominal->rows, (explain_terms){&limit, .most_gain = most_gain},
                 &a->reasons[NOMINAL]);
    meter_join(whole, &limit);
}

bool assessment_open_pair(assessment *a, const stage_context *run)
{
    *a = (assessment){0};
    if (!job_open(&a->job, run))
        return false;
    a->data = a->job.whole;
    a->stress = (stress_test){a->data, .window = a->job.window};
    rivals_read_previous(a);
    if (!load_results(a) || !stand_or_replace(a)) {
        assessment_close(a);
        return false;
    }
    pair_plans(a);
    a->budget_base = a->pair[NOMINAL]->replay->money;
    return true;
}

bool assessment_open(assessment *a, const stage_context *run)
{
    if (!assessment_open_pair(a, run))
        return false;
    char *stressed = path_join(run->work, stage_name(STAGE_STRESS));
    bool ok = rivals_read(a) && stress_load(&a->stress, stressed, run->log);
    free(stressed);
    if (!ok) {
        assessment_close(a);
        return false;
    }
    if (a->stress.count == 0) /* the stage had no time to list them */
        choose_events(a);
    examine(a, NOMINAL);
    examine(a, DERISKED);
    explain(a);
    return true;
}

void assessment_close(assessment *a)
{
    for (int i = 0; i < a->plan_count; i++)
        priced_plan_free(&a->plans[i]);
    for (int side = 0; side < SIDES; side++) {
        for (int kind = 0; kind < ALL_EXPOSURE_KINDS; kind++)
            free(a->worst[kind][side].items);
        reasons_free(&a->reasons[side]);
    }
    rivals_free(a);
    stress_free(&a->stress);
    free(a->peak.name);
    free(a->peak.cause);
    json_decref(a->standing);
    json_decref(a->result);
    job_close(&a->job);
}
