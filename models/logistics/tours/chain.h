/* The chain that holds a plan as tours. It keeps each vehicle's daily hours. */
#ifndef LOGISTICS_TOURS_CHAIN
#define LOGISTICS_TOURS_CHAIN

#include "logistics/search/chain.h"

chain *tour_chain_create(const problem *p, uint64_t seed);

/* Whether the daily hours shape a plan like this one, so that only tours are likely to keep them. */
bool hours_bind(const problem *p, const routing *r);

#endif
