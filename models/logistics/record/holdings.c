#include "logistics/record/holdings.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

holdings holdings_create(const dataset *data)
{
    return (holdings){NEW(ledger, data->node_count), data->node_count};
}

holdings holdings_of_cargo(const dataset *data)
{
    holdings held = holdings_create(data);
    for (const supply *stock = data->supplies; stock < data->supplies + data->supply_count; stock++)
        holdings_give(&held, stock->node, stock->commodity, stock->ready, stock->weight);
    return held;
}

holdings holdings_of_vehicles(const dataset *data)
{
    holdings held = holdings_create(data);
    for (int v = 0; v < data->vehicle_count; v++)
        for (int i = 0; i < data->vehicles[v].available_count; i++) {
            const availability *a = &data->vehicles[v].available[i];
            holdings_give(&held, a->node, v, a->from, a->return_only ? 0 : a->count);
        }
    return held;
}

void holdings_free(holdings *held)
{
    for (int n = 0; n < held->node_count; n++)
        free(held->at[n].entries);
    free(held->at);
}

void holdings_give(holdings *held, int node, int thing, int period, double amount)
{
    ledger_add(&held->at[node], node, thing, period, amount, NOWHERE, NULL);
}

double holdings_take(holdings *held, int node, int thing, int period, double wanted)
{
    double got = 0;
    ledger *book = &held->at[node];
    for (int i = book->count - 1; i >= 0 && got < wanted; i--) {
        ledger_entry *e = &book->entries[i];
        if (e->thing != thing || e->period > period)
            continue;
        double part = fmin(e->change, wanted - got);
        got += part;
        e->change -= part;
        if (e->change <= 0)
            *e = book->entries[--book->count];
    }
    return got;
}
