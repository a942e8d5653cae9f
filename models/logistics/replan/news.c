#include "logistics/replan/news.h"

#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "logistics/replan/inherit.h"
#include "logistics/replan/logbook.h"
#include "logistics/replay/rules.h"

#define FACTS_FILE "kept-facts.json"

/* NAN if the report did not know that pair. */
static double kept_figure(const json_t *facts, const char *list, const char *owner, const char *key)
{
    return json_figure_at(json_object_get(json_object_get(facts, list), owner), key, NAN);
}

static void keep_figure(json_t *facts, const char *list, const char *owner, const char *key, double value)
{
    json_t *all = json_object_get(facts, list);
    if (!json_object_get(all, owner))
        json_object_set_new(all, owner, json_object());
    json_object_set_new(json_object_get(all, owner), key, json_figure(value));
}

static time_text closure_key(const closure *c)
{
    time_text key;
    snprintf(key.text, sizeof key.text, "%d %d", c->from, c->until);
    return key;
}

/* By how many periods a trip has become slower. */
static int slowdown(const json_t *facts, const dataset *data, int link, int vehicle)
{
    double was = kept_figure(facts, "periods", data->links[link].id, data->vehicles[vehicle].id);
    return was >= 1 && was <= FARTHEST_POINT ? trip_periods(data, link, vehicle) - (int)was : 0;
}

static void keep_arrival(const json_t *facts, const dataset *data, plan_departure *on)
{
    if (on->period >= data->frozen) {
        on->arrives = 0;
        return;
    }
    int arrival = trip_arrival(data, *on) - (on->arrives ? 0 : slowdown(facts, data, on->link, on->vehicle));
    *on = trip_arriving(data, *on, arrival > on->period ? arrival : on->period + 1);
}

static void tell_of_link(news *told, const json_t *facts, const dataset *data, int l)
{
    const connection *link = &data->links[l];
    char *name = text_format("Link %s (%s – %s)", link->id, data->nodes[link->from].name, data->nodes[link->to].name);
    for (int i = 0; i < link->closure_count; i++) {
        const closure *c = &link->closures[i];
        if (!isnan(kept_figure(facts, "closures", link->id, closure_key(c).text)))
            continue;
        bool ends = c->until <= data->periods;
        path_list_take(&told->happened,
                       text_format("%s is closed from %s%s%s.", name, time_label(data, c->from).text,
                                   ends ? " until " : " on", ends ? time_label(data, c->until).text : ""));
    }
    for (int v = 0; v < data->vehicle_count; v++) {
        int change = link->allows[v] ? slowdown(facts, data, l, v) : 0;
        if (change)
            path_list_take(&told->happened,
                           text_format("%s takes %s %g hours %s from now on.", name, data->vehicles[v].name,
                                       abs(change) * data->period_hours, change > 0 ? "more" : "less"));
    }
    free(name);
}

static void tell_of_request(news *told, const dataset *data, const demand *need, double was)
{
    char *cargo = cargo_in_words(data, need->commodity, need->weight);
    const char *place = data->nodes[need->node].name;
    if (isnan(was))
        path_list_take(&told->happened, text_format("%s has a new request, %s, for %s, due at %s.", place, need->id,
                                                    cargo, time_label(data, need->due).text));
    else if (need->weight == 0)
        path_list_take(&told->happened, text_format("Request %s for %s at %s is withdrawn.", need->id,
                                                    data->commodities[need->commodity].name, place));
    else
        path_list_take(&told->happened, text_format("Request %s at %s now asks for %s, where it asked for %g %s.",
                                                    need->id, place, cargo, was, data->weight_unit));
    free(cargo);
}

static void compare(news *told, const json_t *facts, const dataset *data, const scenario *what_if)
{
    /* Scenarios have sentences of their own. */
    bool is_edited = json_figure_at(facts, "dataset", -1) != what_if->base_checksum;
    for (int l = 0; is_edited && l < data->link_count; l++)
        tell_of_link(told, facts, data, l);
    for (const demand *need = data->demands; need < data->demands + data->demand_count; need++) {
        double was = kept_figure(facts, "requests", data->commodities[need->commodity].id, need->id);
        told->is_behind[need - data->demands] = exceeds(need->weight, isnan(was) ? 0 : was);
        if (is_edited && was != need->weight)
            tell_of_request(told, data, need, was);
    }
    if (is_edited && told->happened.count == 0)
        path_list_take(&told->happened, text_copy("The dataset's files have been edited."));
}

news news_since(const char *previous, const dataset *data, const scenario *what_if, plan *rows)
{
    json_t *facts = previous_json(previous, FACTS_FILE), *kept = json_object_get(facts, "actuals");
    news told = {.actuals = json_is_array(kept) ? json_incref(kept) : json_array(),
                 .outages = json_incref(json_object_get(facts, "outages")),
                 .is_behind = NEW(bool, data->demand_count)};
    if (facts)
        compare(&told, facts, data, what_if);
    for (int i = what_if->inherited_changes; i < what_if->changes.count; i++)
        path_list_take(&told.happened, text_copy(what_if->changes.items[i]));
    for (int i = 0; i < rows->trip_count; i++)
        keep_arrival(facts, data, &rows->trips[i].on);
    for (int i = 0; i < rows->load_count; i++)
        keep_arrival(facts, data, &rows->loads[i].on);
    for (int i = 0; i < rows->leg_count; i++)
        keep_arrival(facts, data, &rows->legs[i].on);
    json_decref(facts);
    return told;
}

bool news_publish(const news *told, const dataset *data, const scenario *what_if, const char *report, faults *log)
{
    json_t *facts = json_pack("{sI so s{} s{} s{}}", "dataset", (json_int_t)what_if->base_checksum, "actuals",
                              told ? json_incref(told->actuals) : json_array(), "periods", "closures", "requests");
    if (told && json_array_size(told->outages) > 0)
        json_object_set(facts, "outages", told->outages);
    for (int l = 0; l < data->link_count; l++) {
        const connection *link = &data->links[l];
        for (int v = 0; v < data->vehicle_count; v++)
            if (link->allows[v])
                keep_figure(facts, "periods", link->id, data->vehicles[v].id, trip_periods(data, l, v));
        for (int i = 0; i < link->closure_count; i++)
            keep_figure(facts, "closures", link->id, closure_key(&link->closures[i]).text, 1);
    }
    for (const demand *need = data->demands; need < data->demands + data->demand_count; need++)
        keep_figure(facts, "requests", data->commodities[need->commodity].id, need->id, need->weight);
    char *path = path_join(report, FACTS_FILE);
    bool written = json_save(facts, path, log);
    free(path);
    json_decref(facts);
    return written;
}

void news_free(news *told)
{
    path_list_free(&told->happened);
    path_list_free(&told->assumed);
    json_decref(told->actuals);
    json_decref(told->outages);
    free(told->is_behind);
}
