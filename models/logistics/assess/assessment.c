#include "logistics/assess/assessment.h"

#include <stdlib.h>

#include "base/json.h"
#include "base/memory.h"
#include "logistics/assess/rivals.h"

static const double PAGE_SECONDS_PER_DEMAND = 2e-4; /* with its routes and reasons in both plans, and its sheets */

double lateness_of(const replay *r)
{
    double sum = 0;
    for (const plan_delivery *d = r->deliveries; d < r->deliveries + r->delivery_count; d++)
        sum += d->weight * fmax(0, d->period - r->data->demands[d->demand].due) * r->data->period_hours / 24;
    return sum;
}

double delivered_before(const plan *rows, int point)
{
    double weight = 0;
    for (int i = 0; i < rows->delivery_count; i++)
        weight += rows->deliveries[i].period < point ? rows->deliveries[i].weight : 0;
    return weight;
}

json_t *plan_figures(const priced_plan *p)
{
    const replay *r = p->replay;
    const struct {
        const char *key;
        double value;
    } figures[] = {{"cost", r->cost},
                   {"money", r->money},
                   {"late_penalty", r->late_penalty},
                   {"shortfall_penalty", r->shortfall_penalty},
                   {"risk", p->score.risk},
                   {"summed_risk", p->score.summed_risk},
                   {"holding", r->holding},
                   {"on_time", r->on_time},
                   {"late", r->late},
                   {"undelivered", r->undelivered},
                   {"lateness", lateness_of(p->replay)},
                   {"fill", r->fill}};
    json_t *out = json_object();
    for (int i = 0; i < LENGTH(figures); i++)
        json_object_set_new(out, figures[i].key, json_figure(figures[i].value));
    json_object_set_new(out, "delivered_so_far", json_figure(delivered_before(&p->rows, r->data->frozen)));
    json_object_set_new(out, "trips", json_integer(r->trips));
    json_object_set_new(out, "empty_trips", json_integer(r->empty_trips));
    return out;
}

static void examine(assessment *a, int side)
{
    const priced_plan *p = a->pair[side];
    for (exposure_kind kind = 0; kind <= last_exposure_kind(a->data); kind++)
        for (weighting by = 0; by < (a->data->top_value > 0 ? WEIGHTINGS : WEIGHTING_VALUE); by++) {
            int window = kind == EXPOSURE_CORRIDOR || kind == EXPOSURE_SITE ? a->job->window : 1;
            losses found = losses_rank(p->replay, (exposure){kind, window, .by = by});
            a->peaks[kind][by][side] = losses_top(&found, 1);
            if (by == a->job->exposure.by)
                a->worst[kind][side] = found;
            else
                free(found.items);
        }
}

/* Reasons get half of the time that the pages do not need. Those of the plan in use come first. */
static void explain(assessment *a)
{
    meter *whole = a->job->run->meter;
    meter limit = meter_slice(whole, fmax(0, meter_left(whole) - PAGE_SECONDS_PER_DEMAND * a->data->demand_count) / 2);
    const priced_plan *nominal = a->pair[NOMINAL], *safe = a->pair[a->derisked];
    meter slice = meter_slice(&limit, meter_left(&limit) / 3);
    if (a->job->exposure.kind != EXPOSURE_HAZARD)
        a->peak = explain_peak(safe->replay, &safe->rows, a->job->exposure, &slice);
    meter_join(&limit, &slice);
    double most_gain = a->lineup->is_proven[NOMINAL] ? 0 : nominal->replay->cost - a->lineup->cost_bound;
    for (int i = 0; i < a->examined; i++) {
        int side = (a->in_use + i) % a->examined;
        slice = meter_slice(&limit, meter_left(&limit) / (i + 1 < a->examined ? 2 : 1));
        explain_terms terms = {&slice, most_gain, .nominal = side == NOMINAL ? NULL : nominal->replay};
        explain_plan(a->pair[side]->replay, &a->pair[side]->rows, terms, &a->reasons[side]);
        meter_join(&limit, &slice);
    }
    meter_join(whole, &limit);
}

void assessment_open(assessment *a, const decision *judged)
{
    const lineup *l = &judged->chosen;
    *a = (assessment){judged->job, judged->job->whole, judged, l,
                      .pair = {l->pair[NOMINAL], judged->listed[judged->weighed].plan, l->pair[DERISKED]}};
    a->in_use = judged->use == NOMINAL ? NOMINAL : SAFER;
    a->derisked = judged->weighed == DERISKED ? SAFER : SAFER + 1;
    a->examined = a->derisked + 1;
    rivals_read(a);
    for (int side = 0; side < a->examined; side++)
        examine(a, side);
    explain(a);
}

void assessment_close(assessment *a)
{
    for (int side = 0; side < a->examined; side++) {
        for (int kind = 0; kind < ALL_EXPOSURE_KINDS; kind++)
            free(a->worst[kind][side].items);
        reasons_free(&a->reasons[side]);
    }
    rivals_free(a);
    free(a->peak.name);
    free(a->peak.cause);
}
