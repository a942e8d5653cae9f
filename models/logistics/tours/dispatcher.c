#include "logistics/tours/dispatcher.h"

#include <stdlib.h>

#define NUDGE 1e-3        /* of the weight's scale */
#define HAUL_PRICE 1e-5   /* likewise, per period */
#define VALUE_NOISE 1e-13 /* relative: rounding in the running totals */
#define LEAST_GAIN 0.5    /* see cargo.h; a move in ten asks for none */
#define HOPEFUL_SHARE 0.1 /* of the moves: they may at first cost more, and then look for gains */
#define HOPE_IN_TRIPS 3
#define UPSTREAM_LEEWAY 3   /* times a gain: what new stopgaps may cost before those that they replace have gone */
#define OWN_SCALE_SHARE 0.9 /* so that boats and ships freeze at about the same time */
#define NOTABLE_CHANGE 0.02 /* of a typical trip */
#define RECORD_MEMORY 0.005
#define STRAIN_STEP 1.01 /* after a move that fails to replace a stopgap */
enum { MOST_ONWARD_LEGS = 4, ONWARD_DAYS = 2, MOST_EVICTIONS = 3, MOST_FAILURES = 4 };
#define SEEN_STRAIN 3 /* at most so much more strain do stopgaps show while a visit may replace them */

static int by_node_and_time(const void *left, const void *right, void *context)
{
    const problem *p = context;
    int i = *(const int *)left, j = *(const int *)right;
    const demand *a = &p->data->demands[i], *b = &p->data->demands[j];
    return a->node != b->node ? a->node - b->node : a->due != b->due ? a->due - b->due : i - j;
}

static void list_demands(dispatcher *d)
{
    const problem *p = d->b->p;
    d->by_node = NEW(int, p->data->demand_count);
    d->first_by_node = NEW(int, p->nodes + 1);
    for (int i = 0; i < p->data->demand_count; i++) {
        d->by_node[i] = i;
        d->first_by_node[p->data->demands[i].node + 1]++;
    }
    for (int n = 0; n < p->nodes; n++)
        d->first_by_node[n + 1] += d->first_by_node[n];
    qsort_r(d->by_node, (size_t)p->data->demand_count, sizeof *d->by_node, by_node_and_time, (void *)p);
}

dispatcher *dispatcher_create(const problem *p, bool tracks_risk, precedent *old, uint64_t seed)
{
    const dataset *data = p->data;
    dispatcher *d = NEW(dispatcher, 1);
    *d = (dispatcher){board_create(p, tracks_risk, old),
                      {seed},
                      roads_create(p),
                      .hired = NEW(int, data->vehicle_count),
                      .filled = NEW(long, p->nodes),
                      .stuck = NEW(long, data->commodity_count)};
    d->way = (reroute){.b = d->b, .ways = &d->ways};
    d->flow = cargo_create(d->b, &d->random);
    list_demands(d);
    for (int v = 0; v < data->vehicle_count; v++)
        if (data->vehicles[v].hired)
            d->hired[d->hired_count++] = v;
    for (int i = 0, room = 0; data->rule_count && i < p->departure_count; i++)
        if (p->least_trips[i])
            *APPEND(d->pins, d->pin_count, room) = i;
    for (int i = 0; i < MOVE_KINDS; i++)
        d->records[i] = (move_record){200, 0.05};
    dispatcher_measure(d);
    return d;
}

void dispatcher_free(dispatcher *d)
{
    if (!d)
        return;
    cargo_free(&d->flow);
    reroute_free(&d->way);
    roads_free(&d->ways);
    board_free(d->b);
    FREE_ALL(d->by_node, d->first_by_node, d->hired, d->pins, d->filled, d->stuck, d->fresh, d->kept, d);
}

