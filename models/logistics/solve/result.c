/* The end of the resolve stage: the pool's plans and the solvers' proofs go to the judge. */
#include <float.h>
#include <stdlib.h>

#include "logistics/judge/decision.h"
#include "logistics/solve/stages.h"
#include "logistics/solve/untangle.h"

/* The later stages pack, replay and describe a plan at about 40,000 rows a second. The options get a tenth of the run
 * for that. */
static const double OPTION_ROWS_PER_SECOND = 4000, FEW_OPTION_ROWS = 20000;

static int most_option_plans(const solver_state *c)
{
    plan rows = plans_rows(&c->pool, &plans_nominal(&c->pool)->route);
    double each = 1 + rows.trip_count + rows.load_count + rows.delivery_count;
    plan_free(&rows);
    return (int)fmin(MOST_FRONTIER_BUDGETS, fmax(FEW_OPTION_ROWS, OPTION_ROWS_PER_SECOND * job_length(&c->job)) / each);
}

/* From the nominal plan's spending to a little past the dearest option's. */
static void note_floor(const solver_state *c, decision *d)
{
    const ask *asked = &c->job.asked;
    double budget = fmax(asked->budget, asked->frontier_count ? asked->frontier[asked->frontier_count - 1] : 0);
    double first = plans_nominal(&c->pool)->at.cost;
    double last = fmax(d->found.pair[DERISKED]->score.spent - c->job.sunk, state_budget_goal(c, budget).cost_cap);
    for (int i = 0; i < FLOOR_POINTS; i++) {
        double cost = first + (last - first) * i / FLOOR_STEPS;
        d->found.floor[d->found.floor_count++] =
            (floor_point){cost + c->job.sunk, risk_floor_at(&c->floor, cost) / d->overcount};
    }
}

/* `unbudgeted` is what the solvers' costs lack of a whole plan's. */
static void note_proofs(const solver_state *c, decision *d, double unbudgeted)
{
    lineup *l = &d->found;
    goal aim = state_goal(c);
    l->cost_bound = c->cost_bound + state_fixed_cost(c);
    l->risk_bound = risk_floor_at(&c->floor, fmin(aim.cost_cap, DBL_MAX / 2)) / d->overcount;
    l->target_bound = risk_floor_bound(&c->floor, (goal){aim.theta, INFINITY}) + unbudgeted;
    l->is_proven[NOMINAL] = c->nominal_proven;
    l->is_proven[DERISKED] = state_has_proven(c, aim);
    for (priced_option *o = l->options; o < l->options + l->option_count; o++)
        o->risk_bound = risk_floor_at(&c->floor, state_budget_goal(c, o->budget).cost_cap) / d->overcount;
    note_floor(c, d);
}

/* Takes over the history. */
static void note_search(solver_state *c, decision *d, double unbudgeted)
{
    d->history = c->history;
    c->history = (trace){0};
    for (int i = 0; i < d->history.count; i++)
        d->history.rounds[i].cost += unbudgeted;
    d->done = c->done;
    d->done.rounds = d->history.count;
    d->done.cuts = d->history.cuts;
    d->done.greedy_fallbacks = d->history.greedy_fallbacks;
    for (int i = 0; i < c->seen.count; i++) {
        stress_event *event = &d->stress.events[i];
        for (int k = 0; k < c->seen.events[i].count; k++)
            *APPEND(event->fitted, event->fitted_count, event->fitted_room) = c->seen.events[i].blows[k].point;
    }
    d->cut_short = meter_stop_requested();
    d->still_improving = c->still_improving;
}

/* What was proven of a mere core of the network says nothing of the whole. */
static void drop_partial_proofs(solver_state *c)
{
    c->cost_bound = 0;
    c->nominal_proven = false;
    risk_floor_free(&c->floor);
    caution(c->job.run->log, NOWHERE,
            "the network is too large to search whole in this time, so the plans use only its shortest routes, and "
            "nothing is proven; more --seconds would search more of it");
}

/* One that was found too late to be struck has the harm of the one before it, until the stress test. */
static void list_unstruck_nominal(plan_pool *pool)
{
    const score *struck = &plans_cheapest(pool)->score;
    if (!clearly_above(struck->cost, plans_nominal(pool)->score.cost))
        return;
    pooled *nominal = pooled_copy(plans_nominal(pool));
    score_take_harm(&nominal->score, struck->harm, pool->job);
    plans_keep_struck(pool, nominal);
}

bool hand_to_judge(solver_state *c)
{
    if (!c->reduced->is_exact)
        drop_partial_proofs(c);
    if (c->job.by_harm)
        list_unstruck_nominal(&c->pool);
    decision d;
    decision_start(&d, &c->job);
    d.theta = isnan(d.budget) ? state_goal(c).theta : NAN;
    judge_shortlist(&d, &c->pool, most_option_plans(c));
    for (priced_plan *p = d.plans; p < d.plans + d.plan_count; p++)
        plan_untangle(p, &c->job);
    double unbudgeted = plans_nominal(&c->pool)->price.shortfall_penalty + state_fixed_cost(c);
    note_proofs(c, &d, unbudgeted);
    note_search(c, &d, unbudgeted);
    char *folder = job_path(&c->job, STAGE_RESOLVE, ".");
    bool ok = judge_issue(&d) && decision_save(&d, folder);
    free(folder);
    decision_free(&d);
    return ok;
}
