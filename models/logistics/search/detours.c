/* Moves from vehicle routing: a call is inserted, removed or relocated, two calls swap, two tours trade their ends, or
 * a tour is shifted or handed to another type. Routing cargo piece by piece would seldom hit upon these, as each needs
 * several trips to change at once. So the trips are changed first, and the cargo then finds its way over them. */
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/search/move.h"

enum { DRAWS = 3 }; /* candidates looked at, of which the cheapest is taken */

static const lane *lane_of_trip(const move *m, const running_trip *trip)
{
    return &m->d->p->lanes[trip->lane];
}

/* The cheapest lane of the type between two nodes; -1 if there is none. */
static int lane_between(const problem *p, int vehicle, int tail, int head)
{
    int best = -1;
    for (int i = p->first_lane[tail]; i < p->first_lane[tail + 1]; i++)
        if (p->lanes[i].head == head && p->lanes[i].vehicle == vehicle &&
            (best < 0 || p->lanes[i].trip_cost < p->lanes[best].trip_cost))
            best = i;
    return best;
}

static bool is_dropped(const trip_changes *edit, int departure)
{
    for (int i = 0; i < edit->drop_count; i++)
        if (edit->drops[i] == departure)
            return true;
    return false;
}

static void drop(trip_changes *edit, const running_trip *trip)
{
    if (edit->drop_count < MOST_TRIP_CHANGES && !is_dropped(edit, trip->departure))
        edit->drops[edit->drop_count++] = trip->departure;
}

/* Adds the first open trip on the lane from a point on, or going back the last. Returns its point, or NEVER. */
static int add(move *m, int lane_index, int period, int step)
{
    const problem *p = m->d->p;
    trip_changes *edit = &m->edit;
    for (; lane_index >= 0 && period >= 0 && period < p->points && edit->add_count < MOST_TRIP_CHANGES; period += step)
        if (p->most_trips[lane_index * p->points + period]) {
            edit->adds[edit->add_count++] = lane_index * p->points + period;
            return period;
        }
    return NEVER;
}

/* The trip that the same vehicle most likely makes next, or made before; NULL if there is none. */
static const running_trip *linked(move *m, const running_trip *trip, int step)
{
    const draft *d = m->d;
    int vehicle = lane_of_trip(m, trip)->vehicle;
    for (const running_trip *other = trip + step; d->running <= other && other < d->running + d->running_count;
         other += step) {
        bool connects = step > 0 ? other->tail == trip->head && other->leaves >= trip->arrives
                                 : other->head == trip->tail && other->arrives <= trip->leaves;
        if (connects && lane_of_trip(m, other)->vehicle == vehicle && !is_dropped(&m->edit, other->departure))
            return other;
    }
    return NULL;
}

/* The trips after `trip` give way, now that the vehicle is at its head only at `arrives`. */
static void push_later(move *m, const running_trip *trip, int arrives)
{
    while (arrives < NEVER && (trip = linked(m, trip, 1)) && trip->leaves < arrives) {
        drop(&m->edit, trip);
        arrives = add(m, trip->lane, arrives, 1) + trip->arrives - trip->leaves;
    }
}

static void pull_earlier(move *m, const running_trip *trip, int leaves)
{
    while (leaves < NEVER && (trip = linked(m, trip, -1)) && trip->arrives > leaves) {
        drop(&m->edit, trip);
        leaves = add(m, trip->lane, leaves - (trip->arrives - trip->leaves), -1);
    }
}

/* Replaces the trips from `first` to `last` by trips over the nodes. Mostly they keep the start, else the end. */
static bool reroute(move *m, const running_trip *first, const running_trip *last, int vehicle, const int *nodes,
                    int count)
{
    const problem *p = m->d->p;
    int lanes[MOST_TRIP_CHANGES];
    for (int i = 0; i + 1 < count; i++)
        if ((lanes[i] = lane_between(p, vehicle, nodes[i], nodes[i + 1])) < 0)
            return false;
    drop(&m->edit, first);
    drop(&m->edit, last);
    bool keeps_start = rng_chance(&m->random, 0.7);
    int period = keeps_start ? first->leaves : last->arrives;
    for (int i = 0; keeps_start && i + 1 < count; i++)
        period = add(m, lanes[i], period, 1) + p->lanes[lanes[i]].periods;
    for (int i = count - 2; !keeps_start && i >= 0; i--)
        period = add(m, lanes[i], period - p->lanes[lanes[i]].periods, -1);
    if (keeps_start)
        push_later(m, last, period);
    else
        pull_earlier(m, first, period);
    m->view.preferred = first->leaves;
    return true;
}

static const running_trip *any_trip(move *m)
{
    return &m->d->running[rng_below(&m->random, m->d->running_count)];
}

