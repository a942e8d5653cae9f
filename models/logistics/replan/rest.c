#include "logistics/replan/rest.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/trips.h"
#include "logistics/replan/workdays.h"
#include "logistics/replay/ledger.h"
#include "logistics/replay/rules.h"

static bool counts_stock(const site *node)
{
    return isfinite(node->storage) || isfinite(node->max_value) || node->holding_cost > 0;
}

/* Leaves in the book what each account holds now, and what it gains later.
 * Cargo is stock only if it is used in the end, so where stock counts it keeps the time since which it has waited. */
static void carry_forward(ledger *book, const dataset *rest, bool is_cargo)
{
    ledger_keep_unspent(book);
    int kept = 0;
    for (int i = 0; i < book->count; i++) {
        ledger_entry e = book->entries[i], *last = &book->entries[kept > 0 ? kept - 1 : 0];
        if (e.period < rest->now && !(is_cargo && counts_stock(&rest->nodes[e.node])))
            e.period = rest->now;
        if (kept > 0 && last->node == e.node && last->thing == e.thing && last->period == e.period)
            last->change += e.change;
        else if (e.change > REPLAY_SLACK / 100)
            book->entries[kept++] = e;
    }
    book->count = kept;
}

static void place_vehicles(dataset *rest, const replay *past)
{
    const dataset *whole = past->data;
    ledger book = ledger_of_fleets(past);
    carry_forward(&book, rest, false);
    rest->vehicles = COPY(whole->vehicles, whole->vehicle_count);
    for (int v = 0; v < whole->vehicle_count; v++) {
        vehicle_type *type = &rest->vehicles[v];
        int room = 0;
        type->available = NULL;
        type->available_count = 0;
        for (int i = 0; i < book.count; i++) {
            const ledger_entry *e = &book.entries[i];
            if (e->thing == v && e->period <= whole->periods)
                *APPEND(type->available, type->available_count, room) =
                    (availability){e->at, e->node, (int)e->change, e->period, .until = whole->periods + 1};
        }
        for (int i = 0; i < whole->vehicles[v].available_count; i++) {
            availability loan = whole->vehicles[v].available[i];
            loan.return_only = true;
            loan.outage = 0;
            if (!fleet_row_is_over(whole, &loan) && loan.until <= whole->periods)
                *APPEND(type->available, type->available_count, room) = loan;
        }
    }
    free(book.entries);
}

static void place_cargo(dataset *rest, const replay *past, const plan *history)
{
    const dataset *whole = past->data;
    ledger book = ledger_of_cargo(past, history);
    carry_forward(&book, rest, true);
    rest->commodities = COPY(whole->commodities, whole->commodity_count);
    rest->supplies = NEW(supply, book.count + whole->commodity_count);
    int *count = NEW(int, whole->commodity_count);
    for (int i = 0; i < book.count; i++)
        count[book.entries[i].thing]++;
    rest->supply_count = 0;
    for (int c = 0; c < whole->commodity_count; c++) {
        commodity *goods = &rest->commodities[c];
        rest->supplies[rest->supply_count] = whole->supplies[goods->first_supply];
        rest->supplies[rest->supply_count].weight = 0; /* every commodity has a supply, if only this one */
        goods->first_supply = rest->supply_count;
        goods->supply_count = count[c] ? count[c] : 1;
        rest->supply_count += goods->supply_count;
    }
    for (int i = book.count - 1; i >= 0; i--) {
        const ledger_entry *e = &book.entries[i];
        const commodity *goods = &rest->commodities[e->thing];
        double weight = goods->item_weight > 0 ? goods->item_weight * round(e->change / goods->item_weight) : e->change;
        rest->supplies[goods->first_supply + --count[e->thing]] = (supply){e->at, e->thing, e->node, e->period, weight};
    }
    free(count);
    free(book.entries);
}

static void lower_demands(dataset *rest, const replay *past)
{
    rest->demands = COPY(past->data->demands, rest->demand_count);
    for (int i = 0; i < rest->demand_count; i++) {
        demand *need = &rest->demands[i];
        double got = past->delivered[i], least = need->min_share * need->weight;
        double item = rest->commodities[need->commodity].item_weight;
        need->weight = exceeds(need->weight, got) ? need->weight - got : 0;
        if (item > 0)
            need->weight = item * round(need->weight / item);
        need->min_share = need->weight > 0 && exceeds(least, got) ? fmin(1, (least - got) / need->weight) : 0;
    }
}

static void book_handled(dataset *rest, site *node, int point, double weight)
{
    if (point < rest->now || point > rest->periods || isinf(node->handling))
        return;
    if (!node->booked)
        node->booked = NEW(double, rest->periods + 1);
    node->booked[point] = fmin(node->handling, node->booked[point] + weight);
}

