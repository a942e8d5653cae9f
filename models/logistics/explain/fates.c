#include "logistics/explain/fates.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* Cargo that has come to a node: from a supply, or by a load out of an earlier lot. */
typedef struct {
    int node, period;
    double weight;            /* that is still there */
    int supply, load, parent; /* the last two are -1 at the supply */
    int left_parent;          /* the point at which it did */
} lot;

typedef struct {
    lot *items;
    int count, room;
} lots;

/* Takes up to *wanted from the oldest lot at a node. Returns that lot, or -1 if there is none or nothing is wanted. */
static int take_oldest(lots *held, int node, int period, double *wanted, double *taken)
{
    int oldest = -1;
    for (int i = 0; i < held->count && *wanted >= WEIGHT_EPSILON; i++) {
        const lot *l = &held->items[i];
        if (l->node == node && l->period <= period && l->weight >= WEIGHT_EPSILON &&
            (oldest < 0 || l->period < held->items[oldest].period))
            oldest = i;
    }
    if (oldest >= 0) {
        *taken = fmin(held->items[oldest].weight, *wanted);
        *wanted -= *taken;
        held->items[oldest].weight -= *taken;
    }
    return oldest;
}

static void follow_load(lots *held, const replay_departure *d, int load, double weight)
{
    double part = 0;
    for (int from; (from = take_oldest(held, d->from, d->on.period, &weight, &part)) >= 0;) {
        lot arriving = {d->to, d->arrival, part, held->items[from].supply, load, from, d->on.period};
        *APPEND(held->items, held->count, held->room) = arriving;
    }
}

static void follow_delivery(fates *fate, lots *held, const demand *d, plan_delivery row)
{
    double part = 0;
    for (int i; (i = take_oldest(held, d->node, row.period, &row.weight, &part)) >= 0;) {
        fate->unused[held->items[i].supply] -= part;
        if (row.period <= d->due)
            continue;
        fate->sent_late[held->items[i].supply] += part;
        for (int until = row.period; i >= 0; i = held->items[i].parent) {
            const lot *l = &held->items[i];
            *APPEND(fate->late_stocks, fate->late_stock_count, fate->late_stock_room) =
                (replay_stock){l->node, d->commodity, l->period, until, part};
            if (l->load >= 0)
                fate->late_load[l->load] += part;
            until = l->left_parent;
        }
    }
}

fates fates_trace(const outlook *view)
{
    const dataset *data = view->data;
    const replay *played = view->played;
    const plan *rows = &view->rows;
    fates fate = {COPY(view->p->stock, data->supply_count), NEW(double, data->supply_count),
                  .late_load = NEW(double, played->load_count)};
    lots *held = NEW(lots, data->commodity_count);
    for (int i = 0; i < data->supply_count; i++) {
        const supply *from = &data->supplies[i];
        lots *own = &held[from->commodity];
        *APPEND(own->items, own->count, own->room) = (lot){from->node, from->ready, fate.unused[i], i, -1, -1, 0};
    }
    for (int t = 0, row = 0, trip = 0; t <= data->periods; t++) {
        for (; row < rows->delivery_count && rows->deliveries[row].period <= t; row++) {
            const demand *d = &data->demands[rows->deliveries[row].demand];
            follow_delivery(&fate, &held[d->commodity], d, rows->deliveries[row]);
        }
        for (; trip < played->departure_count && played->departures[trip].on.period <= t; trip++) {
            const replay_departure *d = &played->departures[trip];
            for (int i = d->first_load; i < d->first_load + d->load_count; i++)
                follow_load(&held[played->loads[i].commodity], d, i, played->loads[i].weight);
        }
    }
    for (int k = 0; k < data->commodity_count; k++)
        free(held[k].items);
    free(held);
    return fate;
}

void fates_free(fates *fate)
{
    free(fate->unused);
    free(fate->sent_late);
    free(fate->late_load);
    free(fate->late_stocks);
}