/* Geometric means; over the lanes while there are no trips. */
void dispatcher_measure(dispatcher *d)
{
    const board *b = d->b;
    const problem *p = b->p;
    double count = 0, money = 0, capacity = 0;
    for (int i = 0; i < (b->runs.count ? b->runs.count : p->lane_count); i++) {
        const lane *l = &p->lanes[b->runs.count ? b->runs.items[i]->lane : i];
        double trips = b->runs.count ? b->runs.items[i]->trips : 1;
        double cost = lane_cost_with_days(p, l) + l->weight_cost * l->capacity / 10;
        if (cost <= 0 || l->capacity <= 0 || isinf(cost))
            continue;
        count += trips;
        money += trips * log(cost);
        capacity += trips * log(l->capacity);
    }
    d->trip_scale = count > 0 ? exp(money / count) : 1;
    d->weight_scale = count > 0 ? exp((money - capacity) / count) : 1;
    d->flow.finder.nudge = (float)(NUDGE * d->weight_scale);
    d->flow.haul_price = HAUL_PRICE * d->weight_scale;
}

/* Cargo stays with a trip that only changes its time or its vehicle. */
static void carry_over(dispatcher *d, int first_edit, const trip_change *changes, int count)
{
    const lane *lanes = d->b->p->lanes;
    const trip_change *onto = NULL;
    leg from = {-1, 0};
    bool is_taken[64] = {false};
    for (int i = first_edit, end = d->b->edit_count; i < end; i++) {
        edit e = d->b->journal[i];
        if (e.kind != EDIT_CARGO)
            continue;
        if (e.at != from.lane || e.from != from.leaves) {
            from = (leg){e.at, e.from};
            onto = NULL;
            for (int j = 0; !onto && j < count && j < LENGTH(is_taken); j++)
                if (changes[j].change > 0 && !is_taken[j] && lanes[changes[j].on.lane].way == lanes[e.at].way) {
                    is_taken[j] = true;
                    onto = &changes[j];
                }
        }
        if (onto)
            e.change += cargo_follow(&d->flow, &e, onto->on);
        if (d->visits_left > 0)
            cargo_bridge(&d->flow, &e);
    }
}

/* Makes the changes that the new ways need, unless their trips alone cost too much. */
static bool change_trips(dispatcher *d, double ceiling)
{
    const problem *p = d->b->p;
    const trip_change *changes = d->way.changes;
    int count = d->way.change_count, broken = d->b->limits.over.count;
    double value = cargo_value(&d->flow);
    d->way.change_count = 0;
    for (int i = 0; i < count; i++) {
        const lane *l = &p->lanes[changes[i].on.lane];
        value += changes[i].change * l->trip_cost;
        if (changes[i].change < 0 && (l->weight_cost > 0 || p->hire.series_count || d->b->old))
            value = -INFINITY;
    }
    if (count && value > ceiling + d->hope)
        return false;
    int first_edit = d->b->edit_count;
    for (const trip_change *c = changes; count && c < changes + count; c++)
        if (c->change < 0)
            cargo_change_trips(&d->flow, c->on, c->change);
    for (const trip_change *c = changes; count && c < changes + count; c++) {
        if (c->change <= 0)
            continue;
        cargo_change_trips(&d->flow, c->on, c->change);
        *APPEND(d->fresh, d->fresh_count, d->fresh_room) = c->on;
        if (run_at(d->b, c->on)->trips > p->most_trips[leg_departure(p, c->on)])
            return false;
    }
    if (d->b->limits.over.count > broken || cargo_value(&d->flow) > ceiling + d->hope)
        return false;
    carry_over(d, first_edit, changes, count);
    return true;
}

/* Keeps what the trips can do for the demand, if that is a gain. */
static bool top_up(dispatcher *d, int demand_index)
{
    board_mark before = board_mark_now(d->b);
    double value = cargo_value(&d->flow);
    d->flow.evictions_left = d->flow.finder.settles_for = 0;
    cargo_want(&d->flow, demand_index);
    if (cargo_settle(&d->flow, INFINITY) && cargo_value(&d->flow) < value - 1e-6 * d->trip_scale)
        return !is_short(d->b, demand_index);
    cargo_forget(&d->flow);
    board_undo(d->b, &before);
    return false;
}

