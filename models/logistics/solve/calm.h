/* The first and the last step of a re-plan: mend the previous plan; and among the plans within --margin of the best,
 * find the one that changes least. */
#ifndef LOGISTICS_SOLVE_CALM_H
#define LOGISTICS_SOLVE_CALM_H

#include "logistics/solve/state.h"

#define CALM_SHARE 0.55 /* of a re-plan's resolve stage */

/* Gives the pool the previous plan, mended, before any search starts. */
void repair_first(solver_state *c, meter *limit);
/* Where a plan that is too large to solve exactly must be mended, lets the search stop at the risk that it had. */
void settle_for_previous_risk(solver_state *c);
/* Proposes the calmest plan that it finds, unless none changes less than the best. */
void find_calm(solver_state *c, meter *limit);

#endif
