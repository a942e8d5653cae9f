#include "logistics/mip/arcs.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/reach.h"

enum { NO_NODE = -2, SEVERAL_NODES = -1 };

static void lower_to(int *value, int other)
{
    *value = other < *value ? other : *value;
}

/* Lists the departures with room that are not `needless`, which may be NULL. */
static void list_open(arcs *a, const bool *needless)
{
    const scope *s = a->within;
    int count = 0;
    for (int d = 0; d < s->p->departure_count; d++) {
        a->rank[d] = count;
        if (s->most[d] > 0 && !(needless && needless[d]) && !(s->empty_only && s->empty_only[d]) &&
            s->most[d] * departure_lane(s->p, d)->capacity > s->aboard.on_board[OF_WEIGHT][d] + WEIGHT_EPSILON)
            a->open[count++] = d;
    }
    a->rank[s->p->departure_count] = count;
}

static bool may_ride(const arcs *a, const cargo_span *c, const lane *l)
{
    return l->head != c->source && l->tail != c->sink && lane_takes(a->within->p, l, c->commodity);
}

/* The open departures of a lane that leave no sooner than `first` and arrive no later than `last`. */
static arc_range between(const arcs *a, int lane_index, int first, int last)
{
    const problem *p = a->within->p;
    int base = lane_index * p->points, leaves_by = last - p->lanes[lane_index].periods;
    return first > leaves_by ? (arc_range){0, 0} : (arc_range){a->rank[base + first], a->rank[base + leaves_by + 1]};
}

arc_range arcs_on_lane(const arcs *a, const cargo_span *c, int lane_index)
{
    const lane *l = &a->within->p->lanes[lane_index];
    if (!c->first || !may_ride(a, c, l))
        return (arc_range){0, 0};
    int first = c->first[l->tail], last = c->last[l->head];
    if (a->within->rides) {
        interval times = a->within->rides[(size_t)c->commodity * (size_t)a->within->p->lane_count + (size_t)lane_index];
        first = (int)fmax(first, times.first);
        lower_to(&last, times.last + l->periods);
    }
    return between(a, lane_index, first, last);
}

/* Earliest arrivals and latest departures at once, by Bellman and Ford. */
static void spread(const arcs *a, cargo_span *c)
{
    const problem *p = a->within->p;
    for (bool changed = true; changed;) {
        changed = false;
        for (int i = 0; i < p->lane_count; i++) {
            const lane *l = &p->lanes[i];
            arc_range onward = between(a, i, c->first[l->tail], (int)fmin(c->first[l->head], p->points) - 1);
            arc_range back = between(a, i, c->last[l->tail] + 1, c->last[l->head]);
            if ((onward.from == onward.until && back.from == back.until) || !may_ride(a, c, l))
                continue;
            if (onward.from < onward.until)
                c->first[l->head] = departure_period(p, a->open[onward.from]) + l->periods;
            if (back.from < back.until)
                c->last[l->tail] = departure_period(p, a->open[back.until - 1]);
            changed = true;
        }
    }
}

static void note_end(const arcs *a, int *only, int node)
{
    *only = (*only == NO_NODE || *only == node) && !stock_matters(a->within->p, node, a->weighs_risk) ? node
                                                                                                      : SEVERAL_NODES;
}

static void span_flow(arcs *a, int leader)
{
    const scope *s = a->within;
    const dataset *data = s->p->data;
    int k = data->demands[leader].commodity;
    const commodity *goods = &data->commodities[k];
    cargo_span *c = &a->cargo[a->flow_count++];
    *c = (cargo_span){
        k, leader, memory_filled_ints(s->p->nodes, NEVER), memory_filled_ints(s->p->nodes, -1), NO_NODE, NO_NODE, 0};
    double stock = 0, wanted = 0;
    for (int i = goods->first_supply; i < goods->first_supply + goods->supply_count; i++)
        if (s->stock[i] > WEIGHT_EPSILON && data->supplies[i].ready < s->p->points) {
            stock += s->stock[i];
            lower_to(&c->first[data->supplies[i].node], data->supplies[i].ready);
            note_end(a, &c->source, data->supplies[i].node);
        }
    for (int i = leader; i < goods->first_demand + goods->demand_count; i++)
        if (flow_serves(s, c, i) && s->needs[i].most > WEIGHT_EPSILON && s->needs[i].first <= s->needs[i].last) {
            int node = data->demands[i].node;
            wanted += s->needs[i].most;
            c->last[node] = (int)fmax(c->last[node], s->needs[i].last);
            note_end(a, &c->sink, node);
        }
    c->weight = fmin(stock, wanted);
    if (c->weight > 0) {
        spread(a, c);
    } else {
        free(c->first);
        free(c->last);
        c->first = c->last = NULL;
    }
}

