#include "logistics/explain/detour.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/problem/loads.h"

/* Whether a later trip of the plan, which only late cargo needs, could leave here instead. */
enum { FIXED, MOVABLE, MOVABLE_WITH_VEHICLE /* if the path brings one */ };

typedef struct {
    const slack *s;
    const problem *p;
    const commodity *goods;
    double least;               /* room for less than this is no room */
    double *storage, *handling; /* as the slack's */
    double *late_load;          /* per departure */
    unsigned char *movable;     /* per departure */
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

static double fitting(const search *x, double weight, double volume)
{
    if (x->goods->volume_per_weight > 0)
        weight = fmin(weight, volume / x->goods->volume_per_weight);
    return x->goods->item_weight > 0 ? x->goods->item_weight * floor(weight / x->goods->item_weight + 1e-9) : weight;
}

static void pass_site(const search *x, detour *path, cause why, int node, int period)
{
    double room = (why == CAUSE_STORAGE ? x->storage : x->handling)[node * x->p->points + period];
    if (room < x->least)
        obstruct(path, (obstacle){why, node, period, NULL});
    else
        path->weight = fmin(path->weight, fitting(x, room, INFINITY));
}

static void arrive(const search *x, const lane *l, int period, detour path)
{
    path.unit_cost += l->weight_cost;
    pass_site(x, &path, CAUSE_HANDLING, l->tail, period);
    pass_site(x, &path, CAUSE_HANDLING, l->head, period + l->periods);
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
        obstruct(path, (obstacle){CAUSE_FLEET, l->tail, period, l});
}

static void add_trip(const search *x, int departure, detour path)
{
    const lane *l = departure_lane(x->p, departure);
    int period = departure_period(x->p, departure);
    double count = 1, room = fitting(x, l->capacity, l->volume);
    if (x->goods->in_convoy && room < x->least) {
        count = ceil(x->least * fmax(1 / l->capacity, x->goods->volume_per_weight / l->volume));
        room = x->goods->item_weight;
    }
    if (room < x->least)
        return;
    if (x->s->way_trips[l->way * x->p->points + period] + count > x->p->data->links[l->link].max_trips)
        obstruct(&path, (obstacle){CAUSE_TRIP_CAP, l->tail, period, l});
    if (x->movable[departure] == FIXED ||
        (x->movable[departure] == MOVABLE_WITH_VEHICLE && path.vehicle != l->vehicle)) {
        find_vehicle(x, l, period, count, &path);
        path.trip_cost += count * l->trip_cost;
    }
    path.vehicle = l->vehicle;
    path.weight = fmin(path.weight, room);
    arrive(x, l, period, path);
}

static double own_load(const search *x, const replay_departure *d)
{
    const plan_load *loads = x->s->view->played->loads + d->first_load;
    double weight = 0;
    for (int i = 0; i < d->load_count; i++)
        weight += &x->p->data->commodities[loads[i].commodity] == x->goods ? loads[i].weight : 0;
    return weight;
}

static void join_trip(const search *x, int departure, detour path)
{
    const lane *l = departure_lane(x->p, departure);
    const replay_departure *d = x->s->running[departure];
    if (!d)
        return;
    double room = fitting(x, d->capacity - d->weight, d->count * l->volume - d->volume);
    if (commodity_piece(x->goods) > 0)
        room =
            fmin(room, d->count * vehicle_payload(x->p, l, (int)(x->goods - x->p->data->commodities)) - own_load(x, d));
    room += x->late_load[departure];
    if (room < x->least)
        return;
    path.weight = fmin(path.weight, room);
    path.vehicle = -1;
    arrive(x, l, d->on.period, path);
}

/* Gives back what the late cargo takes up, since it is what would be moved. */
static void release_late_load(search *x, const replay_departure *d, double weight)
{
    const problem *p = x->p;
    int first = outlook_lane(x->s->view, d) * p->points;
    x->late_load[first + d->on.period] = weight;
    x->handling[d->from * p->points + d->on.period] += weight;
    x->handling[d->to * p->points + d->arrival] += weight;
    if (d->weight - weight > d->capacity * (d->count - 1) / d->count + TRIFLE)
        return;
    const yard *here = slack_yard(x->s, d->on.vehicle, d->from);
    bool at_hand = true;
    for (int t = d->on.period - 1; t >= 0; t--) {
        at_hand = at_hand && (p->data->vehicles[d->on.vehicle].hired || waits(here, t, t + 1, p->points));
        if (x->movable[first + t] != MOVABLE)
            x->movable[first + t] = at_hand ? MOVABLE : MOVABLE_WITH_VEHICLE;
    }
}

static void release_late_cargo(search *x, int k)
{
    const replay *played = x->s->view->played;
    const fates *fate = &x->s->fate;
    for (const replay_departure *d = played->departures; d < played->departures + played->departure_count; d++)
        for (int i = d->first_load; i < d->first_load + d->load_count; i++)
            if (played->loads[i].commodity == k && fate->late_load[i] > TRIFLE)
                release_late_load(x, d, fate->late_load[i]);
    for (int i = 0; i < fate->late_stock_count; i++) {
        const replay_stock *held = &fate->late_stocks[i];
        for (int t = held->from; held->commodity == k && t < held->until; t++)
            x->storage[held->node * x->p->points + t] += held->weight;
    }
}

static void leave(const search *x, int node, int period, detour path)
{
    if (!path.reached)
        return;
    const problem *p = x->p;
    int k = (int)(x->goods - p->data->commodities);
    for (int i = p->first_lane[node]; i < p->first_lane[node + 1]; i++) {
        int departure = i * p->points + period;
        if (!p->most_trips[departure] || !lane_takes(p, &p->lanes[i], k))
            continue;
        join_trip(x, departure, path);
        add_trip(x, departure, path);
    }
    path.unit_cost += p->holding_rate[node];
    pass_site(x, &path, CAUSE_STORAGE, node, period);
    offer(x, node, period + 1, &path);
}

/* A crumb of room would hide the limit that holds back all the rest. */
static double least_room(const problem *p, int k, double weight)
{
    const commodity *goods = &p->data->commodities[k];
    for (const lane *l = p->lanes; l < p->lanes + p->lane_count; l++)
        if (lane_takes(p, l, k))
            weight = fmin(weight, vehicle_payload(p, l, (int)(goods - p->data->commodities)));
    return goods->item_weight > 0 ? goods->item_weight * (1 - 1e-9) : weight / 2;
}

void detours_find(const slack *s, int commodity_index, double weight, bool sooner, detours *best)
{
    const problem *p = s->view->p;
    const commodity *goods = &p->data->commodities[commodity_index];
    search x = {s,
                p,
                goods,
                .least = least_room(p, commodity_index, weight),
                .storage = COPY(s->storage, p->nodes * p->points),
                .handling = COPY(s->handling, p->nodes * p->points),
                .late_load = NEW(double, p->departure_count),
                .movable = NEW(unsigned char, p->departure_count),
                .best = best};
    if (sooner)
        release_late_cargo(&x, commodity_index);
    memset(best, 0, (size_t)p->nodes * (size_t)p->points * sizeof *best);
    for (int i = goods->first_supply; i < goods->first_supply + goods->supply_count; i++) {
        const supply *from = &p->data->supplies[i];
        double at_hand = s->fate.unused[i] + (sooner ? s->fate.sent_late[i] : 0);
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
    free(x.storage);
    free(x.handling);
    free(x.late_load);
    free(x.movable);
}
