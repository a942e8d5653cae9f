/* Choosing among plans by cost and risk. */
#ifndef DERISK_FRONTIER_H
#define DERISK_FRONTIER_H

#include "derisk/loop.h"

/* Writes to kept[0..n) the places of the points that no other matches or beats in both cost and risk, cheapest first,
 * and returns how many there are. Of equal points the first stays. */
int frontier_filter(const cost_risk *points, int n, int *kept);
/* The place of the best point for the goal, by goal_prefers; -1 if every point breaks the cap. */
int frontier_best(const cost_risk *points, int n, goal g);

#endif
