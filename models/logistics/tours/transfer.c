#include "logistics/tours/transfer.h"

#include <stdlib.h>

/* One owned vehicle's trip, and the label of whoever should make it, or -1. */
typedef struct {
    leg on;
    int label;
} job_leg;

static leg leg_of(const problem *p, int departure)
{
    return (leg){departure / p->points, departure % p->points};
}

static int by_time(const void *left, const void *right)
{
    const job_leg *a = left, *b = right;
    if (a->on.leaves != b->on.leaves)
        return a->on.leaves - b->on.leaves;
    return a->on.lane != b->on.lane ? a->on.lane - b->on.lane : b->label - a->label;
}

/* Its owned trips in the order of time, with the labels of the duties that they still bear out. Books the hired ones.
 */
static job_leg *list_legs(dispatcher *d, const routing *from, int *count)
{
    const problem *p = d->b->p;
    int *left = NEW(int, p->departure_count), room = 1;
    job_leg *legs = NEW(job_leg, room);
    for (const routed_trip *trip = from->trips; trip && trip < from->trips + from->trip_count; trip++)
        left[trip->departure] = (int)fmin(p->most_trips[trip->departure], floor(trip->count + 0.5));
    for (const duty *own = from->duties; own && own < from->duties + from->duty_count; own++)
        if (left[own->departure] > 0 && !departure_is_hired(p, own->departure)) {
            left[own->departure]--;
            *APPEND(legs, *count, room) = (job_leg){leg_of(p, own->departure), own->unit};
        }
    for (const routed_trip *trip = from->trips; trip && trip < from->trips + from->trip_count; trip++) {
        leg on = leg_of(p, trip->departure);
        if (departure_is_hired(p, trip->departure) && left[trip->departure] > 0)
            board_edit(d->b, (edit){EDIT_TRIPS, 0, on.lane, on.leaves, 0, left[trip->departure]});
        for (int i = 0; !departure_is_hired(p, trip->departure) && i < left[trip->departure]; i++)
            *APPEND(legs, *count, room) = (job_leg){on, -1};
    }
    qsort(legs, (size_t)*count, sizeof *legs, by_time);
    free(left);
    return legs;
}

/* Whether the vehicle can go on to make the leg on time. */
static bool append(dispatcher *d, int unit, leg on)
{
    tour *t = &d->b->tours[unit];
    board_mark before = board_mark_now(d->b);
    reroute_begin(&d->way, unit, t->count, on.leaves);
    reroute_go(&d->way, d->b->p->lanes[on.lane].tail);
    reroute_take(&d->way, on);
    int home = t->home;
    t->home = -1;
    bool fits = reroute_lay(&d->way, t->count, PUSH) && t->legs[t->count - 1].leaves == on.leaves;
    t->home = home;
    d->way.change_count = 0;
    if (!fits)
        board_undo(d->b, &before);
    return fits;
}

/* The vehicle of its label first; then those that are nearest, and have been there longest. */
static void assign(dispatcher *d, job_leg wanted, int *labels, heap *candidates)
{
    const board *b = d->b;
    const lane *l = &b->p->lanes[wanted.on.lane];
    const road *to_tail = roads_to(&d->ways, l->vehicle, l->tail, wanted.on.leaves);
    candidates->count = 0;
    for (int unit = 0; unit < b->tour_count; unit++) {
        const tour *t = &b->tours[unit];
        road way = to_tail[tour_node(b->p, t, t->count)];
        int free_from = tour_rest(b->p, t, t->count).first;
        if (t->unit.vehicle != l->vehicle || isinf(way.money) || free_from + way.periods > wanted.on.leaves)
            continue;
        float rank = (float)way.periods + (float)free_from / (float)b->points;
        if (wanted.label >= 0 &&
            (labels[unit] == wanted.label || (labels[unit] < 0 && unit == wanted.label && !way.periods)))
            rank = labels[unit] == wanted.label ? -2 : -1;
        heap_push(candidates, rank + (labels[unit] >= 0 && labels[unit] != wanted.label ? 0.5F : 0), unit);
    }
    while (candidates->count) {
        int unit = heap_pop(candidates).item;
        if (append(d, unit, wanted.on)) {
            labels[unit] = labels[unit] < 0 ? wanted.label : labels[unit];
            return;
        }
    }
}

/* Gives up its last legs, if it cannot get home after them. */
static void send_home(dispatcher *d, int unit)
{
    const tour *t = &d->b->tours[unit];
    for (int first = t->count; t->home >= 0 && first >= 0; first--) {
        reroute_begin(&d->way, unit, first, tour_rest(d->b->p, t, first).first);
        if (reroute_lay(&d->way, t->count, PUSH))
            break;
    }
    d->way.change_count = 0;
}

