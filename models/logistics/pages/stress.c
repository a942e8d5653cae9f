/* The stress test: a short table for the first page, and every figure on a page of its own. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/names.h"
#include "base/text.h"
#include "logistics/pages/pages.h"

static const char *const WHY_UNTRIED[] = {[EVENT_NOT_REACHED] = "Not reached in the time",
                                          [EVENT_NOT_REPAIRED] = "No repair was found in the time",
                                          [EVENT_CANNOT_STRIKE] = "It cannot strike during the plan"};

static const char *say_mishap(const writer *out, exposure_kind kind, const char *which, bool plural)
{
    const char *s = plural ? "s" : "";
    if (kind == EXPOSURE_DEPARTURE)
        return say(out->w, "%s largest shipment%s is lost", which, s);
    if (kind == EXPOSURE_CORRIDOR)
        return say(out->w, "%s busiest route%s closes for %s", which, s, say_hours(out->w, out->a->job->window));
    return say(out->w, "%s fullest site%s loses its stock", which, s);
}

const char *say_threat(const writer *out, const stress_event *event)
{
    if (event->kind == EXPOSURE_HAZARD)
        return say(out->w, "the hazard “%s” strikes", out->data->hazards[event->index].name);
    return say_mishap(out, event->kind, "one of the", true);
}

static const char *name_event(const writer *out, const stress_event *event)
{
    if (event->kind == EXPOSURE_HAZARD)
        return out->data->hazards[event->index].name;
    return say_mishap(out, event->kind, event->index ? "The second" : "The", false);
}

static void add_items(const dataset *data, const double *missing, int node, text_buffer *list)
{
    name_index named = {0};
    for (int d = 0, count = 0; d < data->demand_count; d++) {
        if (data->demands[d].node != node || missing[d] <= 0)
            continue;
        const char *item = data->commodities[data->demands[d].commodity].name;
        if (names_add(&named, item, d))
            text_add(list, "%s%s", count++ ? ", " : "", item);
    }
    names_free(&named);
}

const char *say_who_misses(const writer *out, const double *missing)
{
    const dataset *data = out->data;
    double *by_node = NEW(double, data->node_count);
    for (int d = 0; d < data->demand_count; d++)
        by_node[data->demands[d].node] += missing[d];
    features places = {0};
    for (int n = 0; n < data->node_count; n++)
        if (change_between(0, by_node[n]) != 0)
            features_add(&places, n, by_node[n], 0);
    features_sort(&places);
    text_buffer list = {0};
    for (int i = 0; i < places.count; i++) {
        int node = (int)places.items[i].id;
        text_add(&list, "%s%s%s %s", i ? "; " : "", say_node(out->w, node), by_node[node] > 0 ? "," : " gains",
                 say_weight(out->w, fabs(by_node[node])));
        if (by_node[node] < 0)
            continue;
        text_add(&list, " (");
        add_items(data, missing, node, &list);
        text_add(&list, ")");
    }
    const char *text = say(out->w, "%s", list.bytes ? list.bytes : "Nobody");
    free(list.bytes);
    features_free(&places);
    free(by_node);
    return text;
}

static const char *say_better(const writer *out, const stress_event *event)
{
    if (event->state != EVENT_TRIED)
        return WHY_UNTRIED[event->state];
    if (harms_more(&event->to[out->side[NOMINAL]->plan->slot], &event->to[out->side[SAFER]->plan->slot]))
        return out->side[SAFER]->name;
    return harms_more(&event->to[out->side[SAFER]->plan->slot], &event->to[out->side[NOMINAL]->plan->slot])
               ? out->side[NOMINAL]->name
               : "Neither";
}

static void tabulate_outcomes(const writer *out)
{
    const assessment *a = out->a;
    words *w = out->w;
    table *t = document_table(out->doc, "stress", "What each event does, after the best repair that was found");
    table_columns(t, (table_heading[]){{"Event", COLUMN_TEXT}, {"Better plan", COLUMN_TEXT}, {0}});
    for (int k = 0; k < 2 * SIDES; k++)
        table_column(t,
                     titled(w, say(w, "%s: %s", out->side[k % SIDES]->name, k < SIDES ? "never arrives" : "damage"),
                            k < SIDES ? out->data->weight_unit : out->data->currency),
                     COLUMN_NUMBER);
    table_column(t, "Pays at a chance above", COLUMN_PERCENT);
    for (int i = 0; i < a->judged->stress.count; i++) {
        const stress_event *event = &a->judged->stress.events[i];
        bool is_tried = event->state == EVENT_TRIED;
        table_text(t, "%s", name_event(out, event));
        table_text(t, "%s", say_better(out, event));
        for (int k = 0; k < 2 * SIDES; k++)
            table_number(t, !is_tried   ? NAN
                            : k < SIDES ? event->to[out->side[k]->plan->slot].undelivered
                                        : event->to[out->side[k - SIDES]->plan->slot].extra_cost);
        table_number(t, is_tried && break_even(event, out->side[NOMINAL]->plan, out->side[SAFER]->plan) <= 1
                            ? break_even(event, out->side[NOMINAL]->plan, out->side[SAFER]->plan)
                            : NAN);
    }
}

static const char *say_where(const writer *out, const stress_event *event, const damage *hit)
{
    if (event->kind == EXPOSURE_HAZARD)
        return say_time(out->w, hit->point);
    if (!hit->has_place)
        return "The plan has none";
    return say(out->w, "%s, %s", say_place_of(out->w, event->kind, hit->at),
               say_time(out->w, event->kind == EXPOSURE_DEPARTURE ? hit->at.period : hit->point));
}

static void tabulate_details(const writer *out)
{
    const assessment *a = out->a;
    words *w = out->w;
    const char *weight = out->data->weight_unit, *money = out->data->currency;
    table *t = document_table(out->doc, "stress-details", "Each plan after each event");
    table_columns(t, (table_heading[]){{"Event", COLUMN_GROUP},
                                       {"Plan", COLUMN_TEXT},
                                       {"Struck at", COLUMN_TEXT},
                                       {titled(w, "Destroyed", weight), COLUMN_NUMBER},
                                       {titled(w, "Never arrives", weight), COLUMN_NUMBER},
                                       {titled(w, "Late", weight), COLUMN_NUMBER},
                                       {titled(w, "Damage", money), COLUMN_NUMBER},
                                       {titled(w, "Saving with no event", money), COLUMN_NUMBER},
                                       {"Who goes without", COLUMN_LIST},
                                       {0}});
    for (int i = 0; i < a->judged->stress.count; i++) {
        const stress_event *event = &a->judged->stress.events[i];
        if (event->state != EVENT_TRIED)
            continue;
        double chance = event->kind == EXPOSURE_HAZARD ? out->data->hazards[event->index].chance : NAN;
        table_group(t, "%s%s", name_event(out, event),
                    isnan(chance) ? "" : say(w, " (chance %s)", figure_percent(chance).text));
        for (int side = 0; side < SIDES; side++) {
            const damage *hit = &event->to[out->side[side]->plan->slot];
            table_text(t, "%s", name_event(out, event));
            table_text(t, "%s", out->side[side]->name);
            table_text(t, "%s", say_where(out, event, hit));
            const double cells[] = {hit->destroyed, hit->undelivered, hit->late, hit->extra_cost, hit->calm_gain};
            for (int k = 0; k < LENGTH(cells); k++)
                table_number(t, cells[k]);
            table_text(t, "%s", say_who_misses(out, hit->short_of));
            const char *folder = say(w, "stress/%s/%s", event->id, out->side[side]->folder);
            if (is_folder(say(w, "%s/plans/%s", a->job->run->public_folder, folder)))
                document_append_json(
                    out->doc, "repairs",
                    json_pack("{so ss}", "name",
                              document_string(say(w, "%s, %s", name_event(out, event), out->side[side]->in_words)),
                              "folder", folder));
        }
    }
}

/* Without hazards, a plan that the planner has chosen may not have been struck. The de-risked plan then stands in. */
void describe_stress(const writer *whole)
{
    writer own = *whole, *out = &own;
    const assessment *a = out->a;
    if (!a->judged->stress.is_struck[out->side[SAFER]->plan->slot])
        out->side[SAFER] = &out->choices[DERISKED];
    document_set(out->doc, "struck", "%s", out->side[SAFER]->in_words);
    bool lacked_time = false, loses_unpriced = false;
    for (int i = 0; i < a->judged->stress.count; i++) {
        const stress_event *event = &a->judged->stress.events[i];
        lacked_time |= event->state == EVENT_NOT_REACHED || event->state == EVENT_NOT_REPAIRED;
        loses_unpriced |=
            event->state == EVENT_TRIED &&
            event->to[out->side[NOMINAL]->plan->slot].unpriced + event->to[out->side[SAFER]->plan->slot].unpriced > 0;
    }
    document_set_json(out->doc, "stress_lacked_time", json_boolean(lacked_time));
    document_set_json(out->doc, "stress_loses_unpriced", json_boolean(loses_unpriced));
    document_set_json(out->doc, "has_hazards", json_boolean(out->data->hazard_count));
    stress_evidence found = stress_evidence_of(&a->judged->stress, out->side[NOMINAL]->plan, out->side[SAFER]->plan);
    if (found.was_run && found.has_chances)
        document_set(out->doc, "expected_gain",
                     "At the chances given, the %s saves %s on average and costs %s more: an expected %s of %s.",
                     out->side[SAFER]->in_words, say_money(out->w, found.saving), say_money(out->w, found.price),
                     found.saving >= found.price ? "gain" : "loss",
                     say_money(out->w, fabs(found.saving - found.price)));
    tabulate_outcomes(out);
    tabulate_details(out);
}
