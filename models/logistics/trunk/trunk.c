#include "logistics/trunk/trunk.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/trunk/timetable.h"

#define WORK_PER_STEP 1.2e-9
#define IDLE_WEIGHT 1e-4 /* of a capacity */
#define AMBITION 0.97    /* of the best limit so far: what the hot search must make do with */
#define PRICE_LEVER 4    /* a price must move this much further than a limit, to the same effect */
enum { STEERINGS = 60 };
enum { SEARCH_PER_RESTART = 3 }; /* steering restarts the LP, which on a large trunk could take all the time */
enum { RESTART_EVERY = 3000 };   /* kept changes: rounding piles up in the inverse, and dropped slots in the basis */

typedef struct {
    timetable t;
    double value, cap;
    double lately;      /* the least value since the limit last moved */
    long next_steering; /* in steps */
    snapshot best;
    double least, least_exposed; /* of the best */
} trunk_search;

static void count_trips(timetable *t, int sign)
{
    for (const slot *s = t->cargo->slots; s < t->cargo->slots + t->cargo->slot_count; s++)
        if (s->departure != NO_TRIP)
            trip_counts_add(&t->runs, s->departure, sign);
}

static double money(const timetable *t)
{
    double sum = t->vehicles->empty_cost;
    for (const slot *s = t->cargo->slots; s < t->cargo->slots + t->cargo->slot_count; s++)
        sum += s->departure != NO_TRIP ? departure_lane(t->p, s->departure)->trip_cost : 0;
    return sum;
}

static bool drop(timetable *t, int slot_index)
{
    int departure = t->cargo->slots[slot_index].departure;
    if (t->runs.trips[departure] <= t->p->least_trips[departure])
        return false;
    if (!departure_is_hired(t->p, departure))
        fleet_drop_trip(t->vehicles, departure);
    trip_counts_add(&t->runs, departure, -1);
    loading_drop(t->cargo, slot_index);
    return true;
}

static bool add(timetable *t, int departure, int old_slot)
{
    if (trips_to_spare(&t->runs, departure) <= 0 || !fleet_add_trip(t->vehicles, departure) ||
        !loading_add(t->cargo, departure, old_slot))
        return false;
    trip_counts_add(&t->runs, departure, 1);
    return true;
}

static bool apply(timetable *t, const proposal *change)
{
    const trip_edit *end = change->edits + change->count;
    for (const trip_edit *e = change->edits; e < end; e++)
        if (e->slot != NO_TRIP && !drop(t, e->slot))
            return false;
    for (int pass = 0; pass < 2; pass++) /* a moved trip has first call on its own slot */
        for (const trip_edit *e = change->edits; e < end; e++)
            if (e->departure != NO_TRIP && (e->slot == NO_TRIP) == pass && !add(t, e->departure, e->slot))
                return false;
    fleet_exchange(t->vehicles);
    return change->count > 0;
}

static void commit(trunk_search *s, double cargo_cost)
{
    timetable *t = &s->t;
    loading_weights(t->cargo, t->weights);
    for (int i = 0; i < t->cargo->slot_count; i++)
        if (t->cargo->slots[i].departure != NO_TRIP && t->weights[i] < IDLE_WEIGHT * t->cargo->slots[i].capacity)
            drop(t, i);
    fleet_exchange(t->vehicles);
    fleet_commit(t->vehicles);
    loading_commit(t->cargo);
    s->value = cargo_cost + money(t);
}

static bool try_change(trunk_search *s, double temperature)
{
    timetable *t = &s->t;
    proposal change;
    timetable_propose(t, &change);
    double ceiling = s->value - temperature * log(1 - rng_unit(&t->random)), cargo_cost = INFINITY;
    bool applied = apply(t, &change);
    count_trips(t, -1); /* before the solve, which loses trips if it runs out of slots */
    if (applied) {
        ceiling -= money(t);
        cargo_cost = loading_solve(t->cargo, ceiling);
    }
    t->cargo->steps += 500 + 12L * t->cargo->slot_count;
    bool kept = cargo_cost <= ceiling;
    if (!kept) {
        loading_undo(t->cargo);
        fleet_undo(t->vehicles);
    }
    count_trips(t, 1);
    if (kept)
        commit(s, cargo_cost);
    return kept;
}

