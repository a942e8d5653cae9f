#include "logistics/search/draft.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/sorted.h"

enum { VECTOR_PADDING = 8 };

draft *draft_create(const problem *p)
{
    draft *d = NEW(draft, 1);
    *d = (draft){.p = p,
                 .vehicles = fleet_create(p),
                 .runs = trip_counts_create(p),
                 .aboard = loads_create(p),
                 .spare = NEW(float, p->departure_count + VECTOR_PADDING),
                 .in_limits = footprint_create(&p->limits),
                 .in_features = footprint_create(&p->features),
                 .delivered = NEW(double, p->data->demand_count),
                 .drawn = NEW(double, p->data->supply_count),
                 .values = NEW(double, p->features.size + VECTOR_PADDING),
                 .exposed = index_set_create(p->features.size),
                 .is_capped = NEW(bool, p->lane_count),
                 .type_is_capped = NEW(bool, p->data->vehicle_count)};
    for (int i = 0; i < p->departure_count; i++)
        if (p->most_trips[i] > 0 && p->most_trips[i] < MANY_TRIPS)
            d->is_capped[i / p->points] = true;
    for (int i = 0; i < p->lane_count; i++)
        if (d->is_capped[i] && !p->data->vehicles[p->lanes[i].vehicle].hired)
            d->capped = d->type_is_capped[p->lanes[i].vehicle] = true;
    return d;
}

void draft_free(draft *d)
{
    for (int i = 0; i < d->piece_room; i++)
        free(d->pieces[i].legs);
    fleet_free(d->vehicles);
    trip_counts_free(&d->runs);
    loads_free(&d->aboard);
    footprint_free(&d->in_limits);
    footprint_free(&d->in_features);
    FREE_ALL(d->pieces, d->spare, d->running, d->delivered, d->drawn, d->is_capped, d->type_is_capped, d->values,
             d->exposed.items, d->exposed.place, d->journal);
    free(d);
}

/* Books, or with sign -1 takes back, what the demand's present shortage costs. */
static void book_shortage(draft *d, int demand_index, double sign)
{
    const need *wanted = &d->p->needs[demand_index];
    double got = d->delivered[demand_index], missing = wanted->least - got > WEIGHT_EPSILON ? wanted->least - got : 0;
    double optional = wanted->most - got - missing;
    d->totals.missing += sign * missing;
    d->totals.shortfall += sign * shortfall_cost(wanted, optional);
}

static void zero(double *items, int count)
{
    memset(items, 0, (size_t)count * sizeof *items);
}

void draft_clear(draft *d, double threshold)
{
    const problem *p = d->p;
    d->running_count = 0;
    while (d->exposed.count)
        index_set_include(&d->exposed, d->exposed.items[0], false);
    trip_counts_clear(&d->runs);
    memset(d->spare, 0, (size_t)p->departure_count * sizeof *d->spare);
    loads_free(&d->aboard);
    d->aboard = loads_create(p);
    zero(d->delivered, p->data->demand_count);
    zero(d->drawn, p->data->supply_count);
    zero(d->values, d->tracks_risk ? p->features.size : 0);
    d->piece_count = d->journal_count = 0;
    d->threshold = threshold;
    d->tracks_risk = !isinf(threshold);
    d->totals = (draft_totals){0};
    if (d->old)
        precedent_unload(d->old);
    for (int i = 0; i < p->data->demand_count; i++)
        book_shortage(d, i, 1);
    fleet_reset(d->vehicles);
    draft_commit(d);
}

/* A little more than linear, so that of two features above the threshold the larger is lowered first. */
static double above(double value, double threshold)
{
    return value > threshold ? (value - threshold) * (2 - threshold / value) : 0;
}

void draft_set_threshold(draft *d, double threshold)
{
    d->threshold = threshold;
    d->totals.excess = 0;
    for (int i = 0; i < d->exposed.count; i++)
        d->totals.excess += above(d->values[d->exposed.items[i]], threshold);
    d->saved.excess = d->totals.excess;
}

static void book_sums(draft *d, const piece *c, double weight)
{
    footprint_trace(&d->in_limits, d->p, &c->item, c->legs);
    footprint_book(&d->in_limits, d->runs.used, weight);
    if (!d->tracks_risk)
        return;
    footprint_trace(&d->in_features, d->p, &c->item, c->legs);
    for (int i = 0; i < d->in_features.count; i++) {
        int f = d->in_features.shares[i].id;
        d->totals.excess -= above(d->values[f], d->threshold);
        add_weight(&d->values[f], weight * d->in_features.shares[i].amount);
        d->totals.excess += above(d->values[f], d->threshold);
        index_set_include(&d->exposed, f, d->values[f] > WEIGHT_EPSILON);
    }
}

