#include "logistics/relax/flows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/problem/reach.h"
#include "logistics/relax/groups.h"

#define NO_WEIGHT 1e-10 /* what rounding leaves of a sum of weights */
enum {
    CELLS_PER_ARC = 50
}; /* looking at so many lanes, or points of nodes, takes as long as a run spends on one arc */

typedef struct {
    const problem *p;
    flow_networks *all;
    flow_network flow;
    int commodity;
    const demand *goal;
    const need *wanted;
    double weight, late_rate; /* of all the group */
    int *last;                /* per node: the latest point from which the cargo still gets there */
    int *vertex;              /* per point × nodes + node; 0 until an arc leads to it */
} builder;

static void add_arc(builder *b, int tail, int head, int departure, double cost)
{
    *APPEND(b->all->arcs, b->all->arc_count, b->all->arc_room) = (flow_arc){tail, head, departure, (float)cost};
}

static int vertex_at(builder *b, int node, int t)
{
    int *vertex = &b->vertex[t * b->p->nodes + node];
    *vertex = *vertex ? *vertex : b->flow.vertices++;
    return *vertex;
}

/* Cargo that has reached its node stays there. */
static void add_arcs_from(builder *b, int n, int t)
{
    const problem *p = b->p;
    int here = vertex_at(b, n, t);
    if (n == b->goal->node) {
        add_arc(b, here, SINK, -1, b->late_rate * fmax(0, fmax(t, b->wanted->first) - b->goal->due));
        return;
    }
    if (t < b->last[n])
        add_arc(b, here, vertex_at(b, n, t + 1), -1, 0);
    for (int i = p->first_lane[n]; i < p->first_lane[n + 1]; i++) {
        const lane *l = &p->lanes[i];
        if (t + l->periods <= b->last[l->head] && p->most_trips[i * p->points + t] && lane_takes(p, l, b->commodity))
            add_arc(b, here, vertex_at(b, l->head, t + l->periods), i * p->points + t, b->weight * l->weight_cost);
    }
}

/* The first point at which a supply could be at the group's node, were that next door. */
static int soonest(const builder *b, const supply *s)
{
    return (s->ready > 0 ? s->ready : 0) + (s->node != b->goal->node);
}

/* The last point before the group's end by which the node's other demands need all that could be there, or −1. */
static int spoken_for_until(const builder *b)
{
    const problem *p = b->p;
    const commodity *c = &p->data->commodities[b->commodity];
    double *change = NEW(double, p->points), spare = 0;
    for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++)
        if (soonest(b, &p->data->supplies[i]) < b->wanted->last)
            change[soonest(b, &p->data->supplies[i])] += p->stock[i];
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++)
        if (p->data->demands[i].node == b->goal->node && p->needs[i].last >= 0 && p->needs[i].last < b->wanted->last)
            change[p->needs[i].last] -= p->needs[i].least;
    int until = -1;
    for (int t = 0; t < b->wanted->last; t++) {
        spare += change[t];
        until = spare <= NO_WEIGHT ? t : until;
    }
    free(change);
    return until;
}

static void search_forward(builder *b)
{
    const problem *p = b->p;
    const commodity *c = &p->data->commodities[b->commodity];
    int gone = spoken_for_until(b);
    memset(b->vertex, 0, (size_t)p->points * (size_t)p->nodes * sizeof(int));
    for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++) {
        const supply *s = &p->data->supplies[i];
        int ready = s->ready > 0 ? s->ready : 0;
        if (ready <= b->last[s->node] && p->stock[i] > 0 && soonest(b, s) > gone)
            add_arc(b, SOURCE, vertex_at(b, s->node, ready), -1, 0);
    }
    for (int t = 0; t <= b->wanted->last; t++)
        for (int n = 0; n < p->nodes; n++)
            if (b->vertex[t * p->nodes + n])
                add_arcs_from(b, n, t);
}

/* Where the demands' rates differ, the least stands for all. */
static void add_flow(builder *b, const demand_group *group, const int *demands)
{
    const problem *p = b->p;
    b->commodity = group->commodity;
    b->goal = &p->data->demands[demands[0]];
    b->wanted = &p->needs[demands[0]];
    b->weight = group->weight;
    if (group->is_mixed || group->weight <= WEIGHT_EPSILON || b->wanted->first > b->wanted->last)
        return;
    b->flow = (flow_network){.first = b->all->arc_count, .vertices = SINK + 1, .forgone = INFINITY};
    b->late_rate = INFINITY;
    for (int i = 0; i < group->count; i++) {
        const need *wanted = &p->needs[demands[i]];
        b->late_rate = fmin(b->late_rate, group->weight * wanted->late_rate);
        if (wanted->least < wanted->most)
            b->flow.forgone = fmin(b->flow.forgone, group->weight * wanted->shortfall_rate);
    }
    for (int j = 0; j < p->dimension_count; j++)
        b->flow.load[j] = (float)(group->weight * p->uses[group->commodity].of[j]);
    for (int n = 0; n < p->nodes; n++)
        b->last[n] = n == b->goal->node ? b->wanted->last : -1;
    reach_gather(p, b->commodity, b->last);
    search_forward(b);
    b->flow.count = b->all->arc_count - b->flow.first;
    if (b->flow.count > 0)
        b->all->flows[b->all->count++] = b->flow;
}

bool flows_build(flow_networks *all, const problem *p, int most_arcs)
{
    grouping grouped = grouping_create(p);
    *all = (flow_networks){.flows = NEW(flow_network, grouped.count)};
    builder b = {.p = p, .all = all, .last = NEW(int, p->nodes), .vertex = NEW(int, p->points * p->nodes)};
    bool fits = (double)grouped.count * (p->nodes * p->points + p->lane_count) <= (double)CELLS_PER_ARC * most_arcs;
    for (int g = 0; fits && g < grouped.count; g++) {
        add_flow(&b, &grouped.groups[g], grouped.demands + grouped.groups[g].first);
        fits = all->arc_count <= most_arcs;
    }
    free(b.last);
    free(b.vertex);
    grouping_free(&grouped);
    return fits;
}

void flows_free(flow_networks *all)
{
    free(all->flows);
    free(all->arcs);
}
