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

static const char *say_better(const assessment *a, const stress_event *event)
{
    if (event->state != EVENT_TRIED)
        return WHY_UNTRIED[event->state];
    if (harms_more(&event->to[a->pair[NOMINAL]->slot], &event->to[a->pair[DERISKED]->slot]))
        return SIDE[DERISKED].name;
    return harms_more(&event->to[a->pair[DERISKED]->slot], &event->to[a->pair[NOMINAL]->slot]) ? SIDE[NOMINAL].name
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
                     titled(w, say(w, "%s: %s", SIDE[k % SIDES].name, k < SIDES ? "never arrives" : "damage"),
                            k < SIDES ? out->data->weight_unit : out->data->currency),
                     COLUMN_NUMBER);
    table_column(t, "Pays at a chance above", COLUMN_PERCENT);
    for (int i = 0; i < a->judged->stress.count; i++) {
        const stress_event *event = &a->judged->stress.events[i];
        bool is_tried = event->state == EVENT_TRIED;
        table_text(t, "%s", name_event(out, event));
        table_text(t, "%s", say_better(a, event));
        for (int k = 0; k < 2 * SIDES; k++)
            table_number(t, !is_tried   ? NAN
                            : k < SIDES ? event->to[a->pair[k]->slot].undelivered
                                        : event->to[a->pair[k - SIDES]->slot].extra_cost);
        table_number(t, is_tried && break_even(event, a->pair[NOMINAL], a->pair[DERISKED]) <= 1
                            ? break_even(event, a->pair[NOMINAL], a->pair[DERISKED])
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
            const damage *hit = &event->to[a->pair[side]->slot];
            table_text(t, "%s", name_event(out, event));
            table_text(t, "%s", SIDE[side].name);
            table_text(t, "%s", say_where(out, event, hit));
            const double cells[] = {hit->destroyed, hit->undelivered, hit->late, hit->extra_cost, hit->calm_gain};
            for (int k = 0; k < LENGTH(cells); k++)
                table_number(t, cells[k]);
            table_text(t, "%s", say_who_misses(out, hit->short_of));
            document_append_json(
                out->doc, "repairs",
                json_pack("{so ss}", "name",
                          document_string(say(w, "%s, %s plan", name_event(out, event), SIDE[side].in_words)), "folder",
                          say(w, "stress/%s/%s", event->id, SIDE[side].key)));
        }
    }
}

void describe_stress(const writer *out)
{
    const assessment *a = out->a;
    bool lacked_time = false, loses_unpriced = false;
    for (int i = 0; i < a->judged->stress.count; i++) {
        const stress_event *event = &a->judged->stress.events[i];
        lacked_time |= event->state == EVENT_NOT_REACHED || event->state == EVENT_NOT_REPAIRED;
        loses_unpriced |= event->state == EVENT_TRIED &&
                          event->to[a->pair[NOMINAL]->slot].unpriced + event->to[a->pair[DERISKED]->slot].unpriced > 0;
    }
    document_set_json(out->doc, "stress_lacked_time", json_boolean(lacked_time));
    document_set_json(out->doc, "stress_loses_unpriced", json_boolean(loses_unpriced));
    document_set_json(out->doc, "has_hazards", json_boolean(out->data->hazard_count));
    stress_evidence found = stress_evidence_of(&a->judged->stress, a->pair[NOMINAL], a->pair[DERISKED]);
    if (found.was_run && found.has_chances)
        document_set(
            out->doc, "expected_gain",
            "At the chances given, the de-risked plan saves %s on average and costs %s more: an expected %s of %s.",
            say_money(out->w, found.saving), say_money(out->w, found.price),
            found.saving >= found.price ? "gain" : "loss", say_money(out->w, fabs(found.saving - found.price)));
    tabulate_outcomes(out);
    tabulate_details(out);
}
