#include "logistics/explain/detour.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* Whether a later trip of the plan, which only late cargo needs, could leave here instead. */
enum { FIXED, MOVABLE, MOVABLE_WITH_VEHICLE /* if the path brings one */ };

typedef struct {
    const slack *s;
    const problem *p;
    int k;
    const commodity *goods;
    double least;           /* room for less than this is no room */
    unsigned char *movable; /* per departure */
    detours *best;
} search;

static bool beats(const detour *a, const detour *b)
{
    if (!a->reached || !b->reached)
        return a->reached;
    if (a->obstacles != b->obstacles)
        return a->obstacles < b->obstacles;
    return a->trip_cost / a->weight + a->unit_cost < b->trip_cost / b->weight + b->unit_cost;
}

void detours_offer(detours *best, const detour *path)
{
    detour *held = path->obstacles ? &best->barred : &best->open;
    if (beats(path, held))
        *held = *path;
}

static void offer(const search *x, int node, int period, const detour *path)
{
    detours_offer(&x->best[node * x->p->points + period], path);
}

static void obstruct(detour *path, obstacle in_the_way)
{
    if (path->obstacles++ == 0)
        path->first = in_the_way;
}

static double in_whole_items(const search *x, double weight)
{
    return x->goods->item_weight > 0 ? x->goods->item_weight * floor(weight / x->goods->item_weight + 1e-9) : weight;
}

/* The cargo, and so many added trips, meet the limits on a lane or on a node's stock. */
static void pass(const search *x, detour *path, int channel, int period, double trips)
{
    const sums *limits = &x->p->limits;
    for (const tap *t = taps_begin(limits, channel); t < taps_end(limits, channel); t++) {
        const series *limit = &limits->series[t->series];
        bool of_trips = limit->what == OF_TRIPS;
        double use = t->coefficient * (of_trips ? trips : x->p->uses[x->k].of[limit->what]);
        if (use <= 0)
            continue;
        double room = (limit->bound + LIMIT_SLACK - tap_fullest(limits, t, x->s->used, period)) / use;
        if (room < (of_trips ? 1 : x->least))
            obstruct(path, (obstacle){limit, .period = period + (t->from > 0 ? t->from : 0)});
        else if (!of_trips)
            path->weight = fmin(path->weight, in_whole_items(x, room - LIMIT_SLACK / use));
    }
}

static void travel(const search *x, int departure, double added_trips, detour path)
{
    const lane *l = departure_lane(x->p, departure);
    int period = departure_period(x->p, departure);
    path.unit_cost += l->weight_cost;
    pass(x, &path, departure / x->p->points, period, added_trips);
    offer(x, l->head, period + l->periods, &path);
}

static bool waits(const yard *here, int from, int until, int points)
{
    while (here->waiting && from < until && from < points && here->waiting[from] > 0)
        from++;
    return from == until;
}

/* A vehicle for one more trip: the one that has just come, a spare one, or one that is back before it is needed. */
static void find_vehicle(const search *x, const lane *l, int period, double count, detour *path)
{
    const yard *here = slack_yard(x->s, l->vehicle, l->tail);
    if (path->vehicle == l->vehicle)
        return;
    if (here->spare_from <= period)
        path->trip_cost += count * here->fetch_cost;
    else if (x->p->data->links[l->link].both_ways && waits(here, period, period + 2 * l->periods, x->p->points))
        path->trip_cost += count * l->trip_cost;
    else
        obstruct(path, (obstacle){.on = l, period});
}

static void add_trip(const search *x, int departure, detour path)
{
    const lane *l = departure_lane(x->p, departure);
    int period = departure_period(x->p, departure);
    double payload = vehicle_payload(x->p, l, x->k);
    double count = x->goods->in_convoy ? ceil(x->least / payload) : 1, room = in_whole_items(x, count * payload);
    if (room < x->least)
        return;
    if (x->movable[departure] == FIXED ||
        (x->movable[departure] == MOVABLE_WITH_VEHICLE && path.vehicle != l->vehicle)) {
        find_vehicle(x, l, period, count, &path);
        path.trip_cost += count * l->trip_cost;
    }
    path.vehicle = l->vehicle;
    path.weight = fmin(path.weight, room);
    travel(x, departure, count, path);
}

