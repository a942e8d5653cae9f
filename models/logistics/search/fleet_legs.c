/* Between gaps and the empty trips of a written plan, in both directions. */
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/sweep.h"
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
        if (!departure_is_hired(f->p, r->trips[i].departure))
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

typedef struct {
    const gap *through;
    trip_counts *runs;
    sweep paths;
    routing sent; /* its trips are a journal of what `runs` has gained */
} empty_search;

static int arrive_by(void *context, const lane *l)
{
    const gap *g = ((const empty_search *)context)->through;
    return l->vehicle == g->vehicle ? g->to.period : -1;
}

static double empty_trip_cost(void *context, int departure)
{
    const trip_counts *runs = ((const empty_search *)context)->runs;
    return trips_to_spare(runs, departure) > 0 ? departure_lane(runs->p, departure)->trip_cost : INFINITY;
}

/* Sends the gap's vehicles the cheapest ways over departures that have trips to spare, and returns their cost. */
static double send_empty(empty_search *s, const gap *g)
{
    if (g->to.node == ANYWHERE || g->to.node == g->from.node)
        return 0;
    s->through = g;
    interval points = {g->from.period, g->to.period};
    double total = 0;
    sweep_choose_lanes(&s->paths, arrive_by, s);
    for (int left = g->count; left > 0;) {
        sweep_clear(&s->paths, points);
        sweep_offer(&s->paths, g->from.node, points.first, 0, STARTED);
        sweep_run(s->paths, points, (sweep_rules){.leg_cost = empty_trip_cost, .arrives_early = true}, s);
        double each = sweep_label(&s->paths, g->to.node, points.last);
        if (isinf(each))
            return INFINITY;
        sweep_path way = sweep_trace(&s->paths, g->to.node, points.last);
        int count = left;
        for (int i = 0; i < way.leg_count; i++)
            count = (int)fmin(count, trips_to_spare(s->runs, way.legs[i]));
        for (int i = 0; i < way.leg_count; i++) {
            if (count > trips_to_spare(s->runs, way.legs[i])) /* two of its legs share a limit */
                return INFINITY;
            trip_counts_add(s->runs, way.legs[i], count);
            routing_add_trips(&s->sent, way.legs[i], count);
        }
        total += count * each;
        left -= count;
    }
    return total;
}

static int tightest_first(const void *left, const void *right)
{
    const gap *a = left, *b = right;
    return (a->to.period - a->from.period) - (b->to.period - b->from.period);
}

/* Of the journal's entries first … end − 1. */
static void rebook(empty_search *s, int first, int end, int sign)
{
    for (int i = first; i < end; i++)
        trip_counts_add(s->runs, s->sent.trips[i].departure, sign * (int)s->sent.trips[i].count);
}

/* Makes of parts[0] the way to the base, and of parts[1] the way on from there. */
static void split_at_base(const problem *p, const gap *g, gap parts[2])
{
    int base = p->data->vehicles[g->vehicle].base;
    parts[0] = parts[1] = *g;
    parts[0].to = (stop){base, g->rest.first, false};
    parts[1].from = (stop){base, g->rest.last, false};
}

static double send_all_resting(empty_search *s, const gap *gaps, int count)
{
    gap *parts = NEW(gap, 2 * count);
    int part_count = 0;
    for (const gap *g = gaps; g < gaps + count; g++) {
        parts[part_count] = *g;
        if (g->credit > 0)
            split_at_base(s->runs->p, g, &parts[part_count]);
        part_count += g->credit > 0 ? 2 : 1;
    }
    qsort(parts, (size_t)part_count, sizeof *parts, tightest_first);
    double total = 0;
    for (int i = 0; i < part_count && !isinf(total); i++)
        total += send_empty(s, &parts[i]);
    free(parts);
    return total;
}

/* One vehicle that goes the direct way. */
typedef struct {
    gap g;
    int first, end; /* in the journal */
    double cost;    /* with the credit that it loses */
} stray;

static int most_credit_first(const void *left, const void *right)
{
    const stray *a = left, *b = right;
    return a->g.credit != b->g.credit ? (a->g.credit < b->g.credit) - (a->g.credit > b->g.credit) : a->first - b->first;
}

/* Returns what that saves. */
static double rest_if_it_fits(empty_search *s, const stray *one)
{
    int end = s->sent.trip_count;
    rebook(s, one->first, one->end, -1);
    double saving = one->cost - send_all_resting(s, &one->g, 1);
    if (saving > 0)
        return saving;
    rebook(s, end, s->sent.trip_count, -1);
    rebook(s, one->first, one->end, 1);
    return 0;
}

/* The legs that must be made come first. What the limits leave goes to the longest rests. */
static double send_some_resting(empty_search *s, const gap *gaps, int count)
{
    gap *sorted = COPY(gaps, count);
    qsort(sorted, (size_t)count, sizeof *sorted, tightest_first);
    stray *strays = NULL;
    int stray_count = 0, room = 0;
    double total = 0;
    for (const gap *g = sorted; g < sorted + count && !isinf(total); g++) {
        total += g->credit > 0 ? 0 : send_empty(s, g);
        for (int i = 0; g->credit > 0 && i < g->count && !isinf(total); i++) {
            stray one = {*g, .first = s->sent.trip_count};
            one.g.count = 1;
            one.cost = send_empty(s, &one.g) + g->credit;
            one.end = s->sent.trip_count;
            *APPEND(strays, stray_count, room) = one;
            total += one.cost;
        }
    }
    if (strays)
        qsort(strays, (size_t)stray_count, sizeof *strays, most_credit_first);
    for (int i = 0; i < stray_count && !isinf(total); i++)
        total -= rest_if_it_fits(s, &strays[i]);
    FREE_ALL(sorted, strays);
    return total;
}

double fleet_route_empties(const gap *gaps, int count, trip_counts *runs)
{
    empty_search s = {.runs = runs, .paths = sweep_create(runs->p)};
    double total = send_all_resting(&s, gaps, count);
    bool has_rests = false;
    for (int i = 0; i < count; i++)
        has_rests |= gaps[i].credit > 0;
    if (isinf(total) && has_rests) {
        rebook(&s, 0, s.sent.trip_count, -1);
        total = send_some_resting(&s, gaps, count);
    }
    sweep_free(&s.paths);
    routing_free(&s.sent);
    return total;
}

bool snapshot_expand(const snapshot *state, trip_counts *scratch, routing *out)
{
    trip_counts_clear(scratch);
    for (int i = 0; i < state->loaded.trip_count; i++)
        trip_counts_add(scratch, state->loaded.trips[i].departure, (int)state->loaded.trips[i].count);
    if (isinf(fleet_route_empties(state->empties, state->empty_count, scratch)))
        return false;
    routing_copy(out, &state->loaded);
    trip_counts_write(scratch, out);
    return true;
}

void snapshot_free(snapshot *state)
{
    routing_free(&state->loaded);
    free(state->empties);
    *state = (snapshot){0};
}
