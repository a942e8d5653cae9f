/* From a plan's rows back to the parcels that the solvers hold. */
#ifndef LOGISTICS_EXPLAIN_RETRACE_H
#define LOGISTICS_EXPLAIN_RETRACE_H

#include "logistics/problem/routing.h"
#include "logistics/replay/replay.h"

/* Its trips, and the cargo that it delivers. The caller frees it. */
routing routing_of_replay(const problem *p, const replay *played);

#endif
