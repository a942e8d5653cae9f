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

typedef enum { REPAIR_FAILED, REPAIR_FOUND, REPAIR_EXACT } repair_result;

/* Keeps what still runs of the previous plan, routes the rest and lowers the cost. Appends a plan for r->rest to `out`,
 * unless it fails. The caller replays it. */
repair_result repair(const replan *r, repair_settings how, meter *limit, plan *out);

#endif
