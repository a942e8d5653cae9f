#include "logistics/tours/cargo.h"

#include <stdlib.h>

#define FREE 50 /* nudges: a path that costs less costs nothing */
enum { DEEPEST_EVICTION = 2, MOST_PASSES = 4 };

cargo cargo_create(board *b, rng *random)
{
    return (cargo){b, residual_create(b), random, .imbalances = NEW(imbalance, 1), .imbalance_room = 1};
}

void cargo_free(cargo *c)
{
    residual_free(&c->finder);
    FREE_ALL(c->imbalances, c->steps);
}

static inline grains least_of(grains a, grains b)
{
    return a < b ? a : b;
}

static void unbalance(cargo *c, imbalance added)
{
    for (imbalance *i = c->imbalances; i < c->imbalances + c->imbalance_count; i++)
        if (i->point == added.point && i->node == added.node && i->commodity == added.commodity) {
            i->surplus += added.surplus;
            i->evictions = added.evictions > i->evictions ? added.evictions : i->evictions;
            return;
        }
    if (c->imbalance_count == c->imbalance_room)
        RESERVE(c->imbalances, c->imbalance_room, c->imbalance_count + 1);
    c->imbalances[c->imbalance_count++] = added;
    if (added.node != DEMAND)
        board_count_event(c->b, added.node, added.point, 1);
}

void cargo_forget(cargo *c)
{
    for (const imbalance *i = c->imbalances; i < c->imbalances + c->imbalance_count; i++)
        if (i->node != DEMAND)
            board_count_event(c->b, i->node, i->point, -1);
    c->imbalance_count = 0;
}

/* Takes cargo or stock away, where the edit says. */
static void take_off(cargo *c, edit e, grains amount, int evictions)
{
    const lane *l = e.kind != EDIT_STOCK ? &c->b->p->lanes[e.at] : NULL;
    unbalance(c, (imbalance){e.of, l ? l->tail : e.at, e.from, evictions, amount});
    unbalance(c, (imbalance){e.of, l ? l->head : e.at, l ? e.from + l->periods : e.until, evictions, -amount});
    e.change = -amount;
    board_edit(c->b, e);
}

void cargo_unload(cargo *c, const run *r, int commodity_index, grains amount)
{
    if (amount > 0)
        take_off(c, edit_aboard(r, commodity_index, 0), amount, 0);
}

grains cargo_follow(cargo *c, const edit *unloaded, leg onto)
{
    edit e = {EDIT_CARGO, unloaded->of, onto.lane, onto.leaves, 0, 1};
    if (!c->b->p->data->commodities[e.of].allows[c->b->p->lanes[onto.lane].vehicle])
        return 0;
    grains amount = least_of(-unloaded->change, board_room(c->b, e));
    if (amount > 0)
        take_off(c, e, -amount, 0);
    return amount;
}

void cargo_bridge(cargo *c, const edit *unloaded)
{
    edit e = {EDIT_STOPGAP, unloaded->of, unloaded->at, unloaded->from, 0, 1};
    grains amount = least_of(-unloaded->change, board_room(c->b, e));
    if (amount > 0)
        take_off(c, e, -amount, 0);
}

void cargo_unstock(cargo *c, int commodity_index, int node, int point, grains amount)
{
    const board *b = c->b;
    int from = moment_at(b, node, point)->events ? point : busy_before(b, node, point);
    if (amount > 0)
        take_off(c, (edit){EDIT_STOCK, commodity_index, node, from, busy_after(b, node, point), 0}, amount, 0);
}

static void unload_share(cargo *c, const run *r, double share)
{
    for (int k = 0; k < c->b->p->data->commodity_count; k++)
        if (r->cargo[k])
            cargo_unload(c, r, k, share >= 1 ? r->cargo[k] : (grains)ceil(share * (double)r->cargo[k]));
}

