/* The de-risked side: the integer re-solve with the cuts, through Cbc, beside the search for safer plans. */
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/mip.h"
#include "logistics/solve/beyond.h"
#include "logistics/solve/safer.h"
#include "logistics/solve/stages.h"

#define PART_LENGTH 0.5
#define CAP_REACH 4e-9 /* relative: a solver's proof under a cap covers this much more, as its tolerance is wider */

typedef struct {
    campaign *c;
    crew *team;
    goal aim;
    heat range;
    mip_parts parts;
    bool whole;
    risk_floor proven; /* by this shift */
} safe_side;

static void note_proof(safe_side *s, double bound)
{
    goal g = s->aim;
    if (bound > 0 && isfinite(bound))
        risk_floor_add(&s->proven, isinf(g.cost_cap) ? (risk_line){g.theta, bound, INFINITY}
                                                     : (risk_line){0, g.cost_cap * (1 + CAP_REACH) + CAP_REACH, bound});
}

/* Algorithm 1 again, with Cbc as its master. The paper's recipe solves once with the cuts as they are. */
static bool re_solve(void *context, worker *w, meter *limit)
{
    safe_side *s = context;
    campaign *c = s->c;
    const ask *asked = &c->job.asked;
    const pooled *start = pool_best(&c->pool, s->aim);
    cost_risk known = start->at;
    method how = asked->how;
    how.jobs = 1;
    mip_master cbc = {.p = c->held,
                      .wanted = mip_goal_of(s->aim, &asked->risk, c->cuts),
                      .part_length = s->whole ? 0 : fmin(PART_LENGTH, meter_left(limit)),
                      .parts = s->parts,
                      .has_best = true};
    routing_copy(&cbc.best, &start->route);
    master model = mip_as_master(&cbc);
    loop_task task = {&asked->risk, &how, s->aim, c->pool.plans->at.risk, &known, &c->history, .phase = "integer"};
    loop_result result;
    do {
        result = loop_run(&model, &task, c->cuts, limit);
        note_proof(s, result.bound);
        if (result.is_plan) {
            c->done.cbc_improvements++;
            c->done.cbc_risk_gain += fmax(0, known.risk - result.best.risk);
            known = result.best;
            worker_found(w, &cbc.best);
        }
    } while (!s->whole && result.end != LOOP_EARLY_STOP && meter_left(limit) > cbc.part_length / 2);
    c->done.cbc_calls += cbc.calls;
    s->parts = cbc.parts;
    mip_master_free(&cbc);
    return s->whole && (result.end == LOOP_CONVERGED || result.end == LOOP_STALLED);
}

/* The paper's last step: the cuts alone stand for risk, and nothing is separated. */
static bool re_solve_once(void *context, worker *w, meter *limit)
{
    safe_side *s = context;
    campaign *c = s->c;
    mip_goal g = mip_goal_of(s->aim, NULL, c->cuts);
    routing r = {0};
    routing_copy(&r, &c->pool.plans->route);
    double began = meter_used(limit);
    master_point point = {.status = MASTER_NO_POINT};
    do {
        meter slice = meter_slice(limit, s->whole ? INFINITY : PART_LENGTH);
        master_point found = s->whole ? mip_solve(c->held, &g, &(mip_settings){.start = &c->pool.plans->route}, &slice, &r)
                                      : mip_solve_part(c->held, &g, &r, &s->parts, &slice, &r);
        meter_join(limit, &slice);
        c->done.cbc_calls++;
        c->done.cbc_improvements += found.is_plan;
        note_proof(s, found.bound);
        point = found.is_plan ? found : point;
    } while (!s->whole && meter_left(limit) > PART_LENGTH / 2);
    if (point.is_plan) {
        double risk = routing_risk(c->held, &r, &c->job.asked.risk);
        trace_add(&c->history, "integer", (trace_round){.cost = point.cost, .risk = risk, .phi_l = point.phi_l, .seconds = meter_used(limit) - began});
        c->done.cbc_risk_gain += fmax(0, c->pool.plans->at.risk - risk);
        worker_found(w, &r);
    }
    routing_free(&r);
    return false;
}

static void search(void *context, worker *w, meter *limit)
{
    const safe_side *s = context;
    search_safer(s->c, w, s->aim, s->range, limit);
}

/* The trips stay, and an LP spreads the cargo over them as evenly as the goal allows. */
static void reflow(safe_side *s, meter *limit)
{
    campaign *c = s->c;
    mip_goal g = mip_goal_of(s->aim, &c->job.asked.risk, NULL);
    routing r = {0};
    if (mip_reflow(c->held, &g, &pool_best(&c->pool, s->aim)->route, limit, &r).is_plan)
        pool_offer(&c->pool, &r);
    routing_free(&r);
}

/* Works on one goal for `length`, unless it is settled already. */
static void pursue(safe_side *s, goal aim, shift task, double length, meter *limit)
{
    campaign *c = s->c;
    if (meter_expired(limit) || campaign_has_proven(c, aim))
        return;
    s->aim = aim;
    task.chore = c->job.use_cbc ? task.chore : NULL;
    meter slice = meter_slice(limit, length);
    bool settled = crew_work(s->team, task, 0.95 * length, &slice);
    if (!settled && !c->job.asked.paper_method)
        reflow(s, &slice);
    meter_join(limit, &slice);
    for (int i = 0; i < s->proven.count; i++)
        risk_floor_add(&c->floor, s->proven.lines[i]);
    risk_floor_free(&s->proven);
}

static void pursue_all(safe_side *s, meter *limit)
{
    campaign *c = s->c;
    const ask *asked = &c->job.asked;
    bool cbc_throughout = s->whole || !c->job.use_heuristics;
    s->range = (heat){0.2, 0.02};
    pursue(s, campaign_goal(c), (shift){re_solve, search, s}, (cbc_throughout ? 0.5 : 0.2) * meter_left(limit), limit);
    double each = 0.4 * meter_left(limit) / fmax(1, asked->frontier_count);
    for (int i = asked->frontier_count - 1; i >= 0; i--)
        pursue(s, campaign_budget_goal(c, asked->frontier[i]), (shift){cbc_throughout ? re_solve : NULL, search, s}, each, limit);
    s->range = (heat){0.1, 0.01};
    if (!campaign_has_enough(c))
        pursue(s, campaign_goal(c), (shift){cbc_throughout ? re_solve : NULL, search, s}, meter_left(limit), limit);
}

void find_derisked(campaign *c, meter *limit, routing *derisked)
{
    safe_side s = {c, crew_create(c), .parts = {{c->job.run->seed}}, .whole = campaign_is_small(c)};
    meter slice = meter_slice(limit, 0.9 * meter_left(limit));
    if (c->job.asked.paper_method)
        pursue(&s, campaign_goal(c), (shift){re_solve_once, NULL, &s}, meter_left(&slice), &slice);
    else
        pursue_all(&s, &slice);
    meter_join(limit, &slice);
    routing_copy(derisked, &pool_best(&c->pool, campaign_goal(c))->route);
    slice = meter_slice(limit, 0.7 * meter_left(limit));
    lower_next_exposures(s.team, derisked, &slice);
    meter_join(limit, &slice);
    crew_free(s.team);
}
