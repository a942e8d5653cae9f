/* A flow decomposition that runs backwards in time. Each node has claims: cargo that is delivered or sent on from there
 * later. What arrives is shared among them so that few are split, and they move on to where it came from. */
#include "logistics/plan/consign.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/plan/stow.h"

enum { MOST_CANDIDATES = 32 }; /* of a node's claims, the soonest, that one choice looks at */

/* Within one point, in this order. */
typedef enum { APPEARS, ARRIVES, LEAVES, DELIVERED } event_kind;

typedef struct {
    int commodity, period;
    event_kind kind;
    int node;
    double weight;
    int index; /* of the supply, departure or demand */
    int load;  /* of the replay, for a departure */
    int serial;
} event;

typedef struct {
    double weight;
    int demand, end;
    int needed;    /* the point at which it leaves this node, or is delivered */
    int next_step; /* 0 for none */
} claim;

typedef struct {
    claim *items; /* the soonest last */
    int count, room;
} claims;

typedef struct {
    int departure, next;
} step;

typedef struct {
    plan_parcel *items;
    int count, room;
} parcel_list;

typedef struct {
    const replay *r;
    parcel_list *before; /* per load: what the earlier plan had on that departure, of that commodity */
    event *events;
    step *steps;
    int event_count, event_room, step_count, step_room;
    claims *at_node, *on_load;
    journeys found;
} consigner;

static void add_event(consigner *c, event e)
{
    e.serial = c->event_count;
    *APPEND(c->events, c->event_count, c->event_room) = e;
}

static int by_commodity_and_time(const void *a, const void *b)
{
    const event *x = a, *y = b;
    if (x->commodity != y->commodity)
        return x->commodity - y->commodity;
    if (x->period != y->period)
        return x->period - y->period;
    return x->kind != y->kind ? (int)x->kind - (int)y->kind : x->serial - y->serial;
}

static void list_events(consigner *c)
{
    const replay *r = c->r;
    const dataset *data = r->data;
    for (int i = 0; i < data->supply_count; i++) {
        const supply *s = &data->supplies[i];
        double item = data->commodities[s->commodity].item_weight;
        double usable = item > 0 ? item * floor((s->weight + STOW_SLACK) / item) : s->weight;
        add_event(c, (event){s->commodity, s->ready, APPEARS, s->node, usable, .index = i});
    }
    for (int i = 0; i < r->departure_count; i++) {
        const replay_departure *d = &r->departures[i];
        for (int l = d->first_load; l < d->first_load + d->load_count; l++) {
            const plan_load *load = &r->loads[l];
            add_event(c, (event){load->commodity, d->on.period, LEAVES, d->from, load->weight, i, .load = l});
            add_event(c, (event){load->commodity, d->arrival, ARRIVES, d->to, load->weight, i, .load = l});
        }
    }
    for (int i = 0; i < r->delivery_count; i++) {
        const plan_delivery *row = &r->deliveries[i];
        const demand *need = &data->demands[row->demand];
        add_event(c, (event){need->commodity, row->period, DELIVERED, need->node, row->weight, .index = row->demand});
    }
    qsort(c->events, (size_t)c->event_count, sizeof *c->events, by_commodity_and_time);
}

/* Cuts each supply of one commodity down to what is used of it, if what has been brought to its node goes first.
 * `brought` and `drawn` hold a zero for each node, before and after. */
static void trim_supplies(event *events, int count, double *brought, double *drawn)
{
    for (const event *e = events; e < events + count; e++) {
        if (e->kind != APPEARS)
            brought[e->node] += e->kind == ARRIVES ? e->weight : -e->weight;
        drawn[e->node] += fmax(0, -brought[e->node]);
        brought[e->node] = fmax(0, brought[e->node]);
    }
    for (event *e = events; e < events + count; e++)
        if (e->kind == APPEARS) {
            e->weight = fmin(e->weight, drawn[e->node]);
            drawn[e->node] -= e->weight;
        }
    for (const event *e = events; e < events + count; e++)
        brought[e->node] = drawn[e->node] = 0;
}

static void record(consigner *c, const event *e, claim part)
{
    journeys *out = &c->found;
    journey j = {e->commodity,
                 part.weight,
                 e->node,
                 e->period,
                 e->kind == APPEARS ? e->index : -1,
                 part.demand,
                 part.end,
                 .first_leg = out->leg_count};
    for (int s = part.next_step; s; s = c->steps[s].next, j.leg_count++)
        *APPEND(out->legs, out->leg_count, out->leg_room) = c->steps[s].departure;
    *APPEND(out->items, out->count, out->room) = j;
}

/* Meets up to `most` of the claim from the event's cargo. */
static void meet(consigner *c, event *e, claim *wanted, double most)
{
    claim part = *wanted;
    most = fmin(most, e->weight);
    part.weight = wanted->weight <= most + STOW_SLACK ? wanted->weight : most;
    wanted->weight -= part.weight;
    e->weight -= part.weight;
    if (part.weight <= 0)
        return;
    if (e->kind == APPEARS) {
        record(c, e, part);
        return;
    }
    *APPEND(c->steps, c->step_count, c->step_room) = (step){e->index, part.next_step};
    part.next_step = c->step_count - 1;
    part.needed = c->r->departures[e->index].on.period;
    claims *held = &c->on_load[e->load];
    *APPEND(held->items, held->count, held->room) = part;
}

static void drop_met(claims *list, int first)
{
    int kept = first;
    for (int i = first; i < list->count; i++)
        if (list->items[i].weight > 0)
            list->items[kept++] = list->items[i];
    list->count = kept;
}