static void join_trip(const search *x, int departure, detour path)
{
    int trips = x->s->trips[departure];
    double room = trips ? in_whole_items(x, loads_room(&x->s->cargo, departure, trips, x->k)) : 0;
    if (room < x->least)
        return;
    path.weight = fmin(path.weight, room);
    path.vehicle = -1;
    travel(x, departure, 0, path);
}

/* With the late cargo taken off, a departure may have a vehicle to spare, which could leave sooner. */
static void mark_movable(search *x, int departure)
{
    const problem *p = x->p;
    const lane *l = departure_lane(p, departure);
    if (loads_trips_needed(&x->s->cargo, departure) >= x->s->trips[departure])
        return;
    const yard *here = slack_yard(x->s, l->vehicle, l->tail);
    bool at_hand = true;
    for (int t = departure_period(p, departure) - 1, earlier = departure - 1; t >= 0; t--, earlier--) {
        at_hand = at_hand && (p->data->vehicles[l->vehicle].hired || waits(here, t, t + 1, p->points));
        if (x->movable[earlier] != MOVABLE)
            x->movable[earlier] = at_hand ? MOVABLE : MOVABLE_WITH_VEHICLE;
    }
}

/* Late cargo is what would be moved, so it is taken off the plan for the search, and then put back. */
static void shift_late_cargo(search *x, slack *s, double sign)
{
    const routing *route = &s->view->route;
    for (const parcel *item = route->parcels; item < route->parcels + route->parcel_count; item++) {
        if (parcel_commodity(x->p, item) != x->k || item->delivered_at <= x->p->data->demands[item->demand].due)
            continue;
        slack_shift(s, item, sign);
        for (int i = 0; sign < 0 && i < item->leg_count; i++)
            mark_movable(x, route->legs[item->first_leg + i]);
    }
}

static void leave(const search *x, int node, int period, detour path)
{
    if (!path.reached)
        return;
    const problem *p = x->p;
    for (int i = p->first_lane[node]; i < p->first_lane[node + 1]; i++) {
        int departure = i * p->points + period;
        if (!p->most_trips[departure] || !lane_takes(p, &p->lanes[i], x->k))
            continue;
        join_trip(x, departure, path);
        add_trip(x, departure, path);
    }
    path.unit_cost += p->holding_rate[node];
    pass(x, &path, stock_channel(p, node), period, 0);
    offer(x, node, period + 1, &path);
}

/* A crumb of room would hide the limit that holds back all the rest. */
static double least_room(const problem *p, int k, double weight)
{
    const commodity *goods = &p->data->commodities[k];
    for (const lane *l = p->lanes; l < p->lanes + p->lane_count; l++)
        if (lane_takes(p, l, k))
            weight = fmin(weight, vehicle_payload(p, l, k));
    return goods->item_weight > 0 ? goods->item_weight * (1 - 1e-9) : weight / 2;
}

void detours_find(slack *s, int commodity_index, double weight, bool sooner, detours *best)
{
    const problem *p = s->view->p;
    const commodity *goods = &p->data->commodities[commodity_index];
    search x = {s,
                p,
                commodity_index,
                goods,
                .least = least_room(p, commodity_index, weight),
                .movable = NEW(unsigned char, p->departure_count),
                .best = best};
    if (sooner)
        shift_late_cargo(&x, s, -1);
    memset(best, 0, (size_t)p->nodes * (size_t)p->points * sizeof *best);
    for (int i = goods->first_supply; i < goods->first_supply + goods->supply_count; i++) {
        const supply *from = &p->data->supplies[i];
        double at_hand = s->unused[i];
        if (at_hand > TRIFLE && from->ready < p->points)
            offer(&x, from->node, from->ready, &(detour){true, .weight = fmin(weight, at_hand), .vehicle = -1});
    }
    for (int t = 0; t + 1 < p->points; t++)
        for (int n = 0; n < p->nodes; n++) {
            if (t > p->reach[commodity_index].last[n])
                continue;
            leave(&x, n, t, best[n * p->points + t].open);
            leave(&x, n, t, best[n * p->points + t].barred);
        }
    if (sooner)
        shift_late_cargo(&x, s, 1);
    free(x.movable);
}
