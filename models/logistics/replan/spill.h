/* Cargo that came otherwise than planned, or that a count has found, is there even if the store has no room for it. */
#ifndef LOGISTICS_REPLAN_SPILL
#define LOGISTICS_REPLAN_SPILL

#include "logistics/input/plan.h"

/* Lets each node of `data`, which owns them, hold such cargo until the sorted `previous` plan draws on it, and warns of
 * that. The supplies from `first_counted` on are the counts'. */
void spill_allow(dataset *data, int first_counted, const plan *previous, faults *log);
void spill_free(dataset *data);

#endif