static bool is_full(const board *b, const run *r)
{
    bool full = false;
    for (int j = 0; j < b->p->dimension_count; j++)
        full |= r->left[j] < 1e-3 * b->p->lanes[r->lane].room[j];
    return full;
}

/* Offers a run's room to the unmet demands at its head, and to those that later runs reach from there. */
static void fill(dispatcher *d, const run *first, const run *r, long move, int legs)
{
    const board *b = d->b;
    const problem *p = b->p;
    if (d->failures_left <= 0 || d->filled[r->head] == move || is_full(b, r) || is_full(b, first))
        return;
    d->filled[r->head] = move;
    long visit = ++d->stamp;
    for (const int *i = d->by_node + d->first_by_node[r->head]; i < d->by_node + d->first_by_node[r->head + 1]; i++) {
        if (!index_set_has(&b->unmet, *i))
            continue;
        int k = p->data->demands[*i].commodity;
        bool can_gain = p->needs[*i].last >= r->arrives && d->stuck[k] != visit &&
                        p->data->commodities[k].allows[p->lanes[r->lane].vehicle];
        if (can_gain && !top_up(d, *i)) {
            d->stuck[k] = visit;
            d->failures_left--;
        }
        if (d->failures_left <= 0 || is_full(b, r) || is_full(b, first))
            return;
    }
    int until = r->arrives + ONWARD_DAYS * d->ways.day;
    for (int t = r->arrives; legs < MOST_ONWARD_LEGS && t >= 0 && t <= until; t = busy_after(b, r->head, t))
        for (const run *next = moment_at(b, r->head, t)->out; next; next = next->next_out)
            if (next->trips && next->head != r->tail)
                fill(d, first, next, move, legs + 1);
}

/* Moves the stopgap's cargo onto the run, if that is a gain. */
static bool take_over(dispatcher *d, const run *stopgap, const run *r)
{
    board *b = d->b;
    board_mark before = board_mark_now(b);
    double value = cargo_value(&d->flow);
    leg from = {stopgap->lane, stopgap->leaves}, onto = {r->lane, r->leaves};
    for (int k = 0; stopgap && k < b->p->data->commodity_count; k++) {
        if (!stopgap->cargo[k] || !b->p->data->commodities[k].allows[b->p->lanes[r->lane].vehicle])
            continue;
        grains amount = (grains)fmin((double)stopgap->cargo[k], (double)board_room(b, edit_aboard(r, k, 1)));
        cargo_unload(&d->flow, stopgap, k, amount);
        cargo_follow(&d->flow, &(edit){.of = k, .change = -amount}, onto);
        stopgap = find_run(b, from, true);
    }
    d->flow.evictions_left = 0;
    double unloaded = cargo_value(&d->flow);
    if (unloaded < value && cargo_settle(&d->flow, value + UPSTREAM_LEEWAY * (value - unloaded)) &&
        cargo_value(&d->flow) < value - 0.05 * (value - unloaded))
        return true;
    cargo_forget(&d->flow);
    board_undo(b, &before);
    return false;
}

/* Takes over from the stopgaps on the run's way, from its own time on, and then from those just before. */
static void relieve(dispatcher *d, const run *r)
{
    const board *b = d->b;
    int way = b->p->lanes[r->lane].way, failures = 0, until = (int)fmax(d->loads_until, r->leaves + 10 * d->ways.day);
    for (int step = 1; step >= -1; step -= 2, failures = 1)
        for (int t = step > 0 ? r->leaves : busy_before(b, r->tail, r->leaves);
             t >= 0 && (step > 0 ? t <= until : t >= r->leaves - 2 * d->ways.day) && failures < 2 && !is_full(b, r);
             t = (step > 0 ? busy_after : busy_before)(b, r->tail, t)) {
            const run *stopgap = moment_at(b, r->tail, t)->out;
            while (stopgap && (stopgap->trips || b->p->lanes[stopgap->lane].way != way))
                stopgap = stopgap->next_out;
            failures += stopgap && !take_over(d, stopgap, r);
        }
}

