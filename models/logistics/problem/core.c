/* The core of a large network, by the penalty method for alternative routes: each round adds the shortest routes,
 * and makes their links look longer to the next. Rounds measure length in time and in money by turns. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/problem/reduction.h"

#define REUSE_PENALTY 3   /* a link in the core looks this many times as long */
#define MOST_STEPS 5e7    /* links looked at in all, about a quarter of a second */
#define LEAST_LENGTH 1e-6 /* so that of two free routes the one with fewer links is shorter */
enum { MOST_ROUNDS = 12 };

typedef struct {
    const dataset *data;
    bool *kept, by_time;
    double *length;   /* per link, for the cargo or vehicle in hand */
    double *distance; /* per node */
    int *via;         /* per node: the link by which it is reached, or -1 */
    double steps;
} core_search;

double link_departures(const dataset *data, const connection *link)
{
    double lanes = 0;
    for (int v = 0; v < data->vehicle_count; v++)
        lanes += link->allows[v] * (1 + link->both_ways);
    return lanes * (data->periods + 1);
}

/* Over the vehicle types that `allows` marks. */
static void measure_links(core_search *s, const bool *allows)
{
    const dataset *data = s->data;
    for (int i = 0; i < data->link_count; i++) {
        s->length[i] = INFINITY;
        for (int v = 0; v < data->vehicle_count; v++)
            if (allows[v] && data->links[i].allows[v]) {
                lane l = lane_of(data, i, v, false);
                double length = LEAST_LENGTH + (s->by_time ? l.periods : l.trip_cost + l.weight_cost * l.capacity);
                s->length[i] = fmin(s->length[i], length * (s->kept[i] ? REUSE_PENALTY : 1));
            }
    }
    for (int n = 0; n < data->node_count; n++) {
        s->distance[n] = INFINITY;
        s->via[n] = -1;
    }
    s->steps += (double)data->link_count * data->vehicle_count;
}

static bool shorten(core_search *s, int link, int from, int to)
{
    if (s->distance[from] + s->length[link] >= s->distance[to])
        return false;
    s->distance[to] = s->distance[from] + s->length[link];
    s->via[to] = link;
    return true;
}

/* Bellman and Ford, from the nodes at distance 0; or towards them. */
static void spread(core_search *s, bool towards)
{
    for (bool changed = true; changed; s->steps += s->data->link_count) {
        changed = false;
        for (int i = 0; i < s->data->link_count; i++) {
            const connection *link = &s->data->links[i];
            changed |= (link->both_ways || !towards) && shorten(s, i, link->from, link->to);
            changed |= (link->both_ways || towards) && shorten(s, i, link->to, link->from);
        }
    }
}

static void keep_route(core_search *s, int node)
{
    for (int link; (link = s->via[node]) >= 0;) {
        s->kept[link] = true;
        s->via[node] = -1;
        node = s->data->links[link].from + s->data->links[link].to - node;
    }
}

static bool start_alike(const dataset *data, const commodity *a, const commodity *b)
{
    bool alike = a->supply_count == b->supply_count && memcmp(a->allows, b->allows, (size_t)data->vehicle_count) == 0;
    for (int i = 0; alike && i < a->supply_count; i++)
        alike = data->supplies[a->first_supply + i].node == data->supplies[b->first_supply + i].node;
    return alike;
}

/* Keeps the search of the commodity before it, where that serves. */
static void route_cargo(core_search *s, const commodity *c)
{
    if (c == s->data->commodities || !start_alike(s->data, c, c - 1)) {
        measure_links(s, c->allows);
        for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++)
            s->distance[s->data->supplies[i].node] = 0;
        spread(s, false);
    }
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++)
        keep_route(s, s->data->demands[i].node);
}

/* From its bases to the supplies, or from the demands back home. */
static void route_fleet(core_search *s, int vehicle, bool home)
{
    const dataset *data = s->data;
    bool only[MOST_VEHICLE_TYPES] = {0};
    only[vehicle] = true;
    measure_links(s, only);
    for (int i = 0; i < data->vehicles[vehicle].available_count; i++)
        s->distance[data->vehicles[vehicle].available[i].node] = 0;
    spread(s, home);
    for (int i = 0; i < (home ? data->demand_count : data->supply_count); i++)
        keep_route(s, home ? data->demands[i].node : data->supplies[i].node);
}

void mark_core(const dataset *data, double most_departures, bool *kept)
{
    core_search s = {data, kept, .length = NEW(double, data->link_count), .distance = NEW(double, data->node_count),
                     .via = NEW(int, data->node_count)};
    double size = 0;
    for (int round = 0; round < MOST_ROUNDS && 2 * size < most_departures && s.steps < MOST_STEPS; round++) {
        s.by_time = round % 2 == 0;
        int k = 0;
        while (k < data->commodity_count && s.steps < MOST_STEPS)
            route_cargo(&s, &data->commodities[k++]);
        for (int i = 0; round == 0 && k < data->commodity_count && i < data->link_count; i++)
            kept[i] = true; /* some cargo has no route yet */
        for (int v = 0; v < 2 * data->vehicle_count; v++)
            route_fleet(&s, v / 2, v % 2);
        size = 0;
        for (int i = 0; i < data->link_count; i++)
            size += kept[i] ? link_departures(data, &data->links[i]) : 0;
    }
    free(s.length);
    free(s.distance);
    free(s.via);
}
