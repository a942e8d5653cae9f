/* The plans found so far, for the nominal and the de-risked side alike. Each has passed the replay. */
#ifndef LOGISTICS_POOL_H
#define LOGISTICS_POOL_H

#include "derisk/loop.h"
#include "logistics/problem/routing.h"

typedef struct {
    routing route;
    routing_cost price;
    cost_risk at; /* its cost is money + lateness: what a budget counts */
} pooled;

/* Starts as {.p = …, .risk = …}. plans[0] is the cheapest. All others deliver what it does, and none of them is
 * matched in both cost and risk by another. */
typedef struct {
    const problem *p;
    const measure *risk;
    pooled *plans;
    int count, room;
    int refused; /* by the replay: each is a fault in a solver */
} plan_pool;

/* Copies the routing if it is a plan worth keeping, and returns whether it was. */
bool pool_offer(plan_pool *pool, const routing *r);
/* Makes the routing the only plan, if the replay accepts it. It must cost no more than the cheapest. */
void pool_restart(plan_pool *pool, const routing *r);
/* The best plan for a goal whose cap is at least the cheapest plan's cost. The pool must not be empty. */
const pooled *pool_best(const plan_pool *pool, goal g);
/* Whether the replay accepts the routing, and it delivers at least what the cheapest plan does. */
bool pool_admits(const plan_pool *pool, const routing *r);
void pool_free(plan_pool *pool); /* leaves it empty and usable */

#endif
