/* Cbc and the LPs add up a departure's cargo, so its whole items may not fit its vehicles one by one. The pool
 * packs every offer, and mends or refuses one that fails; Cbc's optimum is no proof unless it packs. The searches pack
 * as they go, in problem/loads.h. */
#ifndef LOGISTICS_REPACK_H
#define LOGISTICS_REPACK_H

#include "logistics/problem/routing.h"

bool routing_packs(const problem *p, const routing *r);

typedef enum { REPACK_MORE_TRIPS, REPACK_LESS_CARGO } repack_way;

/* Gives each such departure more vehicles, or takes off the items that are missed least. Returns whether all then pack.
 * Whether the vehicles are there, and the demands are met, is for the caller to check. */
bool repack(const problem *p, routing *r, repack_way way);

#endif
