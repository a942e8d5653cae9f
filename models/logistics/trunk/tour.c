#include "logistics/trunk/tour.h"

#include <string.h>

enum { TRIPS_EITHER_WAY = 4 };

bool proposal_spares(const timetable *t, const proposal *change, int slot_index)
{
    for (int i = 0; i < change->count; i++)
        if (change->edits[i].slot == slot_index)
            return false;
    return t->cargo->slots[slot_index].departure != NO_TRIP;
}

void proposal_prune(const timetable *t, proposal *change)
{
    trip_edit *edits = change->edits;
    for (int i = 0; i < change->count; i++)
        for (int j = 0; edits[i].slot != NO_TRIP && j < change->count; j++)
            if (edits[j].departure == t->cargo->slots[edits[i].slot].departure) {
                edits[j].departure = edits[i].departure;
                edits[i] = (trip_edit){NO_TRIP, NO_TRIP};
            }
    int kept = 0;
    for (int i = 0; i < change->count; i++)
        if (edits[i].slot != NO_TRIP || edits[i].departure != NO_TRIP)
            edits[kept++] = edits[i];
    change->count = kept;
}

static stop end_of(const timetable *t, int slot_index, bool last)
{
    int departure = t->cargo->slots[slot_index].departure, period = departure_period(t->p, departure);
    const lane *l = departure_lane(t->p, departure);
    return last ? (stop){l->head, period + l->periods, false} : (stop){l->tail, period, false};
}

/* The slot of the trip that the same vehicle makes next, or made before, or NO_TRIP. `far` becomes the far end of the
 * gap between them, if there is one. */
static int linked_slot(timetable *t, const proposal *change, int slot_index, bool next, stop *far)
{
    int vehicle = departure_lane(t->p, t->cargo->slots[slot_index].departure)->vehicle;
    gap_table *table = &t->vehicles->tables[vehicle];
    stop here = end_of(t, slot_index, next);
    int count = gaps_with_stops(table, next ? &here : NULL, next ? NULL : &here);
    if (!count)
        return NO_TRIP;
    const gap *g = &table->slots[table->found[rng_below(&t->random, count)]];
    *far = next ? g->to : g->from;
    for (int i = 0; far->node != ANYWHERE && i < t->cargo->slot_count; i++) {
        int departure = t->cargo->slots[i].departure;
        if (departure == NO_TRIP || departure_lane(t->p, departure)->vehicle != vehicle)
            continue;
        stop end = end_of(t, i, !next);
        if (end.node == far->node && end.period == far->period && proposal_spares(t, change, i))
            return i;
    }
    return NO_TRIP;
}

static bool claim(proposal *change, int slot_index)
{
    if (slot_index == NO_TRIP || change->count >= MOST_EDITS / 2)
        return false;
    change->edits[change->count++] = (trip_edit){slot_index, NO_TRIP};
    return true;
}

void tour_open(timetable *t, proposal *change, int slot_index, tour *out)
{
    int slots[2 * TRIPS_EITHER_WAY + 1], first = TRIPS_EITHER_WAY, last = first, linked;
    stop before = {ANYWHERE, 0, false}, after;
    slots[first] = slot_index;
    if (change->count < MOST_EDITS)
        change->edits[change->count++] = (trip_edit){slot_index, NO_TRIP};
    while ((linked = linked_slot(t, change, slots[first], false, &before)) != NO_TRIP && first > 0 &&
           claim(change, linked))
        slots[--first] = linked;
    while (last < 2 * TRIPS_EITHER_WAY && claim(change, linked = linked_slot(t, change, slots[last], true, &after)))
        slots[++last] = linked;
    out->vehicle = departure_lane(t->p, t->cargo->slots[slot_index].departure)->vehicle;
    out->is_placed = before.node != ANYWHERE;
    out->free_node = before.node;
    out->free_from = before.period;
    out->count = 0;
    for (int i = first; i <= last; i++) {
        stop from = end_of(t, slots[i], false), to = end_of(t, slots[i], true);
        out->count -= out->count && out->calls[out->count - 1].node == from.node;
        out->focus = i <= TRIPS_EITHER_WAY ? out->count : out->focus;
        out->calls[out->count++] = (call){from.node, from.period, slots[i], true};
        out->calls[out->count++] = (call){to.node, to.period, NO_TRIP, false};
    }
    out->calls[out->count - 1] = tour_new_call(out->calls[out->count - 1].node);
    t->cargo->steps += (last - first + 2L) * (40 + 3 * t->cargo->slot_count);
}

