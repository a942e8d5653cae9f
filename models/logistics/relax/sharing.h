/* A lower bound on cost from sharing out each trip's cost among the demands that might use it. It is strongest where
 * loads are small and vehicles hired, which is where the LP is weakest. One thread uses it at a time. */
#ifndef LOGISTICS_SHARING_H
#define LOGISTICS_SHARING_H

#include "base/meter.h"
#include "logistics/problem/problem.h"

typedef struct sharing sharing;

/* `p` must outlive it. */
sharing *sharing_create(const problem *p);
void sharing_free(sharing *s); /* NULL is fine */
/* Stops with the meter, and the next call goes on from there. Returns true once it has converged, or will plainly not
 * beat the bound that is `known`; and at once if the problem is too large for it. */
bool sharing_run(sharing *s, double known, meter *limit);
/* No plan costs less. It starts at 0. */
double sharing_bound(const sharing *s);

#endif
