/* The solving stages of a logistics run. */
#ifndef LOGISTICS_STAGES_H
#define LOGISTICS_STAGES_H

#include "logistics/solve/scheduler.h"

/* Looks for the cheapest plan, and bounds its cost. False if no plan can exist; the pool may be empty all the same. */
bool find_nominal(solver_state *c, meter *limit);
/* Algorithm 1 on the relaxation, and bounds on risk. */
void find_cuts(solver_state *c, meter *limit);
/* How the cut loop and the searches stand, for their schedules. */
standing safe_side_stands(const solver_state *c);
/* The integer re-solve and the search for safer plans. */
void find_derisked(solver_state *c, meter *limit);
/* In place of both, where risk is harm. */
void find_protection(solver_state *c, meter *limit);

/* Leaves the judge's first decision in the stage's folder. */
bool hand_to_judge(solver_state *c);

#endif
