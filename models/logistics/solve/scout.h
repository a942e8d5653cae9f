/* Plans from the top down. The trunk search proposes whole trunk trips at estimated prices for the feeders; the
 * relaxation judges them with the real fleets and corrects the prices; a dive then makes the feeders' trips whole. */
#ifndef LOGISTICS_SCOUT_H
#define LOGISTICS_SCOUT_H

#include "derisk/loop.h"
#include "logistics/relax/relaxation.h"

typedef struct scout scout;

/* A point of the relaxation whose trunk trips are whole. */
typedef struct {
    routing point;
    cost_risk at; /* its cost is INFINITY until there is one */
} outline;

/* `risk` is NULL on the nominal side. */
scout *scout_create(const problem *p, const measure *risk, uint64_t seed);
void scout_free(scout *s); /* NULL is fine */

/* Starts from a copy of a solved relaxation, unless it has one of its own by now. */
void scout_warm_up(scout *s, const relaxation *solved);
/* Takes its bearings from a routing, and from the relaxation's prices of trips unless they are NULL.
 * `lp_length` is about what one solve takes on the meter. False if the problem has no trunk worth searching. Later
 * calls only repeat the answer. */
bool scout_survey(scout *s, const routing *known, const double *prices, double lp_length);
/* Looks for a cheaper outline, starting from `best`, which may be any routing if it has no cost yet. It aims to
 * end after `length`; the rest of the meter is for a judging that takes longer. */
void scout_cheaper(scout *s, outline *best, double length, meter *limit);
/* Looks for the outline of least risk from which a plan within `cap` can be made, starting from a plan.
 * Its cost is INFINITY if it is no safer than that plan. */
void scout_safer(scout *s, const routing *start, double cheapest, double cap, meter *limit, outline *best);
/* Replaces `out` by a routing near the outline, which may lack a cost and be any point, whose trips are whole, or
 * nearly so. */
void scout_complete(scout *s, const outline *shape, meter *limit, routing *out);
/* Keeps a plan's trips and moves its cargo as the goal likes best. False if that gave no plan. */
bool scout_reflow(scout *s, goal aim, routing *plan, meter *limit);

#endif