/* The trip no longer calls at its head, unless the tour ends there, and then it is simply dropped. */
static void skip_call(move *m, const running_trip *into)
{
    const running_trip *onward = linked(m, into, 1);
    int vehicle = lane_of_trip(m, into)->vehicle;
    if (!onward || !reroute(m, into, onward, vehicle, (int[]){into->tail, onward->head}, 2))
        drop(&m->edit, into);
}

void remove_call(move *m)
{
    skip_call(m, any_trip(m));
}

/* Of a few trips that leave at about the point, the one for which the node is the least detour. */
static const running_trip *trip_passing(move *m, int node, const running_trip *near)
{
    const draft *d = m->d;
    const problem *p = d->p;
    const running_trip *best = NULL;
    double least = INFINITY;
    int spread = 4 + rng_below(&m->random, d->running_count / 2 + 1);
    for (int tries = 0, seen = 0; tries < 8 * DRAWS && seen < DRAWS; tries++) {
        long at = near - d->running + rng_below(&m->random, 2 * spread) - spread;
        const running_trip *trip = at >= 0 && at < d->running_count ? &d->running[at] : near;
        int vehicle = lane_of_trip(m, trip)->vehicle, there = lane_between(p, vehicle, trip->tail, node);
        int onward = there < 0 ? -1 : lane_between(p, vehicle, node, trip->head);
        if (onward < 0 || is_dropped(&m->edit, trip->departure))
            continue;
        double detour = p->lanes[there].trip_cost + p->lanes[onward].trip_cost - lane_of_trip(m, trip)->trip_cost;
        best = detour < least ? trip : best;
        least = fmin(least, detour);
        seen++;
    }
    m->steps += 600;
    return best;
}

void relocate_call(move *m)
{
    const running_trip *into = any_trip(m);
    skip_call(m, into);
    const running_trip *host = trip_passing(m, into->head, into);
    if (host)
        reroute(m, host, host, lane_of_trip(m, host)->vehicle, (int[]){host->tail, into->head, host->head}, 3);
}

void swap_calls(move *m)
{
    const running_trip *first = any_trip(m), *second = linked(m, first, 1),
                       *third = second ? linked(m, second, 1) : NULL;
    if (!second)
        return;
    int nodes[] = {first->tail, second->head, first->head, third ? third->head : -1};
    if (reroute(m, first, third ? third : second, lane_of_trip(m, first)->vehicle, nodes, third ? 4 : 3))
        drop(&m->edit, second);
}

/* Potvin and Rousseau's 2-opt*. */
void trade_ends(move *m)
{
    const problem *p = m->d->p;
    const running_trip *a = any_trip(m), *b = NULL;
    int vehicle = lane_of_trip(m, a)->vehicle, spread = 4 + m->d->running_count / 8;
    for (int tries = 0; tries < 8 * DRAWS && !b; tries++) {
        long at = a - m->d->running + rng_below(&m->random, 2 * spread) - spread;
        const running_trip *other = at >= 0 && at < m->d->running_count ? &m->d->running[at] : a;
        if (other->tail != a->tail && other->head != a->head && lane_between(p, vehicle, a->tail, other->head) >= 0 &&
            lane_between(p, lane_of_trip(m, other)->vehicle, other->tail, a->head) >= 0)
            b = other;
    }
    if (!b)
        return;
    reroute(m, a, b, vehicle, (int[]){a->tail, b->head}, 2);
    reroute(m, b, a, lane_of_trip(m, b)->vehicle, (int[]){b->tail, a->head}, 2);
}

void shift_tour(move *m)
{
    const running_trip *trip = any_trip(m);
    int step = rng_chance(&m->random, 0.5) ? 1 : -1, far = rng_chance(&m->random, 0.2) ? m->d->p->points / 8 : 0;
    int leaves = add(m, trip->lane, trip->leaves + step * (1 + rng_below(&m->random, 2 + far)), step);
    drop(&m->edit, trip);
    if (step > 0)
        push_later(m, trip, leaves + trip->arrives - trip->leaves);
    else
        pull_earlier(m, trip, leaves);
    m->view.preferred = trip->leaves;
}

void hand_over_tour(move *m)
{
    const problem *p = m->d->p;
    const running_trip *trip = any_trip(m);
    int vehicle = rng_below(&m->random, p->data->vehicle_count), period = trip->leaves;
    m->view.preferred = period;
    while (trip && vehicle != lane_of_trip(m, trip)->vehicle && m->edit.add_count < MOST_TRIP_CHANGES) {
        int other = lane_between(p, vehicle, trip->tail, trip->head);
        if (other < 0)
            return;
        drop(&m->edit, trip);
        period = add(m, other, period > trip->leaves ? period : trip->leaves, 1) + p->lanes[other].periods;
        trip = rng_chance(&m->random, 0.75) ? linked(m, trip, 1) : NULL;
    }
}
