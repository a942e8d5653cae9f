/* The cheapest path over trips that run already, by Dibbelt and others' connection scan. It takes a small part of the
 * time of a full search, and most cargo needs no more. Waiting must be free. */
#ifndef LOGISTICS_RIDE_H
#define LOGISTICS_RIDE_H

#include "logistics/search/leg_costs.h"

typedef struct ride_finder ride_finder;

ride_finder *ride_finder_create(const draft *d, leg_costs *costs);
void ride_finder_free(ride_finder *finder);
/* Replaces `best` if some ride costs less, and returns its work. */
long ride_find(ride_finder *finder, const request *ask, rng *random, path *best);

#endif
