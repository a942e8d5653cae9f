/* Mends a plan after a change, and leaves the rest of it much as it is. */
#ifndef LOGISTICS_REPAIR_H
#define LOGISTICS_REPAIR_H

#include "base/meter.h"
#include "logistics/replan/replan.h"

typedef struct {
    double effort; /* the most work that annealing may take */
    uint64_t seed;
    bool use_cbc;
} repair_settings;

/* Keeps what still runs of the previous plan, routes the rest and lowers the cost. Appends a plan for r->rest to `out`,
 * or returns false if it finds none. The caller replays it. */
bool repair(const replan *r, repair_settings how, meter *limit, plan *out);

#endif
