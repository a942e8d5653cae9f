/* Simulated annealing for the cheapest plan. */
#ifndef LOGISTICS_ANNEAL_H
#define LOGISTICS_ANNEAL_H

#include "logistics/search/chain.h"

/* The first and the last temperature, as multiples of what a loaded trip typically costs. */
typedef struct {
    double hot, cold;
} heat;

#define COLD_FROM 0.7 /* of a cooling: from here on, cost is near where it will end */

/* Cools geometrically over what is left of a meter. */
typedef struct {
    heat range;
    double began, length, scale;
} cooling;

/* Call it once the chain is loaded. */
cooling cooling_begin(chain *c, heat range, const meter *limit);
double cooling_share(const cooling *plan, const meter *limit); /* from 0 to 1 */
double cooling_temperature(const cooling *plan, const meter *limit);

/* From `start`, or from nothing if it is NULL, until the meter runs out. Replaces `out`, which may be `start`, by the
 * cheapest plan seen and returns its cost; INFINITY if there was none. */
double anneal(chain *c, const routing *start, heat range, meter *limit, routing *out);

/* The same for the first plan that greedy routing gives. It routes no more once the meter has run out. */
double construct(chain *c, const routing *start, meter *limit, routing *out);

/* How many times hotter than usual it takes to move the routing's dearest trips. */
double trip_spread(const problem *p, const routing *r);

#endif
