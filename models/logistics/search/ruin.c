/* The first half of a move: the ways to choose which cargo comes out. */
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/search/move.h"

#define LEAST_REACH 1.5 /* in journeys: a vehicle may have to be fetched first */
#define MOST_REACH 4.5
#define LEAST_SHARE 0.3    /* of its weight: what the least useful kind of ruin keeps */
#define LANE_SAMPLE 0.04   /* of the lanes that are not in recent use */
#define KEEPING_TRIPS 0.15 /* the chance that emptied trips stay: good tours are slow to find again */
#define NO_EMPTIES 0.2     /* the chance that a move leaves repositioning out of its prices */
#define SECOND_RUIN 0.05   /* the chance of one more: larger moves are seldom kept */
enum { MOST_CHOSEN = 32 };

/* The `size` items of least score that have been offered. */
typedef struct {
    int size, count;
    int items[MOST_CHOSEN];
    double scores[MOST_CHOSEN];
} shortlist;

static void offer(shortlist *list, int item, double score)
{
    if (list->count == list->size && score >= list->scores[list->count - 1])
        return;
    int at = list->count < list->size ? list->count++ : list->count - 1;
    for (; at > 0 && list->scores[at - 1] > score; at--) {
        list->items[at] = list->items[at - 1];
        list->scores[at] = list->scores[at - 1];
    }
    list->items[at] = item;
    list->scores[at] = score;
}

/* From 1 to `most`, small numbers more often. */
static shortlist few(move *m, double most)
{
    double u = rng_unit(&m->random);
    return (shortlist){.size = (int)fmin(MOST_CHOSEN, 1 + most * u * u)};
}

static void take(move *m, int piece_index, double weight)
{
    const dataset *data = m->d->p->data;
    int k = data->demands[m->d->pieces[piece_index].item.demand].commodity;
    double item = data->commodities[k].item_weight;
    draft_take(m->d, piece_index, item > 0 ? item * ceil(weight / item - 1e-6) : weight);
    const piece *c = &m->d->pieces[piece_index];
    if (!m->queue_count && c->item.leg_count)
        m->view.preferred =
            departure_period(m->d->p, c->legs[rng_below(&m->random, c->item.leg_count)]) + rng_below(&m->random, 7) - 3;
    move_enqueue(m, m->d->pieces[piece_index].item.demand);
    m->steps += 40;
}

/* All of a small piece; of one that fills several vehicles, often only a vehicle or two. */
static void take_some(move *m, int piece_index)
{
    const piece *c = &m->d->pieces[piece_index];
    double weight = c->item.weight;
    if (c->item.leg_count && rng_chance(&m->random, 0.7)) {
        const lane *l = departure_lane(m->d->p, c->legs[rng_below(&m->random, c->item.leg_count)]);
        weight = fmin(weight, l->capacity * (1 + rng_below(&m->random, 2)));
    }
    if (weight > 0)
        take(m, piece_index, weight);
}

/* Takes off each departure the load of its last vehicle, and sometimes of more. */
static void unload(move *m, const shortlist *departures)
{
    draft *d = m->d;
    for (int i = 0; i < departures->count; i++) {
        int departure = departures->items[i], staying = d->runs.trips[departure] - 1;
        while (staying > 0 && rng_chance(&m->random, 0.4))
            staying--;
        double capacity = departure_lane(d->p, departure)->capacity,
               over = d->aboard.on_board[OF_WEIGHT][departure] - staying * capacity;
        m->quota[departure] = (float)(!staying ? INFINITY : over > 0 ? over : capacity);
    }
    for (int n = 0, i = rng_below(&m->random, d->piece_count); n < d->piece_count; n++) {
        i = i + 1 < d->piece_count ? i + 1 : 0;
        const piece *c = &d->pieces[i];
        float most = 0;
        for (int j = 0; j < c->item.leg_count; j++)
            most = m->quota[c->legs[j]] > most ? m->quota[c->legs[j]] : most;
        if (most < 1e-4 || c->item.weight <= 0)
            continue;
        double weight = fmin(c->item.weight, ceil(most * 1e4 - 0.4) / 1e4);
        for (int j = 0; j < c->item.leg_count; j++)
            m->quota[c->legs[j]] = fmaxf(0, m->quota[c->legs[j]] - (float)weight);
        take(m, i, weight);
    }
    for (int i = 0; i < departures->count; i++)
        m->quota[departures->items[i]] = 0;
    m->steps += 4L * d->piece_count;
}

