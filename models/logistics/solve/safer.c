#include "logistics/solve/safer.h"

#include "base/memory.h"
#include "logistics/search/level.h"

#define OVERSHOOT 0.2     /* of the budget: a plan that overspends by less may cool to within it */
#define SCOUTING_IN_LPS 2 /* with less time than so many solves of the relaxation, scouting does not finish */

/* The most that is worth spending on a goal. With a Theta that is a guess, which varies from call to call. */
static double spending_cap(const campaign *c, goal aim, rng *random)
{
    if (isfinite(aim.cost_cap))
        return aim.cost_cap;
    cost_risk nominal = plans_nominal(&c->pool)->at, best = plans_best(&c->pool, aim)->at;
    double spent = best.cost - nominal.cost, worth = aim.theta * best.risk;
    bool is_safest = best.risk <= c->pool.found.entries[c->pool.found.count - 1].at.risk;
    return nominal.cost + (is_safest ? spent + 0.2 * worth : fmax(0, spent + 0.15 * worth * (rng_unit(random) - 0.4)));
}

static void level_and_reflow(const campaign *c, worker *w, const routing *start, goal aim, double cap, heat range,
                             meter *limit)
{
    const ask *asked = &c->job.asked;
    const pooled *nominal = plans_nominal(&c->pool);
    goal goals[MOST_FRONTIER_BUDGETS + 4] = {aim, {0, cap}, {0, INFINITY}, campaign_goal(c)};
    int count = 4;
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
    meter slice = meter_slice(limit, campaign_before_reflow(c, limit));
    level(w->search, start, &task, &slice, found);
    meter_join(limit, &slice);
    for (int i = 0; i < count; i++)
        if (found[i].parcel_count)
            worker_found(w, &found[i]);
    routing *best = found[0].parcel_count ? &found[0] : &found[2];
    if (best->parcel_count && scout_reflow(w->ahead, aim, best, limit))
        worker_found(w, best);
    for (int i = 0; i < count; i++)
        routing_free(&found[i]);
}

void search_safer(const campaign *c, worker *w, goal aim, meter *limit)
{
    double cap = spending_cap(c, aim, &w->search->step.random);
    const routing *start = &plans_best(&c->pool, (goal){0, cap})->route;
    outline shape = {.at.cost = INFINITY};
    routing completed = {0};
    if (meter_left(limit) > SCOUTING_IN_LPS * c->lp_length && scout_survey(w->ahead, start, NULL, c->lp_length)) {
        meter slice = meter_slice(limit, 0.85 * meter_left(limit));
        scout_safer(w->ahead, start, plans_nominal(&c->pool)->at.cost, cap, &slice, &shape);
        meter_join(limit, &slice);
    }
    if (isfinite(shape.at.cost)) {
        meter slice = meter_slice(limit, 0.78 * meter_left(limit));
        scout_complete(w->ahead, &shape, &slice, &completed);
        meter_join(limit, &slice);
        start = &completed;
        if (plans_admit(&c->pool, start))
            worker_found(w, start);
    }
    level_and_reflow(c, w, start, aim, cap, (heat){0.2, 0.02}, limit);
    routing_free(&shape.point);
    routing_free(&completed);
}

static const pooled *best_near(const campaign *c, goal aim)
{
    aim.cost_cap += OVERSHOOT * (aim.cost_cap - plans_nominal(&c->pool)->at.cost);
    return plans_best(&c->pool, aim);
}

void fit_safer(const campaign *c, worker *w, goal aim, meter *limit)
{
    const pooled *near = best_near(c, aim);
    if (near->at.cost <= aim.cost_cap || meter_expired(limit))
        return;
    routing fitted = {0};
    routing_copy(&fitted, &near->route);
    if (scout_reflow(w->ahead, aim, &fitted, limit)) {
        worker_found(w, &fitted);
    } else { /* it must lose some trips */
        meter slice = meter_slice(limit, 0.6 * meter_left(limit));
        level_and_reflow(c, w, &near->route, aim, aim.cost_cap, (heat){0.05, 0.02}, &slice);
        meter_join(limit, &slice);
    }
    routing_free(&fitted);
}

void refine_safer(const campaign *c, worker *w, goal aim, meter *limit)
{
    double cap = isfinite(aim.cost_cap) ? aim.cost_cap : plans_best(&c->pool, aim)->at.cost;
    const pooled *start = w->index % 2 ? plans_best(&c->pool, aim) : best_near(c, aim);
    level_and_reflow(c, w, &start->route, aim, cap, (heat){0.15, 0.02}, limit);
}

void search_cheaper(const campaign *c, worker *w, goal aim, meter *limit)
{
    routing found = {0};
    if (isfinite(anneal(w->search, &plans_best(&c->pool, aim)->route, (heat){0.2, 0.02}, limit, &found)))
        worker_found(w, &found);
    routing_free(&found);
}
