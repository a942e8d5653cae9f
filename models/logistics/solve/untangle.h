/* The solvers are indifferent among plans of equal cost and risk; those who load them are not. */
#ifndef LOGISTICS_UNTANGLE_H
#define LOGISTICS_UNTANGLE_H

#include "logistics/judge/score.h"

/* Lets cargo wait where it would have gone round in a loop, and lets the pieces of a request travel together. Trips and
 * history stay, and so does the score. The rows are tidy, and have no names yet. */
void plan_untangle(priced_plan *p, const job *j);

#endif