static void restart(trunk_search *s)
{
    long before = loading_steps(s->t.cargo);
    loading_restart(s->t.cargo);
    commit(s, loading_solve(s->t.cargo, INFINITY));
    s->next_steering = loading_steps(s->t.cargo) + SEARCH_PER_RESTART * (loading_steps(s->t.cargo) - before);
}

/* Whole trips keep their vehicles' rounds. Fractions are summed up along each lane, and run when they make a trip. */
static void load(timetable *t, const routing *start)
{
    const problem *p = t->p;
    routing own = {0};
    double *wanted = NEW(double, p->departure_count);
    bool whole = true;
    for (const routed_trip *trip = start->trips; trip < start->trips + start->trip_count; trip++)
        if (t->f->is_trunk[departure_lane(p, trip->departure)->vehicle]) {
            routing_add_trips(&own, trip->departure, wanted[trip->departure] = trip->count);
            trip_counts_add(&t->runs, trip->departure, (int)lround(trip->count));
            whole &= fabs(trip->count - round(trip->count)) < 1e-6;
        }
    whole = whole && fleet_adopt(t->vehicles, &own, t->runs.trips);
    for (int i = 0; i < own.trip_count; i++) {
        int departure = own.trips[i].departure;
        for (int n = 0; whole && n < t->runs.trips[departure]; n++)
            loading_add(t->cargo, departure, NO_TRIP);
    }
    if (!whole) {
        trip_counts_clear(&t->runs);
        fleet_reset(t->vehicles);
    }
    for (int period = 0; !whole && period + 1 < p->points; period++)
        for (int d = period; d < p->departure_count; d += p->points) {
            while ((wanted[d] > 0.5 || (wanted[d] > 0 && t->runs.trips[d] < p->least_trips[d])) && add(t, d, NO_TRIP))
                wanted[d]--;
            wanted[d + 1] += wanted[d];
        }
    free(wanted);
    routing_free(&own);
}

static void remember(trunk_search *s)
{
    const loading *cargo = s->t.cargo;
    routing_clear(&s->best.loaded);
    for (const slot *used = cargo->slots; used < cargo->slots + cargo->slot_count; used++)
        if (used->departure != NO_TRIP)
            routing_add_trips(&s->best.loaded, used->departure, 1);
    s->best.empty_count = fleet_list_moves(s->t.vehicles, &s->best.empties, &s->best.empty_room);
}

static timetable timetable_create(feeders *f, const trunk_task *task, double trips)
{
    const problem *p = f->p;
    int most_slots = (int)(2 * trips) + 60;
    timetable t = {p,
                   f,
                   fleet_create(p),
                   loading_create(f, most_slots, task->risk_limit),
                   .runs = trip_counts_create(p),
                   .lanes = NEW(int, p->lane_count),
                   .first_lane = NEW(int, p->nodes + 1),
                   .weights = NEW(double, most_slots),
                   .random = {task->seed}};
    for (int n = 0, count = 0; n < p->nodes; t.first_lane[++n] = count)
        for (int i = p->first_lane[n]; i < p->first_lane[n + 1]; i++)
            if (f->is_trunk[p->lanes[i].vehicle] && p->lanes[i].capacity > 0)
                t.lanes[count++] = i;
    return t;
}

static void timetable_free(timetable *t)
{
    fleet_free(t->vehicles);
    loading_free(t->cargo);
    trip_counts_free(&t->runs);
    FREE_ALL(t->lanes, t->first_lane, t->weights);
}

/* The risk, as far as the coarse view can tell. */
static double exposure_of(const loading *cargo)
{
    return isfinite(cargo->excess_price) ? loading_excess(cargo) : cargo->risk_limit;
}

