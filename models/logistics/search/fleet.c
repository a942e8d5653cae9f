#include "logistics/search/fleet.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/search/quad.h"

#define SAVING_EPSILON 1e-7 /* money: less is rounding */
enum { MOST_EXCHANGES = 200 };

fleet *fleet_create(const problem *p)
{
    fleet *f = NEW(fleet, 1);
    *f = (fleet){.p = p,
                 .hops = hops_create(p),
                 .rates = day_rates_create(p),
                 .hired = hired_days_create(p),
                 .tables = NEW(gap_table, p->data->vehicle_count),
                 .changes = NEW(long, p->data->vehicle_count),
                 .price = NEW(float, p->departure_count + QUAD),
                 .price_floor = NEW(float, p->departure_count + QUAD),
                 .price_gap = NEW(int, p->departure_count + QUAD),
                 .price_seen = NEW(int, p->lane_count),
                 .price_age = NEW(long, p->lane_count)};
    for (int v = 0; v < p->data->vehicle_count; v++)
        f->tables[v].nodes = p->nodes;
    for (int i = 0; i < p->departure_count; i++) {
        f->price_floor[i] = p->most_trips[i] ? 0 : INFINITY;
        f->price[i] = f->price_floor[i] + (float)departure_lane(p, i)->trip_cost;
    }
    fleet_reset(f);
    return f;
}

void fleet_free(fleet *f)
{
    for (int v = 0; v < f->p->data->vehicle_count; v++)
        gaps_free(&f->tables[v]);
    hops_free(f->hops);
    day_rates_free(&f->rates);
    hired_days_free(f->hired);
    FREE_ALL(f->tables, f->changes, f->journal, f->price, f->price_floor, f->price_gap, f->price_seen, f->price_age, f);
}

static void forget_prices(fleet *f, int vehicle)
{
    f->changes[vehicle]++;
    for (int i = 0; i < f->p->lane_count; i++)
        f->price_seen[i] = f->p->lanes[i].vehicle == vehicle ? 0 : f->price_seen[i];
}

void fleet_clear(fleet *f)
{
    hops_forget(f->hops);
    for (int v = 0; v < f->p->data->vehicle_count; v++) {
        gaps_clear(&f->tables[v]);
        forget_prices(f, v);
    }
    f->journal_count = f->exchanged = 0;
    f->empty_cost = f->saved_cost = 0;
    hired_days_clear(f->hired);
    f->day_cost = f->saved_day_cost = f->rates.idle_cost;
    f->stranded = false;
}

static void recount(fleet *f, gap_change edit)
{
    gaps_recount(&f->tables[edit.vehicle], edit.slot, edit.change);
    const gap *g = &f->tables[edit.vehicle].slots[edit.slot];
    f->empty_cost += edit.change * (g->cost + g->credit);
    f->day_cost -= edit.change * g->credit;
    f->changes[edit.vehicle]++;
}

static void change_gap(fleet *f, int vehicle, int slot, int change)
{
    gap_change edit = {vehicle, slot, change};
    *APPEND(f->journal, f->journal_count, f->journal_room) = edit;
    recount(f, edit);
}

static double cost_to(const hop_set *ahead, stop to)
{
    return to.node == ANYWHERE ? 0 : hop_cost(&ahead[to.node], to.period);
}

/* A gap that this move has just closed is reopened as itself, so the prices that rest on it stay good. */
void fleet_add_gap(fleet *f, int vehicle, stop from, stop to, int count)
{
    gap_table *table = &f->tables[vehicle];
    int slot = gaps_with_stops(table, &from, &to) ? table->found[0] : 0;
    if (!slot) {
        const hop_set *ahead = hops_from(f->hops, vehicle, from.node, from.period);
        gap added = {from,
                     to,
                     .vehicle = vehicle,
                     .cost = cost_to(ahead, to),
                     .ahead = ahead,
                     .behind = hops_to(f->hops, vehicle, to.node, to.period)};
        if (has_day_rate(f, vehicle)) {
            gap_plan best = fleet_plan_between(f, &added, &added);
            added.cost = best.cost;
            added.credit = best.credit;
        }
        slot = gaps_add(table, added);
    }
    change_gap(f, vehicle, slot, count);
    f->steps += 20 + f->p->nodes + table->used / 4;
}

stop fleet_event_stop(const fleet *f, int vehicle, int node, int period)
{
    return (stop){node, period, has_day_rate(f, vehicle)};
}