static void update_spare(draft *d, int departure, const lane *l)
{
    d->spare[departure] = (float)(d->runs.trips[departure] * l->capacity - d->aboard.on_board[OF_WEIGHT][departure]);
}

static void reweigh(draft *d, int piece_index, double weight)
{
    const problem *p = d->p;
    piece *c = &d->pieces[piece_index];
    int k = p->data->demands[c->item.demand].commodity;
    d->totals.pieces -= c->item.weight > 0;
    add_weight(&c->item.weight, weight);
    d->totals.pieces += c->item.weight > 0;
    add_weight(&d->drawn[c->item.supply], weight);
    book_shortage(d, c->item.demand, -1);
    add_weight(&d->delivered[c->item.demand], weight);
    book_shortage(d, c->item.demand, 1);
    d->totals.cargo += weight * parcel_unit_cost(p, &c->item, c->legs);
    d->totals.lateness += weight * late_cost(p, c->item.demand, c->item.delivered_at);
    for (int i = 0; i < c->item.leg_count; i++) {
        loads_add(&d->aboard, k, c->legs[i], weight);
        if (d->old)
            d->totals.upheaval += precedent_reload(d->old, c->legs[i], k, weight);
        update_spare(d, c->legs[i], departure_lane(p, c->legs[i]));
    }
    book_sums(d, c, weight);
}

static void record(draft *d, draft_change change)
{
    *APPEND(d->journal, d->journal_count, d->journal_room) = change;
}

void draft_add(draft *d, parcel item, const int *legs)
{
    int index = d->delivered[item.demand] > 0 ? d->piece_count - 1 : -1;
    while (index >= 0 && !parcels_share_path(&d->pieces[index].item, d->pieces[index].legs, &item, legs))
        index--;
    if (index < 0) {
        index = d->piece_count;
        piece *c = APPEND(d->pieces, d->piece_count, d->piece_room);
        RESERVE(c->legs, c->leg_room, item.leg_count);
        for (int i = 0; i < item.leg_count; i++)
            c->legs[i] = legs[i];
        c->item = item;
        c->item.weight = 0;
    }
    record(d, (draft_change){index, -1, item.weight});
    reweigh(d, index, item.weight);
}

void draft_take(draft *d, int piece_index, double weight)
{
    double all = d->pieces[piece_index].item.weight;
    weight = weight > all - 100 * WEIGHT_EPSILON ? all : weight;
    record(d, (draft_change){piece_index, -1, -weight});
    reweigh(d, piece_index, -weight);
}

static int by_leaving(const void *left, const void *right)
{
    const running_trip *a = left, *b = right;
    return a->leaves != b->leaves ? a->leaves - b->leaves : a->departure - b->departure;
}

static void recount_trips(draft *d, int departure, int change)
{
    const lane *l = departure_lane(d->p, departure);
    bool ran = d->runs.trips[departure] > 0;
    if (d->old)
        d->totals.upheaval += precedent_recount(d->old, departure, d->runs.trips[departure], change);
    trip_counts_add(&d->runs, departure, change);
    d->totals.trips += change * l->trip_cost;
    fleet_book_hired(d->vehicles, departure, change);
    update_spare(d, departure, l);
    if (ran == (d->runs.trips[departure] > 0))
        return;
    int period = departure_period(d->p, departure);
    running_trip trip = {departure, departure / d->p->points, l->tail, l->head, period, period + l->periods};
    RESERVE(d->running, d->running_room, d->running_count + 1);
    running_trip *at = d->running + sorted_place(&trip, d->running, d->running_count, sizeof trip, by_leaving);
    size_t later = (size_t)(d->running + d->running_count - at) - ran;
    memmove(at + !ran, at + ran, later * sizeof *at);
    if (!ran)
        *at = trip;
    d->running_count += ran ? -1 : 1;
}

void draft_book_trips(draft *d, int departure, int change)
{
    record(d, (draft_change){-1, departure, change});
    recount_trips(d, departure, change);
}

static bool is_by_day(const draft *d, int departure)
{
    return is_hired_by_day(&d->p->data->vehicles[departure_lane(d->p, departure)->vehicle]);
}

/* Adds the empty trips that save hired vehicles on a day span. */
static void reposition(draft *d, int vehicle, int day)
{
    fleet *f = d->vehicles;
    for (int empty; (empty = hired_days_best_empty(f->hired, vehicle, day, &d->runs, &f->steps)) >= 0;)
        draft_book_trips(d, empty, 1);
}

bool draft_add_trip(draft *d, int departure)
{
    if (trips_to_spare(&d->runs, departure) <= 0 || !fleet_add_trip(d->vehicles, departure))
        return false;
    draft_book_trips(d, departure, 1);
    if (is_by_day(d, departure)) {
        interval days = hired_days_of(d->vehicles->hired, departure);
        reposition(d, departure_lane(d->p, departure)->vehicle, days.first);
        reposition(d, departure_lane(d->p, departure)->vehicle, days.last);
    }
    return true;
}

