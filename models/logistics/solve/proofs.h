/* What Cbc can find and prove on the de-risked side. Only one worker may be in Cbc's calls at a time, as they
 * add to the state's cuts and history. */
#ifndef LOGISTICS_PROOFS_H
#define LOGISTICS_PROOFS_H

#include "logistics/mip/mip.h"
#include "logistics/solve/scheduler.h"

/* Algorithm 1 again, with Cbc as its master on the whole model. True if the goal is settled. */
bool re_solve(worker *w, goal aim, meter *limit);
/* The paper's last step: the cuts alone stand for risk, and nothing is separated. */
void re_solve_once(worker *w, goal aim, meter *limit);

#endif
