/* The de-risked side: who works on which goal, and for how long. */
#include <math.h>

#include "base/memory.h"
#include "logistics/solve/beyond.h"
#include "logistics/solve/proofs.h"
#include "logistics/solve/safer.h"
#include "logistics/solve/stages.h"

#define CHEAPENED_BUDGET 0.005 /* a plan this near the nominal cost may cool to below it */
#define FLOOR_SHARE 0.42       /* of a shift in which the same worker has options to search */
#define GOAL_TURNS 3           /* the goal counts as so many options */

typedef struct {
    campaign *c;
    crew *team;
    prover chores;
    goal aim;
    goal options[MOST_FRONTIER_BUDGETS], settled[MOST_FRONTIER_BUDGETS + 1];
    int option_count, settled_count;
} safe_side;

static bool with_cbc(void *context, worker *w, meter *limit)
{
    safe_side *s = context;
    return s->c->job.use_cbc && re_solve(&s->chores, s->aim, w, limit);
}

static bool with_cbc_once(void *context, worker *w, meter *limit)
{
    safe_side *s = context;
    re_solve_once(&s->chores, s->aim, w, limit);
    return false;
}

static bool with_floor(void *context, worker *w, meter *limit)
{
    (void)w;
    safe_side *s = context;
    if (s->c->job.use_cuts)
        raise_floor(&s->chores, limit);
    return false;
}

static bool with_floor_briefly(void *context, worker *w, meter *limit)
{
    const safe_side *s = context;
    meter slice = meter_slice(limit, meter_left(limit) * (s->option_count ? FLOOR_SHARE : 1));
    with_floor(context, w, &slice);
    meter_join(limit, &slice);
    return false;
}

static void search(void *context, worker *w, meter *limit)
{
    const safe_side *s = context;
    search_safer(s->c, w, s->aim, limit);
}

/* Half of the workers take the open options in turn. The others stay on the goal, which gains more from one long
 * search than from several short ones. */
static void search_with_options(void *context, worker *w, meter *limit)
{
    const safe_side *s = context;
    int helpers = (s->team->count + 1) / 2;
    int turns = w->index < helpers ? (s->option_count - w->index + helpers - 1) / helpers : 0;
    double for_goal = s->team->count == 1 || !turns ? GOAL_TURNS : 0;
    for (int turn = 0; turn < turns; turn++) {
        meter slice = meter_slice(limit, meter_left(limit) / (turns - turn + for_goal));
        search_safer(s->c, w, s->options[turn * helpers + w->index], &slice);
        meter_join(limit, &slice);
    }
    if (for_goal > 0)
        search(context, w, limit);
}

static void refine(void *context, worker *w, meter *limit)
{
    const safe_side *s = context;
    refine_safer(s->c, w, s->aim, limit);
}

static void fit_and_refine(void *context, worker *w, meter *limit)
{
    const safe_side *s = context;
    meter slice = meter_slice(limit, 0.5 * meter_left(limit));
    for (int i = s->team->count - 1 - w->index; i <= s->option_count; i += s->team->count)
        fit_safer(s->c, w, i ? s->options[i - 1] : s->aim, &slice);
    meter_join(limit, &slice);
    refine(context, w, limit);
}

static void cheapen(void *context, worker *w, meter *limit)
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

static void work(safe_side *s, goal aim, shift task, double share, meter *limit)
{
    s->aim = aim;
    task.context = s;
    if (crew_work(s->team, task, share * meter_left(limit), limit) && s->settled_count < LENGTH(s->settled))
        s->settled[s->settled_count++] = aim;
    risk_floor_merge(&s->c->floor, &s->chores.proven);
}

/* One shift for the goal, for a share of the time that is left. The goal is measured afresh each time, since any
 * shift may find a cheaper nominal plan. */
static void pursue(safe_side *s, shift task, double share, meter *limit)
{
    goal aim = campaign_goal(s->c);
    if (!meter_expired(limit) && is_open(s, aim))
        work(s, aim, task, share, limit);
}

