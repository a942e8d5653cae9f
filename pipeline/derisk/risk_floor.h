/* The lower bounds that a run has proven, for every model: the region of cost and risk that is out of reach. */
#ifndef DERISK_RISK_FLOOR_H
#define DERISK_RISK_FLOOR_H

#include "derisk/loop.h"

/* Proven:  cost + theta × risk >= value  for every solution whose risk is below `limit`. */
typedef struct {
    double theta, value, limit;
} risk_line;

/* Starts as {0} where no cost is negative. */
typedef struct {
    double least_cost; /* of any solution; -INFINITY if that is not known */
    risk_line *lines;
    int count, room;
} risk_floor;

void risk_floor_add(risk_floor *floor, risk_line line);
/* Adds a solver's bound on goal_value. One that is not finite says nothing. */
void risk_floor_note(risk_floor *floor, goal g, double bound);
void risk_floor_merge(risk_floor *floor, const risk_floor *more);
void risk_floor_free(risk_floor *floor); /* leaves it without lines, and usable */

/* No solution that costs at most `cost` has less risk. */
double risk_floor_at(const risk_floor *floor, double cost);
/* No solution has a smaller goal_value. */
double risk_floor_bound(const risk_floor *floor, goal g);
/* Whether, to a millionth, no solution is better for the goal than this one. */
bool risk_floor_proves(const risk_floor *floor, goal g, cost_risk point);

void risk_floor_stash(stash *s, risk_floor *floor);

#endif
