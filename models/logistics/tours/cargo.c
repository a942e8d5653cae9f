#include "logistics/tours/cargo.h"

#include <stdlib.h>

#define FREE 50 /* nudges: a path that costs less costs nothing */
enum { MOST_PASSES = 4 };
enum { MOST_SEARCHES = 200 }; /* per imbalance: a path that crosses itself can send a few grains for ever */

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
static void take_off(cargo *c, edit e, grains amount)
{
    const lane *l = e.kind != EDIT_STOCK ? &c->b->p->lanes[e.at] : NULL;
    unbalance(c, (imbalance){e.of, l ? l->tail : e.at, e.from, amount});
    unbalance(c, (imbalance){e.of, l ? l->head : e.at, l ? e.from + l->periods : e.until, -amount});
    e.change = -amount;
    board_edit(c->b, e);
}

void cargo_unload(cargo *c, const run *r, int commodity_index, grains amount)
{
    if (amount > 0)
        take_off(c, edit_aboard(r, commodity_index, 0), amount);
}

grains cargo_follow(cargo *c, const edit *unloaded, leg onto)
{
    edit e = {EDIT_CARGO, unloaded->of, onto.lane, onto.leaves, 0, 1};
    if (!c->b->p->data->commodities[e.of].allows[c->b->p->lanes[onto.lane].vehicle])
        return 0;
    grains amount = least_of(-unloaded->change, board_room(c->b, e));
    if (amount > 0)
        take_off(c, e, -amount);
    return amount;
}

void cargo_bridge(cargo *c, const edit *unloaded)
{
    edit e = {EDIT_STOPGAP, unloaded->of, unloaded->at, unloaded->from, 0, 1};
    grains amount = least_of(-unloaded->change, board_room(c->b, e));
    if (amount > 0)
        take_off(c, e, -amount);
}

void cargo_unstock(cargo *c, int commodity_index, int node, int point, grains amount)
{
    const board *b = c->b;
    int from = moment_at(b, node, point)->events ? point : busy_before(b, node, point);
    if (amount > 0)
        take_off(c, (edit){EDIT_STOCK, commodity_index, node, from, busy_after(b, node, point), 0}, amount);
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
    while (a->late > 0) {
        unbalance(c, (imbalance){d->commodity, d->node, a->handed->point, a->handed->amount});
        board_edit(b, (edit){EDIT_HANDOVER, demand_index, d->node, a->handed->point, 0, -a->handed->amount});
    }
    unbalance(c, (imbalance){d->commodity, DEMAND, demand_index, a->delivered - a->most});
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
        take_off(c, step, amount);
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
static grains send(cargo *c, const cargo_path *path, grains amount)
{
    board *b = c->b;
    board_mark before = board_mark_now(b);
    int broken = b->limits.over.count;
    for (int passes = 1; passes <= MOST_PASSES && amount / passes > 0; passes++) {
        for (int i = 0; i < path->count; i++) {
            edit step = path->steps[i].step;
            step.change *= amount / passes;
            board_edit(b, step);
        }
        if (b->limits.over.count <= broken)
            return amount / passes;
        board_undo(b, &before);
    }
    return 0;
}

/* A demand gives way to another only step by step, as their shortfalls' rates change. */
static grains most_from(const cargo *c, const cargo_path *path, const imbalance *lack)
{
    if (path->surplus >= 0)
        return least_of(-lack->surplus, c->imbalances[path->surplus].surplus);
    grains most = least_of(-lack->surplus, board_room(c->b, path->steps[0].step));
    if (path->giver < 0)
        return most;
    const account *a = &c->b->accounts[path->giver];
    double step = lack->node == DEMAND ? c->b->p->needs[path->giver].step : 0;
    most = a->delivered > a->least ? least_of(most, a->delivered - a->least) : most;
    return step > 0 ? least_of(most, (grains)ceil(step / c->b->kinds[lack->commodity].use[OF_WEIGHT])) : most;
}

/* Returns whether the search's paths still hold: only the source has run out. */
static bool augment(cargo *c, int lack, const cargo_path *path)
{
    const path_step *end = path->steps + path->count;
    grains offered = most_from(c, path, &c->imbalances[lack]), amount = offered;
    bool evicts = false;
    for (const path_step *s = path->steps; s < end && amount > 0; s++) {
        evicts |= s->evicts;
        amount = s->evicts ? amount : least_of(amount, room_at_cost(c, s->step));
    }
    c->evictions_left -= evicts;
    int evicted = -1;
    for (const path_step *s = path->steps; evicts && s < end && amount > 0; s++) {
        if (s->evicts && board_room(c->b, s->step) < amount && (evicted = choose_evicted(c, s->step, evicted)) >= 0)
            evict(c, s->step, evicted, amount);
        amount = s->evicts ? least_of(amount, board_room(c->b, s->step)) : amount;
    }
    amount = send(c, path, amount);
    c->imbalances[lack].surplus += amount;
    if (path->surplus >= 0)
        c->imbalances[path->surplus].surplus -= amount;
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
    const int *row = b->first_demand + lack->commodity * b->nodes + lack->node;
    for (int i = row[0]; nearest && i < row[1]; i++) /* unless a late demand could get it sooner */
        nearest =
            b->accounts[b->demands[i]].late && b->accounts[b->demands[i]].handed->point == lack->point ? NULL : nearest;
    if (!nearest)
        return;
    edit e = stock_between(lack->commodity, lack->node, nearest->point, lack->point);
    grains amount = least_of(least_of(nearest->surplus, -lack->surplus), room_at_cost(c, e));
    if ((e.change *= amount))
        board_edit(b, e);
    nearest->surplus -= amount;
    lack->surplus += amount;
}

/* Sends what one search finds. It tries the room that is free before it evicts other cargo. Returns false if the lack
 * cannot be met under the ceiling. */
static bool meet(cargo *c, int lack, double ceiling)
{
    bool is_demand = c->imbalances[lack].node == DEMAND;
    if (!is_demand)
        meet_at_node(c, &c->imbalances[lack]);
    imbalance was = c->imbalances[lack];
    if (was.surplus == 0)
        return true;
    double nothing = FREE * c->finder.nudge, weight = -(double)was.surplus * c->b->kinds[was.commodity].use[OF_WEIGHT];
    double worth = is_demand ? board_lack_rate(c->b, was.point, 0) * (1 - 1e-4)
                             : fmax(0, ceiling - cargo_value(c)) / weight + nothing;
    inquiry ask = {was, c->imbalances, c->imbalance_count, worth, false};
    residual_begin(&c->finder, ask);
    while (c->imbalances[lack].surplus < 0) {
        bool may_yet_evict = !ask.may_evict && c->evictions_left > 0 && c->b->p->data->commodity_count > 1;
        const cargo_path *path = residual_next(&c->finder, may_yet_evict ? fmin(nothing, worth) : worth);
        if (path) {
            bool is_petty = is_demand && path->giver >= 0 && path->cost > worth * (1 - c->least_gain);
            if (!is_petty && !augment(c, lack, path))
                break;
        } else if (c->imbalances[lack].surplus != was.surplus) {
            break;
        } else if (may_yet_evict) {
            ask.may_evict = true;
            residual_begin(&c->finder, ask);
        } else {
            c->imbalances[lack].surplus *= !is_demand;
            return is_demand;
        }
    }
    return true;
}

bool cargo_settle(cargo *c, double ceiling)
{
    for (int lack, left = MOST_SEARCHES * c->imbalance_count; (lack = next_lack(c)) >= 0; left--)
        if (left == 0 || !meet(c, lack, ceiling))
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
