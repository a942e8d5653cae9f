#include "logistics/solve/plans.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/replay/replay.h"
#include "logistics/solve/repack.h"

#define SAME_LOSS 1e-6   /* relative */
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

/* Losses depend on how the tracer follows the cargo, so they are taken from the plan as it would be written. */
static void measure_losses(const plan_pool *pool, pooled *entry)
{
    if (!guard_is_set(&pool->guarded))
        return;
    plan rows = {0};
    faults log = {0};
    double one = 1;
    reduction_to_plan(pool->reduced, pool->p, &entry->route, &rows);
    replay *replayed = replay_plan(pool->reduced->whole, &rows, &log);
    for (int i = 0; i < GUARD_KINDS; i++)
        if (pool->guarded.kinds[i])
            entry->losses[i] = replay_risk(replayed, guard_exposure(&pool->guarded, i, pool->p->exposure),
                                           &(measure){.count = 1, .weights = &one});
    replay_free(replayed);
    faults_free(&log);
    plan_free(&rows);
}

static bool keeps_guard(const pooled *entry, const pooled *nominal)
{
    bool kept = true;
    for (int i = 0; i < GUARD_KINDS; i++)
        kept &= entry->losses[i] <= nominal->losses[i] * (1 + SAME_LOSS) + WEIGHT_EPSILON;
    return kept;
}

static bool stands_in(void *context, const void *solution, const void *nominal)
{
    const plan_pool *pool = context;
    const pooled *own = solution, *other = nominal;
    return keeps_guard(own, other) && delivers_as_much(pool->p, &own->route, &other->route);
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
    *kept = *offered;
    kept->route = (routing){0};
    routing_copy(&kept->route, &offered->route);
    return kept;
}

static void release(void *solution)
{
    routing_free(&((pooled *)solution)->route);
    free(solution);
}

static const pool_rules RULES = {keep, release, stands_in, .cost_noise = 1e-9, .risk_noise = 1e-9, .most = 96};

void plans_start(plan_pool *pool, const problem *p, const measure *risk)
{
    *pool = (plan_pool){.p = p, .risk = risk, .found = {.rules = &RULES, .context = pool}};
}

/* Spares most offers the tracer. */
static bool may_extend_front(const plan_pool *pool, const pooled *offered)
{
    if (!pool->found.count || offered->price.cost < plans_nominal(pool)->price.cost)
        return true;
    const pooled *rival = plans_best(pool, (goal){0, offered->at.cost});
    return offered->at.risk < rival->at.risk ||
           (offered->at.risk == rival->at.risk && offered->at.cost < rival->at.cost);
}

static bool offer_repacked(plan_pool *pool, const routing *r, const char *found_by)
{
    bool kept = false;
    for (repack_way way = REPACK_MORE_TRIPS; way <= REPACK_LESS_CARGO; way++) {
        routing mended = {0};
        routing_copy(&mended, r);
        if (repack(pool->p, &mended, way) && replays(pool->p, &mended))
            kept |= plans_offer(pool, &mended, found_by);
        routing_free(&mended);
    }
    return kept;
}

bool plans_offer(plan_pool *pool, const routing *r, const char *found_by)
{
    pooled offered = {.route = *r, .price = routing_price(pool->p, r)};
    if (offered.price.missing > 0)
        return false;
    offered.at = (cost_risk){offered.price.money + offered.price.late_penalty, routing_risk(pool->p, r, pool->risk)};
    snprintf(offered.found_by, sizeof offered.found_by, "%s", found_by);
    if (!may_extend_front(pool, &offered))
        return false;
    if (!routing_packs(pool->p, r)) {
        pool->unpackable++;
        return offer_repacked(pool, r, found_by);
    }
    measure_losses(pool, &offered);
    return pool_offer(&pool->found, (pool_entry){offered.at, offered.price.shortfall_penalty, &offered});
}

void plans_restart(plan_pool *pool, const routing *r)
{
    if (!routing_packs(pool->p, r))
        return;
    solution_pool old = pool->found;
    pool->found = (solution_pool){.rules = old.rules, .context = old.context};
    if (plans_offer(pool, r, ((const pooled *)old.entries->solution)->found_by))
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
    pooled offered = {.route = *r};
    if (!delivers_as_much(pool->p, r, &plans_nominal(pool)->route) || !replays(pool->p, r) ||
        !routing_packs(pool->p, r))
        return false;
    measure_losses(pool, &offered);
    return keeps_guard(&offered, plans_nominal(pool));
}
