#include "logistics/assess/summary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/version.h"
#include "logistics/plan/changes.h"
#include "logistics/record/inherit.h"
#include "logistics/replay/strikes.h"

static const char *const KIND_KEYS[ALL_EXPOSURE_KINDS] = {"departure", "corridor", "site", "hazard"};
static const char *const WEIGHTING_KEYS[WEIGHTINGS] = {"priority", "plain", "value"};

/* "default" promises format 1's own risk, so whatever departs from that must show in the name. */
static json_t *measure_key(const assessment *a)
{
    const measure *m = &a->job->asked.risk;
    exposure e = a->job->exposure;
    if (m->count == 1 && m->uncertainty == UNCERTAINTY_NONE && e.kind == EXPOSURE_DEPARTURE &&
        e.by == WEIGHTING_PRIORITY && a->data->frozen == 0)
        return json_string("default");
    text_buffer name = {0};
    char *plain = measure_name(m);
    text_add(&name, "%s%s", e.adds_up ? "sum" : "", e.adds_up ? plain + strcspn(plain, " ") : plain);
    if (e.kind == EXPOSURE_HAZARD)
        text_add(&name, a->job->by_harm ? ", harm" : ", hazard");
    else if (e.kind != EXPOSURE_DEPARTURE)
        text_add(&name, ", %s over %g hours", KIND_KEYS[e.kind], e.window * a->data->period_hours);
    if (e.by != WEIGHTING_PRIORITY && !a->job->by_harm)
        text_add(&name, ", %s", e.by == WEIGHTING_PLAIN ? "plain weight" : "value");
    if (a->data->frozen > 0)
        text_add(&name, ", from point %d", a->data->frozen);
    json_t *key = json_string(name.bytes);
    free(plain);
    free(name.bytes);
    return key;
}

static json_t *summarise_ours(const assessment *a, const priced_plan *p)
{
    json_t *out = plan_figures(p);
    json_object_set_new(out, "expected_cost", json_figure(expected_cost(&a->judged->stress, p)));
    json_object_set_new(out, "expected_cost_error", json_figure(expected_cost_error(&a->judged->stress, p, NULL)));
    return out;
}

static json_t *hazards_summary(const assessment *a, int side)
{
    json_t *out = json_object();
    strike *worst = a->data->hazard_count ? worst_strikes(a->pair[side]->replay, a->job->exposure.by) : NULL;
    for (int h = 0; worst && h < a->data->hazard_count; h++)
        json_object_set_new(out, a->data->hazards[h].id,
                            json_pack("{so so}", "exposure", json_figure(worst[h].exposure), "point",
                                      worst[h].point < 0 ? json_null() : json_integer(worst[h].point)));
    free(worst);
    return out;
}

static json_t *vehicles_summary(const replay *r)
{
    json_t *out = json_object();
    for (int v = 0; v < r->data->vehicle_count; v++)
        json_object_set_new(out, r->data->vehicles[v].id,
                            json_pack("{so so so}", "days", json_figure(r->usage[v].days), "hours",
                                      json_figure(r->usage[v].hours), "money", json_figure(r->usage[v].money)));
    return out;
}

static json_t *side_summary(const assessment *a, int side)
{
    json_t *out = summarise_ours(a, a->pair[side]), *top = json_object(), *exposures = json_object();
    for (int i = 0; i < TOP_K_COUNT; i++) {
        char k[12];
        snprintf(k, sizeof k, "%d", TOP_K[i]);
        json_object_set_new(top, k, json_figure(losses_top(&a->worst[a->job->exposure.kind][side], TOP_K[i])));
    }
    for (int kind = 0; kind < EXPOSURE_KINDS; kind++) {
        json_t *peaks = json_object();
        for (int by = 0; by < (a->data->top_value > 0 ? WEIGHTINGS : WEIGHTING_VALUE); by++)
            json_object_set_new(peaks, WEIGHTING_KEYS[by], json_figure(a->peaks[kind][by][side]));
        json_object_set_new(exposures, KIND_KEYS[kind], peaks);
    }
    json_object_set_new(out, "vehicles", vehicles_summary(a->pair[side]->replay));
    json_object_set_new(out, "hazards", hazards_summary(a, side));
    json_object_set_new(out, "found_by", json_string(a->pair[side]->found_by));
    json_object_set_new(out, "top_k", top);
    json_object_set_new(out, "exposures", exposures);
    return out;
}