void cargo_change_trips(cargo *c, leg on, int change)
{
    board *b = c->b;
    const run *r = change < 0 ? run_at(b, on) : NULL;
    if (r) {
        const double *room = b->p->lanes[on.lane].room;
        int trips = r->trips + change;
        double share = trips == 0;
        for (int j = 0; trips > 0 && j < b->p->dimension_count; j++)
            if (r->left[j] < -change * room[j])
                share = fmax(share, 1 - trips * room[j] / (r->trips * room[j] - r->left[j]));
        if (share > 0)
            unload_share(c, r, share);
        while (trips > 1 && b->p->has_items && loads_trips_needed(&b->packing, leg_departure(b->p, on)) > trips)
            unload_share(c, r, 0.02);
    }
    board_edit(b, (edit){EDIT_TRIPS, 0, on.lane, on.leaves, 0, change});
}

void cargo_want(cargo *c, int demand_index)
{
    board *b = c->b;
    const demand *d = &b->p->data->demands[demand_index];
    const account *a = &b->accounts[demand_index];
    for (int t = b->p->needs[demand_index].last; a->late > 0; t = busy_before(b, d->node, t)) {
        edit back = {EDIT_HANDOVER, demand_index, d->node, t, 0, -1};
        if ((back.change = -board_room(b, back))) {
            unbalance(c, (imbalance){d->commodity, d->node, t, 0, -back.change});
            board_edit(b, back);
        }
    }
    unbalance(c, (imbalance){d->commodity, DEMAND, demand_index, 0, a->delivered - a->most});
}

static grains held_by(const board *b, edit step, int commodity_index)
{
    return step.kind == EDIT_CARGO ? run_at(b, (leg){step.at, step.from})->cargo[commodity_index]
                                   : stock_at(b, commodity_index, step.at)[step.from];
}

/* The same as on the step before, so that its surplus and lack cancel. Else by weight. -1 if there is none. */
static int choose_evicted(cargo *c, edit step, int before)
{
    if (before >= 0 && held_by(c->b, step, before) > 0)
        return before;
    int chosen = -1;
    double total = 0;
    for (int k = 0; k < c->b->p->data->commodity_count; k++) {
        double weight = k == step.of ? 0 : (double)held_by(c->b, step, k) * c->b->kinds[k].use[OF_WEIGHT];
        total += weight;
        chosen = weight > 0 && rng_unit(c->random) * total < weight ? k : chosen;
    }
    return chosen;
}

/* Makes room for `wanted` on a step, as far as one commodity's going can. */
static void evict(cargo *c, edit step, int evicted, grains wanted)
{
    const board *b = c->b;
    const double *own = b->kinds[step.of].use, *other = b->kinds[evicted].use;
    const run *r = step.kind == EDIT_CARGO ? run_at(b, (leg){step.at, step.from}) : NULL;
    double needed = 0;
    for (int j = 0; r && j < b->p->dimension_count; j++)
        needed = other[j] > 0 ? fmax(needed, ((double)wanted * own[j] - r->left[j]) / other[j]) : needed;
    if (needed <= 0)
        needed = (double)(wanted - board_room(b, step)) * own[OF_WEIGHT] / other[OF_WEIGHT];
    grains amount = (grains)fmin(ceil(needed), (double)held_by(b, step, evicted));
    step.of = evicted;
    if (amount > 0)
        take_off(c, step, amount, c->finder.lack.evictions + 1);
}

/* How much a step can take before its cost changes. */
static grains room_at_cost(const cargo *c, edit step)
{
    const board *b = c->b;
    grains room = board_room(b, step);
    if (step.kind > EDIT_STOCK || step.change < 0 || !tally_taps(&b->features, passage_of(b, step).channel))
        return room;
    double under = tally_probe(&b->features, passage_of(b, step), (double)b->kinds[step.of].crumb).room;
    return under < (double)room ? (grains)under : room;
}

