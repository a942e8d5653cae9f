/* The changes that the trunk search tries. Most edit a vehicle's tour as a list of calls, as in vehicle routing. */
#include <stdlib.h>

#include "logistics/trunk/tour.h"

enum { ANY = -1 };

/* A trunk lane drawn from those that match; NULL if there is none. */
static const lane *draw_lane(timetable *t, int vehicle, int tail, int head)
{
    const lane *chosen = NULL;
    int first = t->first_lane[tail == ANY ? 0 : tail], last = t->first_lane[tail == ANY ? t->p->nodes : tail + 1];
    for (int i = first, seen = 0; i < last; i++) {
        const lane *l = &t->p->lanes[t->lanes[i]];
        if ((vehicle == ANY || l->vehicle == vehicle) && (head == ANY || l->head == head) &&
            !rng_below(&t->random, ++seen))
            chosen = l;
    }
    return chosen;
}

/* Mostly a period or two either way. */
static int draw_shift(timetable *t)
{
    double u = rng_unit(&t->random);
    int size = 1 + (int)(u * u * u * t->p->points / 6);
    return rng_chance(&t->random, 0.5) ? size : -size;
}

static int draw_jitter(timetable *t)
{
    return rng_chance(&t->random, 0.5) ? 0 : draw_shift(t);
}

/* Any trip if `near` is NO_TRIP; otherwise the nearest to it of a few. NO_TRIP if the draws find none. */
static int draw_slot(timetable *t, const proposal *change, int near)
{
    const problem *p = t->p;
    const slot *slots = t->cargo->slots;
    int best = NO_TRIP, count = t->cargo->slot_count;
    double least = INFINITY, per_site = rng_unit(&t->random);
    for (int tries = near == NO_TRIP ? 8 : 2 + (int)(count * 0.3); count && tries > 0; tries--) {
        int i = rng_below(&t->random, count);
        if (i == near || !proposal_spares(t, change, i))
            continue;
        if (near == NO_TRIP)
            return i;
        const lane *a = departure_lane(p, slots[i].departure), *b = departure_lane(p, slots[near].departure);
        int periods = abs(departure_period(p, slots[i].departure) - departure_period(p, slots[near].departure));
        double apart =
            per_site * ((a->tail != b->tail && a->tail != b->head) + (a->head != b->head && a->head != b->tail)) +
            6.0 * periods / p->points + rng_unit(&t->random);
        if (apart < least) {
            least = apart;
            best = i;
        }
    }
    return best;
}

static int draw_site(timetable *t, const tour *a, int place)
{
    const lane *l = draw_lane(t, a->vehicle, a->calls[place < a->count ? place : a->count - 1].node, ANY);
    return l ? l->head : a->calls[0].node;
}

/* The trip's first or last call. */
static int draw_end(timetable *t, const tour *a)
{
    return a->focus + rng_below(&t->random, 2);
}

static void shift_trip(timetable *t, tour *a, tour *b)
{
    (void)b;
    int shift = draw_shift(t), first = a->focus, last = a->focus;
    first = rng_chance(&t->random, 0.2) ? 0 : first;
    last = rng_chance(&t->random, 0.2) ? a->count - 1 : last;
    for (int i = first; i <= last; i++)
        a->calls[i].leaves += shift;
}

static void drop_trip(timetable *t, tour *a, tour *b)
{
    (void)t, (void)b;
    a->calls[a->focus].loaded = false;
}

static void remove_calls(timetable *t, tour *a, tour *b)
{
    (void)b;
    int place = draw_end(t, a), count = 1;
    while (place + count < a->count && rng_chance(&t->random, 0.3))
        count++;
    tour_splice(a, place, count, NULL, 0);
}

static void insert_call(timetable *t, tour *a, tour *b)
{
    (void)b;
    int place = a->focus + rng_below(&t->random, 3), near = place ? place - 1 : 0;
    call added[] = {tour_new_call(draw_site(t, a, near)), tour_new_call(a->calls[near].node)};
    tour_splice(a, place, 0, added, rng_chance(&t->random, 0.25) ? 2 : 1);
}

static void replace_call(timetable *t, tour *a, tour *b)
{
    (void)b;
    int place = draw_end(t, a);
    a->calls[place].node = draw_site(t, a, place == a->focus ? place + 1 : a->focus);
    a->calls[a->focus].leaves += draw_jitter(t);
}

static void reverse_calls(timetable *t, tour *a, tour *b)
{
    (void)b;
    int first = draw_end(t, a), last = first + 1;
    while (rng_chance(&t->random, 0.4))
        last++;
    for (; first < last && last < a->count; first++, last--) {
        int node = a->calls[first].node;
        a->calls[first].node = a->calls[last].node;
        a->calls[last].node = node;
    }
}

