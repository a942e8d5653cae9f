/* The search for safer plans. Each call starts from the pool's best plan for its goal, and hands in the best plan
 * that it meets for every goal of the run. */
#ifndef LOGISTICS_SAFER_H
#define LOGISTICS_SAFER_H

#include "logistics/solve/scheduler.h"

#define SAFE_SIDE_PATIENCE 0.33 /* most of the fall in risk comes in the first seconds */

/* A goal by number: an option's place in --frontier, or what was asked. */
enum { MAIN_GOAL = -1 };

goal state_goal_at(const solver_state *c, int which);

typedef enum {
    FROM_BEST,       /* anneals it */
    FROM_BEST_COOL,  /* keeps close to it */
    FROM_TRUNK,      /* changes its trunk trips first, where there is time */
    FROM_RELAXATION, /* rounds the cut loop's point */
} safer_start;

void search_safer(worker *w, int which, safer_start from, meter *limit);

#endif
