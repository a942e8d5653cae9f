/* The search for safer plans, as a job for a crew. */
#ifndef LOGISTICS_SAFER_H
#define LOGISTICS_SAFER_H

#include "logistics/search/level.h"
#include "logistics/solve/crew.h"

/* Levels the pool's best plan for `aim`, and hands in the best plan that it meets for
 * every goal of the campaign. */
void search_safer(const campaign *c, worker *w, goal aim, heat range, meter *limit);
/* Anneals on cost alone, from the pool's best plan for `aim`. */
void search_cheaper(const campaign *c, worker *w, goal aim, heat range, meter *limit);
/* The most that is worth spending on a goal. With a Theta that is a guess, which varies with `random`. */
double spending_cap(const campaign *c, goal aim, rng *random);

#endif
