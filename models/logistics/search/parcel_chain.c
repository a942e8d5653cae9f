#include "logistics/search/parcel_chain.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

#define VALUE_NOISE 1e-14 /* relative: rounding in the running totals */

static void release(chain *base)
{
    parcel_chain *c = (parcel_chain *)base;
    move *m = &c->step;
    path_finder_free(m->finder);
    distances_free(&m->known);
    draft_free(m->d);
    trip_counts_free(&c->base.scratch);
    FREE_ALL(m->view.type_factor, m->queue, m->queued, m->quota, m->last_used, m->skips, m->paid, c);
}

static void charge(parcel_chain *c, meter *limit)
{
    long steps = c->step.steps + c->step.known.steps + path_steps(c->step.finder) + 3 * c->step.d->vehicles->steps;
    meter_charge(limit, CHAIN_STEP_WORK * (double)(steps - c->charged));
    c->charged = steps;
}

static int ascending(const void *left, const void *right)
{
    const routed_trip *a = left, *b = right;
    return a->count != b->count ? (a->count > b->count) - (a->count < b->count) : a->departure - b->departure;
}

/* A type whose trips are all whole keeps its vehicles' rounds. */
static void adopt_vehicles(parcel_chain *c, const routing *start)
{
    draft *d = c->step.d;
    const problem *p = d->p;
    const routed_trip *end = start->trips + start->trip_count;
    bool *has_fraction = NEW(bool, p->data->vehicle_count);
    routing whole = {0};
    trip_counts_clear(&c->base.scratch);
    for (const routed_trip *trip = start->trips; trip < end; trip++)
        has_fraction[departure_lane(p, trip->departure)->vehicle] |= fabs(trip->count - round(trip->count)) > 1e-5;
    for (const routed_trip *trip = start->trips; trip < end; trip++)
        if (!has_fraction[departure_lane(p, trip->departure)->vehicle]) {
            routing_add_trips(&whole, trip->departure, round(trip->count));
            c->base.scratch.trips[trip->departure] =
                (int)fmin(draft_trips_needed(d, trip->departure), round(trip->count));
        }
    if (!fleet_adopt(d->vehicles, &whole, c->base.scratch.trips)) {
        fleet_reset(d->vehicles);
        whole.trip_count = 0;
    }
    for (int i = 0; i < whole.trip_count; i++)
        draft_book_trips(d, whole.trips[i].departure, c->base.scratch.trips[whole.trips[i].departure]);
    routing_free(&whole);
    free(has_fraction);
}

/* As much of the piece as overloads the departure. Where more than weight counts, all of it. */
static void take_excess(draft *d, int piece_index, int departure)
{
    const parcel *item = &d->pieces[piece_index].item;
    double over =
        d->aboard.on_board[OF_WEIGHT][departure] - d->runs.trips[departure] * departure_lane(d->p, departure)->capacity;
    bool is_plain = d->p->dimension_count == 1 && !d->p->has_items;
    draft_take(d, piece_index, is_plain && over > 0 ? fmin(over, item->weight) : item->weight);
}

/* Finds vehicles for the loads in order of time, and takes off what they cannot carry. */
static void cover_loads(parcel_chain *c)
{
    draft *d = c->step.d;
    const problem *p = d->p;
    routing order = {0};
    for (int i = 0; i < p->departure_count; i++)
        if (d->aboard.on_board[OF_WEIGHT][i] > 0 || p->least_trips[i])
            routing_add_trips(&order, i, departure_period(p, i) - (p->least_trips[i] ? p->points : 0));
    if (order.trip_count)
        qsort(order.trips, (size_t)order.trip_count, sizeof *order.trips, ascending);
    for (int i = 0; i < order.trip_count; i++) {
        int departure = order.trips[i].departure;
        loads_prove_tight(&d->aboard, departure, draft_trips_needed(d, departure));
        for (int j = 0; !draft_cover(d, departure) && j < d->piece_count; j++)
            for (int leg = 0; leg < d->pieces[j].item.leg_count && d->pieces[j].item.weight > 0; leg++)
                if (d->pieces[j].legs[leg] == departure)
                    take_excess(d, j, departure);
        fleet_exchange(d->vehicles);
    }
    routing_free(&order);
}

static void load_parcels(parcel_chain *c, const routing *start)
{
    draft *d = c->step.d;
    const dataset *data = d->p->data;
    for (int i = 0; i < start->parcel_count; i++) {
        parcel item = start->parcels[i];
        const int *legs = start->legs + item.first_leg;
        double each = data->commodities[data->demands[item.demand].commodity].item_weight;
        item.weight = fmin(item.weight, d->p->needs[item.demand].most - d->delivered[item.demand]);
        item.weight = fmin(item.weight, draft_limit_room(d, &item, legs) + LOAD_SLACK);
        item.weight = each > 0 ? each * floor(item.weight / each + 1e-6) : item.weight;
        if (item.weight > WEIGHT_EPSILON)
            draft_add(d, item, legs);
    }
    c->step.steps += 2000L * start->parcel_count;
}