/* Dear trips and empty seats are where money is to be saved, so they are drawn more often. */
static int pick_departure(move *m)
{
    const draft *d = m->d;
    int best = -1;
    double most = -1;
    for (int tries = 1 + rng_below(&m->random, 4); tries > 0; tries--) {
        int departure = d->running[rng_below(&m->random, d->running_count)].departure;
        const lane *l = departure_lane(d->p, departure);
        double waste = l->trip_cost * (0.2 + d->spare[departure] / fmax(l->capacity, WEIGHT_EPSILON));
        if (waste > most) {
            most = waste;
            best = departure;
        }
    }
    return best;
}

/* A length of time, in periods, that counts as much as a different site. */
static double pick_span(move *m)
{
    return m->d->p->points * (0.03 + 0.3 * rng_unit(&m->random));
}

static void list_related_trips(move *m, int seed, bool one_type, shortlist *list)
{
    const draft *d = m->d;
    const lane *own = departure_lane(d->p, seed);
    double per_period = 1 / pick_span(m), per_site = one_type ? rng_unit(&m->random) : 1;
    int period = departure_period(d->p, seed);
    offer(list, seed, -1);
    for (int i = 0; list->size > 1 && i < d->running_count; i++) {
        int departure = d->running[i].departure;
        const lane *l = departure_lane(d->p, departure);
        if (departure == seed || (one_type && l->vehicle != own->vehicle))
            continue;
        double apart = lanes_apart(l, own);
        offer(list, departure,
              per_site * apart + per_period * abs(departure_period(d->p, departure) - period) + rng_unit(&m->random));
    }
    m->steps += 8L * d->running_count;
}

static void ruin_trips(move *m, bool one_type)
{
    shortlist list = few(m, 6);
    int seed = pick_departure(m);
    list_related_trips(m, seed, one_type, &list);
    unload(m, &list);
    m->view.preferred = departure_period(m->d->p, seed) + rng_below(&m->random, 7) - 3;
    if (rng_chance(&m->random, 0.3))
        m->view.bans[m->view.ban_count++] = seed;
}

static void ruin_nearby_trips(move *m)
{
    ruin_trips(m, false);
}

static void ruin_trips_of_one_type(move *m)
{
    ruin_trips(m, true);
}

/* Cargo that starts or ends where one piece does, at about the same time. */
static void ruin_like_cargo(move *m)
{
    const draft *d = m->d;
    const dataset *data = d->p->data;
    shortlist list = few(m, 10);
    parcel seed = d->pieces[rng_below(&m->random, d->piece_count)].item;
    double per_period = 1 / pick_span(m), per_start = 2 * rng_unit(&m->random);
    for (int i = 0; i < d->piece_count; i++) {
        const parcel *item = &d->pieces[i].item;
        double apart = per_start * (data->supplies[item->supply].node != data->supplies[seed.supply].node) +
                       (2 - per_start) * (data->demands[item->demand].node != data->demands[seed.demand].node);
        offer(&list, i, apart + per_period * abs(item->delivered_at - seed.delivered_at) + rng_unit(&m->random));
    }
    for (int i = 0; i < list.count; i++)
        take_some(m, list.items[i]);
    m->steps += 8L * d->piece_count;
}

