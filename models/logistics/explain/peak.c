/* What holds up a plan's largest exposure. */
#include <math.h>
#include <string.h>

#include "logistics/explain/explain.h"
#include "logistics/explain/outlook.h"
#include "logistics/explain/pace.h"
#include "logistics/input/times.h"
#include "logistics/problem/cut_set.h"
#include "report/figures.h"

enum { MOST_EXAMINED = 200 }; /* of the exposures that tie */

typedef struct {
    const replay *played; /* of the whole plan */
    const outlook *view;
    pace *clock;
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
    const dataset *data = top->played->data;
    time_text from = time_in_words(data, top->spot.period),
              until = time_in_words(data, top->spot.period + top->e.window);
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

/* For the plans with these deliveries. */
static cut_set cut_set_at(const outlook *view, int node, bool inwards)
{
    return (cut_set){view->p, node, inwards, view->played->delivered, TRIFLE};
}

/* What must cross into or out of a node is spread at best evenly over the features that cover its ways. */
static char *explain_bottleneck(const peak *top, int node, bool inwards, int only)
{
    const problem *p = top->view->p;
    double marking = p->lane_count + (double)node_degree(p, node, inwards) * p->points;
    if (!pace_allows(top->clock, p->features.size + (only < 0 ? p->data->commodity_count : 1) * marking))
        return NULL;
    interval commodities = only < 0 ? (interval){0, p->data->commodity_count - 1} : (interval){only, only};
    crossing all = cut_set_crossing(cut_set_at(top->view, node, inwards), commodities);
    if (all.features == 0 || all.risk / all.features < top->value - TRIFLE)
        return NULL;
    return text_format("%s of %s must %s %s, and only %d %s%s can take it in time.",
                       weight_words(p->data, all.weight).text, only < 0 ? "cargo" : p->data->commodities[only].name,
                       inwards ? "reach" : "leave", p->data->nodes[node].name, all.features,
                       top->e.kind == EXPOSURE_DEPARTURE ? "departure" : "corridor window",
                       all.features == 1 ? "" : "s");
}

static char *explain_floor(const peak *top, const replay_departure *d)
{
    const outlook *view = top->view;
    cut_set out = cut_set_at(view, d->from, false), in = cut_set_at(view, d->to, true);
    char *text = NULL;
    for (int i = -1; i < d->load_count && !text; i++) {
        int k = i < 0 ? -1 : view->played->loads[d->first_load + i].commodity;
        const commodity *goods = &view->data->commodities[k < 0 ? 0 : k];
        if (k >= 0 && goods->item_weight * risk_weight(view->p, k) >= top->value - TRIFLE &&
            cut_set_weight(out, k) + cut_set_weight(in, k) > TRIFLE)
            return text_format("It is %s of %s that must move and cannot be split.",
                               weight_words(view->data, goods->item_weight).text, goods->name);
        text = explain_bottleneck(top, d->to, true, k);
        text = text ? text : explain_bottleneck(top, d->from, false, k);
    }
    return text;
}

typedef struct {
    const replay_departure *heaviest;
    int vehicles;
} carriers;

static carriers find_carriers(const peak *top)
{
    const replay *played = top->view->played;
    carriers found = {played->departures, 0};
    for (const replay_departure *d = played->departures; d < played->departures + played->departure_count; d++)
        if (feeds(top, d)) {
            found.heaviest = found.vehicles == 0 || d->risk_weight > found.heaviest->risk_weight ? d : found.heaviest;
            found.vehicles += d->count;
        }
    return found;
}

static double trip_cost(const problem *p, const replay_departure *d)
{
    return departure_lane(p, routing_departure(p, d->on))->trip_cost;
}

/* The peak falls only if all that tie do. If one of them cannot, `top` moves to it. */
static void explain_trips(peak *top, const features *ties, peak_reason *found)
{
    const dataset *data = top->view->data;
    bool all_single = ties->count <= MOST_EXAMINED;
    double splitting = 0;
    for (int i = 0; i < ties->count && i < MOST_EXAMINED; i++) {
        peak tie = *top;
        tie.spot = replay_locate(data, ties->items[i].id);
        carriers own = find_carriers(&tie);
        found->cause = explain_floor(&tie, own.heaviest);
        found->certain = found->cause;
        if (found->certain) {
            *top = tie;
            return;
        }
        all_single &= own.vehicles == 1;
        splitting += trip_cost(top->view->p, own.heaviest);
    }
    carriers own = find_carriers(top);
    text_buffer text = {0};
    if (own.vehicles == 1)
        text_add(&text, "It is the load of one %s, %s.", data->vehicles[own.heaviest->on.vehicle].name,
                 weight_words(data, own.heaviest->weight).text);
    else
        text_add(&text, "It travels on %d trips.", own.vehicles);
    if (ties->count > 1)
        text_add(&text, " It ties with %s, and falls only if all %d do.", figure_count(ties->count - 1, "other").text,
                 ties->count);
    if (all_single && ties->count == 1)
        text_add(&text, " Splitting it takes another trip, which costs %s here.", money_words(data, splitting).text);
    else if (all_single)
        text_add(&text, " Splitting them all takes %d more trips, which cost %s in all.", ties->count,
                 money_words(data, splitting).text);
    else
        text_add(&text, " To lower it, some cargo must take another time or route.");
    found->cause = text_take(&text);
}

static char *explain_stock(const peak *top, int ties)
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
                       "or later ones in%s.",
                       weight_words(data, largest->weight).text, data->commodities[largest->commodity].name,
                       time_in_words(data, largest->from).text, time_in_words(data, largest->until).text,
                       ties > 1 ? ", here and wherever the mean stock is as high" : "");
}

/* Leaves the largest features; of one place's windows that overlap, only the first. They come by place and time. */
static void keep_ties(const dataset *data, exposure e, features *all)
{
    double largest = 0;
    for (int i = 0; i < all->count; i++)
        largest = fmax(largest, all->items[i].value);
    int kept = 0;
    replay_spot last = {.place = -1};
    for (int i = 0; i < all->count; i++) {
        replay_spot at = replay_locate(data, all->items[i].id);
        bool overlaps = at.place == last.place && at.reverse == last.reverse && at.period < last.period + e.window;
        if (all->items[i].value < largest - TRIFLE || overlaps)
            continue;
        all->items[kept++] = (feature){all->items[i].id, largest, 0};
        last = at;
    }
    all->count = kept;
}

peak_reason explain_peak(const replay *played, const plan *rows, exposure e, meter *limit)
{
    features ties = {0};
    replay_features(played, e, &ties);
    keep_ties(played->data, e, &ties);
    peak_reason found = {0};
    if (ties.count > 0) {
        pace clock = {limit, 0};
        peak top = {played, NULL, &clock, e, replay_locate(played->data, ties.items->id), ties.items->value};
        if (pace_allows(&clock, outlook_steps(played->data))) {
            outlook view = outlook_open(played->data, e, rows);
            top.view = &view;
            if (e.kind == EXPOSURE_SITE)
                found.cause = explain_stock(&top, ties.count);
            else
                explain_trips(&top, &ties, &found);
            outlook_close(&view);
        } else {
            found.cause = text_copy("Its cause was not reached: the run had too little time to look for it.");
        }
        found.name = name_peak(&top);
        found.value = top.value;
    }
    features_free(&ties);
    return found;
}