static void book_handling(dataset *rest, const replay *past)
{
    rest->nodes = COPY(past->data->nodes, rest->node_count);
    for (const replay_departure *d = past->departures; d < past->departures + past->departure_count; d++) {
        book_handled(rest, &rest->nodes[d->from], d->on.period, d->weight);
        book_handled(rest, &rest->nodes[d->to], d->arrival, d->weight);
    }
}

/* Lowers the pins on a departure by trips that are made already. Returns whether any still asks for more. */
static bool lower_pins(dataset *rest, plan_departure on, int made)
{
    bool is_open = false;
    int count = 0;
    trip_rule *rules = trip_rules_of(rest, on, &count);
    for (int i = 0; i < count; i++) {
        rules[i].least = rules[i].least > made ? rules[i].least - made : 0;
        is_open |= rules[i].least > 0;
    }
    return is_open;
}

/* A frozen departure stays as it is, so no vehicle joins it unless a pin says so. */
static void close_frozen_departures(dataset *rest, const replay *past)
{
    int count = rest->rule_count, room = count;
    rest->rules = room ? COPY(rest->rules, room) : NULL;
    const replay_departure *end = past->departures + past->departure_count;
    for (const replay_departure *d = past->departures; d < end; d++)
        lower_pins(rest, d->on, d->on.period < rest->now ? 0 : d->count);
    for (const replay_departure *d = past->departures; d < end; d++)
        for (int v = 0; d->on.period >= rest->now && v < rest->vehicle_count; v++) {
            plan_departure on = {d->on.period, d->on.link, v, .reverse = d->on.reverse};
            if (rest->links[on.link].allows[v] && !lower_pins(rest, on, 0))
                *APPEND(rest->rules, count, room) =
                    (trip_rule){NOWHERE, on.link, v, on.period, on.reverse, .least = 0, .most = 0};
        }
    rest->rule_count = count;
    trip_rules_sort(rest);
}

static void book_stock(double **booked, const dataset *rest, const replay_stock *held, double per_weight, double most)
{
    if (isinf(most))
        return;
    if (!*booked)
        *booked = NEW(double, rest->periods + 1);
    for (int t = held->from; t < held->until; t++)
        (*booked)[t] = fmin(most, (*booked)[t] + per_weight * held->weight);
}

static void book_storage(dataset *rest, const replay *past)
{
    for (site *node = rest->nodes; node < rest->nodes + rest->node_count; node++) {
        node->stocked = node->spill ? NEW(double, rest->periods + 1) : NULL;
        for (int t = 0; node->spill && t <= rest->periods; t++)
            node->stocked[t] = -node->spill[t];
        node->spill = NULL;
    }
    for (int i = 0; i < past->stock_count; i++) {
        const replay_stock *held = &past->stocks[i];
        site *node = &rest->nodes[held->node];
        double value = rest->commodities[held->commodity].value_per_weight;
        book_stock(&node->stocked, rest, held, 1, node->storage);
        if (value > 0)
            book_stock(&node->stocked_value, rest, held, value / rest->top_value, node->max_value / rest->top_value);
    }
}

static void book_contracts(dataset *rest, const replay *past)
{
    for (int v = 0; v < rest->vehicle_count; v++) {
        vehicle_type *type = &rest->vehicles[v];
        type->max_hours = fmax(0, type->max_hours - past->usage[v].hours);
        type->away = COPY(past->usage[v].away, rest->periods + 1);
        type->under_way = COPY(past->usage[v].under_way, rest->periods + 1);
        for (int t = 0; t <= rest->periods; t++)
            type->under_way[t] = fmin(type->under_way[t], type->max_at_once);
    }
}

dataset rest_create(const replay *past, const plan *history)
{
    dataset rest = *past->data;
    rest.now = rest.frozen;
    rest.frozen = 0;
    place_vehicles(&rest, past);
    place_cargo(&rest, past, history);
    lower_demands(&rest, past);
    book_handling(&rest, past);
    book_storage(&rest, past);
    book_contracts(&rest, past);
    book_days(&rest, past, history);
    close_frozen_departures(&rest, past);
    rest.former = NULL;
    rest.outage_count = 0;
    return rest;
}

void rest_free(dataset *rest)
{
    for (int i = 0; i < rest->node_count; i++) {
        free(rest->nodes[i].booked);
        free(rest->nodes[i].stocked);
        free(rest->nodes[i].stocked_value);
    }
    for (int v = 0; v < rest->vehicle_count; v++) {
        free(rest->vehicles[v].available);
        free(rest->vehicles[v].under_way);
        free(rest->vehicles[v].away);
        free(rest->vehicles[v].past);
    }
    free(rest->nodes);
    free(rest->vehicles);
    free(rest->commodities);
    free(rest->supplies);
    free(rest->demands);
    free(rest->rules);
}
