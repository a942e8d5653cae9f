/* Cbc on models that are too large to solve whole. On the nominal side `aim` is ignored. */
#ifndef LOGISTICS_BY_PARTS_H
#define LOGISTICS_BY_PARTS_H

#include "logistics/mip/mip.h"
#include "logistics/solve/scheduler.h"

/* Fix and optimise, from the pool's best plan. `owns_loop`: nobody else adds to the state's cuts and history, so it
 * may use the first and add to the second. */
void improve_by_parts(worker *w, goal aim, mip_parts *parts, bool owns_loop, meter *limit);
/* The plain relaxation's trips are slivers. This appends to `point` the one that the rounding rows lead to, whose trips
 * are nearly whole, within a share of the meter. Returns the bound on cost that they prove. */
double add_rounded_point(const problem *p, routing *point, meter *limit);
/* Relax and fix from a point of the relaxation, and then fix and optimise until that is a plan within the cap. */
void round_by_parts(worker *w, goal aim, const routing *point, meter *limit);

#endif
