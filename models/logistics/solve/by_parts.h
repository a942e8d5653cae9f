/* Cbc on models that are too large to solve whole. */
#ifndef LOGISTICS_BY_PARTS_H
#define LOGISTICS_BY_PARTS_H

#include "logistics/mip/mip.h"
#include "logistics/solve/scheduler.h"

/* Fix and optimise, from the pool's best plan. On the nominal side `aim` is ignored.
 * `owns_loop`: nobody else adds to the state's cuts and history, so it may use the first and add to the second. */
void improve_by_parts(worker *w, goal aim, mip_parts *parts, bool owns_loop, meter *limit);
/* A cheap plan by relax and fix, from a point of the plain relaxation. Returns a bound on cost. */
double round_by_parts(worker *w, const routing *plain, meter *limit);

#endif
