#include "logistics/solve/campaign.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/mip.h"
#include "logistics/solve/store.h"

/* With more departures than these, setting the solvers up would take the time that they need. */
#define FEW_DEPARTURES 4e5
#define DEPARTURES_PER_SECOND 2e4
#define SMALL_MODEL 20000 /* cargo columns: Cbc proves public benchmarks of this size within seconds */

bool campaign_open(campaign *c, const stage_context *run, stage now)
{
    *c = (campaign){0};
    if (!job_open(&c->job, run))
        return false;
    const plan *given[] = {&c->job.own, c->job.start};
    double length = option_number(run->options, option_given(run->options, "work") ? "work" : "seconds");
    c->reduced = reduction_create(c->job.data, fmax(FEW_DEPARTURES, DEPARTURES_PER_SECOND * length), given,
                                  c->job.start ? 2 : 1);
    c->p = problem_create(&c->reduced->data, c->job.exposure);
    c->unreachable_penalty = c->reduced->is_exact ? problem_drop_unreachable(c->p) : 0;
    plans_start(&c->pool, c->p, &c->job.asked.risk);
    c->cuts = cut_pool_create();
    if (now <= STAGE_NOMINAL || store_load(c, now - 1))
        return true;
    campaign_close(c);
    return false;
}

void campaign_close(campaign *c)
{
    trace_free(&c->history);
    cut_pool_free(c->cuts);
    risk_floor_free(&c->floor);
    pool_free(&c->pool.found);
    problem_free(c->held);
    problem_free(c->p);
    reduction_free(c->reduced);
    job_close(&c->job);
}

double campaign_fixed_cost(const campaign *c)
{
    return c->job.sunk + c->unreachable_penalty;
}

void campaign_hold(campaign *c)
{
    const pooled *nominal = plans_nominal(&c->pool);
    double *delivered = NEW(double, c->p->data->demand_count);
    routing_delivered(c->p, &nominal->route, delivered);
    c->held = problem_holding(c->p, delivered);
    risk_floor_add(&c->floor, (risk_line){0, c->cost_bound - nominal->price.shortfall_penalty, INFINITY});
    free(delivered);
}

double campaign_budget_base(const campaign *c)
{
    return plans_nominal(&c->pool)->price.money + (c->job.replan ? c->job.replan->sunk_money : 0);
}

goal campaign_goal(const campaign *c)
{
    return ask_goal(&c->job.asked, plans_nominal(&c->pool)->at, campaign_budget_base(c));
}

goal campaign_budget_goal(const campaign *c, double budget)
{
    return (goal){0, plans_nominal(&c->pool)->at.cost + budget * campaign_budget_base(c)};
}

bool campaign_has_proven(const campaign *c, goal g)
{
    return risk_floor_proves(&c->floor, g, plans_best(&c->pool, g)->at);
}

bool campaign_has_enough(const campaign *c)
{
    return plans_best(&c->pool, campaign_goal(c))->at.risk <=
           c->job.asked.how.stop_at * plans_nominal(&c->pool)->at.risk;
}

bool campaign_is_small(const campaign *c)
{
    mip_goal g = mip_least_cost();
    return mip_size(c->p, &g, NULL) <= SMALL_MODEL;
}

double campaign_before_reflow(const campaign *c, const meter *limit)
{
    double left = meter_left(limit);
    return fmin(0.95 * left, fmax(0.4 * left, left - 0.7 * c->lp_length));
}

void campaign_report(const campaign *c)
{
    progress *line = c->job.run->progress;
    double sunk = campaign_fixed_cost(c);
    if (!c->held) {
        const pooled *best = plans_nominal(&c->pool);
        progress_update(line, best ? best->price.cost + sunk : NAN, best ? best->at.risk : NAN, c->cost_bound + sunk);
        return;
    }
    goal g = campaign_goal(c);
    const pooled *best = plans_best(&c->pool, g);
    progress_update(line, best->price.cost + sunk, best->at.risk,
                    risk_floor_at(&c->floor, isinf(g.cost_cap) ? best->at.cost : g.cost_cap));
}