/* The vehicle takes cargo where it went empty. */
static void load_empty_leg(timetable *t, tour *a, tour *b)
{
    (void)b;
    int place = a->focus + (rng_chance(&t->random, 0.5) ? 1 : -1);
    if (place >= 0 && place + 1 < a->count && !a->calls[place].loaded)
        a->calls[place] = (call){a->calls[place].node, a->calls[place].leaves + abs(draw_jitter(t)), NO_TRIP, true};
}

/* Another vehicle, often of another type, makes the trip instead or as well. */
static void hand_over(timetable *t, tour *a, tour *b)
{
    const call *from = &a->calls[a->focus];
    bool keeps = rng_chance(&t->random, 0.3);
    const lane *l = draw_lane(t, rng_chance(&t->random, 0.3) ? a->vehicle : ANY, from->node,
                              rng_chance(&t->random, 0.6) ? from[1].node : ANY);
    if (!l)
        return;
    *b = (tour){.vehicle = l->vehicle, .count = 2, .calls = {tour_new_call(l->tail), tour_new_call(l->head)}};
    b->calls[0].leaves = from->leaves + draw_jitter(t);
    for (int i = a->focus; !keeps && i + 1 < a->count; i++) {
        a->calls[i].loaded = false;
        if (i + 2 >= a->count || rng_chance(&t->random, 0.6))
            break;
        b->calls[b->count - 1].leaves = a->calls[i + 1].leaves;
        b->calls[b->count++] = tour_new_call(a->calls[i + 2].node);
    }
}

/* Of a few trips drawn, the one that would serve best a lot that pays dearly. */
static void serve_lot(timetable *t, tour *a, tour *b)
{
    (void)a;
    const feeders *f = t->f;
    const problem *p = t->p;
    int k = rng_below(&t->random, f->lot_count), other = rng_below(&t->random, f->lot_count);
    k = t->cargo->best[k] * f->lots[k].weight > t->cargo->best[other] * f->lots[other].weight ? k : other;
    const supply *source = &p->data->supplies[f->lots[k].supply];
    float least = INFINITY;
    for (int tries = 0; tries < 4; tries++) {
        const lane *l = draw_lane(t, ANY, rng_chance(&t->random, 0.6) ? source->node : ANY,
                                  rng_chance(&t->random, 0.3) ? p->data->demands[f->lots[k].demand].node : ANY);
        int period = source->ready + abs(draw_jitter(t)) + abs(draw_jitter(t));
        if (!l || period + l->periods >= p->points)
            continue;
        float cost = f->from_supply[(l->tail * p->points + period) * f->stride + k] +
                     f->to_demand[(l->head * p->points + period + l->periods) * f->stride + k];
        if (!b->count || cost < least) {
            *b = (tour){
                .vehicle = l->vehicle, .count = 2, .calls = {{l->tail, period, NO_TRIP, true}, tour_new_call(l->head)}};
            least = cost;
        }
    }
}

/* Two vehicles trade a few calls, or all that follow. */
static void trade_calls(timetable *t, tour *a, tour *b)
{
    tour old_a = *a, old_b = *b;
    int at_a = draw_end(t, a), at_b = b->focus + 1, from_a = a->count - at_a, from_b = b->count - at_b;
    if (!rng_chance(&t->random, 0.3)) {
        from_a = (int)fmin(from_a, 1 + rng_below(&t->random, 2) * rng_below(&t->random, 4));
        from_b =
            (int)fmin(from_b, rng_below(&t->random, 2) * (1 + rng_below(&t->random, 2) * rng_below(&t->random, 4)));
        at_b += !from_b && rng_chance(&t->random, 0.3);
    }
    tour_splice(a, at_a, from_a, old_b.calls + at_b, from_b);
    tour_splice(b, at_b, from_b, old_a.calls + at_a, from_a);
}

typedef struct {
    void (*edit)(timetable *t, tour *a, tour *b);
    bool needs_two;
    double weight;
} tour_edit;

static const tour_edit edits[] = {{shift_trip, false, 4},     {drop_trip, false, 1},    {remove_calls, false, 1},
                                  {insert_call, false, 2},    {replace_call, false, 2}, {reverse_calls, false, 1},
                                  {load_empty_leg, false, 1}, {hand_over, false, 2},    {serve_lot, false, 0.5},
                                  {trade_calls, true, 3}};

void timetable_propose(timetable *t, proposal *change)
{
    int seed = NO_TRIP;
    change->count = 0;
    do {
        const tour_edit *which = RNG_ROW(&t->random, edits);
        tour a, b = {.count = 0};
        seed = draw_slot(t, change, seed);
        if (seed == NO_TRIP) {
            serve_lot(t, NULL, &b);
        } else {
            tour_open(t, change, seed, &a);
            int other = which->needs_two ? draw_slot(t, change, seed) : NO_TRIP;
            if (other != NO_TRIP)
                tour_open(t, change, other, &b);
            if (b.count || !which->needs_two)
                which->edit(t, &a, &b);
            tour_close(t, &a, change);
        }
        tour_close(t, &b, change);
        proposal_prune(t, change);
    } while (rng_chance(&t->random, 0.3));
}
