/* The cheapest plan where all vehicles are hired by the trip: which shipments share which trips. */
#ifndef LOGISTICS_CONSOLIDATE_H
#define LOGISTICS_CONSOLIDATE_H

#include "base/meter.h"
#include "logistics/problem/routing.h"

/* Whether every trip has a price of its own, whatever other trips run. */
bool consolidation_applies(const problem *p);
/* Routes the cargo of `plan` afresh, from the same nodes to the same demands, until the meter runs out, and replaces
 * it. False if that gave no plan, and with time to spare if the cargo has too many paths for this search. */
bool consolidate(const problem *p, routing *plan, uint64_t seed, meter *limit);

#endif
