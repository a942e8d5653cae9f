/* The weight of each commodity of whole items on each departure. No vehicle takes a part of an item, so items can
 * need more vehicles than their weight and volume do. */
#ifndef LOGISTICS_ITEMS_H
#define LOGISTICS_ITEMS_H

#include <math.h>

#include "logistics/problem/problem.h"

/* Starts as {0}. */
typedef struct {
    double **weights; /* per commodity: NULL, or per departure */
    int *kinds;       /* the commodities that have them */
    int kind_count;
} item_loads;

/* Ignores a commodity that is divisible, or whose items may share vehicles. */
void items_add(item_loads *loads, const problem *p, int commodity_index, int departure, double weight);
int items_trips_needed(const item_loads *loads, const problem *p, int departure);
void items_free(item_loads *loads); /* leaves it empty and usable */

static inline double items_weight(const item_loads *loads, int commodity_index, int departure)
{
    return loads->weights && loads->weights[commodity_index] ? loads->weights[commodity_index][departure] : 0;
}

/* The weight of the commodity that one vehicle on the lane takes. */
static inline double vehicle_payload(const lane *l, const commodity *c)
{
    double by_volume = c->volume_per_weight > 0 ? l->volume / c->volume_per_weight : l->capacity;
    double most = by_volume < l->capacity ? by_volume : l->capacity, piece = commodity_piece(c);
    return piece > 0 ? piece * floor((most + WEIGHT_EPSILON) / piece) : most;
}

#endif
