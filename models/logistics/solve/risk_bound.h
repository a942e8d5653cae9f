/* The bound on risk, as a turn of the scheduler. */
#ifndef LOGISTICS_RISK_BOUND_H
#define LOGISTICS_RISK_BOUND_H

#include "logistics/relax/risk_prover.h"
#include "logistics/relax/timeless.h"
#include "logistics/solve/scheduler.h"

/* Raises the state's floor. `*prover` starts as NULL, and keeps what the next turn needs; the caller frees it.
 * Returns true if more time would prove no more. */
bool raise_floor(worker *w, risk_prover **prover, meter *limit);
/* The least risk that the floor leaves to a plan that is worth having. */
double proven_risk(const solver_state *c);

/* "No plan within the cap has less risk than this", and the LP that tests it. Starts as {0}. */
typedef struct {
    timeless *lp;
    double risk;
} timeless_claim;

/* The same as raise_floor, on the network without time. Some risk must be proven already. */
bool raise_floor_without_time(worker *w, timeless_claim *tested, meter *limit);

#endif
