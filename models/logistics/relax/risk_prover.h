/* Raises the lower bound on the risk of plans within a cap on cost. One thread uses it at a time. */
#ifndef LOGISTICS_RISK_PROVER_H
#define LOGISTICS_RISK_PROVER_H

#include "derisk/risk_floor.h"
#include "logistics/problem/problem.h"

typedef struct risk_prover risk_prover;

/* `p` and `m` must outlive it. It starts from what is `known`. */
risk_prover *risk_prover_create(const problem *p, const measure *m, const risk_floor *known);
void risk_prover_free(risk_prover *s); /* NULL is fine */
/* `risk` is that of the safest plan known within the cap. Stops with the meter, and the next call goes on from there;
 * it may bring another risk and cap. Returns true if more time would prove no more. */
bool risk_prover_run(risk_prover *s, double risk, double cap, meter *limit);
/* What it has proven so far, for any cap. */
const risk_floor *risk_prover_floor(const risk_prover *s);

#endif