/* Hands back vehicles that have no other duty yet: those that get there most cheaply, and of them the last to join. */
static void arrange_return(fleet *f, const fleet_event *due, int *unbound)
{
    const fleet_event *events = f->p->fleet_events;
    stop end = fleet_event_stop(f, due->vehicle, due->node, due->period);
    for (int left = -due->count; left > 0 && !f->stranded;) {
        int best = -1;
        double least = INFINITY;
        for (int i = 0; i < f->p->fleet_event_count; i++) {
            if (unbound[i] <= 0 || events[i].vehicle != due->vehicle)
                continue;
            double cost = cost_to(hops_from(f->hops, due->vehicle, events[i].node, events[i].period), end);
            if (cost < least || (best >= 0 && cost == least && events[i].period > events[best].period)) {
                least = cost;
                best = i;
            }
        }
        f->stranded = best < 0;
        if (f->stranded)
            return;
        int count = left < unbound[best] ? left : unbound[best];
        fleet_add_gap(f, due->vehicle, fleet_event_stop(f, due->vehicle, events[best].node, events[best].period), end,
                      count);
        unbound[best] -= count;
        left -= count;
    }
}

void fleet_reset(fleet *f)
{
    const problem *p = f->p;
    int *unbound = NEW(int, p->fleet_event_count);
    fleet_clear(f);
    for (int i = 0; i < p->fleet_event_count; i++)
        unbound[i] = p->fleet_events[i].count;
    for (int t = 0; t < p->points; t++)
        for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++)
            if (e->count < 0 && e->period == t)
                arrange_return(f, e, unbound);
    for (int i = 0; i < p->fleet_event_count; i++) {
        const fleet_event *e = &p->fleet_events[i];
        if (unbound[i] > 0)
            fleet_add_gap(f, e->vehicle, fleet_event_stop(f, e->vehicle, e->node, e->period),
                          (stop){ANYWHERE, p->points - 1, false}, unbound[i]);
    }
    free(unbound);
    fleet_commit(f);
}

double fleet_split_cost(fleet *f, const gap *g, int departure)
{
    const lane *l = departure_lane(f->p, departure);
    int leaves = departure_period(f->p, departure), arrives = leaves + l->periods;
    /* The start of the gap after the trip, and the end of that before it. */
    gap around = {{l->head, arrives, false},
                  {l->tail, leaves, false},
                  .vehicle = l->vehicle,
                  .ahead = hops_from(f->hops, l->vehicle, l->head, arrives),
                  .behind = hops_to(f->hops, l->vehicle, l->tail, leaves)};
    f->steps += 8;
    return fleet_plan_between(f, g, &around).cost + fleet_plan_between(f, &around, g).cost - g->cost;
}

void fleet_book_hired(fleet *f, int departure, int change)
{
    int vehicle = departure_lane(f->p, departure)->vehicle;
    if (!is_hired_by_day(&f->p->data->vehicles[vehicle]))
        return;
    f->day_cost += hired_days_book(f->hired, departure, change);
    f->changes[vehicle]++;
}

bool fleet_add_trip(fleet *f, int departure)
{
    const lane *l = departure_lane(f->p, departure);
    if (f->p->data->vehicles[l->vehicle].hired)
        return !has_day_rate(f, l->vehicle) || isfinite(hired_days_price(f->hired, departure, &f->steps));
    stop leaves = {l->tail, departure_period(f->p, departure), false},
         arrives = {l->head, leaves.period + l->periods, false};
    gap_table *table = &f->tables[l->vehicle];
    int best = 0, best_length = NEVER, count = gaps_reaching(table, leaves, arrives);
    double least = INFINITY;
    for (int i = 0; i < count; i++) {
        const gap *g = &table->slots[table->found[i]];
        double added = has_day_rate(f, l->vehicle)
                           ? fleet_split_cost(f, g, departure)
                           : cost_to(g->ahead, leaves) + hop_cost(&g->behind[l->head], -arrives.period) - g->cost;
        int length = g->to.period - g->from.period; /* among equals, keep the long gaps for later */
        if (added < least - SAVING_EPSILON || (added <= least + SAVING_EPSILON && length < best_length)) {
            best = table->found[i];
            best_length = length;
            least = added;
        }
    }
    f->steps += 4 * count + table->used / 4;
    if (!best)
        return false;
    gap split = table->slots[best];
    change_gap(f, l->vehicle, best, -1);
    fleet_add_gap(f, l->vehicle, split.from, leaves, 1);
    fleet_add_gap(f, l->vehicle, arrives, split.to, 1);
    return true;
}