/* The dearest of those that have gained cargo since that edit; NULL if there is none. */
static const run *new_stopgap(const board *b, int first_edit)
{
    const run *dearest = NULL;
    for (const edit *e = b->journal + first_edit; e < b->journal + b->edit_count; e++) {
        const run *r = e->kind == EDIT_STOPGAP && e->change > 0 ? find_run(b, (leg){e->at, e->from}, true) : NULL;
        dearest = r && (!dearest || r->base_cost > dearest->base_cost) ? r : dearest;
    }
    return dearest;
}

/* Looks for other ways for what has gone onto stopgaps since that edit. */
static bool unbridge(dispatcher *d, int first_edit, double ceiling)
{
    board *b = d->b;
    for (int i = first_edit, end = b->edit_count; i < end; i++) {
        edit e = b->journal[i];
        const run *r = e.kind == EDIT_STOPGAP && e.change > 0 ? find_run(b, (leg){e.at, e.from}, true) : NULL;
        if (r)
            cargo_unload(&d->flow, r, e.of, r->cargo[e.of] < e.change ? r->cargo[e.of] : e.change);
    }
    d->flow.evictions_left = MOST_EVICTIONS;
    return cargo_value(&d->flow) <= ceiling && cargo_settle(&d->flow, ceiling);
}

/* Mends the flow, and finds trips for the stopgaps that this takes, while visits are left. */
static bool settle(dispatcher *d, const board_mark *outset, double ceiling)
{
    board *b = d->b;
    double hope = d->hope;
    for (int relieved = 0;; d->visits_left--) {
        d->flow.finder.most_strain = d->visits_left > 0 ? 1 + SEEN_STRAIN * rng_unit(&d->random) : INFINITY;
        if (!change_trips(d, ceiling) || !cargo_settle(&d->flow, d->visits_left > 0 ? INFINITY : ceiling + d->hope))
            return false;
        d->flow.finder.most_strain = INFINITY;
        d->flow.finder.shunned.lane = -1;
        bool may_gain = d->has_visited || d->hope > 0;
        for (int i = d->fresh_count - 1; may_gain && b->stopgaps.count && i >= relieved; i--)
            if (run_at(b, d->fresh[i]))
                relieve(d, run_at(b, d->fresh[i]));
        relieved = d->fresh_count;
        const run *stopgap = d->target.lane >= 0 ? find_run(b, d->target, true) : new_stopgap(b, outset->edit_count);
        d->target.lane = -1;
        if (d->visits_left <= 0 || !stopgap || (d->has_visited && cargo_value(&d->flow) <= ceiling))
            return true;
        d->hope = hope + fmax(0, b->totals.lack - outset->totals.lack);
        if (!add_visit(d, stopgap, ceiling + d->hope - cargo_value(&d->flow)))
            return true;
        d->has_visited = true;
        d->flow.evictions_left = MOST_EVICTIONS;
    }
}

static bool has_spare_trip(const board *b, const run *r)
{
    const problem *p = b->p;
    int departure = r->lane * p->points + r->leaves;
    for (int j = 0; j < p->dimension_count; j++)
        if (r->left[j] < p->lanes[r->lane].room[j] - WEIGHT_EPSILON / 10)
            return false;
    return r->trips > p->least_trips[departure] &&
           (r->trips == 1 || !p->has_items || loads_trips_needed(&b->packing, departure) < r->trips);
}

