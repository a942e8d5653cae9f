/* The de-risked side: the integer re-solve with the cuts, through Cbc, beside the search for safer plans. */
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/mip.h"
#include "logistics/solve/beyond.h"
#include "logistics/solve/safer.h"
#include "logistics/solve/stages.h"

#define PART_LENGTH 0.5
#define CHEAPENED_BUDGET 0.01 /* a plan this near the nominal cost may cool to below it */
#define CAP_REACH 4e-9 /* relative: a solver's proof under a cap covers this much more, as its tolerance is wider */

typedef struct {
    campaign *c;
    crew *team;
    goal aim;
    goal options[MOST_FRONTIER_BUDGETS], settled[MOST_FRONTIER_BUDGETS + 1];
    int option_count, settled_count;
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

/* The workers take the open goals in turn. */
static void search_options(void *context, worker *w, meter *limit)
{
    const safe_side *s = context;
    int workers = s->team->count;
    for (int i = w->index % s->option_count; i < s->option_count; i += workers) {
        meter slice = meter_slice(limit, meter_left(limit) / ceil((double)(s->option_count - i) / workers));
        search_safer(s->c, w, s->options[i], &slice);
        meter_join(limit, &slice);
    }
}

static void search(void *context, worker *w, meter *limit)
{
    const safe_side *s = context;
    search_safer(s->c, w, s->aim, limit);
}

static void refine(void *context, worker *w, meter *limit)
{
    const safe_side *s = context;
    refine_safer(s->c, w, s->aim, limit);
}

static void refine_or_cheapen(void *context, worker *w, meter *limit)
{
    const safe_side *s = context;
    if (w->index == s->team->count - 1 && !s->c->nominal_proven)
        search_cheaper(s->c, w, campaign_budget_goal(s->c, CHEAPENED_BUDGET), limit);
    else
        refine(context, w, limit);
}

static bool is_open(const safe_side *s, goal g)
{
    for (int i = 0; i < s->settled_count; i++)
        if (s->settled[i].cost_cap == g.cost_cap && s->settled[i].theta == g.theta)
            return false;
    return !campaign_has_proven(s->c, g) && !campaign_has_enough(s->c);
}

/* One shift for a goal that is still open, for a share of the time that is left. */
static void pursue(safe_side *s, goal aim, shift task, double share, meter *limit)
{
    campaign *c = s->c;
    if (meter_expired(limit) || !is_open(s, aim))
        return;
    s->aim = aim;
    task.context = s;
    task.chore = c->job.use_cbc ? task.chore : NULL;
    if (crew_work(s->team, task, share * meter_left(limit), limit) && s->settled_count < LENGTH(s->settled))
        s->settled[s->settled_count++] = aim;
    for (int i = 0; i < s->proven.count; i++)
        risk_floor_add(&c->floor, s->proven.lines[i]);
    risk_floor_free(&s->proven);
}

static void list_open_options(safe_side *s)
{
    const ask *asked = &s->c->job.asked;
    s->option_count = 0;
    for (int i = asked->frontier_count - 1; i >= 0; i--) {
        goal g = campaign_budget_goal(s->c, asked->frontier[i]);
        if (g.cost_cap != campaign_goal(s->c).cost_cap && is_open(s, g))
            s->options[s->option_count++] = g;
    }
}

/* Cbc has a core throughout, for each goal in turn. */
static void pursue_with_cbc(safe_side *s, meter *limit)
{
    pursue(s, campaign_goal(s->c), (shift){.chore = re_solve, .search = search}, 0.5, limit);
    list_open_options(s);
    for (int i = 0; i < s->option_count; i++) {
        double share = is_open(s, campaign_goal(s->c)) ? 0.4 : 1;
        pursue(s, s->options[i], (shift){.chore = re_solve, .search = search}, share / (s->option_count - i * share), limit);
    }
    pursue(s, campaign_goal(s->c), (shift){.chore = re_solve, .search = refine}, 1, limit);
}

/* Each goal is measured afresh, since any shift may find a cheaper nominal plan. */
static void pursue_with_search(safe_side *s, meter *limit)
{
    campaign *c = s->c;
    list_open_options(s);
    if (s->option_count)
        pursue(s, s->options[0], (shift){.search = search_options}, tune(170, 0.35), limit);
    pursue(s, campaign_goal(c), (shift){.search = search}, tune(171, 0.55), limit);
    pursue(s, campaign_goal(c), (shift){.search = refine_or_cheapen}, 0.45, limit);
    pursue(s, campaign_goal(c), (shift){.chore = re_solve, .search = refine}, 1, limit);
}

void find_derisked(campaign *c, meter *limit, routing *derisked)
{
    safe_side s = {c, crew_create(c), .parts = {{c->job.run->seed}}, .whole = campaign_is_small(c)};
    meter slice = meter_slice(limit, 0.92 * meter_left(limit));
    if (c->job.asked.paper_method)
        pursue(&s, campaign_goal(c), (shift){.chore = re_solve_once}, 1, &slice);
    else if (!c->job.use_heuristics || (s.whole && c->job.use_cbc))
        pursue_with_cbc(&s, &slice);
    else
        pursue_with_search(&s, &slice);
    meter_join(limit, &slice);
    routing_copy(derisked, &pool_best(&c->pool, campaign_goal(c))->route);
    slice = meter_slice(limit, 0.6 * meter_left(limit));
    lower_next_exposures(s.team, derisked, &slice);
    meter_join(limit, &slice);
    crew_free(s.team);
}
