#include "logistics/solve/plans.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/replay/replay.h"

#define SAME_WEIGHT 1e-5 /* a demand that gets this much less gets the same */

static bool replays(const problem *p, const routing *r)
{
    plan rows = {0};
    faults log = {0};
    routing_to_plan(p, p->data, r, &rows);
    replay *replayed = replay_plan(p->data, &rows, &log);
    bool accepted = !replayed->broken;
    replay_free(replayed);
    faults_free(&log);
    plan_free(&rows);
    return accepted;
}

static bool delivers_as_much(const problem *p, const routing *r, const routing *other)
{
    int count = p->data->demand_count;
    double *own = NEW(double, 2 * count), *others = own + count;
    routing_delivered(p, r, own);
    routing_delivered(p, other, others);
    bool enough = true;
    for (int i = 0; i < count; i++)
        enough &= own[i] >= others[i] - SAME_WEIGHT;
    free(own);
    return enough;
}

static bool stands_in(void *context, const void *solution, const void *nominal)
{
    const plan_pool *pool = context;
    return delivers_as_much(pool->p, &((const pooled *)solution)->route, &((const pooled *)nominal)->route);
}

static void *keep(void *context, const void *solution)
{
    plan_pool *pool = context;
    const pooled *offered = solution;
    if (!replays(pool->p, &offered->route)) {
        pool->refused++;
        return NULL;
    }
    pooled *kept = NEW(pooled, 1);
    *kept = (pooled){.price = offered->price, .at = offered->at};
    routing_copy(&kept->route, &offered->route);
    return kept;
}

static void release(void *solution)
{
    routing_free(&((pooled *)solution)->route);
    free(solution);
}

void plans_start(plan_pool *pool, const problem *p, const measure *risk)
{
    static const pool_rules rules = {keep, release, stands_in, .cost_noise = 1e-9, .risk_noise = 1e-9, .most = 96};
    *pool = (plan_pool){.p = p, .risk = risk, .found = {.rules = &rules, .context = pool}};
}

bool plans_offer(plan_pool *pool, const routing *r)
{
    pooled offered = {.route = *r, .price = routing_price(pool->p, r)};
    if (offered.price.missing > 0)
        return false;
    offered.at = (cost_risk){offered.price.money + offered.price.late_penalty, routing_risk(pool->p, r, pool->risk)};
    return pool_offer(&pool->found, (pool_entry){offered.at, offered.price.shortfall_penalty, &offered});
}

void plans_restart(plan_pool *pool, const routing *r)
{
    solution_pool old = pool->found;
    pool->found = (solution_pool){.rules = old.rules, .context = old.context};
    if (plans_offer(pool, r))
        pool_free(&old);
    else
        pool->found = old;
}

const pooled *plans_nominal(const plan_pool *pool)
{
    return pool->found.count ? pool->found.entries->solution : NULL;
}

const pooled *plans_best(const plan_pool *pool, goal g)
{
    return pool_best(&pool->found, g)->solution;
}

bool plans_admit(const plan_pool *pool, const routing *r)
{
    return delivers_as_much(pool->p, r, &plans_nominal(pool)->route) && replays(pool->p, r);
}
