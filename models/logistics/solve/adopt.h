/* Brings a plan from outside the solvers into the pool. */
#ifndef LOGISTICS_ADOPT_H
#define LOGISTICS_ADOPT_H

#include "base/meter.h"
#include "logistics/solve/state.h"

/* Passes over a plan that the replay rejects. It takes time only if rounding leaves a demand a little short. */
void adopt_plan(solver_state *c, const plan *rows, const char *found_by, meter *limit);

#endif
