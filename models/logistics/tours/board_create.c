/* Setting up a board. */
#include <stdlib.h>

#include "logistics/tours/board.h"

#define GRAIN 1e-7           /* of divisible cargo: a tenth of what plan files hold */
#define MISSING_IN_TRIPS 1e3 /* a typical demand that must arrive is worth so many of the dearest */
enum { CRUMB_GRAINS = 6, MOST_ALIKE = 2000 };

static grains in_grains(const board *b, int commodity_index, double weight)
{
    return (grains)fmin((double)AMPLE / 1024, fmax(0, weight) / b->kinds[commodity_index].use[OF_WEIGHT] + 0.01);
}

static void measure_cargo(board *b)
{
    const problem *p = b->p;
    b->kinds = NEW(cargo_kind, p->data->commodity_count);
    for (int k = 0; k < p->data->commodity_count; k++) {
        double item = p->data->commodities[k].item_weight;
        for (int j = 0; j <= OF_RISK; j++)
            b->kinds[k].use[j] = p->uses[k].of[j] * (item > 0 ? item : GRAIN);
        b->kinds[k].crumb = item > 0 ? 1 : CRUMB_GRAINS;
        for (int j = 0; j < p->dimension_count; j++) {
            double use =
                b->kinds[k].use[j] > 0 ? (1 - 1e-6) * (double)b->kinds[k].crumb * b->kinds[k].use[j] : -INFINITY;
            b->least_room[j] = k ? fmin(b->least_room[j], use) : use;
        }
    }
}

static void price_stopgaps(board *b)
{
    const problem *p = b->p;
    double typical = 0;
    b->strain_count = 2 * p->data->link_count * b->days;
    b->strain = memory_filled(b->strain_count, 1);
    b->round_trip = NEW(double, p->lane_count);
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        b->round_trip[i] = (p->data->vehicles[l->vehicle].hired ? 1 : 2) * lane_cost_with_days(p, l);
        typical += log1p(b->round_trip[i]) / p->lane_count;
    }
    for (int i = 0; i < p->lane_count; i++) /* a free trip takes a vehicle all the same */
        b->round_trip[i] += 0.05 * exp(typical);
}

static int by_place_and_time(const void *left, const void *right, void *context)
{
    const supply *supplies = context, *a = supplies + *(const int *)left, *b = supplies + *(const int *)right;
    if (a->commodity != b->commodity)
        return a->commodity - b->commodity;
    return a->node != b->node ? a->node - b->node : a->ready != b->ready ? a->ready - b->ready : (int)(a - b);
}

static void list_supplies(board *b)
{
    const dataset *data = b->p->data;
    int rows = data->commodity_count * b->nodes;
    b->supplies = NEW(int, data->supply_count);
    b->first_supply = NEW(int, rows + 1);
    b->undrawn = NEW(grains, data->supply_count);
    b->drawn = NEW(grains, data->supply_count);
    b->undrawn_at = NEW(grains, rows);
    for (int i = 0; i < data->supply_count; i++) {
        const supply *s = &data->supplies[i];
        b->supplies[i] = i;
        b->first_supply[s->commodity * b->nodes + s->node + 1]++;
        if (s->ready >= b->points)
            continue;
        b->undrawn[i] = in_grains(b, s->commodity, b->p->stock[i]);
        b->undrawn_at[s->commodity * b->nodes + s->node] += b->undrawn[i];
        moment_at(b, s->node, supply_ready(b->p, i))->has_supply = true;
        board_count_event(b, s->node, supply_ready(b->p, i), 1);
    }
    for (int row = 0; row < rows; row++)
        b->first_supply[row + 1] += b->first_supply[row];
    qsort_r(b->supplies, (size_t)data->supply_count, sizeof *b->supplies, by_place_and_time, data->supplies);
}

static int by_place_and_due(const void *left, const void *right, void *context)
{
    const demand *demands = context, *a = demands + *(const int *)left, *b = demands + *(const int *)right;
    if (a->commodity != b->commodity)
        return a->commodity - b->commodity;
    return a->node != b->node ? a->node - b->node : a->due != b->due ? a->due - b->due : (int)(a - b);
}

static void list_demands(board *b)
{
    const dataset *data = b->p->data;
    int rows = data->commodity_count * b->nodes;
    b->demands = NEW(int, data->demand_count);
    b->first_demand = NEW(int, rows + 1);
    for (int i = 0; i < data->demand_count; i++) {
        b->demands[i] = i;
        b->first_demand[data->demands[i].commodity * b->nodes + data->demands[i].node + 1]++;
    }
    for (int row = 0; row < rows; row++)
        b->first_demand[row + 1] += b->first_demand[row];
    qsort_r(b->demands, (size_t)data->demand_count, sizeof *b->demands, by_place_and_due, data->demands);
}

static double price_of_missing(const problem *p)
{
    double dearest = 1, logarithms = 0, count = 0, rate = 0;
    for (const lane *l = p->lanes; l < p->lanes + p->lane_count; l++)
        dearest = fmax(dearest, l->trip_cost + p->data->vehicles[l->vehicle].cost_per_day);
    for (const need *wanted = p->needs; wanted < p->needs + p->data->demand_count; wanted++) {
        rate = fmax(rate, 2 * wanted->shortfall_rate + (wanted->late_rate + wanted->ahead_rate) * p->points);
        logarithms += wanted->least > 0 ? log(wanted->least) : 0;
        count += wanted->least > 0;
    }
    return count > 0 ? fmax(rate, MISSING_IN_TRIPS * dearest / exp(logarithms / count)) : rate;
}