/* Cargo that shares trips with one piece, which may so trade places with it. */
static void ruin_fellow_cargo(move *m)
{
    const draft *d = m->d;
    shortlist list = few(m, 8);
    const piece *seed = &d->pieces[rng_below(&m->random, d->piece_count)];
    int way = seed->item.leg_count ? seed->legs[rng_below(&m->random, seed->item.leg_count)] : 0;
    const lane *own = departure_lane(d->p, way);
    double per_period = 1 / pick_span(m);
    for (int i = 0; i < d->piece_count; i++) {
        const piece *c = &d->pieces[i];
        double nearest = c->item.demand == seed->item.demand ? rng_unit(&m->random) : 10;
        for (int j = 0; j < c->item.leg_count; j++) {
            const lane *l = departure_lane(d->p, c->legs[j]);
            if (l->tail == own->tail || l->head == own->head)
                nearest = fmin(nearest,
                               0.5 * (l->way != own->way) +
                                   per_period * abs(departure_period(d->p, c->legs[j]) - departure_period(d->p, way)));
        }
        offer(&list, i, c == seed ? -1 : nearest + rng_unit(&m->random));
    }
    for (int i = 0; i < list.count; i++)
        take_some(m, list.items[i]);
    m->steps += 16L * d->piece_count;
}

/* How badly the departure would suit the piece: 0 if the piece is at its tail then and later at its head. */
static double misfit(const draft *d, const piece *c, int departure)
{
    const problem *p = d->p;
    const lane *l = departure_lane(p, departure);
    int k = p->data->demands[c->item.demand].commodity, t = departure_period(p, departure);
    const cargo_reach *reach = &p->reach[k];
    if (t < reach->first[l->tail] || t + l->periods > reach->last[l->head] || !lane_takes(p, l, k))
        return INFINITY;
    double at_tail = 1.5, at_head = 1;
    for (int i = 0; i <= c->item.leg_count; i++) {
        parcel_wait wait = parcel_wait_at(p, &c->item, c->legs, i);
        if (wait.node == l->tail)
            at_tail = wait.from > t ? 0.5 : 0;
        if (wait.node == l->head)
            at_head = at_tail < 1 || i > 0 ? 0 : 3;
    }
    return at_tail + at_head + (t + l->periods > p->data->demands[c->item.demand].due ? 1 : 0);
}

/* Offers a trip at a low price, and frees the cargo that it would suit. */
static void invite(move *m, int departure)
{
    const draft *d = m->d;
    shortlist list = few(m, 12);
    double room = departure_lane(d->p, departure)->capacity * (1 + rng_unit(&m->random));
    for (int i = 0; i < d->piece_count; i++) {
        double score = d->pieces[i].item.weight > 0 ? misfit(d, &d->pieces[i], departure) : INFINITY;
        if (score < 2.5)
            offer(&list, i, score + rng_unit(&m->random));
    }
    for (int i = 0; i < list.count && room > 0; i++) {
        room -= d->pieces[list.items[i]].item.weight;
        take_some(m, list.items[i]);
    }
    m->view.gift = departure;
    m->steps += 24L * d->piece_count;
}

/* A lane out of the site on which some vehicle can leave at the point; -1 if a few draws find none. */
static int pick_opening(move *m, int node, int period, int head)
{
    const problem *p = m->d->p;
    int count = p->first_lane[node + 1] - p->first_lane[node];
    for (int tries = 0; count && period >= 0 && period < p->points && tries < 3 * count; tries++) {
        int lane_index = p->first_lane[node] + rng_below(&m->random, count);
        if ((head < 0 || p->lanes[lane_index].head == head) && p->most_trips[lane_index * p->points + period])
            return lane_index * p->points + period;
    }
    return -1;
}

/* A new trip out of a site where some piece waits. */
static void ruin_for_new_trip(move *m)
{
    const draft *d = m->d;
    int seed = rng_below(&m->random, d->piece_count);
    const piece *c = &d->pieces[seed];
    int stop_index = rng_below(&m->random, c->item.leg_count ? c->item.leg_count : 1);
    parcel_wait wait = parcel_wait_at(d->p, &c->item, c->legs, stop_index);
    int later = stop_index + 1 + rng_below(&m->random, c->item.leg_count - stop_index + 1);
    int head = later <= c->item.leg_count ? parcel_wait_at(d->p, &c->item, c->legs, later).node : -1;
    int departure = pick_opening(m, wait.node, wait.from + rng_below(&m->random, wait.until - wait.from + 3), head);
    if (departure >= 0)
        invite(m, departure);
    take_some(m, seed);
}

