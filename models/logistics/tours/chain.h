/* The chain that holds a plan as tours. It keeps each vehicle's daily hours. */
#ifndef LOGISTICS_TOURS_CHAIN
#define LOGISTICS_TOURS_CHAIN

#include "logistics/search/chain.h"
#include "logistics/tours/crew.h"

chain *tour_chain_create(const problem *p, uint64_t seed);
/* Its next plan, which must start from nothing, is the one that the crew works on. */
void tour_chain_join(chain *base, crew *others, int seat);

/* Whether the daily hours shape a plan like this one, so that only tours are likely to keep them. */
bool hours_bind(const problem *p, const routing *r);

#endif
