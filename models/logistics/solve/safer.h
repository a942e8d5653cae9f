/* The search for safer plans, as jobs for a crew. Each starts from the pool's best plan for its goal, and hands in
 * the best plan that it meets for every goal of the campaign. */
#ifndef LOGISTICS_SAFER_H
#define LOGISTICS_SAFER_H

#include "logistics/solve/crew.h"

/* Changes the trunk trips first, where the problem has them. */
void search_safer(const campaign *c, worker *w, goal aim, meter *limit);
/* Trims a plan that is just over the cap, as plans are once a cheaper nominal plan has lowered it. */
void fit_safer(const campaign *c, worker *w, goal aim, meter *limit);
/* Keeps close to the plan. */
void refine_safer(const campaign *c, worker *w, goal aim, meter *limit);
/* Anneals on cost alone, so that the nominal plan gains from what the de-risked side has found. */
void search_cheaper(const campaign *c, worker *w, goal aim, meter *limit);

#endif