void tour_splice(tour *a, int place, int gone, const call *calls, int count)
{
    place = place < a->count ? place : a->count;
    count = (int)fmin(count, MOST_CALLS - a->count + gone);
    int start = a->calls[0].leaves;
    memmove(a->calls + place + count, a->calls + place + gone, (size_t)(a->count - place - gone) * sizeof(call));
    for (int i = 0; i < count; i++)
        a->calls[place + i] = calls[i];
    a->count += count - gone;
    if (place == 0 && a->calls[0].leaves == AT_ONCE)
        a->calls[0].leaves = start;
    if (place > 0 && count > 0)
        a->calls[place - 1].loaded = true;
    a->focus = place > 0 ? place - 1 : count;
}

static const lane *lane_between(timetable *t, int vehicle, int tail, int head)
{
    const lane *chosen = NULL;
    for (int i = t->first_lane[tail], seen = 0; i < t->first_lane[tail + 1]; i++) {
        const lane *l = &t->p->lanes[t->lanes[i]];
        if (l->vehicle == vehicle && l->head == head && (++seen == 1 || !rng_below(&t->random, seen)))
            chosen = l;
    }
    return chosen;
}

/* When the vehicle can first be at a site. */
static int arrival_at(timetable *t, int vehicle, stop from, int node)
{
    if (from.node == node || from.period >= t->p->points)
        return from.period;
    return hops_from(t->vehicles->hops, vehicle, from.node, from.period)[node].quickest;
}

static void enter(proposal *change, int slot_index, int departure)
{
    for (int i = 0; slot_index != NO_TRIP && i < change->count; i++)
        if (change->edits[i].slot == slot_index && change->edits[i].departure == NO_TRIP) {
            change->edits[i].departure = departure;
            return;
        }
    if (change->count < MOST_EDITS)
        change->edits[change->count++] = (trip_edit){NO_TRIP, departure};
}

/* The calls before the focus leave early enough for it. */
static void give_way(timetable *t, tour *a, const lane *const *legs)
{
    for (int i = (int)fmin(a->focus, a->count - 1) - 1; i >= 0; i--) {
        call *c = &a->calls[i];
        if (c[1].leaves == AT_ONCE)
            return;
        int periods = legs[i] ? legs[i]->periods : arrival_at(t, a->vehicle, (stop){c->node, 0, false}, c[1].node);
        if (c->leaves == AT_ONCE || c->leaves > c[1].leaves - periods)
            c->leaves = c[1].leaves - periods;
    }
}

void tour_close(timetable *t, tour *a, proposal *change)
{
    const problem *p = t->p;
    const lane *legs[MOST_CALLS];
    if (a->count < 2)
        return;
    for (int i = 0; i + 1 < a->count; i++)
        legs[i] = lane_between(t, a->vehicle, a->calls[i].node, a->calls[i + 1].node);
    give_way(t, a, legs);
    /* Another vehicle may be nearer, and time that an edit has freed may be worth taking. */
    bool bound = a->is_placed && rng_chance(&t->random, 0.7), hurries = rng_chance(&t->random, 0.15);
    stop at = bound ? (stop){a->free_node, a->free_from, false} : (stop){a->calls[0].node, p->data->now, false};
    for (int i = 0; i + 1 < a->count; i++) {
        const call *c = &a->calls[i];
        if (!c->loaded || !legs[i])
            continue;
        int period = arrival_at(t, a->vehicle, at, c->node), base = (int)(legs[i] - p->lanes) * p->points;
        period = c->leaves > period && !(hurries && i > a->focus) ? c->leaves : period;
        while (period < p->points && !p->most_trips[base + period])
            period++;
        if (period >= p->points)
            return;
        enter(change, c->slot, base + period);
        at = (stop){legs[i]->head, period + legs[i]->periods, false};
    }
}
