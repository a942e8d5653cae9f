/* What is on board each departure, and how many vehicles that needs. No vehicle takes a part of an item, so items can
 * need more vehicles than any load dimension does. Bulky items are packed by a heuristic, so no bound may rest on this.
 */
#ifndef LOGISTICS_LOADS_H
#define LOGISTICS_LOADS_H

#include <math.h>

#include "logistics/problem/problem.h"

#define LOAD_SLACK 5e-7 /* in any dimension: an overload that is only rounding, in a solver's answer too */

typedef struct {
    int commodity;
    double weight;
} item_lot;

/* The whole items on one departure, in the order of commodities. */
typedef struct {
    item_lot *lots;
    int count, room;
    bool leaves_gaps; /* see loads_prove_tight */
} item_list;

typedef struct {
    const problem *p;
    double *on_board[MOST_DIMENSIONS]; /* per departure */
    int *list_of;                      /* per departure; list 0 stays empty, for those that never had items */
    item_list *lists;
    int list_count, list_room;
} loads;

loads loads_create(const problem *p);
void loads_free(loads *all);
/* A negative weight unloads. */
void loads_add(loads *all, int commodity_index, int departure, double weight);
int loads_trips_needed(const loads *all, int departure);
/* The weight of a commodity that so many trips can still take. */
double loads_room(const loads *all, int departure, int trips, int commodity_index);

/* True if small items fill the trips so tightly that they cannot be packed. From then on the departure leaves a gap of
 * one item in each vehicle but the last, so this is true once at most. */
bool loads_prove_tight(loads *all, int departure, int trips);

double loads_of_items(const loads *all, int commodity_index, int departure);

/* The weight of the commodity that one vehicle on the lane takes. */
double vehicle_payload(const problem *p, const lane *l, int commodity_index);

/* Sums that return to nothing are set to it, so that rounding does not pile up. */
static inline void add_weight(double *sum, double change)
{
    *sum = *sum + change > 1e-3 * WEIGHT_EPSILON ? *sum + change : 0;
}

#endif