/* A trip leaves a little sooner or later, with another type of vehicle, or for another site. */
static void ruin_to_replace_trip(move *m)
{
    const problem *p = m->d->p;
    int seed = pick_departure(m), shift = rng_below(&m->random, 7) - 3;
    const lane *l = departure_lane(p, seed);
    int head = shift && rng_chance(&m->random, 0.8) ? l->head : rng_chance(&m->random, 0.5) ? l->head : -1;
    int departure = pick_opening(m, l->tail, departure_period(p, seed) + shift, head);
    shortlist list = {.size = 1};
    offer(&list, seed, 0);
    unload(m, &list);
    draft_trim(m->d, seed);
    m->view.bans[m->view.ban_count++] = seed;
    m->keeps_trips = rng_chance(&m->random, 0.5);
    if (departure >= 0 && rng_chance(&m->random, 0.5))
        invite(m, departure);
    m->view.gift = departure;
}

/* Cargo that lifts a feature above the threshold. */
static void ruin_hot_feature(move *m)
{
    const draft *d = m->d;
    const problem *p = d->p;
    int hot = -1;
    for (int i = 0, seen = 0; i < d->exposed.count; i++)
        if (d->values[d->exposed.items[i]] > d->threshold + WEIGHT_EPSILON && !rng_below(&m->random, ++seen))
            hot = d->exposed.items[i];
    if (hot < 0)
        return;
    double goal_level = d->threshold * (rng_chance(&m->random, 0.5) ? 1 : rng_unit(&m->random));
    int start = rng_below(&m->random, d->piece_count);
    for (int n = 0; n < d->piece_count && d->values[hot] > goal_level + WEIGHT_EPSILON; n++) {
        int i = (start + n) % d->piece_count;
        const piece *c = &d->pieces[i];
        double risk = risk_weight(p, parcel_commodity(p, &c->item));
        if (c->item.weight <= 0 || risk <= 0 || !parcel_feeds(p, &p->features, &c->item, c->legs, hot))
            continue;
        double over = ceil((d->values[hot] - goal_level) / risk * 1e3) / 1e3;
        take(m, i, rng_chance(&m->random, 0.5) ? c->item.weight : fmin(c->item.weight, over));
    }
    m->view.preferred = hot % p->points;
    m->steps += 8L * d->piece_count + d->exposed.count;
}

static const struct {
    void (*ruin)(move *m);
    double weight;
} ruins[] = {
    {ruin_nearby_trips, 3}, {ruin_trips_of_one_type, 2},
    {ruin_like_cargo, 2},   {ruin_fellow_cargo, 2},
    {ruin_for_new_trip, 2}, {ruin_to_replace_trip, 2},
    {remove_call, 3},       {relocate_call, 3},
    {swap_calls, 3},        {trade_ends, 3},
    {shift_tour, 3},        {hand_over_tour, 3},
};

/* Good plans use few of the lanes. Most moves look at those in recent use and at a sample of the rest. */
static void draw_lanes(move *m)
{
    const draft *d = m->d;
    for (int i = 0; m->count % 16 == 0 && i < d->running_count; i++)
        m->last_used[d->running[i].lane] = m->count;
    uint64_t bits = 0, sampled = (uint64_t)(256 * LANE_SAMPLE);
    long recent = m->count - 200;
    for (int i = 0; i < d->p->lane_count; i++) {
        bits = i % 8 ? bits >> 8 : rng_next(&m->random);
        m->skips[i] = m->last_used[i] < recent && (bits & 255) >= sampled;
    }
    m->view.skips = rng_chance(&m->random, 0.05) ? NULL : m->skips;
    m->steps += d->p->lane_count;
}

