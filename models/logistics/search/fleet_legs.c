/* Between gaps and the empty trips of a written plan, in both directions. */
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/search/fleet.h"

/* Vehicles that reach or leave a site at a point. Arrivals of a trip carry the stops where they were last loaded. */
typedef struct {
    int period, order; /* at one point: vehicles join, then are handed back, then leave */
    int departure;     /* -1 for a fleet event */
    int vehicle, node, count;
} movement;

typedef struct {
    stop freed;
    int ready, count;
} idle_group;

typedef struct {
    idle_group *items;
    int count, room;
} yard;

static int by_time(const void *left, const void *right)
{
    const movement *a = left, *b = right;
    if (a->period != b->period)
        return a->period - b->period;
    return a->order != b->order           ? a->order - b->order
           : a->departure != b->departure ? a->departure - b->departure
                                          : a->node - b->node;
}

static movement *list_movements(const problem *p, const routing *r, int *count)
{
    movement *all = NEW(movement, p->fleet_event_count + r->trip_count);
    *count = 0;
    for (int i = 0; i < p->fleet_event_count; i++) {
        const fleet_event *e = &p->fleet_events[i];
        all[(*count)++] = (movement){e->period, e->count < 0, -1, e->vehicle, e->node, abs(e->count)};
    }
    for (int i = 0; i < r->trip_count; i++) {
        int departure = r->trips[i].departure;
        const lane *l = departure_lane(p, departure);
        if (!p->data->vehicles[l->vehicle].hired)
            all[(*count)++] = (movement){departure_period(p, departure), 2, departure, l->vehicle, l->tail,
                                         (int)lround(r->trips[i].count)};
    }
    qsort(all, (size_t)*count, sizeof *all, by_time);
    return all;
}

/* Up to `count` of the vehicles that came last; none if no vehicle is there. */
static idle_group take_idle(yard *y, int period, int count)
{
    idle_group *best = NULL;
    for (int i = 0; i < y->count; i++)
        if (y->items[i].ready <= period && (!best || y->items[i].freed.period > best->freed.period))
            best = &y->items[i];
    if (!best)
        return (idle_group){0};
    idle_group taken = *best;
    taken.count = count < best->count ? count : best->count;
    if ((best->count -= taken.count) == 0)
        *best = y->items[--y->count];
    return taken;
}

static void park(yard *y, idle_group group)
{
    *APPEND(y->items, y->count, y->room) = group;
}

static bool follow(fleet *f, yard *yards, movement m, const int *loaded)
{
    yard *own = yards + m.vehicle * f->p->nodes;
    stop here = m.departure < 0 ? fleet_event_stop(f, m.vehicle, m.node, m.period) : (stop){m.node, m.period, false};
    if (m.order == 0) {
        park(&own[m.node], (idle_group){here, m.period, m.count});
        return true;
    }
    int needed = m.departure < 0 ? m.count : loaded[m.departure];
    while (m.count > 0) {
        idle_group group = take_idle(&own[m.node], m.period, needed > 0 ? needed : m.count);
        if (!group.count)
            return false;
        if (needed > 0)
            fleet_add_gap(f, m.vehicle, group.freed, here, group.count);
        if (m.departure >= 0) {
            const lane *l = departure_lane(f->p, m.departure);
            stop there = {l->head, m.period + l->periods, false};
            park(&own[l->head], (idle_group){needed > 0 ? there : group.freed, there.period, group.count});
        }
        needed -= group.count;
        m.count -= group.count;
    }
    return true;
}

/* A history may have paid for today already, which the gaps cannot tell. */
static void cap_day_cost(fleet *f, const routing *r)
{
    routing owned = {0};
    for (int i = 0; i < r->trip_count; i++)
        if (!f->p->data->vehicles[departure_lane(f->p, r->trips[i].departure)->vehicle].hired)
            routing_add_trips(&owned, r->trips[i].departure, r->trips[i].count);
    f->day_cost = fmin(f->day_cost, hire_cost(f->p, &owned));
    routing_free(&owned);
}

