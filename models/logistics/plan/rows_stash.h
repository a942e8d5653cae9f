/* A plan's rows between stages. Their origins are not kept. */
#ifndef LOGISTICS_PLAN_ROWS_STASH
#define LOGISTICS_PLAN_ROWS_STASH

#include "base/stash.h"
#include "logistics/input/plan.h"

void plan_stash(stash *s, plan *p);

#endif