static void drop_spare_hires(dispatcher *d)
{
    board *b = d->b;
    for (int i = 0, count = b->edit_count; d->hired_count && i < count; i++) {
        edit e = b->journal[i];
        bool may_spare = e.kind == EDIT_CARGO ? e.change < 0 : e.kind == EDIT_TRIPS && e.change > 0;
        if (!may_spare || !b->p->data->vehicles[b->p->lanes[e.at].vehicle].hired)
            continue;
        for (const run *r; (r = run_at(b, (leg){e.at, e.from})) && has_spare_trip(b, r);) {
            board_mark before = board_mark_now(b);
            double value = cargo_value(&d->flow);
            cargo_change_trips(&d->flow, (leg){e.at, e.from}, -1);
            if (!d->flow.imbalance_count && cargo_value(&d->flow) <= value && !b->bill.overworked)
                continue; /* else it saves a day's hire, by taking the vehicle to its next trip */
            cargo_forget(&d->flow);
            board_undo(b, &before);
            break;
        }
    }
}

static bool packs(board *b)
{
    for (const edit *e = b->journal; b->p->has_items && e < b->journal + b->edit_count; e++) {
        bool is_tighter = e->kind == EDIT_CARGO ? e->change > 0 : e->kind == EDIT_TRIPS && e->change < 0;
        const run *r = is_tighter ? run_at(b, (leg){e->at, e->from}) : NULL;
        if (r && r->trips > 1 && loads_prove_tight(&b->packing, e->at * b->points + e->from, r->trips))
            return false;
    }
    return true;
}

/* The state before a move. */
typedef struct {
    board_mark mark;
    double value, ceiling;
    int overworked;
} outset;

static outset begin(dispatcher *d)
{
    d->b->edit_count = 0;
    if (d->others)
        crew_catch_up(d->others, d->seat, d->b);
    double value = cargo_value(&d->flow);
    roads_forget(&d->ways);
    d->flow.finder.settles_for = d->loads_until = d->fresh_count = d->visits_left = d->way.change_count = 0;
    d->target.lane = d->flow.finder.shunned.lane = d->flow.finder.shunned_way = -1;
    d->flow.evictions_left = MOST_EVICTIONS;
    d->has_visited = d->flow.finder.is_thorough = false;
    d->flow.least_gain = rng_chance(&d->random, 0.1) ? 0 : LEAST_GAIN;
    d->hope =
        rng_chance(&d->random, HOPEFUL_SHARE)
            ? fmin(d->b->totals.lack + d->b->totals.shortfall + d->b->totals.lateness, HOPE_IN_TRIPS * d->trip_scale)
            : 0;
    return (outset){board_mark_now(d->b), value, value + VALUE_NOISE * fabs(value), d->b->bill.overworked};
}

static void note_gain(dispatcher *d)
{
    for (const edit *e = d->b->journal; e < d->b->journal + d->b->edit_count; e++)
        if (e->kind == EDIT_TRIPS && e->change > 0)
            d->gains[d->gain_count++ % MOST_GAINS] = (leg){e->at, e->from};
}

