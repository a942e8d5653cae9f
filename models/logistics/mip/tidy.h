/* Changes to a routing that are never worse in any respect. Private to this folder. */
#ifndef LOGISTICS_MIP_TIDY_H
#define LOGISTICS_MIP_TIDY_H

#include "logistics/problem/routing.h"

/* Leaves only the hired trips that the parcels or the pins need. */
void drop_spare_trips(const problem *p, routing *r);
/* Delivers each parcel as soon as it is there and wanted. */
void deliver_at_once(const problem *p, routing *r);

#endif