/* A path can pass one limit several times, which its steps' rooms do not show. */
static grains send(cargo *c, int source, grains amount)
{
    board *b = c->b;
    const label *labels = c->finder.labels;
    board_mark before = board_mark_now(b);
    int broken = b->limits.over.count;
    for (int passes = 1; passes <= MOST_PASSES && amount / passes > 0; passes++) {
        for (int i = source; i >= 0; i = labels[i].parent) {
            edit step = labels[i].step;
            if ((step.change *= amount / passes))
                board_edit(b, step);
        }
        if (b->limits.over.count <= broken)
            return amount / passes;
        board_undo(b, &before);
    }
    return 0;
}

/* A demand gives way to another only step by step, as their shortfalls' rates change. */
static grains most_from(const cargo *c, const label *source, grains wanted)
{
    if (source->point >= 0)
        return least_of(wanted, c->imbalances[source->point].surplus);
    const label *giver = &c->finder.labels[source->parent];
    if (source->step.change)
        return least_of(wanted, board_room(c->b, source->step));
    const account *a = &c->b->accounts[giver->point];
    double step = c->finder.lack.node == DEMAND ? c->b->p->needs[giver->point].step : 0;
    grains most = least_of(wanted, board_room(c->b, giver->step));
    most = a->delivered > a->least ? least_of(most, a->delivered - a->least) : most;
    return step > 0 ? least_of(most, (grains)ceil(step / c->finder.kind->use[OF_WEIGHT])) : most;
}

/* Returns whether the search's paths still hold: only the source has run out. */
static bool augment(cargo *c, int lack, int source)
{
    const label *labels = c->finder.labels;
    grains offered = most_from(c, &labels[source], -c->imbalances[lack].surplus), amount = offered;
    bool evicts = false;
    for (int i = source; i >= 0 && amount > 0; i = labels[i].parent) {
        evicts |= labels[i].evicts;
        if (labels[i].step.change && !labels[i].evicts)
            amount = least_of(amount, room_at_cost(c, labels[i].step));
    }
    c->evictions_left -= evicts;
    for (int i = source, evicted = -1; evicts && i >= 0 && amount > 0; i = labels[i].parent) {
        if (!labels[i].evicts)
            continue;
        if (board_room(c->b, labels[i].step) < amount && (evicted = choose_evicted(c, labels[i].step, evicted)) >= 0)
            evict(c, labels[i].step, evicted, amount);
        amount = least_of(amount, board_room(c->b, labels[i].step));
    }
    amount = send(c, source, amount);
    c->imbalances[lack].surplus += amount;
    if (labels[source].point >= 0)
        c->imbalances[labels[source].point].surplus -= amount;
    return !evicts && (amount == offered || amount == 0);
}

/* The heaviest, so that a hopeless move fails early; demands come last. -1 if there is none. */
static int next_lack(const cargo *c)
{
    int next = -1;
    double heaviest = -1;
    for (int i = 0; i < c->imbalance_count; i++) {
        const imbalance *lack = &c->imbalances[i];
        double weight = lack->node == DEMAND ? 0 : -(double)lack->surplus * c->b->kinds[lack->commodity].use[OF_WEIGHT];
        if (lack->surplus < 0 && weight > heaviest) {
            heaviest = weight;
            next = i;
        }
    }
    return next;
}

/* Most lacks are met by a surplus at their own node, which needs no search. */
static void meet_at_node(cargo *c, imbalance *lack)
{
    board *b = c->b;
    imbalance *nearest = NULL;
    for (imbalance *i = c->imbalances; i < c->imbalances + c->imbalance_count; i++)
        if (i->surplus > 0 && i->node == lack->node && i->commodity == lack->commodity &&
            (!nearest || abs(i->point - lack->point) < abs(nearest->point - lack->point)))
            nearest = i;
    for (const handover *h = moment_at(b, lack->node, lack->point)->handed; nearest && h; h = h->next)
        nearest = b->accounts[h->demand].late ? NULL : nearest;
    if (!nearest)
        return;
    bool waits = nearest->point < lack->point;
    edit e = {EDIT_STOCK,
              lack->commodity,
              lack->node,
              waits ? nearest->point : lack->point,
              waits ? lack->point : nearest->point,
              waits ? 1 : -1};
    grains amount = least_of(least_of(nearest->surplus, -lack->surplus), room_at_cost(c, e));
    if ((e.change *= amount))
        board_edit(b, e);
    nearest->surplus -= amount;
    lack->surplus += amount;
}

