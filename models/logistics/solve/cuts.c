/* The cut loop on the relaxation, with Clp. The other cores meanwhile start on safer plans. */
#include <math.h>

#include "logistics/solve/safer.h"
#include "logistics/solve/stages.h"

#define LOOP_GAP 1e-3          /* of the risk: the integer plan is much further off than this */
enum { CUTS_PER_ROUND = 100 }; /* cargo that one cut moves spreads over many departures */

typedef struct {
    campaign *c;
    relaxation *lp;
} cut_side;

static method method_for_relaxation(const job *j)
{
    method how = j->asked.how;
    how.jobs = j->asked.paper_method ? how.jobs : 1;
    if (!option_given(j->run->options, "relative-gap"))
        how.relative_gap = LOOP_GAP;
    if (!option_given(j->run->options, "kernel") && how.greedy)
        how.greedy = CUTS_PER_ROUND;
    return how;
}

static bool run_loop(void *context, worker *w, meter *limit)
{
    (void)w;
    cut_side *s = context;
    campaign *c = s->c;
    const ask *asked = &c->job.asked;
    const pooled *nominal = plans_nominal(&c->pool);
    method how = method_for_relaxation(&c->job);
    relaxation_seed(s->lp, &nominal->route);
    master model = relaxation_master(s->lp, &asked->risk);
    if (!asked->paper_method)
        relaxation_limit_risk(s->lp, nominal->at.risk);
    loop_task task = {&asked->risk, &how, campaign_goal(c), nominal->at.risk, .history = &c->history, .phase = "lp"};
    loop_run(&model, &task, c->cuts, limit);
    return false;
}

static void search(void *context, worker *w, meter *limit)
{
    const cut_side *s = context;
    search_safer(s->c, w, campaign_goal(s->c), limit);
}

void find_cuts(campaign *c, meter *limit)
{
    if (!c->job.use_cuts || plans_nominal(&c->pool)->at.risk <= 0)
        return;
    cut_side s = {c, relaxation_create(c->held)};
    crew *team = crew_create(c);
    bool searches = !c->job.asked.paper_method && !(c->job.use_cbc && campaign_is_small(c));
    crew_work(team, (shift){run_loop, searches ? search : NULL, &s}, INFINITY, limit);
    risk_floor_merge(&c->floor, relaxation_floor(s.lp));
    campaign_report(c);
    crew_free(team);
    relaxation_free(s.lp);
}
