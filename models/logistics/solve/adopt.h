/* Brings a plan from outside the solvers into the pool. */
#ifndef LOGISTICS_ADOPT_H
#define LOGISTICS_ADOPT_H

#include "base/meter.h"
#include "logistics/solve/plans.h"

/* The replay must accept `rows`. It takes time only if their rounding leaves a demand that must be met a little short.
 */
void adopt_plan(plan_pool *pool, const plan *rows, meter *limit);

#endif