/* Those whose caps lie in (low, high). */
static void list_open_options(safe_side *s, double low, double high)
{
    const ask *asked = &s->c->job.asked;
    s->option_count = 0;
    for (int i = asked->frontier_count - 1; i >= 0; i--) {
        goal g = campaign_budget_goal(s->c, asked->frontier[i]);
        if (low < g.cost_cap && g.cost_cap < high && g.cost_cap != campaign_goal(s->c).cost_cap && is_open(s, g))
            s->options[s->option_count++] = g;
    }
}

/* Cbc has a core throughout, for each goal in turn. */
static void pursue_with_cbc(safe_side *s, meter *limit)
{
    pursue(s, (shift){.chore = with_cbc, .search = search}, 0.35, limit);
    pursue(s, (shift){.chore = with_floor, .search = search}, 0.15, limit);
    list_open_options(s, -INFINITY, INFINITY);
    for (int i = 0; i < s->option_count; i++) {
        double turns = s->option_count - i + (is_open(s, campaign_goal(s->c)) ? 3 : 0);
        if (is_open(s, s->options[i]))
            work(s, s->options[i], (shift){.chore = with_cbc, .search = search}, 1 / turns, limit);
    }
    pursue(s, (shift){.chore = with_cbc, .search = refine}, 1, limit);
}

/* The goal, beside the options whose caps lie in (low, high). */
static void pursue_with_options(safe_side *s, shift task, double low, double high, double share, meter *limit)
{
    list_open_options(s, low, high);
    task.search = search_with_options;
    if (s->option_count || is_open(s, campaign_goal(s->c)))
        work(s, campaign_goal(s->c), task, share, limit);
}

/* Larger budgets come second, as the goal's plan gives them a start. */
static void pursue_with_search(safe_side *s, meter *limit)
{
    pursue_with_options(s, (shift){0}, -INFINITY, campaign_goal(s->c).cost_cap, 0.4, limit);
    pursue_with_options(s, (shift){.chore = with_floor_briefly}, campaign_goal(s->c).cost_cap, INFINITY, 0.72, limit);
    pursue(s, (shift){.chore = with_cbc, .search = cheapen}, 0.4, limit);
    list_open_options(s, -INFINITY, INFINITY);
    pursue(s, (shift){.search = fit_and_refine}, 1, limit);
}

/* Among equal plans, the one that delivers early and makes no pointless trips. */
static void polish(campaign *c, routing *derisked, meter *limit)
{
    routing r = {0};
    routing_copy(&r, derisked);
    bool is_safer = routing_risk(c->held, derisked, c->pool.risk) < plans_nominal(&c->pool)->at.risk;
    if (is_safer && mip_polish(c->held, c->pool.risk, &r, limit) && plans_admit(&c->pool, &r) &&
        routing_price(c->held, &r).cost >= plans_nominal(&c->pool)->at.cost * (1 - 1e-9)) {
        routing_copy(derisked, &r);
        plans_offer(&c->pool, &r);
    }
    routing_free(&r);
}

void find_derisked(campaign *c, meter *limit, routing *derisked)
{
    safe_side s = {c, crew_create(c), .chores = {c, campaign_is_small(c), .parts = {.random = {c->job.run->seed}}}};
    meter slice = meter_slice(limit, 0.94 * meter_left(limit));
    if (c->job.asked.paper_method)
        pursue(&s, (shift){.chore = with_cbc_once}, 1, &slice);
    else if (!c->job.use_heuristics || (s.chores.whole && c->job.use_cbc))
        pursue_with_cbc(&s, &slice);
    else
        pursue_with_search(&s, &slice);
    meter_join(limit, &slice);
    routing_copy(derisked, &plans_best(&c->pool, campaign_goal(c))->route);
    slice = meter_slice(limit, 0.7 * meter_left(limit));
    lower_next_exposures(s.team, derisked, &slice);
    meter_join(limit, &slice);
    polish(c, derisked, limit);
    risk_floor_free(&s.chores.proven);
    crew_free(s.team);
}
