/* The solvers are indifferent among plans of equal cost and risk; those who load them are not. */
#ifndef LOGISTICS_UNTANGLE_H
#define LOGISTICS_UNTANGLE_H

#include "logistics/solve/job.h"

/* Lets cargo wait where it would have gone round in a loop, and lets the pieces of a request travel together. Trips and
 * history stay, and so do cost, risk and the guarded losses. It tidies the rows, and drops their legs and manifest. */
void plan_untangle(plan *rows, const job *j);

#endif