bool fleet_adopt(fleet *f, const routing *r, const int *loaded)
{
    const problem *p = f->p;
    int count, yard_count = p->data->vehicle_count * p->nodes;
    movement *all = list_movements(p, r, &count);
    yard *yards = NEW(yard, yard_count);
    bool ok = true;
    fleet_clear(f);
    for (int i = 0; ok && i < count; i++)
        ok = follow(f, yards, all[i], loaded);
    for (int i = 0; i < yard_count; i++) {
        for (int j = 0; j < yards[i].count; j++)
            fleet_add_gap(f, i / p->nodes, yards[i].items[j].freed, (stop){ANYWHERE, p->points - 1, false},
                          yards[i].items[j].count);
        free(yards[i].items);
    }
    free(yards);
    free(all);
    if (f->p->data->now > 0)
        cap_day_cost(f, r);
    return ok;
}

/* The cheapest way through the gap over departures that have a trip to spare. Equal ways arrive early. */
static void find_empty_way(const problem *p, const gap *g, const trip_counts *runs, double *cost, int *via)
{
    int first = g->from.period, last = g->to.period;
    for (int i = first * p->nodes; i < (last + 1) * p->nodes; i++)
        cost[i] = INFINITY;
    cost[first * p->nodes + g->from.node] = 0;
    for (int t = first; t < last; t++)
        for (int n = 0; n < p->nodes; n++) {
            int at = t * p->nodes + n;
            if (isinf(cost[at]))
                continue;
            if (cost[at] <= cost[at + p->nodes]) {
                cost[at + p->nodes] = cost[at];
                via[at + p->nodes] = -1;
            }
            for (int i = p->first_lane[n]; i < p->first_lane[n + 1]; i++) {
                const lane *l = &p->lanes[i];
                if (l->vehicle != g->vehicle || l->periods > last - t)
                    continue;
                int to = (t + l->periods) * p->nodes + l->head;
                if (cost[at] + l->trip_cost < cost[to] && trips_to_spare(runs, i * p->points + t) > 0) {
                    cost[to] = cost[at] + l->trip_cost;
                    via[to] = i * p->points + t;
                }
            }
        }
}

/* Sends as many of `count` vehicles along the way just found as the limits allow, and returns their number. */
static int send_empty(const problem *p, const gap *g, const int *via, int count, trip_counts *runs)
{
    for (int pass = 0; pass < 2; pass++)
        for (stop at = g->to; at.period > g->from.period;) {
            int departure = via[at.period * p->nodes + at.node];
            if (departure < 0) {
                at.period--;
                continue;
            }
            int spare = trips_to_spare(runs, departure);
            if (pass == 0)
                count = (int)fmin(count, spare);
            else if (count > spare) /* two of its legs share a limit */
                return 0;
            else
                trip_counts_add(runs, departure, count);
            at = (stop){departure_lane(p, departure)->tail, departure_period(p, departure), false};
        }
    return count;
}

static int tightest_first(const void *left, const void *right)
{
    const gap *a = left, *b = right;
    return (a->to.period - a->from.period) - (b->to.period - b->from.period);
}

double fleet_route_empties(const gap *gaps, int count, trip_counts *runs)
{
    const problem *p = runs->p;
    double *cost = NEW(double, p->nodes * p->points), total = 0;
    int *via = NEW(int, p->nodes * p->points);
    gap *sorted = COPY(gaps, count);
    qsort(sorted, (size_t)count, sizeof *sorted, tightest_first);
    for (const gap *g = sorted; g < sorted + count; g++)
        for (int left = g->count; left > 0 && !isinf(total);) {
            find_empty_way(p, g, runs, cost, via);
            double each = cost[g->to.period * p->nodes + g->to.node];
            int sent = isinf(each) ? left : send_empty(p, g, via, left, runs);
            total += sent ? sent * each : INFINITY;
            left -= sent;
        }
    free(sorted);
    free(cost);
    free(via);
    return total;
}
