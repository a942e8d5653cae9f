#include "logistics/problem/reach.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* Lanes and nodes looked at, about a tenth of a second. Past that, several supplies or demands share a search, and each
 * counts wherever any of them does. */
#define MOST_STEPS 1e7

int lane_next_open(const problem *p, const lane *l, int period)
{
    const connection *link = &p->data->links[l->link];
    for (bool moved = true; moved;) {
        moved = false;
        for (int i = 0; i < link->closure_count; i++)
            if (period < link->closures[i].until && period + l->periods > link->closures[i].from) {
                period = link->closures[i].until;
                moved = true;
            }
    }
    return period;
}

int lane_most_trips(const problem *p, int lane_index)
{
    const sums *limits = &p->limits;
    double most = p->fleet_size[p->lanes[lane_index].vehicle] ? MANY_TRIPS : 0;
    for (const tap *t = taps_begin(limits, lane_index); t < taps_end(limits, lane_index); t++)
        if (tap_counts(limits, t) == OF_TRIPS)
            most = fmin(most, (limits->series[t->series].bound + WEIGHT_EPSILON) / t->coefficient);
    return (int)most;
}

bool lane_serves(const problem *p, const lane *l, int commodity_index)
{
    return lane_takes(p, l, commodity_index) && lane_most_trips(p, (int)(l - p->lanes)) > 0;
}

static int next_departure(const problem *p, int lane_index, int period)
{
    const lane *l = &p->lanes[lane_index];
    period = period > p->data->now ? period : p->data->now;
    while (period + l->periods < p->points && !p->most_trips[lane_index * p->points + period])
        period++;
    return period + l->periods < p->points ? period : lane_next_open(p, l, period);
}

void reach_spread(const problem *p, int commodity_index, int *first)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (int i = 0; i < p->lane_count; i++) {
            const lane *l = &p->lanes[i];
            if (first[l->tail] + l->periods >= first[l->head] || !lane_serves(p, l, commodity_index))
                continue;
            int leaves = next_departure(p, i, first[l->tail]);
            if (leaves < first[l->head] - l->periods) {
                first[l->head] = leaves + l->periods;
                changed = true;
            }
        }
    }
}

void reach_gather(const problem *p, int commodity_index, int *last)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (int i = 0; i < p->lane_count; i++) {
            const lane *l = &p->lanes[i];
            int leaves = last[l->head] - l->periods;
            if (leaves <= last[l->tail] || !lane_serves(p, l, commodity_index))
                continue;
            while (leaves > last[l->tail] && !p->most_trips[i * p->points + leaves])
                leaves--;
            changed |= leaves > last[l->tail];
            last[l->tail] = leaves;
        }
    }
}

int *reach_of_fleets(const problem *p, int *most_trips)
{
    int *first = memory_filled_ints(p->data->vehicle_count * p->nodes, NEVER);
    for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++) {
        int *at = &first[e->vehicle * p->nodes + e->node];
        *at = e->period < *at ? e->period : *at;
    }
    for (int t = 0; t < p->points; t++)
        for (int i = 0; i < p->lane_count; i++) {
            const lane *l = &p->lanes[i];
            int d = i * p->points + t, *at = first + l->vehicle * p->nodes;
            if (p->data->vehicles[l->vehicle].hired || most_trips[d] == 0)
                continue;
            if (at[l->tail] > t)
                most_trips[d] = 0;
            else if (t + l->periods < at[l->head])
                at[l->head] = t + l->periods;
        }
    return first;
}

static void fill(int *points, int n, int value)
{
    for (int i = 0; i < n; i++)
        points[i] = value;
}

static void reach_from_supplies(const problem *p, int k, int batch, cargo_reach *r, int *own)
{
    const commodity *c = &p->data->commodities[k];
    fill(r->first, p->nodes, NEVER);
    for (int i = c->first_supply, end = i + c->supply_count; i < end;) {
        double weight = 0;
        fill(own, p->nodes, NEVER);
        for (int taken = 0; i < end && taken < batch; i++) {
            const supply *s = &p->data->supplies[i];
            if (p->stock[i] <= WEIGHT_EPSILON || s->ready >= p->points)
                continue;
            own[s->node] = (int)fmin(own[s->node], fmax(0, s->ready));
            weight += p->stock[i];
            taken++;
        }
        reach_spread(p, k, own);
        for (int n = 0; n < p->nodes; n++) {
            r->supply_behind[n] += own[n] < p->points ? weight : 0;
            r->first[n] = own[n] < r->first[n] ? own[n] : r->first[n];
        }
    }
}

static void reach_to_demands(const problem *p, int k, int batch, cargo_reach *r, int *own)
{
    const commodity *c = &p->data->commodities[k];
    fill(r->last, p->nodes, -1);
    for (int i = c->first_demand, end = i + c->demand_count; i < end;) {
        double weight = 0;
        fill(own, p->nodes, -1);
        for (int taken = 0; i < end && taken < batch; i++) {
            const need *wanted = &p->needs[i];
            int node = p->data->demands[i].node;
            if (wanted->most <= WEIGHT_EPSILON || wanted->first > wanted->last)
                continue;
            own[node] = (int)fmax(own[node], wanted->last);
            weight += wanted->most;
            taken++;
        }
        reach_gather(p, k, own);
        for (int n = 0; n < p->nodes; n++) {
            r->demand_ahead[n] += own[n] >= r->first[n] ? weight : 0;
            r->last[n] = own[n] > r->last[n] ? own[n] : r->last[n];
        }
    }
}

cargo_reach *reach_create(const problem *p)
{
    cargo_reach *reach = NEW(cargo_reach, p->data->commodity_count);
    int *own = NEW(int, p->nodes);
    double searches = p->data->supply_count + p->data->demand_count;
    int batch = 1 + (int)(searches * (p->lane_count + p->nodes) / MOST_STEPS);
    for (int k = 0; k < p->data->commodity_count; k++) {
        reach[k] = (cargo_reach){NEW(int, p->nodes), NEW(int, p->nodes), NEW(double, p->nodes), NEW(double, p->nodes)};
        reach_from_supplies(p, k, batch, &reach[k], own);
        reach_to_demands(p, k, batch, &reach[k], own);
    }
    free(own);
    return reach;
}

void reach_free(cargo_reach *reach, int commodity_count)
{
    for (int k = 0; reach && k < commodity_count; k++) {
        free(reach[k].first);
        free(reach[k].last);
        free(reach[k].supply_behind);
        free(reach[k].demand_ahead);
    }
    free(reach);
}
