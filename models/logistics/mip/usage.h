/* What a routing's parcels ask of sites and of trips. Private to this folder. */
#ifndef LOGISTICS_MIP_USAGE_H
#define LOGISTICS_MIP_USAGE_H

#include "logistics/problem/routing.h"

/* Each gives a weight per node × points + point. The caller frees. */
double *usage_of_storage(const problem *p, const routing *r);
double *usage_of_handling(const problem *p, const routing *r);

/* Leaves only the hired trips that the parcels or the pins need. */
void usage_drop_spare_trips(const problem *p, routing *r);
/* Delivers each parcel as soon as it is there and wanted, which is never worse in any respect. */
void usage_deliver_at_once(const problem *p, routing *r);

#endif
