#include "logistics/replay/journeys.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/replay/rules.h"

static const double CRUMB = 1e-6; /* what the rounding of written weights leaves over */

/* Within one point, in this order. */
typedef enum { APPEARS, ARRIVES, LEAVES, ENDS } event_kind;

typedef struct {
    int thing, period;
    event_kind kind;
    int node;
    double amount;
    int departure; /* or, where cargo appears and ends, the supply and the demand */
    int hold;      /* the pile that travels from LEAVES to ARRIVES */
    int serial;
} event;

/* Lots and steps are numbered from 1, so that 0 is none. A pile is the number of its top lot. */
typedef struct {
    double amount;
    int origin, ready, supply, last_step;
    int below;
} lot;

typedef struct {
    int departure, before, depth;
} step;

typedef struct {
    event *events;
    lot *lots;
    step *steps;
    int event_count, event_room, lot_count, lot_room, step_count, step_room;
    int hold_count;
    journeys found;
} tracer;

static void add_event(tracer *t, event e)
{
    e.serial = t->event_count;
    *APPEND(t->events, t->event_count, t->event_room) = e;
}

static void add_move(tracer *t, const replay *r, int departure, int thing, double amount)
{
    const replay_departure *d = &r->departures[departure];
    add_event(t, (event){thing, d->on.period, LEAVES, d->from, amount, departure, .hold = t->hold_count});
    add_event(t, (event){thing, d->arrival, ARRIVES, d->to, amount, departure, .hold = t->hold_count++});
}

static int by_thing_and_time(const void *a, const void *b)
{
    const event *x = a, *y = b;
    if (x->thing != y->thing)
        return x->thing - y->thing;
    if (x->period != y->period)
        return x->period - y->period;
    return x->kind != y->kind ? (int)x->kind - (int)y->kind : x->serial - y->serial;
}

static void put(tracer *t, int *pile, lot added)
{
    added.below = *pile;
    *APPEND(t->lots, t->lot_count, t->lot_room) = added;
    *pile = t->lot_count - 1;
}

static void record(tracer *t, const event *e, const lot *part)
{
    journeys *out = &t->found;
    int n = t->steps[part->last_step].depth;
    *APPEND(out->items, out->count, out->room) = (journey){
        e->thing, part->amount, part->origin, part->ready, part->supply, e->departure, e->period, out->leg_count, n};
    RESERVE(out->legs, out->leg_room, out->leg_count + n);
    for (int s = part->last_step; s; s = t->steps[s].before)
        out->legs[out->leg_count + t->steps[s].depth - 1] = t->steps[s].departure;
    out->leg_count += n;
}

/* Takes the event's amount off the top of `from`, and puts it on `to`, or records it if that is NULL. */
static void take(tracer *t, const event *e, int *from, int *to)
{
    for (double wanted = e->amount; wanted > CRUMB;) {
        if (!*from && (e->kind != LEAVES || wanted <= REPLAY_SLACK))
            return;
        if (!*from) /* a planner's own plan may send what is not there, and is exposed by it all the same */
            put(t, from, (lot){wanted, .origin = e->node, .ready = e->period, .supply = -1});
        lot *top = &t->lots[*from], part = *top;
        part.amount = fmin(wanted, top->amount);
        wanted -= part.amount;
        top->amount -= part.amount;
        if (top->amount <= CRUMB)
            *from = top->below;
        if (e->kind == LEAVES) {
            step next = {e->departure, part.last_step, t->steps[part.last_step].depth + 1};
            *APPEND(t->steps, t->step_count, t->step_room) = next;
            part.last_step = t->step_count - 1;
        }
        if (to)
            put(t, to, part);
        else
            record(t, e, &part);
    }
}

static journeys follow(tracer *t, const dataset *data)
{
    int *holds = NEW(int, t->hold_count), *piles = NEW(int, data->node_count), *owners = NEW(int, data->node_count);
    *APPEND(t->lots, t->lot_count, t->lot_room) = (lot){0};
    *APPEND(t->steps, t->step_count, t->step_room) = (step){0};
    if (t->events)
        qsort(t->events, (size_t)t->event_count, sizeof *t->events, by_thing_and_time);
    for (int i = 0; t->events && i < t->event_count; i++) {
        const event *e = &t->events[i];
        int *pile = &piles[e->node];
        if (owners[e->node] != e->thing)
            *pile = 0;
        owners[e->node] = e->thing;
        if (e->kind == APPEARS && e->amount > CRUMB)
            put(t, pile, (lot){e->amount, .origin = e->node, .ready = e->period, .supply = e->departure});
        else if (e->kind == ARRIVES)
            take(t, e, &holds[e->hold], pile);
        else if (e->kind != APPEARS)
            take(t, e, pile, e->kind == LEAVES ? &holds[e->hold] : NULL);
    }
    free(holds);
    free(piles);
    free(owners);
    free(t->events);
    free(t->lots);
    free(t->steps);
    return t->found;
}

static int by_demand(const void *a, const void *b)
{
    const journey *x = a, *y = b;
    if (x->demand != y->demand)
        return x->demand - y->demand;
    return x->end != y->end ? x->end - y->end : x->first_leg - y->first_leg;
}

static tracer cargo_events(const replay *r)
{
    const dataset *data = r->data;
    tracer t = {0};
    for (const supply *s = data->supplies; s < data->supplies + data->supply_count; s++)
        add_event(&t,
                  (event){s->commodity, s->ready, APPEARS, s->node, s->weight, .departure = (int)(s - data->supplies)});
    for (int d = 0; d < r->departure_count; d++)
        for (int i = 0; i < r->departures[d].load_count; i++) {
            const plan_load *load = &r->loads[r->departures[d].first_load + i];
            add_move(&t, r, d, load->commodity, load->weight);
        }
    for (int i = 0; i < r->delivery_count; i++) {
        const plan_delivery *row = &r->deliveries[i];
        const demand *need = &data->demands[row->demand];
        add_event(&t, (event){need->commodity, row->period, ENDS, need->node, row->weight, .departure = row->demand});
    }
    return t;
}

journeys journeys_of_all_cargo(const replay *r)
{
    tracer t = cargo_events(r);
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count; d++)
        for (int i = d->first_load; i < d->first_load + d->load_count; i++)
            add_event(&t, (event){r->loads[i].commodity, INT_MAX / 2, ENDS, d->to, INFINITY, .departure = -1});
    return follow(&t, r->data);
}

journeys journeys_of_cargo(const replay *r)
{
    tracer t = cargo_events(r);
    journeys found = follow(&t, r->data);
    if (found.items)
        qsort(found.items, (size_t)found.count, sizeof *found.items, by_demand);
    return found;
}

void journeys_free(journeys *list)
{
    free(list->items);
    free(list->legs);
    *list = (journeys){0};
}
