/* The chain that holds a plan as parcels, and moves by ruin and recreate. */
#ifndef LOGISTICS_SEARCH_PARCEL_CHAIN
#define LOGISTICS_SEARCH_PARCEL_CHAIN

#include "logistics/search/chain.h"
#include "logistics/search/move.h"

typedef struct {
    chain base;
    move step;
    long charged;
} parcel_chain;

#endif