static bool meet(cargo *c, int lack, double ceiling)
{
    bool is_demand = c->imbalances[lack].node == DEMAND;
    if (!is_demand)
        meet_at_node(c, &c->imbalances[lack]);
    imbalance was = c->imbalances[lack];
    if (was.surplus == 0)
        return true;
    double worth = is_demand ? board_lack_rate(c->b, was.point, 0) * (1 - 1e-4) : INFINITY;
    residual_begin(&c->finder, was, c->evictions_left > 0 && was.evictions < DEEPEST_EVICTION, c->imbalances,
                   c->imbalance_count);
    for (bool holds = true; holds && c->imbalances[lack].surplus < 0;) {
        double weight = -(double)c->imbalances[lack].surplus * c->finder.kind->use[OF_WEIGHT];
        double affordable = fmax(0, ceiling - cargo_value(c)) / weight + FREE * c->finder.nudge;
        int source = residual_next(&c->finder, is_demand ? worth : affordable);
        if (source < 0) {
            c->imbalances[lack].surplus *= !is_demand;
            return is_demand || c->imbalances[lack].surplus != was.surplus;
        }
        const label *found = &c->finder.labels[source];
        if (is_demand && c->finder.labels[found->parent].node == DEMAND && found->cost > worth * (1 - c->least_gain))
            continue;
        int edits = c->b->edit_count, evictions = c->evictions_left;
        holds = augment(c, lack, source);
        holds |=
            edits == c->b->edit_count && evictions == c->evictions_left && c->imbalances[lack].surplus == was.surplus;
    }
    return true;
}

bool cargo_settle(cargo *c, double ceiling)
{
    for (int lack; (lack = next_lack(c)) >= 0;)
        if (!meet(c, lack, ceiling))
            return false;
    for (imbalance *i = c->imbalances; i < c->imbalances + c->imbalance_count; i++)
        while (i->surplus > 0)
            i->surplus -= cargo_send_back(c, i->commodity, i->node, i->point, i->surplus);
    cargo_forget(c);
    return true;
}

static void trace(cargo *c, edit step)
{
    if (c->step_count == c->step_room)
        RESERVE(c->steps, c->step_room, c->step_count + 1);
    c->steps[c->step_count++] = step;
}

static int drawn_supply(const board *b, int commodity_index, int node, int point)
{
    int row = commodity_index * b->nodes + node;
    for (int i = b->first_supply[row]; moment_at(b, node, point)->has_supply && i < b->first_supply[row + 1]; i++)
        if (b->drawn[b->supplies[i]] > 0 && supply_ready(b->p, b->supplies[i]) == point)
            return b->supplies[i];
    return -1;
}

grains cargo_send_back(cargo *c, int commodity_index, int node, int point, grains most)
{
    board *b = c->b;
    c->step_count = 0;
    for (int until = point, supply_index = -1; supply_index < 0; b->steps++) {
        const run *r = moment_at(b, node, point)->in;
        while (r && !r->cargo[commodity_index])
            r = r->next_in;
        supply_index = r ? -1 : drawn_supply(b, commodity_index, node, point);
        if (!r && supply_index < 0) {
            point = busy_before(b, node, point);
            most = least_of(most, stock_at(b, commodity_index, node)[point]);
            continue;
        }
        if (point < until)
            trace(c, (edit){EDIT_STOCK, commodity_index, node, point, until, 0});
        trace(c, r ? edit_aboard(r, commodity_index, 0) : (edit){EDIT_DRAW, supply_index, node, point, 0, 0});
        most = least_of(most, r ? r->cargo[commodity_index] : b->drawn[supply_index]);
        node = r ? r->tail : node;
        until = point = r ? r->leaves : point;
    }
    for (edit *step = c->steps; step < c->steps + c->step_count; step++) {
        step->change = -most;
        board_edit(b, *step);
    }
    return most;
}
