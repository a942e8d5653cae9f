#include "logistics/solve/safer.h"

#include "base/memory.h"

double spending_cap(const campaign *c, goal aim, rng *random)
{
    if (isfinite(aim.cost_cap))
        return aim.cost_cap;
    cost_risk nominal = c->pool.plans->at, best = pool_best(&c->pool, aim)->at;
    double spent = best.cost - nominal.cost, worth = aim.theta * best.risk;
    /* Where risk falls as 1 / spending, the best point spends about as much as the risk that is left is worth. */
    bool is_safest = best.risk <= c->pool.plans[c->pool.count - 1].at.risk;
    double extra = is_safest ? spent + 0.3 * worth : fmax(0, spent + 0.2 * worth * (rng_unit(random) - 0.4));
    return nominal.cost + extra;
}

void search_safer(const campaign *c, worker *w, goal aim, heat range, meter *limit)
{
    const ask *asked = &c->job.asked;
    const pooled *nominal = c->pool.plans;
    double cap = spending_cap(c, aim, &w->search->step.random);
    goal goals[MOST_FRONTIER_BUDGETS + 3] = {campaign_goal(c), {0, cap}, {0, INFINITY}};
    int count = 3;
    for (int i = 0; i < asked->frontier_count; i++)
        goals[count++] = campaign_budget_goal(c, asked->frontier[i]);
    levelling task = {.risk = &asked->risk,
                      .cheapest = nominal->at.cost,
                      .cap = cap,
                      .enough = fmax(asked->how.stop_at * nominal->at.risk, risk_floor_at(&c->floor, cap)),
                      .range = range,
                      .goals = goals,
                      .goal_count = count};
    routing found[LENGTH(goals)] = {0};
    level(w->search, &pool_best(&c->pool, goals[1])->route, &task, limit, found);
    for (int i = 0; i < count; i++) {
        if (found[i].parcel_count)
            worker_found(w, &found[i]);
        routing_free(&found[i]);
    }
}

void search_cheaper(const campaign *c, worker *w, goal aim, heat range, meter *limit)
{
    routing found = {0};
    if (isfinite(anneal(w->search, &pool_best(&c->pool, aim)->route, range, limit, &found)))
        worker_found(w, &found);
    routing_free(&found);
}