static json_t *frontier_summary(const assessment *a)
{
    json_t *out = json_array();
    for (int i = 0; i < a->lineup->option_count; i++) {
        const listed_plan *o = &a->judged->listed[SIDES + i];
        json_t *entry = json_pack("{sf ss+ sf}", "budget", o->budget, "folder", "plans/", o->folder, "risk_lower_bound",
                                  o->risk_bound);
        json_object_update_new(entry, summarise_ours(a, o->plan));
        json_array_append_new(out, entry);
    }
    return out;
}

static json_t *further_summary(const assessment *a, const priced_plan *p, const char *folder)
{
    if (!p)
        return json_null();
    json_t *out = summarise_ours(a, p);
    json_object_set_new(out, "folder", json_string(folder));
    return out;
}

static json_t *floor_summary(const lineup *l)
{
    json_t *out = json_array();
    for (const floor_point *point = l->floor; point < l->floor + l->floor_count; point++)
        json_array_append_new(
            out, json_pack("{so so}", "spent", json_figure(point->spent), "risk", json_figure(point->risk)));
    return out;
}

static json_t *effort_summary(const effort *done)
{
    json_t *out = json_object();
    for (const effort_row *row = EFFORT_ROWS; row->key; row++) {
        double value = *effort_at(done, row);
        json_object_set_new(out, row->key, row->is_count ? json_integer(llround(value)) : json_real(value));
    }
    return out;
}

static json_t *sentences_json(const path_list *sentences)
{
    json_t *list = json_array();
    for (int i = 0; i < sentences->count; i++)
        json_array_append_new(list, document_string(sentences->items[i]));
    return list;
}

static json_t *replan_summary(const assessment *a)
{
    const replan *r = a->job->replan;
    trip_tally trips = tally_trips(a->rivals[RIVAL_PREVIOUS].plan.replay, a->pair[a->in_use]->replay);
    return json_pack("{so so si sI sI sI}", "happened", sentences_json(&r->past.told.happened), "assumed",
                     sentences_json(&r->past.told.assumed), "frozen_until", r->thaw, "remaining_trips",
                     (json_int_t)trips.planned, "standing_trips", (json_int_t)trips.kept, "new_trips",
                     (json_int_t)trips.added);
}

static json_t *standing_summary(const decision *d)
{
    static const char *const whys[] = {"unchanged", "unbeaten", "broken", "dearer", "riskier", "unserved"};
    const score *best = &d->best_new->score;
    return json_pack("{sb ss sf sf sf sb}", "stands", previous_stands(d), "why", whys[d->fate], "margin",
                     option_number(d->job->run->options, "margin"), "cost", best->cost, "risk", best->risk, "calmed",
                     is_calmed(d));
}

static json_t *reasons_summary(const assessment *a)
{
    json_t *out = json_array();
    const int listings[MOST_EXAMINED] = {NOMINAL, a->judged->weighed, DERISKED};
    for (int side = 0; side < a->examined; side++)
        for (int i = 0; i < a->reasons[side].count; i++) {
            const reason *r = &a->reasons[side].items[i];
            const demand *need = &a->data->demands[r->demand];
            json_array_append_new(out, json_pack("{ss ss ss ss so ss sb so so}", "plan",
                                                 a->judged->listed[listings[side]].folder, "commodity",
                                                 a->data->commodities[need->commodity].id, "demand", need->id, "kind",
                                                 r->late ? "late" : "shortfall", "weight", json_figure(r->weight),
                                                 "cause", reason_names(r).key, "certain", r->certain, "gain",
                                                 json_figure(r->gain), "text", document_string(r->text)));
        }
    return out;
}

static void add_use(json_t *out, const decision *d)
{
    json_object_update_new(out,
                           json_pack("{ss+ ss so ss+}", "use", "plans/", d->listed[d->use].folder, "use_by",
                                     d->stance.is_planners ? "planner" : "derisk", "use_budget",
                                     json_figure(d->stance.budget), "advised", "plans/", d->listed[d->advised].folder));
}

static json_t *peak_summary(const peak_reason *peak)
{
    if (!peak->name)
        return json_null();
    return json_pack("{so so so sb}", "name", document_string(peak->name), "value", json_figure(peak->value), "cause",
                     document_string(peak->cause), "certain", peak->certain);
}

static json_t *rival_summary(const assessment *a, rival_kind kind)
{
    const rival *r = &a->rivals[kind];
    if (!r->present)
        return json_null();
    int differing = departures_changed(r->plan.replay, a->pair[a->in_use]->replay);
    json_t *out = json_pack("{si si so}", "broken_rules", r->breaches.errors, "changed_departures", differing,
                            "expected_cost", json_figure(r->expected_cost));
    json_object_update(out, r->figures);
    if (kind == RIVAL_BASE)
        json_object_set_new(out, "too_close", json_boolean(r->is_too_close));
    return out;
}

