#include "logistics/record/news.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "logistics/input/trips.h"
#include "logistics/record/logbook.h"
#include "logistics/replay/rules.h"
#include "report/document.h"

enum { MOST_NAMED = 3 }; /* of one place's requests for one commodity: more get one sentence together */

static json_t *kept_value(const json_t *known, const char *list, const char *owner, const char *key)
{
    return json_object_get(json_object_get(json_object_get(known, list), owner), key);
}

/* NAN if the run did not know that pair. */
static double kept_figure(const json_t *known, const char *list, const char *owner, const char *key)
{
    const json_t *value = kept_value(known, list, owner, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

/* Takes over the value. */
static void keep(json_t *all, const char *owner, const char *key, json_t *value)
{
    if (!json_object_get(all, owner))
        json_object_set_new(all, owner, json_object());
    json_object_set_new(json_object_get(all, owner), key, value);
}

/* Takes over the text. */
static void keep_more(json_t *all, const char *owner, const char *key, char *text)
{
    const char *before = json_string_value(json_object_get(json_object_get(all, owner), key));
    char *both = text_format("%s%s%s", before ? before : "", before ? " and " : "", text);
    keep(all, owner, key, document_string(both));
    FREE_ALL(both, text);
}

/* By how many periods a trip has become slower. */
static int slowdown(const json_t *known, const dataset *data, int link, int vehicle)
{
    double was = kept_figure(known, "periods", data->links[link].id, data->vehicles[vehicle].id);
    return was >= 1 && was <= FARTHEST_POINT ? trip_periods(data, link, vehicle) - (int)was : 0;
}

static void keep_arrival(const json_t *known, const dataset *data, plan_departure *on)
{
    if (on->period >= data->frozen) {
        on->arrives = 0;
        return;
    }
    int arrival = trip_arrival(data, *on) - (on->arrives ? 0 : slowdown(known, data, on->link, on->vehicle));
    *on = trip_arriving(data, *on, arrival > on->period ? arrival : on->period + 1);
}

void news_keep_arrivals(const json_t *known, const dataset *data, plan *rows)
{
    for (int i = 0; i < rows->trip_count; i++)
        keep_arrival(known, data, &rows->trips[i].on);
    for (int i = 0; i < rows->load_count; i++)
        keep_arrival(known, data, &rows->loads[i].on);
    for (int i = 0; i < rows->leg_count; i++)
        keep_arrival(known, data, &rows->legs[i].on);
    plan_sort(rows);
}

double news_most_asked(const record *rec, const dataset *data, const demand *need)
{
    return fmax(need->weight, kept_figure(rec->book, "most_asked", data->commodities[need->commodity].id, need->id));
}

static time_text closure_key(int from, int until)
{
    time_text key;
    snprintf(key.text, sizeof key.text, "%d %d", from, until);
    return key;
}

static void learn_network(json_t *known, const dataset *data)
{
    for (int l = 0; l < data->link_count; l++) {
        const connection *link = &data->links[l];
        for (int v = 0; v < data->vehicle_count; v++)
            if (link->allows[v])
                keep(json_object_get(known, "periods"), link->id, data->vehicles[v].id,
                     json_integer(trip_periods(data, l, v)));
        for (const closure *c = link->closures; c && c < link->closures + link->closure_count; c++)
            keep(json_object_get(known, "closures"), link->id, closure_key(c->from, c->until).text, json_integer(1));
    }
    for (const vehicle_type *type = data->vehicles; type < data->vehicles + data->vehicle_count; type++)
        for (const availability *a = type->available; a && a < type->available + type->available_count; a++)
            keep_more(json_object_get(known, "fleets"), type->id, data->nodes[a->node].id,
                      text_format("%d %s %s%s%s", a->count, a->return_only ? "out after" : "from",
                                  time_in_words(data, a->from).text, a->until <= data->periods ? " until " : "",
                                  a->until <= data->periods ? time_in_words(data, a->until).text : ""));
}

static void learn_cargo(json_t *known, const record *rec, const dataset *data)
{
    for (const supply *lot = data->supplies; lot < data->supplies + data->supply_count; lot++)
        if (lot->weight > 0)
            keep_more(
                json_object_get(known, "supplies"), data->commodities[lot->commodity].id, data->nodes[lot->node].id,
                text_format("%s at %s", exact_weight(data, lot->weight).text, time_in_words(data, lot->ready).text));
    for (const demand *need = data->demands; need < data->demands + data->demand_count; need++) {
        const char *goods = data->commodities[need->commodity].id;
        double was = kept_figure(json_object_get(rec->book, "known"), "requests", goods, need->id);
        if (was > news_most_asked(rec, data, need))
            keep(record_map(rec, "most_asked"), goods, need->id, json_real(was));
        keep(json_object_get(known, "requests"), goods, need->id, json_real(need->weight));
        keep(json_object_get(known, "windows"), goods, need->id,
             json_sprintf("%d %d %d", need->not_before, need->due, need->latest));
    }
}

void news_learn(const record *rec, const dataset *data, double checksum)
{
    json_t *known = json_pack("{sf s{} s{} s{} s{} s{} s{}}", "dataset", checksum, "periods", "closures", "fleets",
                              "supplies", "requests", "windows");
    learn_network(known, data);
    learn_cargo(known, rec, data);
    json_object_set_new(rec->book, "known", known);
}

typedef struct {
    const dataset *data;
    const json_t *was, *is;
    news *told;
} comparison;

/* Takes over the sentence. */
static void tell(const comparison *c, char *sentence)
{
    path_list_take(&c->told->happened, sentence);
}

static void tell_of_closures(const comparison *c, const connection *link, const char *name, bool are_new)
{
    const char *key;
    json_t *value;
    json_object_foreach(json_object_get(json_object_get(are_new ? c->is : c->was, "closures"), link->id), key, value)
    {
        char *rest = NULL;
        int from = (int)strtol(key, &rest, 10), until = (int)strtol(rest, NULL, 10);
        bool ends = until <= c->data->periods;
        if (!kept_value(are_new ? c->was : c->is, "closures", link->id, key))
            tell(c, text_format("%s is %sclosed from %s%s%s.", name, are_new ? "" : "no longer ",
                                time_in_words(c->data, from).text, ends ? " until " : " on",
                                ends ? time_in_words(c->data, until).text : ""));
    }
}

static void tell_of_link(const comparison *c, int l)
{
    const dataset *data = c->data;
    const connection *link = &data->links[l];
    char *name = text_format("Link %s (%s – %s)", link->id, data->nodes[link->from].name, data->nodes[link->to].name);
    tell_of_closures(c, link, name, false);
    tell_of_closures(c, link, name, true);
    for (int v = 0; v < data->vehicle_count; v++) {
        int change = link->allows[v] ? slowdown(c->was, data, l, v) : 0;
        if (change)
            tell(c, text_format("%s takes %s %g hours %s from now on.", name, data->vehicles[v].name,
                                abs(change) * data->period_hours, change > 0 ? "more" : "less"));
    }
    free(name);
}

/* Of one vehicle type's fleet, or one commodity's supply, at each node. */
static void tell_of_holdings(const comparison *c, const char *list, const char *id, const char *what, const char *name)
{
    const json_t *all = json_object_get(c->was, list);
    const json_t *was = json_object_get(all, id), *is = json_object_get(json_object_get(c->is, list), id);
    for (int n = 0; all && !json_equal(was, is) && n < c->data->node_count; n++) {
        const site *node = &c->data->nodes[n];
        const char *before = text_at(was, node->id), *after = text_at(is, node->id);
        if (strcmp(before, after) != 0)
            tell(c, text_format("The %s of %s at %s is now %s, where it was %s.", what, name, node->name,
                                *after ? after : "none", *before ? before : "none"));
    }
}

static double asked_before(const comparison *c, const demand *need)
{
    return kept_figure(c->was, "requests", c->data->commodities[need->commodity].id, need->id);
}

static bool has_changed(const comparison *c, const demand *need)
{
    const char *goods = c->data->commodities[need->commodity].id;
    const json_t *window = kept_value(c->was, "windows", goods, need->id);
    return asked_before(c, need) != need->weight ||
           (window && !json_equal(window, kept_value(c->is, "windows", goods, need->id)));
}

static void tell_of_request(const comparison *c, const demand *need)
{
    const dataset *data = c->data;
    double was = asked_before(c, need);
    char *cargo = cargo_in_words(data, need->commodity, need->weight);
    const char *place = data->nodes[need->node].name, *goods = data->commodities[need->commodity].name;
    time_text due = time_in_words(data, need->due < need->latest ? need->due : need->latest);
    if (isnan(was))
        tell(c, text_format("%s has a new request, %s, for %s, due at %s.", place, need->id, cargo, due.text));
    else if (need->weight == 0)
        tell(c, text_format("Request %s for %s at %s is withdrawn.", need->id, goods, place));
    else if (was != need->weight)
        tell(c, text_format("Request %s at %s now asks for %s, due at %s, where it asked for %s.", need->id, place,
                            cargo, due.text, exact_weight(data, was).text));
    else
        tell(c, text_format("Request %s for %s at %s is now due at %s, and takes it from %s until %s.", need->id, goods,
                            place, due.text, time_in_words(data, need->not_before).text,
                            time_in_words(data, need->latest).text));
    free(cargo);
}

static void tell_of_requests(const comparison *c, const commodity *goods)
{
    const dataset *data = c->data;
    const demand *first = &data->demands[goods->first_demand], *end = first + goods->demand_count;
    struct {
        int count;
        double was, is;
    } *at = memory_new((size_t)data->node_count, sizeof *at);
    for (const demand *need = first; need < end; need++)
        if (has_changed(c, need)) {
            at[need->node].count++;
            at[need->node].was += fmax(0, asked_before(c, need));
            at[need->node].is += need->weight;
        }
    for (const demand *need = first; need < end; need++) {
        if (at[need->node].count > MOST_NAMED)
            tell(c,
                 text_format("%d requests for %s at %s are new or changed: they ask for %s, where it was %s.",
                             at[need->node].count, goods->name, data->nodes[need->node].name,
                             exact_weight(data, at[need->node].is).text, exact_weight(data, at[need->node].was).text));
        else if (at[need->node].count > 0 && has_changed(c, need))
            tell_of_request(c, need);
        at[need->node].count = at[need->node].count > MOST_NAMED ? 0 : at[need->node].count;
    }
    free(at);
}

static void tell_of_edits(const comparison *c)
{
    const dataset *data = c->data;
    for (int l = 0; l < data->link_count; l++)
        tell_of_link(c, l);
    for (const vehicle_type *type = data->vehicles; type < data->vehicles + data->vehicle_count; type++)
        tell_of_holdings(c, "fleets", type->id, "fleet", type->name);
    for (const commodity *goods = data->commodities; goods < data->commodities + data->commodity_count; goods++) {
        tell_of_holdings(c, "supplies", goods->id, "supply", goods->name);
        tell_of_requests(c, goods);
    }
}

/* Notes all these sentences under `key`, and appends to `fresh` those that the held run did not have as often. */
static void sift(const comparison *c, const char *key, const path_list *all, path_list *fresh)
{
    json_t *tally = json_object();
    for (int i = 0; i < all->count; i++) {
        double count = json_figure_at(tally, all->items[i], 0) + 1;
        json_object_set_new(tally, all->items[i], json_real(count));
        if (count > json_figure_at(json_object_get(c->was, key), all->items[i], 0))
            path_list_take(fresh, text_copy(all->items[i]));
    }
    json_object_set_new((json_t *)c->is, key, tally);
}

void news_sift(news *told, const record *rec, const dataset *data, const scenario *what_if)
{
    comparison c = {data, json_object_get(json_object_get(rec->book, "held"), "known"), record_map(rec, "known"), told};
    bool is_known = json_is_object(c.was);
    /* Scenarios have sentences of their own. */
    bool is_edited = is_known && json_figure_at(c.was, "dataset", -1) != json_figure_at(c.is, "dataset", -1);
    for (int d = 0; is_known && d < data->demand_count; d++)
        told->is_behind[d] |= exceeds(data->demands[d].weight, fmax(0, asked_before(&c, &data->demands[d])));
    if (is_edited)
        tell_of_edits(&c);
    path_list changes = {0};
    sift(&c, "changes", &what_if->changes, &changes);
    for (int i = json_object_get(c.was, "changes") ? 0 : what_if->inherited_changes; changes.items && i < changes.count;
         i++)
        tell(&c, text_copy(changes.items[i]));
    path_list_free(&changes);
    sift(&c, "said", &told->said, &told->happened);
    if (is_edited && told->happened.count == 0)
        tell(&c, text_copy("The dataset's files have been edited."));
    path_list all = told->assumed;
    told->assumed = (path_list){0};
    sift(&c, "assumed", &all, &told->assumed);
    path_list_free(&all);
}

void news_free(news *told)
{
    path_list_free(&told->said);
    path_list_free(&told->happened);
    path_list_free(&told->assumed);
    free(told->is_behind);
}