int draft_trips_needed(const draft *d, int departure)
{
    int needed = loads_trips_needed(&d->aboard, departure), pinned = d->p->least_trips[departure];
    return needed > pinned ? needed : pinned;
}

bool draft_cover(draft *d, int departure)
{
    int needed = draft_trips_needed(d, departure), lacking = needed - d->runs.trips[departure];
    if (lacking > 1 && departure_is_hired(d->p, departure))
        draft_book_trips(d, departure, (int)fmin(lacking, trips_to_spare(&d->runs, departure)));
    while (d->runs.trips[departure] < needed)
        if (!draft_add_trip(d, departure))
            return false;
    return true;
}

void draft_trim(draft *d, int departure)
{
    int surplus = d->runs.trips[departure] == 0 ? 0 : d->runs.trips[departure] - draft_trips_needed(d, departure);
    for (int i = 0; i < surplus && !departure_is_hired(d->p, departure); i++)
        fleet_drop_trip(d->vehicles, departure);
    if (surplus > 0)
        draft_book_trips(d, departure, -surplus);
}

/* Plans the empty trips of each hired day afresh that the journal has changed. */
static void reposition_edited(draft *d)
{
    int spans = d->p->data->day_span_count;
    bool *is_done = NULL;
    for (int i = 0, count = d->journal_count; i < count; i++) {
        int departure = d->journal[i].departure;
        if (departure < 0 || !is_by_day(d, departure))
            continue;
        is_done = is_done ? is_done : NEW(bool, d->p->data->vehicle_count *spans);
        int vehicle = departure_lane(d->p, departure)->vehicle;
        interval days = hired_days_of(d->vehicles->hired, departure);
        for (int day = days.first; day <= days.last; day++) {
            if (is_done[vehicle * spans + day])
                continue;
            is_done[vehicle * spans + day] = true;
            const routing *runs = hired_days_runs(d->vehicles->hired, vehicle, day);
            for (int j = runs->trip_count - 1; j >= 0; j--)
                draft_trim(d, runs->trips[j].departure);
            reposition(d, vehicle, day);
        }
    }
    free(is_done);
}

void draft_trim_edited(draft *d)
{
    for (int i = 0, count = d->journal_count; i < count; i++) {
        draft_change change = d->journal[i];
        if (change.departure >= 0 && change.change > 0)
            draft_trim(d, change.departure);
        for (int j = 0; change.piece >= 0 && change.change < 0 && j < d->pieces[change.piece].item.leg_count; j++)
            draft_trim(d, d->pieces[change.piece].legs[j]);
    }
    reposition_edited(d);
}

static bool packs(draft *d, int departure)
{
    return !loads_prove_tight(&d->aboard, departure, d->runs.trips[departure]);
}

bool draft_packs_edited(draft *d)
{
    bool all_pack = true;
    for (const draft_change *c = d->journal; d->p->has_items && c < d->journal + d->journal_count; c++) {
        all_pack &= c->departure < 0 || packs(d, c->departure);
        for (int j = 0; c->piece >= 0 && c->change > 0 && j < d->pieces[c->piece].item.leg_count; j++)
            all_pack &= packs(d, d->pieces[c->piece].legs[j]);
    }
    return all_pack;
}

/* Only a piece that the journal names can have lost its weight. */
static void sweep(draft *d)
{
    int first = d->piece_count;
    for (const draft_change *c = d->journal; c < d->journal + d->journal_count; c++)
        first = c->piece >= 0 && c->piece < first ? c->piece : first;
    for (int i = d->piece_count - 1; i >= first; i--)
        if (d->pieces[i].item.weight <= 0) {
            piece gone = d->pieces[i];
            d->pieces[i] = d->pieces[--d->piece_count];
            d->pieces[d->piece_count] = gone;
        }
    d->journal_count = 0;
}

void draft_commit(draft *d)
{
    sweep(d);
    d->saved = d->totals;
    fleet_commit(d->vehicles);
}

void draft_undo(draft *d)
{
    for (int i = d->journal_count - 1; i >= 0; i--) {
        draft_change change = d->journal[i];
        if (change.piece >= 0)
            reweigh(d, change.piece, -change.change);
        else
            recount_trips(d, change.departure, -(int)change.change);
    }
    sweep(d);
    d->totals = d->saved;
    fleet_undo(d->vehicles);
}

double draft_limit_room(draft *d, const parcel *item, const int *legs)
{
    footprint_trace(&d->in_limits, d->p, item, legs);
    return footprint_room(&d->in_limits, d->runs.used);
}
