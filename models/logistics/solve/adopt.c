#include "logistics/solve/adopt.h"

#include "logistics/explain/outlook.h"
#include "logistics/mip/mip.h"

void adopt_plan(plan_pool *pool, const plan *rows, meter *limit)
{
    const problem *p = pool->p;
    faults ignored = {0};
    replay *replayed = replay_plan(p->data, rows, &ignored);
    routing r = routing_of_replay(p, replayed);
    mip_goal g = mip_least_cost();
    if (!plans_offer(pool, &r) && mip_reflow(p, &g, &r, limit, &r).is_plan)
        plans_offer(pool, &r);
    routing_free(&r);
    replay_free(replayed);
    faults_free(&ignored);
}