/* Gaps are priced as if empty trips met no cap. Where there are caps, this routes them and books what they really cost.
 */
static bool empties_fit(parcel_chain *c)
{
    const draft *d = c->step.d;
    if (!d->capped)
        return true;
    gap *moves = NULL;
    int room = 0, listed = fleet_list_moves(d->vehicles, &moves, &room), count = 0;
    double uncapped = 0;
    for (int i = 0; i < listed; i++)
        if (d->type_is_capped[moves[i].vehicle])
            moves[count++] = moves[i];
        else
            uncapped += moves[i].count * (moves[i].cost + moves[i].credit);
    memcpy(c->base.scratch.trips, d->runs.trips, (size_t)d->p->departure_count * sizeof(int));
    memcpy(c->base.scratch.used, d->runs.used, (size_t)d->p->limits.size * sizeof(double));
    double cost = uncapped + (count ? fleet_route_empties(moves, count, &c->base.scratch) : 0);
    c->step.steps += (long)(count + 1) * d->p->departure_count / 4;
    free(moves);
    if (isfinite(cost))
        d->vehicles->empty_cost = cost;
    return isfinite(cost);
}

static bool vehicles_fit(parcel_chain *c)
{
    fleet *f = c->step.d->vehicles;
    return hired_days_keep_hours(f->hired, &f->steps) && empties_fit(c);
}

/* What must arrive has the first pick of vehicles and stock, then what is worth most, then what is due first. */
static int by_urgency(const void *left, const void *right, void *context)
{
    const problem *p = context;
    int a = *(const int *)left, b = *(const int *)right;
    double worth_a = p->needs[a].least > 0 ? INFINITY : p->needs[a].shortfall_rate;
    double worth_b = p->needs[b].least > 0 ? INFINITY : p->needs[b].shortfall_rate;
    if (worth_a != worth_b)
        return worth_a > worth_b ? -1 : 1;
    int sooner = wanted_by(p, a) - wanted_by(p, b);
    return sooner ? sooner : a - b;
}

static void serve(move *m, int demand_index)
{
    for (;; draft_undo(m->d)) {
        move_enqueue(m, demand_index);
        m->view.ban_count = 0;
        move_rebuild(m, INFINITY, INFINITY);
        draft_trim_edited(m->d);
        if (draft_packs_edited(m->d))
            return;
    }
}

static void serve_all(parcel_chain *c, meter *limit)
{
    move *m = &c->step;
    draft *d = m->d;
    const problem *p = d->p;
    int *order = NEW(int, p->data->demand_count), count = 0;
    double *open = NEW(double, p->nodes); /* so that demands too small to pay for a trip can share one */
    for (int i = 0; i < p->data->demand_count; i++)
        if (d->delivered[i] < p->needs[i].most - WEIGHT_EPSILON) {
            order[count++] = i;
            open[p->data->demands[i].node] += p->needs[i].most - d->delivered[i];
        }
    qsort_r(order, (size_t)count, sizeof *order, by_urgency, (void *)p);
    bool fitted = vehicles_fit(c);
    draft_commit(d);
    for (int i = 0; i < count && !meter_expired(limit); i++) {
        m->company = open[p->data->demands[order[i]].node] -= p->needs[order[i]].most - d->delivered[order[i]];
        serve(m, order[i]);
        fleet_exchange(d->vehicles);
        if (!fitted || vehicles_fit(c))
            draft_commit(d);
        else
            draft_undo(d);
        charge(c, limit);
    }
    m->company = 0;
    free(order);
    free(open);
}

static void load(chain *base, const routing *start, meter *limit)
{
    parcel_chain *c = (parcel_chain *)base;
    move *m = &c->step;
    draft *d = m->d;
    const dataset *data = d->p->data;
    d->old = base->old;
    draft_clear(d, base->threshold);
    base->values = d->values;
    if (start) {
        load_parcels(c, start);
        adopt_vehicles(c, start);
    }
    cover_loads(c);
    draft_trim_edited(d);
    draft_commit(d);
    m->view = (outlook){.excess_price = base->excess_price,
                        .upheaval_price = base->upheaval_price,
                        .type_factor = m->view.type_factor,
                        .gift = -1,
                        .reach = INFINITY};
    m->keeps_trips = false;
    for (int v = 0; v < data->vehicle_count; v++)
        m->view.type_factor[v] = 1;
    serve_all(c, limit);
    m->steps += 20L * d->p->departure_count;
}

