/* The stress test in summary.json. */
#include "base/json.h"
#include "logistics/assess/summary.h"

static json_t *damage_summary(const stress_event *event, const priced_plan *p)
{
    const damage *hit = worst_damage(event, p);
    damage mean = mean_damage(event, p);
    return json_pack("{si sf sf sf sf sf sf sf sf sf}", "point", hit->point, "extra_cost", hit->extra_cost,
                     "undelivered", hit->undelivered, "late", hit->late, "undelivered_without_penalty", hit->unpriced,
                     "destroyed", hit->destroyed, "gain_without_event", hit->calm_gain, "mean_extra_cost",
                     mean.extra_cost, "mean_error", mean_error(event, p, NULL), "mean_undelivered", mean.undelivered);
}

static json_t *strikes_summary(const stress_event *event)
{
    json_t *drawn = json_array(), *added = json_array(), *fitted = json_array();
    for (int i = 0; i < event->count; i++)
        json_array_append_new(event->blows[i].is_drawn ? drawn : added, json_integer(event->blows[i].point));
    for (int i = 0; i < event->fitted_count; i++)
        json_array_append_new(fitted, json_integer(event->fitted[i]));
    return json_pack("{si so so so}", "possible", event->last - event->first + 1, "drawn", drawn, "added", added,
                     "fitted", fitted);
}

static json_t *event_summary(const decision *d, const stress_event *event)
{
    json_t *out = json_pack("{ss so so so}", "id", event->id, "chance", json_figure(event->chance), "strikes",
                            event->kind == EXPOSURE_HAZARD ? strikes_summary(event) : json_null(), "break_even",
                            json_figure(break_even(event, d->listed[NOMINAL].plan, d->listed[DERISKED].plan)));
    for (const listed_plan *one = d->listed; one < d->listed + d->listed_count; one++)
        if (d->stress.is_struck[one->plan->slot])
            json_object_set_new(out, one->folder, damage_summary(event, one->plan));
    if (d->own)
        json_object_set_new(out, "own_plan", damage_summary(event, d->own));
    return out;
}

json_t *summarise_stress(const decision *d)
{
    static const char *const whys[] = {[EVENT_NOT_REACHED] = "not reached",
                                       [EVENT_NOT_REPAIRED] = "no repair found",
                                       [EVENT_CANNOT_STRIKE] = "cannot strike"};
    json_t *tried = json_array(), *untried = json_array();
    for (int i = 0; i < d->stress.count; i++) {
        const stress_event *event = &d->stress.events[i];
        if (event->state == EVENT_TRIED)
            json_array_append_new(tried, event_summary(d, event));
        else
            json_array_append_new(untried, json_pack("{ss ss}", "id", event->id, "why", whys[event->state]));
    }
    stress_evidence found = stress_evidence_of(&d->stress, d->listed[NOMINAL].plan, d->listed[DERISKED].plan);
    int larger = larger_budget_that_pays(d);
    return json_pack("{so so so so sb}", "stress", tried, "stress_untried", untried, "expected_gain",
                     json_figure(found.was_run && found.has_chances ? found.saving - found.price : NAN),
                     "larger_budget", larger < 0 ? json_null() : json_sprintf("plans/%s", d->listed[larger].folder),
                     "too_close", is_too_close(d, d->listed[d->weighed].plan, d->listed[NOMINAL].plan));
}
