/* The de-risked side's chores: what Cbc and Clp can find and prove. Each fits a crew's first worker. What they prove
 * goes to `proven`, since other workers are reading the campaign's floor. */
#ifndef LOGISTICS_PROOFS_H
#define LOGISTICS_PROOFS_H

#include "logistics/mip/mip.h"
#include "logistics/solve/crew.h"

typedef struct {
    campaign *c;
    bool whole; /* Cbc gets the whole model, and not parts of the best plan */
    mip_parts parts;
    risk_floor proven;
} prover;

/* Algorithm 1 again, with Cbc as its master. True if the goal is settled. */
bool re_solve(prover *s, goal aim, worker *w, meter *limit);
/* The paper's last step: the cuts alone stand for risk, and nothing is separated. */
void re_solve_once(prover *s, goal aim, worker *w, meter *limit);
/* Proves by the relaxation that no plan within the budgets gets far below the pool's best. */
void raise_floor(prover *s, meter *limit);

#endif