static bool rides_at(const arcs *a, const cargo_span *c, const lane *l, int period)
{
    return c->first && c->first[l->tail] <= period && period + l->periods <= c->last[l->head] && may_ride(a, c, l);
}

static void mark_onward(const arcs *a, const cargo_span *c, int node, int period, bool *fresh)
{
    const problem *p = a->within->p;
    for (int i = p->first_lane[node]; i < p->first_lane[node + 1]; i++)
        if (rides_at(a, c, &p->lanes[i], period))
            fresh[i * p->points + period] = true;
}

/* Where only money counts and waiting is free, a hired trip may as well leave as soon as its cargo is there. So a
 * departure is needless unless cargo for its lane has turned up since the last one that takes any number of trips. */
static void compress_time(arcs *a)
{
    const scope *s = a->within;
    const problem *p = s->p;
    bool *fresh = NEW(bool, p->departure_count), *needless = NEW(bool, p->departure_count);
    bool *waiting = NEW(bool, p->lane_count);
    for (const cargo_span *c = a->cargo; c < a->cargo + a->flow_count; c++) {
        const commodity *goods = &p->data->commodities[c->commodity];
        for (int i = goods->first_supply; i < goods->first_supply + goods->supply_count; i++)
            if (s->stock[i] > WEIGHT_EPSILON)
                mark_onward(a, c, p->data->supplies[i].node, p->data->supplies[i].ready, fresh);
    }
    for (int t = 0; t < p->points; t++)
        for (int i = 0; i < p->lane_count; i++) {
            const lane *l = &p->lanes[i];
            int d = i * p->points + t;
            bool hired = p->data->vehicles[l->vehicle].hired;
            waiting[i] |= fresh[d];
            needless[d] = hired && !waiting[i] && s->least[d] == 0;
            if (needless[d] || s->most[d] == 0)
                continue;
            waiting[i] &= s->most[d] < MANY_TRIPS;
            for (const cargo_span *c = a->cargo; c < a->cargo + a->flow_count; c++)
                if (rides_at(a, c, l, t))
                    mark_onward(a, c, l->head, t + l->periods, fresh);
        }
    list_open(a, needless);
    free(fresh);
    free(needless);
    free(waiting);
}

static bool may_compress_time(const arcs *a)
{
    const problem *p = a->within->p;
    bool hires = false;
    for (int v = 0; v < p->data->vehicle_count; v++)
        hires |= p->data->vehicles[v].hired;
    bool time_is_free = !a->weighs_risk && p->hire.series_count == 0;
    return hires && time_is_free && !p->has_holding && !p->limits.on_stock && !p->limits.on_loads;
}

arcs arcs_create(scope *s, bool weighs_risk)
{
    const problem *p = s->p;
    arcs a = {s,
              weighs_risk,
              NEW(int, p->departure_count),
              NEW(int, p->departure_count + 1),
              NEW(cargo_span, p->data->demand_count),
              0};
    free(reach_of_fleets(p, s->most));
    list_open(&a, NULL);
    for (int i = 0; i < p->data->demand_count; i++)
        if (i == (s->flow_of ? s->flow_of[i] : p->data->commodities[p->data->demands[i].commodity].first_demand))
            span_flow(&a, i);
    if (may_compress_time(&a))
        compress_time(&a);
    return a;
}

void arcs_free(arcs *a)
{
    for (int i = 0; i < a->flow_count; i++) {
        free(a->cargo[i].first);
        free(a->cargo[i].last);
    }
    free(a->open);
    free(a->rank);
    free(a->cargo);
}

double arcs_most_weight(const arcs *a, const cargo_span *c, const lane *l)
{
    const cargo_reach *reach = &a->within->p->reach[c->commodity];
    return fmin(c->weight, fmin(reach->supply_behind[l->tail], reach->demand_ahead[l->head]));
}

double arcs_count(const arcs *a)
{
    const problem *p = a->within->p;
    double count = 0;
    for (const cargo_span *c = a->cargo; c < a->cargo + a->flow_count; c++)
        for (int i = 0; c->first && i < p->lane_count; i++) {
            arc_range r = arcs_on_lane(a, c, i);
            count += r.until - r.from;
        }
    return count;
}