static bool finish(dispatcher *d, const outset *from, bool has_begun)
{
    board *b = d->b;
    bool is_pin = false, is_kept = has_begun;
    for (int i = 0; d->pin_count && i < d->way.change_count; i++)
        is_pin |= b->totals.unpinned && d->way.changes[i].change > 0 &&
                  b->p->least_trips[leg_departure(b->p, d->way.changes[i].on)];
    double hope = d->hope;
    bool bridges = d->visits_left > 0;
    is_kept = is_kept && settle(d, &from->mark, is_pin ? INFINITY : from->ceiling);
    d->flow.finder.most_strain = INFINITY;
    d->hope = fmin(hope, b->totals.shortfall + b->totals.lateness);
    if (is_kept && bridges && (cargo_value(&d->flow) > from->ceiling || !b->allows_stopgaps))
        is_kept = unbridge(d, from->mark.edit_count, is_pin ? INFINITY : from->ceiling + d->hope);
    long move = ++d->stamp;
    d->failures_left = d->has_visited ? MOST_FAILURES : d->hope > 0 ? 2 : 0;
    for (int i = 0; is_kept && b->unmet.count && i < d->fresh_count; i++) {
        const run *r = run_at(b, d->fresh[i]);
        if (r)
            fill(d, r, r, move, 1);
    }
    if (is_kept)
        drop_spare_hires(d);
    int unpinned = b->totals.unpinned - from->mark.totals.unpinned;
    is_kept = is_kept && b->edit_count > from->mark.edit_count &&
              (cargo_value(&d->flow) <= from->ceiling ? unpinned <= 0 : unpinned < 0) &&
              b->bill.overworked <= from->overworked && (b->allows_stopgaps || !b->stopgaps.count) && packs(b);
    if (!is_kept) {
        cargo_forget(&d->flow);
        board_undo(b, &from->mark);
    } else if (d->others) {
        is_kept = crew_share(d->others, d->seat, &d->flow, &from->mark, from->ceiling - from->value);
    }
    if (is_kept && d->is_mending && cargo_value(&d->flow) < from->value - NOTABLE_CHANGE * d->trip_scale)
        note_gain(d);
    b->steps += 8;
    return is_kept;
}

bool dispatcher_try(dispatcher *d, double allowance)
{
    outset from = begin(d);
    d->own_scale = d->trip_scale;
    long steps = d->b->steps;
    bool has_begun = move_at_random(d);
    from.ceiling += allowance * d->trip_scale * pow(d->own_scale / d->trip_scale, OWN_SCALE_SHARE);
    leg target = d->target;
    bool is_kept = finish(d, &from, has_begun);
    if (target.lane >= 0 && find_run(d->b, target, true))
        board_strain(d->b, target, STRAIN_STEP);
    if (d->kind >= 0) {
        move_record *record = &d->records[d->kind];
        bool has_changed = is_kept && fabs(cargo_value(&d->flow) - from.value) > NOTABLE_CHANGE * d->trip_scale;
        record->steps += RECORD_MEMORY * ((double)(d->b->steps - steps) - record->steps);
        record->changes += RECORD_MEMORY * (has_changed - record->changes);
    }
    return is_kept;
}

bool dispatcher_serve(dispatcher *d, int demand_index)
{
    outset from = begin(d);
    bool has_begun = move_to_serve(d, demand_index);
    d->visits_left = d->b->allows_stopgaps ? 0 : MOST_ONWARD_LEGS;
    return finish(d, &from, has_begun);
}

bool dispatcher_send_otherwise(dispatcher *d, leg on, int commodity_index)
{
    outset from = begin(d);
    const run *r = run_at(d->b, on);
    if (!r || !r->cargo[commodity_index])
        return false;
    from.ceiling = from.value - VALUE_NOISE * fabs(from.value);
    d->hope = 0;
    d->flow.finder.shunned_way = d->b->p->lanes[on.lane].way;
    cargo_unload(&d->flow, r, commodity_index, r->cargo[commodity_index]);
    return finish(d, &from, true);
}

void dispatcher_drop_stopgaps(dispatcher *d)
{
    board *b = d->b;
    b->allows_stopgaps = false;
    for (outset from = begin(d); b->stopgaps.count; from = begin(d)) {
        const run *r = b->stopgaps.items[0];
        d->flow.finder.is_thorough = true;
        for (int k = 0; r->kinds; k++)
            cargo_unload(&d->flow, r, k, r->cargo[k]);
        if (!cargo_settle(&d->flow, INFINITY)) {
            cargo_forget(&d->flow);
            board_undo(b, &from.mark);
            return;
        }
        drop_spare_hires(d);
        if (d->others)
            crew_share(d->others, d->seat, &d->flow, &from.mark, INFINITY);
    }
}