static parcel_list *parcels_by_load(const replay *r, const plan *earlier)
{
    parcel_list *lists = NEW(parcel_list, r->load_count);
    int *load_of = NEW(int, r->data->commodity_count); /* its latest load, which may be of an earlier departure */
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count; d++) {
        int leg_count = 0, count = 0, end = d->first_load + d->load_count;
        const plan_leg *legs = plan_legs_of(earlier, d->on, &leg_count);
        for (int l = d->first_load; l < end; l++)
            load_of[r->loads[l].commodity] = l;
        for (int leg = 0; leg < leg_count; leg++) {
            const plan_parcel *rows = plan_parcels_of(earlier, &legs[leg], &count);
            for (int row = 0; row < count; row++) {
                int l = load_of[rows[row].commodity];
                if (d->first_load <= l && l < end && r->loads[l].commodity == rows[row].commodity)
                    *APPEND(lists[l].items, lists[l].count, lists[l].room) = rows[row];
            }
        }
    }
    free(load_of);
    return lists;
}

static void meet_as_before(consigner *c, event *e, claims *list)
{
    const parcel_list *rows = &c->before[e->load];
    for (int row = 0; row < rows->count; row++) {
        double target = fmax(0, e->weight - rows->items[row].weight);
        for (int i = list->count - 1; i >= 0 && e->weight > target + STOW_SLACK; i--)
            if (list->items[i].demand == rows->items[row].demand)
                meet(c, e, &list->items[i], e->weight - target);
    }
    if (rows->count > 0)
        drop_met(list, 0);
}

/* How well a claim suits the cargo that is left, as a whole rank plus a fraction that breaks ties. */
static double suitability(double wanted, double cargo)
{
    enum { SPLITS_OFF_A_CRUMB, LEAVES_A_CRUMB, SPLITS, FITS_WHOLE, FITS_EXACTLY };
    if (fabs(wanted - cargo) <= STOW_SLACK)
        return FITS_EXACTLY;
    if (wanted < cargo)
        return (cargo - wanted < CRUMB_SHARE * wanted ? LEAVES_A_CRUMB : FITS_WHOLE) + wanted / cargo;
    double smaller_part = fmin(cargo, wanted - cargo) / wanted;
    return (smaller_part < CRUMB_SHARE ? SPLITS_OFF_A_CRUMB : SPLITS) + smaller_part;
}

/* Claims that go on at once come first, so that cargo need not change vehicles. */
static int choose_claim(const event *e, const claims *list)
{
    int best = list->count - 1;
    bool at_once = list->items[best].needed == e->period;
    double most = suitability(list->items[best].weight, e->weight);
    for (int i = best - 1; i >= 0 && i >= list->count - MOST_CANDIDATES; i--) {
        if (at_once && list->items[i].needed != e->period)
            break;
        double found = suitability(list->items[i].weight, e->weight);
        if (found > most) {
            best = i;
            most = found;
        }
    }
    return best;
}

static void share_out(consigner *c, event *e)
{
    claims *list = &c->at_node[e->node];
    if (e->kind == ARRIVES)
        meet_as_before(c, e, list);
    while (e->weight > STOW_SLACK && list->count > 0) {
        int chosen = choose_claim(e, list);
        meet(c, e, &list->items[chosen], INFINITY);
        drop_met(list, chosen);
    }
    if (e->kind == ARRIVES && e->weight > STOW_SLACK)
        meet(c, e, &(claim){e->weight, NO_DEMAND, .end = e->period}, INFINITY);
}

static void consign_commodity(consigner *c, event *events, int count)
{
    for (int i = count - 1; i >= 0; i--) {
        event *e = &events[i];
        claims *list = &c->at_node[e->node];
        if (e->kind == DELIVERED)
            *APPEND(list->items, list->count, list->room) = (claim){e->weight, e->index, e->period, e->period, 0};
        else if (e->kind != LEAVES)
            share_out(c, e);
        for (int k = 0; e->kind == LEAVES && k < c->on_load[e->load].count; k++)
            *APPEND(list->items, list->count, list->room) = c->on_load[e->load].items[k];
    }
    /* Rounding leaves claims over, and so does a plan that sends what is not there. */
    for (const event *e = events; e < events + count; e++)
        for (claims *list = &c->at_node[e->node]; list->count > 0;)
            record(c, &(event){e->commodity, .kind = LEAVES, .node = e->node}, list->items[--list->count]);
}

static int by_demand(const void *a, const void *b)
{
    const journey *x = a, *y = b;
    if (x->demand != y->demand)
        return x->demand - y->demand;
    return x->end != y->end ? x->end - y->end : x->first_leg - y->first_leg;
}

journeys consignments_of(const replay *r, const plan *earlier)
{
    int nodes = r->data->node_count;
    consigner c = {r, parcels_by_load(r, earlier), .at_node = NEW(claims, nodes),
                   .on_load = NEW(claims, r->load_count)};
    double *brought = NEW(double, nodes), *drawn = NEW(double, nodes);
    *APPEND(c.steps, c.step_count, c.step_room) = (step){0};
    RESERVE(c.events, c.event_room, 1);
    list_events(&c);
    for (int first = 0, end = 0; first < c.event_count; first = end) {
        while (end < c.event_count && c.events[end].commodity == c.events[first].commodity)
            end++;
        trim_supplies(&c.events[first], end - first, brought, drawn);
        consign_commodity(&c, &c.events[first], end - first);
    }
    if (c.found.items)
        qsort(c.found.items, (size_t)c.found.count, sizeof *c.found.items, by_demand);
    for (int i = 0; i < nodes; i++)
        free(c.at_node[i].items);
    for (int i = 0; i < r->load_count; i++) {
        free(c.on_load[i].items);
        free(c.before[i].items);
    }
    free(c.before);
    free(c.at_node);
    free(c.on_load);
    free(c.events);
    free(c.steps);
    free(brought);
    free(drawn);
    return c.found;
}
