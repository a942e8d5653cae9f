#include "logistics/problem/items.h"

#include <stdlib.h>

#include "base/memory.h"

void items_add(item_loads *loads, const problem *p, int commodity_index, int departure, double weight)
{
    if (commodity_piece(&p->data->commodities[commodity_index]) == 0)
        return;
    if (!loads->weights) {
        loads->weights = NEW(double *, p->data->commodity_count);
        loads->kinds = NEW(int, p->data->commodity_count);
    }
    if (!loads->weights[commodity_index]) {
        loads->weights[commodity_index] = NEW(double, p->departure_count);
        loads->kinds[loads->kind_count++] = commodity_index;
    }
    loads->weights[commodity_index][departure] += weight;
}

int items_trips_needed(const item_loads *loads, const problem *p, int departure)
{
    double needed = 0;
    for (int i = 0; i < loads->kind_count; i++) {
        const commodity *c = &p->data->commodities[loads->kinds[i]];
        double weight = loads->weights[loads->kinds[i]][departure] - c->item_weight / 2; /* clear of any rounding */
        if (weight > 0)
            needed = fmax(needed, ceil(weight / vehicle_payload(departure_lane(p, departure), c)));
    }
    return (int)fmin(needed, MANY_TRIPS);
}

void items_free(item_loads *loads)
{
    for (int i = 0; i < loads->kind_count; i++)
        free(loads->weights[loads->kinds[i]]);
    free((void *)loads->weights);
    free(loads->kinds);
    *loads = (item_loads){0};
}
