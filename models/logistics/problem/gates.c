#include "logistics/problem/gates.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/trips.h"
#include "logistics/problem/reach.h"

/* The step from the gate is a trip of its own, and so takes a period. */
static int admission(const dataset *data, int node, int at_gate)
{
    for (int t = at_gate + 1; t <= data->periods; t++)
        if (data->nodes[node].open[t] >= t)
            return t;
    return NEVER;
}

/* Takes the lane's first departure. True if the cargo is then earlier at its head. */
static bool follow_lane(const problem *p, int lane_index, gated_reach *g)
{
    const lane *l = &p->lanes[lane_index];
    plan_departure on = {(int)fmax(g->first[l->tail], p->data->now), l->link, l->vehicle, .reverse = l->reverse};
    for (; on.period + l->periods < p->points; on.period++) {
        bool runs = p->most_trips[lane_index * p->points + on.period] > 0;
        if (!runs && !trip_is_shut_out(p->data, on))
            continue;
        int arrival = trip_arrival(p->data, on), there = runs ? arrival : admission(p->data, l->head, arrival);
        if (there >= g->first[l->head])
            return false;
        g->first[l->head] = there;
        g->waits_at[l->head] = runs ? g->waits_at[l->tail] : l->head;
        return true;
    }
    return false;
}

gated_reach gates_survey(const problem *p, int commodity_index)
{
    const commodity *goods = &p->data->commodities[commodity_index];
    gated_reach g = {NEW(int, p->nodes), NEW(int, p->nodes)};
    bool *is_earlier = NEW(bool, p->nodes);
    for (int n = 0; n < p->nodes; n++) {
        g.first[n] = NEVER;
        g.waits_at[n] = -1;
    }
    for (int i = goods->first_supply; i < goods->first_supply + goods->supply_count; i++) {
        const supply *s = &p->data->supplies[i];
        if (p->stock[i] > WEIGHT_EPSILON && s->ready < g.first[s->node]) {
            g.first[s->node] = s->ready;
            is_earlier[s->node] = true;
        }
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (int n = 0; n < p->nodes; n++) {
            for (int i = p->first_lane[n]; is_earlier[n] && i < p->first_lane[n + 1]; i++)
                if (lane_serves(p, &p->lanes[i], commodity_index) && follow_lane(p, i, &g))
                    changed = is_earlier[p->lanes[i].head] = true;
            is_earlier[n] = false;
        }
    }
    free(is_earlier);
    return g;
}

char *gates_advice(const gated_reach *gated, const dataset *data, int node, int by)
{
    if (gated->first[node] > by || gated->waits_at[node] < 0)
        return text_copy("");
    return text_format(" A vehicle may not reach %s while it is closed; " GATE_ADVICE ".",
                       data->nodes[gated->waits_at[node]].name);
}

void gates_free(gated_reach *gated)
{
    free(gated->first);
    free(gated->waits_at);
    *gated = (gated_reach){0};
}
