#include "logistics/solve/pool.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/replay/replay.h"

#define SAME_FIGURE 1e-9 /* relative */
#define SAME_WEIGHT 1e-5 /* a demand that gets this much less gets the same */
enum { MOST_PLANS = 96 };

static bool below(double a, double b)
{
    return a < b - SAME_FIGURE * fabs(b) - SAME_FIGURE;
}

static bool replays(const problem *p, const routing *r)
{
    plan rows = {0};
    faults log = {0};
    routing_to_plan(p, r, &rows);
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

bool pool_admits(const plan_pool *pool, const routing *r)
{
    return delivers_as_much(pool->p, r, &pool->plans[0].route) && replays(pool->p, r);
}

static bool matches(cost_risk a, cost_risk b)
{
    return !below(b.cost, a.cost) && !below(b.risk, a.risk);
}

static void drop(plan_pool *pool, int i)
{
    routing_free(&pool->plans[i].route);
    for (pool->count--; i < pool->count; i++)
        pool->plans[i] = pool->plans[i + 1];
}

/* Drops the plan that gains least over the next cheaper one. */
static void thin_out(plan_pool *pool)
{
    int least = 2;
    const pooled *plans = pool->plans;
    for (int i = 3; i + 1 < pool->count; i++)
        if (plans[i].at.risk / plans[i - 1].at.risk > plans[least].at.risk / plans[least - 1].at.risk)
            least = i;
    drop(pool, least);
}

static void insert(plan_pool *pool, pooled entry, bool cheapest)
{
    for (int i = pool->count - 1; i >= !cheapest; i--)
        if (matches(entry.at, pool->plans[i].at) ||
            (cheapest && !delivers_as_much(pool->p, &pool->plans[i].route, &entry.route)))
            drop(pool, i);
    int place = pool->count;
    APPEND(pool->plans, pool->count, pool->room)->at = entry.at;
    for (; place > !cheapest && (cheapest || pool->plans[place - 1].at.cost > entry.at.cost); place--)
        pool->plans[place] = pool->plans[place - 1];
    pool->plans[place] = entry;
    if (pool->count > MOST_PLANS)
        thin_out(pool);
}

bool pool_offer(plan_pool *pool, const routing *r)
{
    pooled entry = {.price = routing_price(pool->p, r)};
    if (entry.price.missing > 0)
        return false;
    entry.at = (cost_risk){entry.price.money + entry.price.late_penalty, routing_risk(pool->p, r, pool->risk)};
    bool cheapest = pool->count == 0 || below(entry.price.cost, pool->plans[0].price.cost);
    for (int i = 0; !cheapest && i < pool->count; i++)
        if (matches(pool->plans[i].at, entry.at))
            return false;
    if (!cheapest && !delivers_as_much(pool->p, r, &pool->plans[0].route))
        return false;
    if (!replays(pool->p, r)) {
        pool->refused++;
        return false;
    }
    routing_copy(&entry.route, r);
    insert(pool, entry, cheapest);
    return true;
}

void pool_restart(plan_pool *pool, const routing *r)
{
    plan_pool fresh = {.p = pool->p, .risk = pool->risk, .refused = pool->refused};
    if (pool_offer(&fresh, r)) {
        pool_free(pool);
        *pool = fresh;
    }
    pool->refused = fresh.refused;
}

const pooled *pool_best(const plan_pool *pool, goal g)
{
    const pooled *best = pool->plans;
    for (const pooled *entry = best + 1; entry < pool->plans + pool->count; entry++)
        if (below(entry->at.risk, best->at.risk) && goal_prefers(g, entry->at, best->at))
            best = entry;
    return best;
}

void pool_free(plan_pool *pool)
{
    for (int i = 0; i < pool->count; i++)
        routing_free(&pool->plans[i].route);
    free(pool->plans);
    *pool = (plan_pool){.p = pool->p, .risk = pool->risk};
}
