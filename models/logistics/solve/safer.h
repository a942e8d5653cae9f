/* The search for safer plans. Each call starts from the pool's best plan for its goal, and hands in the best plan
 * that it meets for every goal of the run. */
#ifndef LOGISTICS_SAFER_H
#define LOGISTICS_SAFER_H

#include "logistics/solve/scheduler.h"

/* A goal by number: an option's place in --frontier, or what was asked. */
#define SAFE_SIDE_PATIENCE 0.33 /* most of the fall in risk comes in the first seconds */

enum { MAIN_GOAL = -1 };

goal state_goal_at(const solver_state *c, int which);
/* The plan that a little trimming would make the best for the goal, or NULL. Such plans appear once a cheaper nominal
 * plan has lowered the caps. */
const pooled *plan_just_over(const solver_state *c, goal aim);

typedef enum {
    FROM_BEST,       /* anneals it */
    FROM_BEST_COOL,  /* keeps close to it */
    FROM_JUST_OVER,  /* trims plan_just_over */
    FROM_TRUNK,      /* changes its trunk trips first, where there is time */
    FROM_RELAXATION, /* rounds the cut loop's point */
} safer_start;

void search_safer(worker *w, int which, safer_start from, meter *limit);

#endif