static int dearest_with_stop(gap_table *table, const stop *from, const stop *to)
{
    int best = 0, count = gaps_with_stops(table, from, to);
    for (int i = 0; i < count; i++) {
        const gap *g = &table->slots[table->found[i]];
        if (g->count && (!best || g->cost > table->slots[best].cost))
            best = table->found[i];
    }
    return best;
}

void fleet_drop_trip(fleet *f, int departure)
{
    const lane *l = departure_lane(f->p, departure);
    gap_table *table = &f->tables[l->vehicle];
    stop leaves = {l->tail, departure_period(f->p, departure), false},
         arrives = {l->head, leaves.period + l->periods, false};
    int before = dearest_with_stop(table, NULL, &leaves), after = dearest_with_stop(table, &arrives, NULL);
    change_gap(f, l->vehicle, before, -1);
    change_gap(f, l->vehicle, after, -1);
    fleet_add_gap(f, l->vehicle, table->slots[before].from, table->slots[after].to, 1);
    f->steps += table->used / 2;
}

/* The gap with which g best swaps its end, or 0. At equal cost, one gap nested in the other beats two that
 * overlap, because a long gap can take more trips. */
static int best_partner(fleet *f, const gap *g)
{
    gap_table *table = &f->tables[g->vehicle];
    int best = 0, count = gaps_reaching(table, g->to, g->from);
    double most = SAVING_EPSILON;
    for (int i = 0; i < count; i++) {
        const gap *h = &table->slots[table->found[i]];
        bool nests = (g->from.period - h->from.period) * (g->to.period - h->to.period) > 0;
        double saving = g->cost + h->cost + (nests ? 2 * SAVING_EPSILON : 0);
        if (has_day_rate(f, g->vehicle))
            saving -= fleet_plan_between(f, g, h).cost + fleet_plan_between(f, h, g).cost;
        else if (saving > most && (saving -= cost_to(g->ahead, h->to)) > most)
            saving -= cost_to(h->ahead, g->to);
        if (saving > most) {
            most = saving;
            best = table->found[i];
        }
    }
    f->steps += 4 * count + table->used / 4;
    return best;
}

void fleet_exchange(fleet *f)
{
    for (int left = MOST_EXCHANGES + f->journal_count; f->exchanged < f->journal_count && left > 0; f->exchanged++) {
        gap_change changed = f->journal[f->exchanged];
        gap g = f->tables[changed.vehicle].slots[changed.slot];
        int partner = changed.change > 0 && g.count ? best_partner(f, &g) : 0;
        if (!partner)
            continue;
        gap h = f->tables[g.vehicle].slots[partner];
        int count = g.count < h.count ? g.count : h.count;
        change_gap(f, g.vehicle, changed.slot, -count);
        change_gap(f, g.vehicle, partner, -count);
        fleet_add_gap(f, g.vehicle, g.from, h.to, count);
        fleet_add_gap(f, g.vehicle, h.from, g.to, count);
        left--;
    }
}

void fleet_commit(fleet *f)
{
    for (int i = 0; i < f->journal_count; i++) {
        gap_table *table = &f->tables[f->journal[i].vehicle];
        gaps_release(table, f->journal[i].slot);
        if (table->stamp > LAST_STAMP - LAST_STAMP / 8) {
            gaps_restamp(table);
            forget_prices(f, f->journal[i].vehicle);
        }
    }
    f->journal_count = f->exchanged = 0;
    f->saved_cost = f->empty_cost;
    f->saved_day_cost = f->day_cost;
}

void fleet_undo(fleet *f)
{
    for (int i = f->journal_count - 1; i >= 0; i--)
        recount(f, (gap_change){f->journal[i].vehicle, f->journal[i].slot, -f->journal[i].change});
    f->empty_cost = f->saved_cost;
    f->day_cost = f->saved_day_cost;
    fleet_commit(f);
}

static bool has_legs(const gap *g, int base)
{
    if (g->credit > 0 && g->from.node != base)
        return true;
    return g->to.node != ANYWHERE && g->to.node != g->from.node;
}

int fleet_list_moves(const fleet *f, gap **gaps, int *room)
{
    int count = 0;
    for (int v = 0; v < f->p->data->vehicle_count; v++)
        for (int slot = 1; slot < f->tables[v].used; slot++) {
            gap g = f->tables[v].slots[slot];
            if (!g.count || !has_legs(&g, f->p->data->vehicles[v].base))
                continue;
            if (g.credit > 0) {
                gap_plan best = fleet_plan_between(f, &g, &g);
                g.rest = (interval){best.home.time, -best.onwards.time};
            }
            *APPEND(*gaps, count, *room) = g;
        }
    return count;
}