static double cost_of(const trunk_search *s)
{
    const loading *cargo = s->t.cargo;
    return s->value - (isfinite(cargo->excess_price) ? cargo->excess_price * loading_excess(cargo) : 0);
}

/* Within the cap, the least exposure is best. */
static void keep_if_best(trunk_search *s)
{
    double cost = cost_of(s), exposed = exposure_of(s->t.cargo);
    s->lately = fmin(s->lately, cost);
    bool fits = cost <= s->cap, fitted = s->least <= s->cap;
    if (fits != fitted ? fits : fits && exposed != s->least_exposed ? exposed < s->least_exposed : cost < s->least) {
        s->least = cost;
        s->least_exposed = exposed;
        remember(s);
    }
}

/* While it is hot, cost is above what cooling will leave. So the demand for safety gives way only near the end. */
static void steer(trunk_search *s, const trunk_task *task, double share)
{
    loading *cargo = s->t.cargo;
    double slack = (s->cap - s->lately) / fmax(task->budget, 1e-3 * s->cap);
    double easing = slack >= 0          ? 0.995 - 0.15 * fmin(1, slack)
                    : share > COLD_FROM ? 1.002 + 0.1 * fmin(0.5, -slack)
                                        : 1;
    double limit = cargo->risk_limit;
    if (isfinite(cargo->excess_price))
        cargo->excess_price /= pow(easing, PRICE_LEVER);
    else
        cargo->risk_limit = easing != 1 ? easing * limit : fmin(limit, AMBITION * s->least_exposed);
    s->lately = INFINITY;
    if (easing != 1 || cargo->risk_limit != limit)
        restart(s);
    keep_if_best(s);
}

static void run(trunk_search *s, const trunk_task *task, cooling plan, meter *limit)
{
    long kept = 0, charged = s->t.f->steps;
    int steered = 0;
    s->t.cargo->excess_price = task->excess_price;
    restart(s);
    s->cap = isfinite(task->risk_limit) ? cost_of(s) * (1 + 1e-6) + task->extra : INFINITY;
    keep_if_best(s);
    while (!meter_expired(limit)) {
        if (try_change(s, cooling_temperature(&plan, limit))) {
            if (++kept % RESTART_EVERY == 0)
                restart(s);
            keep_if_best(s);
        }
        double share = cooling_share(&plan, limit);
        bool is_due = share * STEERINGS > steered + 1 && loading_steps(s->t.cargo) >= s->next_steering;
        if (isfinite(s->cap) && is_due) {
            steered = (int)(share * STEERINGS);
            steer(s, task, share);
        }
        long steps = loading_steps(s->t.cargo) + 3 * s->t.vehicles->steps;
        meter_charge(limit, WORK_PER_STEP * (double)(steps - charged));
        charged = steps;
    }
}

double trunk_anneal(feeders *f, trunk_task *task, meter *limit, routing *trips)
{
    double count = 0, spent = 0;
    for (const routed_trip *trip = trips->trips; trip < trips->trips + trips->trip_count; trip++) {
        const lane *l = departure_lane(f->p, trip->departure);
        count += f->is_trunk[l->vehicle] ? trip->count : 0;
        spent += f->is_trunk[l->vehicle] ? trip->count * l->trip_cost : 0;
    }
    trunk_search s = {timetable_create(f, task, count), .lately = INFINITY, .least = INFINITY,
                      .least_exposed = INFINITY};
    load(&s.t, trips);
    run(&s, task, (cooling){task->range, meter_used(limit), meter_left(limit), count > 0 ? spent / count : 0}, limit);
    bool is_found = isfinite(s.least) && !s.t.vehicles->stranded && snapshot_expand(&s.best, &s.t.runs, trips);
    task->risk_limit = isfinite(task->excess_price) ? task->risk_limit : s.least_exposed;
    timetable_free(&s.t);
    snapshot_free(&s.best);
    return is_found ? s.least : INFINITY;
}