static void add_comparisons(json_t *out, const assessment *a)
{
    static const char *const keys[RIVAL_KINDS] = {"base", "previous", "own_plan"};
    const scenario *what_if = &a->job->what_if;
    json_object_set_new(out, "scenario", what_if->name ? document_string(what_if->name) : json_null());
    json_object_set_new(out, "scenarios", list_scenarios(what_if));
    json_object_set_new(out, "now", a->job->replan ? json_integer(a->data->frozen) : json_null());
    for (rival_kind kind = 0; kind < RIVAL_KINDS; kind++)
        json_object_set_new(out, keys[kind], rival_summary(a, kind));
}

static void add_request(json_t *out, const assessment *a)
{
    const dataset *data = a->data;
    exposure e = a->job->exposure;
    json_object_update_new(out, json_pack("{so so so}", "budget", json_figure(a->judged->budget), "theta",
                                          json_figure(a->judged->theta), "measure", measure_key(a)));
    json_object_set_new(out, "exposure",
                        json_pack("{ss sf ss}", "kind", a->job->by_harm ? "harm" : KIND_KEYS[e.kind], "window_hours",
                                  a->job->window * data->period_hours, "weighting", WEIGHTING_KEYS[e.by]));
    json_t *guarded = json_array();
    for (int i = 0; i < GUARD_KINDS; i++)
        if (a->job->guard.kinds[i])
            json_array_append_new(guarded, json_string(KIND_KEYS[guard_exposure(&a->job->guard, i, e).kind]));
    json_object_set_new(out, "guard", guarded);
    json_object_set_new(out, "units", json_pack("{ss ss}", "weight", data->weight_unit, "currency", data->currency));
}

static void add_proofs(json_t *out, const decision *d)
{
    const lineup *l = &d->chosen;
    json_object_update_new(out, json_pack("{sf sf sb sb sb sb}", "cost_lower_bound", l->cost_bound, "risk_lower_bound",
                                          l->risk_bound, "nominal_proven", l->is_proven[NOMINAL], "derisked_proven",
                                          l->is_proven[DERISKED], "cut_short", d->cut_short, "still_improving",
                                          d->still_improving));
}

static void pass_on(json_t *out, const char *key, const json_t *value, json_t *otherwise)
{
    json_object_set_new(out, key, otherwise);
    if (value)
        json_object_set_new(out, key, json_deep_copy(value));
}

json_t *summarise(const assessment *a, const document *doc)
{
    json_t *out = json_pack("{si ss ss}", "format", 1, "model", "logistics", "version", DERISK_VERSION);
    pass_on(out, "name", document_value(doc, "name"), json_null());
    pass_on(out, "verdict", document_value(doc, "verdict"), json_null());
    pass_on(out, "verdict_figures", document_value(doc, "verdict_figures"), json_array());
    pass_on(out, "warnings", document_value(doc, "warnings"), json_array());
    json_object_set_new(out, "dataset_crc32", json_integer(a->data->checksum));
    json_object_set_new(out, "has_record", json_true());
    add_use(out, a->judged);
    add_request(out, a);
    add_proofs(out, a->judged);
    json_object_set_new(
        out, "plans",
        json_pack("{so so}", "nominal", side_summary(a, NOMINAL), "derisked", side_summary(a, a->derisked)));
    json_object_set_new(out, "frontier", frontier_summary(a));
    json_object_set_new(
        out, "peak_only",
        further_summary(a, spends_beyond_peak(a->lineup) ? a->lineup->peak_only : NULL, "plans/peak-only"));
    json_object_set_new(out, "best_value", further_summary(a, a->lineup->best_value, "plans/best-value"));
    json_object_set_new(out, "risk_floor", floor_summary(a->lineup));
    pass_on(out, "target", document_value(doc, "target"), json_null());
    json_object_set_new(out, "peak", peak_summary(&a->peak));
    json_object_set_new(out, "effort", effort_summary(&a->judged->done));
    json_object_set_new(out, "iterations", trace_to_json(&a->judged->history));
    json_object_set_new(out, "reasons", reasons_summary(a));
    json_object_update_new(out, summarise_stress(a->judged));
    add_comparisons(out, a);
    json_object_set_new(out, "replan", a->job->replan ? replan_summary(a) : json_null());
    json_object_set_new(out, "standing", a->job->replan ? standing_summary(a->judged) : json_null());
    return out;
}
