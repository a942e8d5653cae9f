/* Where the methods offer their plans. An offer is replayed at most once, and only if it might be kept. Every plan in
 * the pool has passed the replay, packs, keeps the daily hours, delivers what the nominal plan does, and keeps its
 * guard. */
#ifndef LOGISTICS_JUDGE_POOL
#define LOGISTICS_JUDGE_POOL

#include "derisk/pool.h"
#include "logistics/job/effort.h"
#include "logistics/judge/score.h"
#include "logistics/problem/reduction.h"

typedef struct {
    routing route;
    routing_cost price; /* this and `at` steer the methods, and are in their terms: for what is left to plan */
    cost_risk at;       /* its cost is money + lateness: what a budget counts */
    score score;        /* this decides */
    char found_by[FINDER_BYTES];
} pooled;

/* Plans that are worth having for more than their cost and risk. */
typedef enum {
    PROPOSAL_REFINED, /* as safe as the best, with lower next exposures or earlier deliveries */
    PROPOSAL_CALM,    /* near the best, and nearer to the previous plan */
    PROPOSALS
} proposal;

typedef struct {
    const job *job;
    const reduction *reduced;
    const problem *p;
    effort *done;
    solution_pool found;         /* of `pooled`: the nominal plan, and the front of cost and risk */
    pooled *proposed[PROPOSALS]; /* each may be NULL */
    pooled **struck;             /* where risk is harm: those whose score has it. They alone are published. */
    int struck_count, struck_room;
    int unpackable; /* offers that no packing was found for. That is no fault: Cbc and the LPs do not pack */
    int overworked; /* likewise, those whose trips could not be shared out within the daily hours */
} plan_pool;

/* The pool must stay where it is. */
void plans_start(plan_pool *pool, const job *j, const reduction *reduced, const problem *p, effort *done);
void plans_free(plan_pool *pool);

/* Each copies the routing if the judge accepts it and it is worth keeping, and returns whether it was. */
bool plans_offer(plan_pool *pool, const routing *r, const char *found_by);
/* An offer that also replaces the last proposal of its kind, if it stands in for the nominal plan. */
bool plans_propose(plan_pool *pool, proposal kind, const routing *r, const char *found_by);
/* Makes the routing the only plan. It must cost no more than the nominal plan. */
bool plans_restart(plan_pool *pool, const routing *r);

/* An offer that also returns a copy of the plan, whatever its cost and risk, unless it breaks a rule. */
pooled *plans_admit(plan_pool *pool, const routing *r, const char *found_by);
void plans_keep_struck(plan_pool *pool, pooled *p); /* takes it over */
pooled *pooled_copy(const pooled *p);
void pooled_free(pooled *p); /* NULL is fine */

const pooled *plans_nominal(const plan_pool *pool); /* the cheapest; NULL while there is none */
const pooled *plans_best(const plan_pool *pool, goal g);
/* Of all that may be published: the cheapest, and the picks of safest_of and best_value_of. */
const pooled *plans_cheapest(const plan_pool *pool);
const pooled *plans_safest(const plan_pool *pool, double budget, double theta);
const pooled *plans_best_value(const plan_pool *pool, double budget);
/* Its rows for the whole dataset, history included. The caller frees. */
plan plans_rows(const plan_pool *pool, const routing *r);

#endif
