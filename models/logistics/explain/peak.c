/* What holds up a plan's largest exposure. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/explain/explain.h"
#include "logistics/explain/outlook.h"
#include "logistics/input/times.h"

typedef struct {
    const outlook *view;
    exposure e;
    replay_spot spot;
    double value;
} peak;

static bool feeds(const peak *top, const replay_departure *d)
{
    const connection *links = top->view->data->links;
    const char *corridor = links[top->spot.place].corridor, *own = links[d->on.link].corridor;
    if (d->on.period < top->spot.period || d->on.period >= top->spot.period + top->e.window || d->load_count == 0)
        return false;
    if (top->e.kind == EXPOSURE_DEPARTURE)
        return d->on.link == top->spot.place && d->on.reverse == top->spot.reverse;
    return d->on.link == top->spot.place || (corridor && own && strcmp(corridor, own) == 0);
}

static char *name_peak(const peak *top)
{
    const dataset *data = top->view->data;
    time_text from = time_label(data, top->spot.period), until = time_label(data, top->spot.period + top->e.window);
    if (top->e.kind == EXPOSURE_SITE)
        return text_format("the mean stock at %s from %s to %s", data->nodes[top->spot.place].name, from.text,
                           until.text);
    const connection *link = &data->links[top->spot.place];
    if (top->e.kind == EXPOSURE_CORRIDOR)
        return text_format("%s %s from %s to %s", link->corridor ? "corridor" : "link",
                           link->corridor ? link->corridor : link->id, from.text, until.text);
    return text_format("the departure from %s to %s on link %s at %s",
                       data->nodes[top->spot.reverse ? link->to : link->from].name,
                       data->nodes[top->spot.reverse ? link->from : link->to].name, link->id, from.text);
}

/* The weight of a commodity that every plan with these deliveries brings into a node, or takes out of it. */
static double must_cross(const outlook *view, int k, int node, bool inwards)
{
    const dataset *data = view->data;
    const commodity *goods = &data->commodities[k];
    double weight = 0;
    for (int i = goods->first_demand; i < goods->first_demand + goods->demand_count; i++)
        weight += (data->demands[i].node == node) == inwards ? view->played->delivered[i] : 0;
    for (int i = goods->first_supply; i < goods->first_supply + goods->supply_count; i++)
        weight -= (data->supplies[i].node == node) == inwards ? view->p->stock[i] : 0;
    return fmax(0, weight);
}

static void mark_useful(const problem *p, int k, int node, bool inwards, bool *useful)
{
    const cargo_reach *reach = &p->reach[k];
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        if ((inwards ? l->head : l->tail) != node || !lane_takes(p, l, k) || !sums_tap_channel(&p->features, i))
            continue;
        for (int t = reach->first[l->tail]; t + l->periods <= reach->last[l->head]; t++)
            useful[taps_begin(&p->features, i)->series * p->points + t] |= p->most_trips[i * p->points + t] > 0;
    }
}

/* What must cross into or out of a node is spread at best evenly over the features that cover its ways. */
static char *explain_bottleneck(const peak *top, int node, bool inwards, int only)
{
    const problem *p = top->view->p;
    bool *useful = NEW(bool, p->features.size);
    double weight = 0, exposed = 0;
    for (int k = 0; k < p->data->commodity_count; k++) {
        double crossing = only < 0 || k == only ? must_cross(top->view, k, node, inwards) : 0;
        if (crossing <= TRIFLE)
            continue;
        weight += crossing;
        exposed += crossing * risk_weight(p, k);
        mark_useful(p, k, node, inwards, useful);
    }
    int slots = 0;
    for (int track = 0; track < p->features.series_count; track++)
        for (int t = 0; t < p->points; t += useful[track * p->points + t] ? top->e.window : 1)
            slots += useful[track * p->points + t];
    free(useful);
    if (slots == 0 || exposed / slots < top->value - TRIFLE)
        return NULL;
    return text_format("%s of %s must %s %s, and only %d %s%s can take it in time.", weight_words(p->data, weight).text,
                       only < 0 ? "cargo" : p->data->commodities[only].name, inwards ? "reach" : "leave",
                       p->data->nodes[node].name, slots,
                       top->e.kind == EXPOSURE_DEPARTURE ? "departure" : "corridor window", slots == 1 ? "" : "s");
}

