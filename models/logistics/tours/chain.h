/* The chain that holds a plan as tours. It keeps each vehicle's daily hours. */
#ifndef LOGISTICS_TOURS_CHAIN
#define LOGISTICS_TOURS_CHAIN

#include "logistics/search/chain.h"
#include "logistics/tours/crew.h"

chain *tour_chain_create(const problem *p, uint64_t seed);
/* Its next plan is the one that the crew works on. The first to join gives the start. */
void tour_chain_join(chain *base, crew *others);
void tour_chain_leave(chain *base);

static inline chain *chain_of_kind(const problem *p, bool of_tours, uint64_t seed)
{
    return (of_tours ? tour_chain_create : chain_create)(p, seed);
}

/* Whether it has few enough commodities for flows to pay, or hours that need tours. */
bool tours_suit(const dataset *data);
/* Whether so many demands share each commodity that flows do better than parcels. */
bool tours_lead(const dataset *data);
/* Whether the daily hours shape a plan like this one, so that only tours are likely to keep them. */
bool hours_bind(const problem *p, const routing *r);

#endif