static void draw_outlook(move *m)
{
    outlook *view = &m->view;
    const problem *p = m->d->p;
    bool plain = rng_chance(&m->random, 0.3);
    view->noise = plain ? 0.01F : (float)(0.4 * rng_unit(&m->random));
    view->lean = (float)(0.1 * rng_unit(&m->random) / p->points);
    view->preferred = rng_below(&m->random, p->points);
    view->gift = -1;
    view->ban_count = 0;
    view->reach = rng_chance(&m->random, 0.1)
                      ? INFINITY
                      : (float)(LEAST_REACH * pow(MOST_REACH / LEAST_REACH, rng_unit(&m->random)));
    view->stays_near = rng_chance(&m->random, 0.6);
    view->no_empties = rng_chance(&m->random, NO_EMPTIES);
    for (int v = 0; v < p->data->vehicle_count; v++)
        view->type_factor[v] = plain ? 1 : (float)(1 - 0.5 * rng_unit(&m->random));
    m->keeps_trips = rng_chance(&m->random, KEEPING_TRIPS);
}

/* Demands that are short get another try now and then; those that must be met, always. Stock that the ruin has
 * freed may be of more use to them. */
static void enqueue_short_demands(move *m)
{
    const draft *d = m->d;
    const dataset *data = d->p->data;
    if (d->saved.missing < WEIGHT_EPSILON && (d->saved.shortfall < 1e-3 || rng_chance(&m->random, 0.5)))
        return;
    int freed = m->queue_count && rng_chance(&m->random, 0.5) ? data->demands[m->queue->demand].commodity : -1;
    shortlist list = few(m, d->saved.missing < WEIGHT_EPSILON ? 3 : MOST_CHOSEN);
    for (int i = 0; i < data->demand_count; i++)
        if (d->delivered[i] < d->p->needs[i].most - WEIGHT_EPSILON && !m->queued[i])
            offer(&list, i,
                  rng_unit(&m->random) - (d->delivered[i] < d->p->needs[i].least - WEIGHT_EPSILON) -
                      0.5 * (data->demands[i].commodity == freed));
    for (int i = 0; i < list.count; i++)
        move_enqueue(m, list.items[i]);
    m->steps += 2L * data->demand_count;
}

static void unload_dropped(move *m)
{
    shortlist list = {.size = MOST_CHOSEN};
    int preferred = m->view.preferred;
    for (int i = 0; i < m->edit.drop_count; i++)
        offer(&list, m->edit.drops[i], 0);
    unload(m, &list);
    m->view.preferred = preferred;
    m->keeps_trips = false;
}

/* Adaptive, as in Ropke and Pisinger: a kind is drawn more often the more changes it has made for its work. */
static int draw_kind(move *m)
{
    double weights[RUIN_KINDS], best = 0;
    for (int i = 0; i < RUIN_KINDS; i++)
        best = fmax(best, weights[i] = (m->records[i].changes + 1) / (m->records[i].work + 1));
    for (int i = 0; i < RUIN_KINDS; i++)
        weights[i] = ruins[i].weight * (LEAST_SHARE + weights[i] / best);
    return rng_weighted(&m->random, weights, RUIN_KINDS, sizeof *weights);
}

void move_ruin(move *m)
{
    draft *d = m->d;
    draw_outlook(m);
    draw_lanes(m);
    if (d->piece_count && d->totals.excess > WEIGHT_EPSILON && rng_chance(&m->random, 0.3))
        ruin_hot_feature(m);
    m->kind = -1;
    m->edit.drop_count = m->edit.add_count = 0;
    int ruin_count = !m->queue_count + rng_chance(&m->random, SECOND_RUIN);
    for (int i = 0; i < ruin_count && d->piece_count && d->running_count; i++)
        ruins[m->kind = draw_kind(m)].ruin(m);
    if (m->edit.drop_count)
        unload_dropped(m);
    if (d->piece_count && !d->running_count)
        take_some(m, rng_below(&m->random, d->piece_count));
    if (m->view.gift >= 0)
        m->skips[m->view.gift / d->p->points] = false;
    enqueue_short_demands(m);
    if (!m->keeps_trips) {
        draft_trim_edited(d);
        fleet_exchange(d->vehicles);
    }
    for (int i = 0; i < m->edit.add_count; i++)
        draft_add_trip(d, m->edit.adds[i]);
}