static void take_trips(dispatcher *d, const routing *from)
{
    board *b = d->b;
    int count = 0, *labels = memory_filled_ints(b->tour_count, -1);
    job_leg *legs = list_legs(d, from, &count);
    heap candidates = {0};
    for (int i = 0; i < count; i++)
        assign(d, legs[i], labels, &candidates);
    for (int unit = 0; unit < b->tour_count; unit++) {
        send_home(d, unit);
        for (const leg *on = b->tours[unit].legs; on < b->tours[unit].legs + b->tours[unit].count; on++)
            board_edit(b, (edit){EDIT_TRIPS, 0, on->lane, on->leaves, 0, 1});
    }
    FREE_ALL(labels, legs, candidates.entries);
}

/* The i-th step of a parcel: its draw, its waits and legs in turn, and its handover. */
static edit step_of(const problem *p, const parcel *item, const int *legs, int i)
{
    int k = parcel_commodity(p, item);
    if (i == 0)
        return (edit){EDIT_DRAW, item->supply, .change = 1};
    if (i % 2) {
        parcel_wait wait = parcel_wait_at(p, item, legs, i / 2);
        return (edit){EDIT_STOCK, k, wait.node, wait.from, wait.until, 1};
    }
    if (i / 2 > item->leg_count)
        return (edit){EDIT_HANDOVER, item->demand, 0, item->delivered_at, 0, 1};
    leg on = leg_of(p, legs[i / 2 - 1]);
    return (edit){EDIT_CARGO, k, on.lane, on.leaves, 0, 1};
}

static void take_parcel(board *b, const parcel *item, const int *legs)
{
    const problem *p = b->p;
    const account *a = &b->accounts[item->demand];
    double each = b->kinds[parcel_commodity(p, item)].use[OF_WEIGHT];
    grains amount = (grains)fmin((double)(a->most - a->delivered), item->weight / each + 0.01);
    int steps = 2 * item->leg_count + 3, broken = b->limits.over.count;
    for (int i = 0; i < steps; i++) {
        grains room = board_room(b, step_of(p, item, legs, i));
        amount = room < amount ? room : amount;
    }
    board_mark before = board_mark_now(b);
    for (int i = 0; amount > 0 && i < steps; i++) {
        edit step = step_of(p, item, legs, i);
        step.change = amount;
        board_edit(b, step);
    }
    if (b->limits.over.count > broken)
        board_undo(b, &before);
}

/* Flows cannot tell cargo that passes a corridor twice, which a guard counts once. So its sums may hold as much as the
 * start puts there, and the judge has the last word. */
static void allow_for_passing_twice(tally *limits)
{
    const sums *table = limits->table;
    for (int s = 0; s < table->series_count; s++) {
        if (!table->series[s].once)
            continue;
        limits->ceilings[s] = table->series[s].bound;
        for (int id = s * table->points; id < (s + 1) * table->points; id++)
            limits->ceilings[s] = fmax(limits->ceilings[s], limits->values[id]);
    }
}

void dispatcher_take(dispatcher *d, const routing *from)
{
    take_trips(d, from);
    tally *limits = &d->b->limits;
    for (int s = 0; s < limits->table->series_count; s++)
        limits->ceilings[s] = limits->table->series[s].once ? INFINITY : limits->ceilings[s];
    for (const parcel *item = from->parcels; item && item < from->parcels + from->parcel_count; item++) {
        take_parcel(d->b, item, from->legs + item->first_leg);
        d->b->edit_count = 0;
    }
    d->b->edit_count = 0;
    allow_for_passing_twice(limits);
}

static void give_parcels(dispatcher *d, int demand_index, const handover *h, int *legs, routing *out)
{
    const problem *p = d->b->p;
    const demand *wanted = &p->data->demands[demand_index];
    const cargo *flow = &d->flow;
    for (grains left = h->amount, taken; left > 0; left -= taken) {
        taken = cargo_send_back(&d->flow, wanted->commodity, wanted->node, h->point, left);
        parcel item = {flow->steps[flow->step_count - 1].of,
                       demand_index,
                       h->point,
                       0,
                       0,
                       (double)taken * d->b->kinds[wanted->commodity].use[OF_WEIGHT]};
        for (const edit *step = flow->steps + flow->step_count - 1; step-- > flow->steps;)
            if (step->kind != EDIT_STOCK)
                legs[item.leg_count++] = step->at * p->points + step->from;
        routing_add_parcel(out, item, legs);
    }
}

void dispatcher_give(dispatcher *d, routing *out)
{
    board *b = d->b;
    board_mark whole = board_mark_now(b);
    int *legs = NEW(int, b->points);
    routing_clear(out);
    for (int unit = 0; unit < b->tour_count; unit++)
        for (int i = 0; i < b->tours[unit].count; i++)
            routing_add_duty(out, unit, leg_departure(b->p, b->tours[unit].legs[i]));
    for (int node = 0; node < b->nodes; node++)
        for (int point = 0; point >= 0; point = busy_after(b, node, point))
            for (const run *r = moment_at(b, node, point)->out; r; r = r->next_out)
                if (r->trips)
                    routing_add_trips(out, r->lane * b->points + point, r->trips);
    for (int i = 0; i < b->p->data->demand_count; i++)
        for (const handover *h = b->accounts[i].handed; h; h = h->next)
            give_parcels(d, i, h, legs, out);
    board_undo(b, &whole);
    free(legs);
}
