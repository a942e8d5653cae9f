/* Simulated annealing over the trunk trips alone. Each change is judged by an LP that moves all cargo afresh, which
 * sees what ruin and recreate cannot: that a ship should leave a day later, with half its cargo swapped. */
#ifndef LOGISTICS_TRUNK_H
#define LOGISTICS_TRUNK_H

#include "logistics/search/anneal.h"
#include "logistics/trunk/feeders.h"

typedef struct {
    heat range; /* as multiples of what a trunk trip typically costs */
    uint64_t seed;
    /* With a finite limit on the risk of one departure, the search lowers the limit as far as it can for `extra` more
     * than the start costs, and leaves it there. `budget` is all that de-risking may cost. */
    double risk_limit, extra, budget;
    /* If this is finite the limit stays, and the search lowers what lies above it. This is the first price on that. */
    double excess_price;
} trunk_task;

/* Starts from the trunk trips of a routing, whole or not. Replaces them by the best found, empty ones included and
 * without cargo, and returns their coarse cost; INFINITY if the vehicles could not be arranged. */
double trunk_anneal(feeders *f, trunk_task *task, meter *limit, routing *trips);

#endif