static void open_accounts(board *b)
{
    const problem *p = b->p;
    b->accounts = NEW(account, p->data->demand_count);
    b->unmet = index_set_create(p->data->demand_count);
    b->missing_rate = price_of_missing(p);
    for (int i = 0; i < p->data->demand_count; i++) {
        const demand *d = &p->data->demands[i];
        const need *wanted = &p->needs[i];
        account *a = &b->accounts[i];
        *a = (account){in_grains(b, d->commodity, wanted->least), in_grains(b, d->commodity, wanted->most), 0, 0, NULL};
        b->totals.missing += a->least >= b->kinds[d->commodity].crumb;
        index_set_include(&b->unmet, i, is_short(b, i));
        if (wanted->first <= wanted->last)
            board_count_event(b, d->node, wanted->first, 1);
    }
    board_reprice(b);
}

/* A vehicle that no loan calls back goes where one of its type is due. Returns how many are still owed. */
static int choose_who_returns(board *b, const fleet_event *due, int count, bool from_anywhere)
{
    for (tour *t = b->tours; count > 0 && t < b->tours + b->tour_count; t++)
        if (t->home < 0 && t->unit.vehicle == due->vehicle && t->unit.period <= due->period &&
            (from_anywhere || t->unit.node == due->node)) {
            t->home = due->node;
            t->until = due->period;
            count--;
        }
    return count;
}

static void start_tours(board *b)
{
    const problem *p = b->p;
    fleet_unit *units = fleet_units(p, MOST_ALIKE, &b->tour_count);
    int *owed = NEW(int, p->fleet_event_count);
    for (int i = 0; i < p->fleet_event_count; i++)
        owed[i] = -p->fleet_events[i].count;
    b->tours = NEW(tour, b->tour_count);
    for (int i = 0; i < b->tour_count; i++) {
        const fleet_event *due = units[i].due >= 0 ? &p->fleet_events[units[i].due] : NULL;
        b->tours[i] = (tour){units[i], due ? due->node : -1, due ? due->period : b->points - 1, NEW(leg, 1), 0, 1};
        b->tours[i].unit.period = units[i].period > p->data->now ? units[i].period : p->data->now;
        if (due)
            owed[units[i].due] = 0;
    }
    for (int pass = 0; pass < 2; pass++) /* first those that stand there, as they may be stranded */
        for (int point = 0; point < b->points; point++)
            for (int i = 0; i < p->fleet_event_count; i++)
                if (p->fleet_events[i].period == point)
                    owed[i] = choose_who_returns(b, &p->fleet_events[i], owed[i], pass);
    FREE_ALL(units, owed);
}

board *board_create(const problem *p, bool tracks_risk, precedent *old)
{
    board *b = NEW(board, 1);
    int rows = p->data->commodity_count * p->nodes;
    *b = (board){
        .p = p, .nodes = p->nodes, .points = p->points, .days = day_count(p), .words = p->points / 64 + 1, .old = old};
    b->moments = NEW(moment, b->nodes * b->points);
    b->busy = NEW(uint64_t, b->nodes * b->words);
    b->no_stock = NEW(grains, b->points);
    b->stock = NEW(grains *, rows);
    for (int row = 0; row < rows; row++)
        b->stock[row] = b->no_stock;
    b->lines = services_create(p);
    measure_cargo(b);
    price_stopgaps(b);
    list_supplies(b);
    list_demands(b);
    open_accounts(b);
    start_tours(b);
    for (int i = 0; p->data->rule_count && i < p->departure_count; i++)
        b->totals.unpinned += p->least_trips[i];
    if (p->has_items)
        b->packing = loads_create(p);
    b->limits = tally_create(&p->limits);
    if (tracks_risk)
        b->features = tally_create(&p->features);
    b->bill = day_bill_create(p);
    if (old)
        precedent_unload(old);
    return b;
}

static void free_handovers(handover *first)
{
    for (handover *next; first; first = next) {
        next = first->next;
        free(first);
    }
}

static void free_runs(run_list *list)
{
    for (int i = 0; i < list->made; i++)
        free(list->items[i]);
    free((void *)list->items);
}

void board_free(board *b)
{
    if (!b)
        return;
    for (int i = 0; i < b->p->data->demand_count; i++)
        free_handovers(b->accounts[i].handed);
    free_handovers(b->spare_handovers);
    for (int row = 0; row < b->p->data->commodity_count * b->nodes; row++)
        free(b->stock[row] == b->no_stock ? NULL : b->stock[row]);
    services_free(&b->lines);
    free_runs(&b->runs);
    free_runs(&b->stopgaps);
    for (int i = 0; i < b->tour_count; i++)
        free(b->tours[i].legs);
    if (b->p->has_items)
        loads_free(&b->packing);
    tally_free(&b->limits);
    tally_free(&b->features);
    day_bill_free(&b->bill);
    index_set_free(&b->unmet);
    FREE_ALL(b->kinds, b->tours, b->moments, b->busy, (void *)b->stock, b->no_stock, b->undrawn, b->undrawn_at,
             b->drawn, b->supplies, b->first_supply, b->demands, b->first_demand, b->accounts, b->strain, b->round_trip,
             b->journal, b);
}
