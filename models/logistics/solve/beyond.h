/* Beyond the peak: where the risk can fall no further and money is left, the next exposures are lowered. */
#ifndef LOGISTICS_BEYOND_H
#define LOGISTICS_BEYOND_H

#include "logistics/solve/state.h"

/* If the best plan for the budget leaves much of it unspent, and the user wants it used: proposes a plan within the
 * budget that is no riskier, and whose largest exposures sum to less. */
void lower_next_exposures(solver_state *c, meter *limit);
/* The refined plan while that is within the budget and as safe as the best; else the best. */
const pooled *plan_to_refine(const solver_state *c);

#endif