static void take_snapshot(chain *base, snapshot *to)
{
    const draft *d = ((parcel_chain *)base)->step.d;
    routing_clear(&to->loaded);
    for (int i = 0; i < d->running_count; i++)
        routing_add_trips(&to->loaded, d->running[i].departure, d->runs.trips[d->running[i].departure]);
    for (int i = 0; i < d->piece_count; i++)
        routing_add_parcel(&to->loaded, d->pieces[i].item, d->pieces[i].legs);
    to->empty_count = fleet_list_moves(d->vehicles, &to->empties, &to->empty_room);
}

static bool try_move(chain *base, double temperature, meter *limit)
{
    parcel_chain *c = (parcel_chain *)base;
    move *m = &c->step;
    draft *d = m->d;
    m->view.excess_price = base->excess_price;
    m->view.upheaval_price = base->upheaval_price;
    m->piece_price = base->piece_price;
    double missing = d->totals.missing, value = move_value(m);
    double ceiling = value + VALUE_NOISE * fabs(value) - temperature * log(1 - rng_unit(&m->random));
    move_ruin(m);
    bool kept = move_rebuild(m, missing > LOAD_SLACK ? INFINITY : ceiling, missing + LOAD_SLACK);
    if (kept) {
        draft_trim_edited(d);
        fleet_exchange(d->vehicles);
        ceiling = d->totals.missing < missing - LOAD_SLACK ? INFINITY : ceiling;
        kept = move_value(m) <= ceiling && draft_packs_edited(d) && vehicles_fit(c) && move_value(m) <= ceiling;
    }
    if (kept)
        draft_commit(d);
    else
        draft_undo(d);
    m->count++;
    base->moves++;
    m->steps += 600 + d->piece_count;
    long before = c->charged;
    charge(c, limit);
    if (m->kind >= 0) {
        ruin_record *record = &m->records[m->kind];
        record->work += (double)(c->charged - before);
        record->changes += kept && fabs(move_value(m) - value) > 2 * m->piece_price;
    }
    return kept;
}

static bool has_plan(const chain *base)
{
    const draft *d = ((const parcel_chain *)base)->step.d;
    const problem *p = d->p;
    for (int i = 0; p->data->rule_count && i < p->departure_count; i++)
        if (d->runs.trips[i] < p->least_trips[i])
            return false;
    return d->totals.missing < 2 * LOAD_SLACK && !d->vehicles->stranded &&
           hired_days_keep_hours(d->vehicles->hired, &d->vehicles->steps);
}

static double money_scale(const chain *base)
{
    const draft *d = ((const parcel_chain *)base)->step.d;
    double trips = 0, priced = 0, logarithms = 0;
    for (const running_trip *trip = d->running; trip < d->running + d->running_count; trip++) {
        double cost = lane_cost_with_days(d->p, &d->p->lanes[trip->lane]);
        trips += d->runs.trips[trip->departure];
        priced += cost > 0 ? d->runs.trips[trip->departure] : 0;
        logarithms += cost > 0 ? d->runs.trips[trip->departure] * log(cost) : 0;
    }
    return priced > 0 ? exp(logarithms / priced) : d->totals.cargo / 10 / fmax(1, trips);
}

static void set_threshold(chain *base)
{
    draft_set_threshold(((parcel_chain *)base)->step.d, base->threshold);
}

static chain_figures figures(const chain *base)
{
    const draft *d = ((const parcel_chain *)base)->step.d;
    return (chain_figures){draft_cost(d), d->totals.upheaval, d->running_count, 20 + d->piece_count / 10};
}

chain *chain_create(const problem *p, uint64_t seed)
{
    const dataset *data = p->data;
    static const chain_kind parcels = {load,     try_move,    set_threshold, figures,
                                       has_plan, money_scale, take_snapshot, release};
    parcel_chain *c = NEW(parcel_chain, 1);
    draft *d = draft_create(p);
    c->step = (move){.d = d,
                     .finder = path_finder_create(d),
                     .random = {seed},
                     .view = {.type_factor = NEW(float, data->vehicle_count)},
                     .queue = NEW(errand, data->demand_count),
                     .queued = NEW(bool, data->demand_count),
                     .quota = NEW(float, p->departure_count),
                     .last_used = NEW(long, p->lane_count),
                     .skips = NEW(bool, p->lane_count),
                     .known = distances_create(p),
                     .paid = NEW(double, p->points)};
    c->base = (chain){&parcels, p, .firmness = 1, .exposed = &d->exposed, .scratch = trip_counts_create(p)};
    return &c->base;
}
