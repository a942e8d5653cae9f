/* The cut loop on the relaxation, with Clp. The other cores meanwhile start on safer plans. */
#include <math.h>

#include "logistics/relax/relaxation.h"
#include "logistics/solve/safer.h"
#include "logistics/solve/stages.h"

#define LOOP_SHARE 0.35 /* of the relaxation's time; the rest raises the floor */
#define LOOP_GAP 1e-3   /* of the risk: the integer plan is much further off than this */

typedef struct {
    campaign *c;
    relaxation *lp;
} cut_side;

static double largest_cap(const campaign *c)
{
    const ask *asked = &c->job.asked;
    const pooled *nominal = c->pool.plans;
    goal aim = campaign_goal(c);
    if (asked->kind == ASK_TARGET)
        return nominal->at.cost + asked->wanted.xi * nominal->price.money / (1 - asked->wanted.lambda_lo / asked->wanted.lambda_hi);
    return isfinite(aim.cost_cap) ? aim.cost_cap : goal_value(aim, pool_best(&c->pool, aim)->at);
}

static bool run_loop(void *context, worker *w, meter *limit)
{
    (void)w;
    cut_side *s = context;
    campaign *c = s->c;
    const ask *asked = &c->job.asked;
    method how = asked->how;
    how.jobs = 1;
    if (!option_given(c->job.run->options, "relative-gap"))
        how.relative_gap = LOOP_GAP;
    goal aim = campaign_goal(c);
    const pooled *best = pool_best(&c->pool, aim);
    relaxation_seed(s->lp, &best->route);
    master model = relaxation_master(s->lp, &asked->risk);
    if (!asked->paper_method)
        relaxation_limit_risk(s->lp, best->at.risk);
    loop_task task = {&asked->risk, &how, aim, c->pool.plans->at.risk, .history = &c->history, .phase = "lp"};
    meter slice = meter_slice(limit, (asked->paper_method ? 1 : LOOP_SHARE) * meter_left(limit));
    loop_run(&model, &task, c->cuts, &slice);
    meter_join(limit, &slice);
    return false;
}

static bool prove(void *context, worker *w, meter *limit)
{
    cut_side *s = context;
    run_loop(context, w, limit);
    if (!s->c->job.asked.paper_method)
        relaxation_prove_risk(s->lp, &s->c->job.asked.risk, largest_cap(s->c), limit);
    return false;
}

static void search(void *context, worker *w, meter *limit)
{
    const cut_side *s = context;
    search_safer(s->c, w, campaign_goal(s->c), limit);
}

void find_cuts(campaign *c, meter *limit)
{
    if (!c->job.use_cuts || c->pool.plans->at.risk <= 0)
        return;
    cut_side s = {.c = c, .lp = relaxation_create(c->held)};
    crew *team = crew_create(c);
    bool searches = !c->job.asked.paper_method && !(c->job.use_cbc && campaign_is_small(c));
    crew_work(team, (shift){prove, searches ? search : NULL, &s}, INFINITY, limit);
    const risk_floor *proven = relaxation_floor(s.lp);
    for (int i = 0; i < proven->count; i++)
        risk_floor_add(&c->floor, proven->lines[i]);
    campaign_report(c);
    crew_free(team);
    relaxation_free(s.lp);
}