static char *explain_floor(const peak *top, const replay_departure *d)
{
    const outlook *view = top->view;
    char *text = NULL;
    for (int i = -1; i < d->load_count && !text; i++) {
        int k = i < 0 ? -1 : view->played->loads[d->first_load + i].commodity;
        const commodity *goods = k < 0 ? NULL : &view->data->commodities[k];
        if (goods && goods->item_weight * risk_weight(view->p, k) >= top->value - TRIFLE &&
            must_cross(view, k, d->from, false) + must_cross(view, k, d->to, true) > TRIFLE)
            return text_format("It is %s of %s that must move and cannot be split.",
                               weight_words(view->data, goods->item_weight).text, goods->name);
        text = explain_bottleneck(top, d->to, true, k);
        text = text ? text : explain_bottleneck(top, d->from, false, k);
    }
    return text;
}

static void explain_trips(const peak *top, peak_reason *found)
{
    const replay *played = top->view->played;
    const replay_departure *heaviest = played->departures;
    double weight = 0;
    int vehicles = 0;
    for (const replay_departure *d = heaviest; d < played->departures + played->departure_count; d++) {
        if (!feeds(top, d))
            continue;
        heaviest = vehicles == 0 || d->risk_weight > heaviest->risk_weight ? d : heaviest;
        vehicles += d->count;
        weight += d->weight;
    }
    found->cause = explain_floor(top, heaviest);
    found->certain = found->cause;
    if (found->certain)
        return;
    const dataset *data = top->view->data;
    const lane *l = departure_lane(top->view->p, routing_departure(top->view->p, heaviest->on));
    if (vehicles == 1)
        found->cause = text_format(
            "It is the load of one %s, %s. Splitting it takes another trip, which costs %s here.",
            data->vehicles[l->vehicle].name, weight_words(data, weight).text, money_words(data, l->trip_cost).text);
    else
        found->cause = text_format("%d vehicles carry %s. To lower it, some must take another time or route, and "
                                   "so must those of any other peak as high.",
                                   vehicles, weight_words(data, weight).text);
}

static char *explain_stock(const peak *top)
{
    const replay *played = top->view->played;
    const replay_stock *largest = played->stocks;
    double most = 0;
    for (const replay_stock *s = largest; s < played->stocks + played->stock_count; s++) {
        double overlap = fmin(s->until, top->spot.period + top->e.window) - fmax(s->from, top->spot.period);
        double part = overlap * s->weight * risk_weight(top->view->p, s->commodity);
        if (s->node == top->spot.place && part > most) {
            most = part;
            largest = s;
        }
    }
    const dataset *data = top->view->data;
    return text_format("Its largest part is %s of %s, which waits there from %s to %s. Less takes earlier trips out, "
                       "or later ones in.",
                       weight_words(data, largest->weight).text, data->commodities[largest->commodity].name,
                       time_label(data, largest->from).text, time_label(data, largest->until).text);
}

peak_reason explain_peak(const dataset *data, exposure e, const plan *rows)
{
    outlook view = outlook_open(data, e, rows);
    features all = {0};
    replay_features(view.played, e, &all);
    peak top = {&view, e, .value = 0};
    for (int i = 0; i < all.count; i++)
        if (all.items[i].value > top.value) {
            top.value = all.items[i].value;
            top.spot = replay_locate(data, all.items[i].id);
        }
    peak_reason found = {.value = top.value};
    if (top.value > 0) {
        found.name = name_peak(&top);
        if (e.kind == EXPOSURE_SITE)
            found.cause = explain_stock(&top);
        else
            explain_trips(&top, &found);
    }
    features_free(&all);
    outlook_close(&view);
    return found;
}
