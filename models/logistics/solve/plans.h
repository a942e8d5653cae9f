/* Logistics plans in the common pool (derisk/pool.h). Each has passed the replay, packs, delivers what the nominal
 * does, and keeps its guard.
 */
#ifndef LOGISTICS_PLANS_H
#define LOGISTICS_PLANS_H

#include "derisk/pool.h"
#include "logistics/problem/reduction.h"

typedef struct {
    routing route;
    routing_cost price;
    cost_risk at;               /* its cost is money + lateness: what a budget counts */
    double losses[GUARD_KINDS]; /* its largest of each guarded kind, by the replay; 0 for the others */
    char found_by[24];
} pooled;

typedef struct {
    const problem *p;
    const measure *risk;
    const reduction *reduced; /* with a guard only */
    guard guarded;            /* only its kinds and window count here */
    solution_pool found;      /* of `pooled` */
    int refused;              /* by the replay: each is a fault in a solver */
    int unpackable;           /* offers that no packing was found for. That is no fault: Cbc and the LPs do not pack */
} plan_pool;

/* The pool must stay where it is. The caller releases it with pool_free(&pool->found). */
void plans_start(plan_pool *pool, const problem *p, const measure *risk);
/* Copies the routing if it is a plan worth keeping, and returns whether it was. */
bool plans_offer(plan_pool *pool, const routing *r, const char *found_by);
/* Makes the routing the only plan, if the replay accepts it. It must cost no more than the nominal plan. */
void plans_restart(plan_pool *pool, const routing *r);
const pooled *plans_nominal(const plan_pool *pool); /* the cheapest; NULL while there is none */
const pooled *plans_best(const plan_pool *pool, goal g);
/* Whether the replay accepts the routing, and it may stand in for the nominal plan. */
bool plans_admit(const plan_pool *pool, const routing *r);

#endif
