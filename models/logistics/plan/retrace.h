/* From a plan's rows back to the parcels that the solvers hold. */
#ifndef LOGISTICS_EXPLAIN_RETRACE_H
#define LOGISTICS_EXPLAIN_RETRACE_H

#include "logistics/problem/reduction.h"
#include "logistics/replay/replay.h"

/* Its trips, and the cargo that it delivers. The caller frees it. */
routing routing_of_replay(const problem *p, const replay *played);
/* The same for a problem of the reduced dataset, from rows for the whole one, which may break rules.
 * `is_plan` is NULL, or is told whether they keep them. */
routing routing_of_rows(const reduction *reduced, const problem *p, const plan *rows, bool *is_plan);

#endif
