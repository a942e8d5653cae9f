/* One chain of simulated annealing over plans, by ruin and recreate. One thread uses it at a time. */
#ifndef LOGISTICS_CHAIN_H
#define LOGISTICS_CHAIN_H

#include "base/meter.h"
#include "logistics/search/move.h"

typedef struct {
    move step;
    long charged, counted;
    trip_counts scratch;
} chain;

chain *chain_create(const problem *p, uint64_t seed);
void chain_free(chain *c); /* NULL is fine */

/* Starts from a routing, whose trips may be fractional, or from nothing if it is NULL. What does not fit is left out,
 * and what is lacking is routed. An infinite threshold leaves risk aside. */
void chain_load(chain *c, const routing *start, double threshold, meter *limit);
/* Tries one move at the temperature, which is in money, and returns whether it was kept. */
bool chain_move(chain *c, double temperature, meter *limit);
long chain_count_moves(chain *c); /* since the last call */
/* Whether the state delivers all that must arrive, and runs every pinned trip. */
bool chain_has_plan(const chain *c);
/* What a loaded trip typically costs: the scale of temperatures. */
double chain_money_scale(const chain *c);

void chain_snapshot(const chain *c, snapshot *to);

#endif
