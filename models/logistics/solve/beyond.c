#include "logistics/solve/beyond.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "logistics/search/level.h"

#define SPENT_SHARE 0.7 /* of the budget: a plan that spends more was stopped by money, not by its peak */
#define LEAST_GAIN 0.01 /* of the tail: less is not worth more money */
#define LENGTH_PER_PARCEL 0.02
enum { TAIL_LENGTH = 10 };

typedef struct {
    const solver_state *c;
    const routing *start;
    levelling task;
    routing *found; /* per core */
    meter *limits;  /* likewise */
} tail_side;

static bool has_budget_beyond_peak(const solver_state *c)
{
    goal aim = state_goal(c);
    double cheapest = plans_nominal(&c->pool)->at.cost;
    const pooled *best = plans_best(&c->pool, aim);
    return c->job.asked.beyond_peak && isfinite(aim.cost_cap) && best->at.risk > 0 &&
           best->at.cost - cheapest <= SPENT_SHARE * (aim.cost_cap - cheapest);
}

/* Falling weights, so that spreading counts even where a plan has fewer exposures than the tail is long. */
static measure tail_measure(const measure *risk)
{
    int n = risk->count + TAIL_LENGTH;
    measure tail = {.count = n, .weights = NEW(double, n)};
    for (int i = 0; i < n; i++)
        tail.weights[i] = 2.0 * (n - i) / (n * (n + 1.0));
    return tail;
}

static void search(void *context, int index)
{
    tail_side *s = context;
    chain *own = chain_of_kind(state_problem(s->c), state_prefers_tours(s->c), s->c->job.run->seed + (uint64_t)index);
    level(own, s->start, &s->task, &s->limits[index], &s->found[index]);
    chain_free(own);
}

static bool is_as_safe_as_best(const solver_state *c, cost_risk at)
{
    goal aim = state_goal(c);
    return !is_clearly_below(goal_value(aim, plans_best(&c->pool, aim)->at), goal_value(aim, at), 1e-9) &&
           isfinite(goal_value(aim, at));
}

const pooled *plan_to_refine(const solver_state *c)
{
    const pooled *refined = c->pool.proposed[PROPOSAL_REFINED];
    return refined && is_as_safe_as_best(c, refined->at) ? refined : plans_best(&c->pool, state_goal(c));
}

void lower_next_exposures(solver_state *c, meter *limit)
{
    int cores = c->job.run->jobs;
    if (!c->job.use_heuristics || !has_budget_beyond_peak(c))
        return;
    const measure *risk = &c->job.asked.risk;
    measure tail = tail_measure(risk);
    goal aim = state_goal(c);
    const pooled *best = plans_best(&c->pool, aim);
    double to_beat = (1 - LEAST_GAIN) * routing_risk(c->held, &best->route, &tail);
    tail_side s = {c, &best->route, .found = NEW(routing, cores), .limits = NEW(meter, cores)};
    s.task = (levelling){.risk = &tail,
                         .cheapest = plans_nominal(&c->pool)->at.cost,
                         .cap = aim.cost_cap,
                         .range = {0.05, 0.005},
                         .goals = &aim,
                         .goal_count = 1,
                         .guard = risk,
                         .guard_limit = best->at.risk};
    for (int i = 0; i < cores; i++)
        s.limits[i] = meter_slice(limit, LENGTH_PER_PARCEL * best->route.parcel_count);
    parallel_for(cores, cores, search, &s);
    for (int i = 0; i < cores; i++) {
        routing *r = &s.found[i];
        meter_join(limit, &s.limits[i]);
        double value = routing_risk(c->held, r, &tail);
        if (r->parcel_count &&
            value >= to_beat) /* it may still be cheaper than the nominal plan, or safer than the best */
            plans_offer(&c->pool, r, "levelling");
        else if (r->parcel_count && plans_propose(&c->pool, PROPOSAL_REFINED, r, "levelling"))
            to_beat = value;
        routing_free(r);
    }
    free(s.found);
    free(s.limits);
    measure_free(&tail);
}
