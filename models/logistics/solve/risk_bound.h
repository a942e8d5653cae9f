/* The bound on risk, as a turn of the scheduler. */
#ifndef LOGISTICS_RISK_BOUND_H
#define LOGISTICS_RISK_BOUND_H

#include "logistics/relax/risk_prover.h"
#include "logistics/solve/scheduler.h"

/* Raises the state's floor. `*prover` starts as NULL, and keeps what the next turn needs; the caller frees it.
 * Returns true if more time would prove no more. */
bool raise_floor(worker *w, risk_prover **prover, meter *limit);
/* The least risk that the floor leaves to a plan that is worth having. */
double proven_risk(const solver_state *c);

#endif
