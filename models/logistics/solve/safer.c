#include "logistics/solve/safer.h"

#include "base/memory.h"
#include "logistics/search/level.h"

#define SCOUTING_IN_LPS 5  /* with less time than so many solves of the relaxation, levelling gains more */
#define SCOUTING_SHARE 0.7 /* of a turn, of which scout_safer leaves a part */
#define DIVE_SHARE 0.78    /* of what it leaves */
#define BOLD_CHANCE 0.4
#define BOLD_STEP 0.2 /* of what the risk is worth at Theta: so much more is tried beyond the safest plan */

static const heat HOT = {0.3, 0.01}, WARM = {0.16, 0.012}, COOL = {0.07, 0.01};

/* What a search needs of the state, copied under the lock. */
typedef struct {
    goal goals[MOST_FRONTIER_BUDGETS + 4]; /* its own first; then its cap, and no cap */
    levelling task;
    routing start;
    double lp_length;
} assignment;

goal state_goal_at(const solver_state *c, int which)
{
    return which == MAIN_GOAL ? state_goal(c) : state_budget_goal(c, c->job.asked.frontier[which]);
}

/* The most that is worth spending on a goal. With a Theta that is a guess, which varies from call to call. */
static double spending_cap(const solver_state *c, goal aim, rng *random)
{
    if (isfinite(aim.cost_cap))
        return aim.cost_cap;
    cost_risk best = plans_best(&c->pool, aim)->at;
    bool is_safest = best.risk <= c->pool.found.entries[c->pool.found.count - 1].at.risk;
    double step = BOLD_STEP * (is_safest ? 1 : rng_unit(random) - 0.5);
    return fmax(plans_nominal(&c->pool)->at.cost, best.cost + step * aim.theta * best.risk);
}

static void assign(worker *w, int which, safer_start from, assignment *a)
{
    const solver_state *c = worker_lock(w);
    const ask *asked = &c->job.asked;
    cost_risk nominal = plans_nominal(&c->pool)->at;
    goal aim = state_goal_at(c, which);
    double cap = spending_cap(c, aim, &w->random);
    *a = (assignment){{aim, {0, cap}, {0, INFINITY}}, .lp_length = c->lp_length};
    a->task = (levelling){.risk = &asked->risk,
                          .cheapest = nominal.cost,
                          .cap = cap,
                          .enough = asked->how.stop_at > 0 ? asked->how.stop_at * nominal.risk : -INFINITY,
                          .range = from == FROM_BEST || from == FROM_TRUNK ? WARM : COOL,
                          .goals = a->goals,
                          .goal_count = 3};
    /* Avoiding a place or a time can take other tours altogether. Spreading loads needs only small changes. */
    bool rebuilds = from == FROM_BEST && !c->p->exposes_every_trip;
    a->task.is_bold = rebuilds || (from == FROM_BEST && rng_chance(&w->random, BOLD_CHANCE));
    a->task.range = rebuilds ? HOT : a->task.range;
    for (int i = MAIN_GOAL; i < asked->frontier_count; i++)
        a->goals[a->task.goal_count++] = state_goal_at(c, i);
    const pooled *start = plans_best(&c->pool, (goal){0, cap});
    routing_copy(&a->start, from == FROM_RELAXATION ? &c->relaxed : &start->route);
    worker_unlock(w);
}

/* Replaces the start by a routing near a safer outline, if one is found. */
static void change_trunk(worker *w, assignment *a, meter *limit)
{
    if (meter_left(limit) < SCOUTING_IN_LPS * a->lp_length ||
        !scout_survey(worker_scout(w), &a->start, NULL, a->lp_length))
        return;
    outline shape = {.at.cost = INFINITY};
    meter slice = meter_slice(limit, SCOUTING_SHARE * meter_left(limit));
    scout_safer(w->ahead, &a->start, a->task.cheapest, a->task.cap, &slice, &shape);
    meter_join(limit, &slice);
    if (isfinite(shape.at.cost)) {
        slice = meter_slice(limit, DIVE_SHARE * meter_left(limit));
        scout_complete(w->ahead, &shape, &slice, &a->start);
        meter_join(limit, &slice);
    }
    routing_free(&shape.point);
}

void search_safer(worker *w, int which, safer_start from, meter *limit)
{
    assignment a;
    routing found[LENGTH(a.goals)] = {0};
    assign(w, which, from, &a);
    if (from == FROM_TRUNK)
        change_trunk(w, &a, limit);
    meter slice = meter_slice(limit, before_reflow(a.lp_length, limit));
    level(worker_chain(w, w->prefers_tours), &a.start, &a.task, &slice, found);
    meter_join(limit, &slice);
    for (int i = 0; i < a.task.goal_count; i++)
        if (found[i].parcel_count)
            worker_found(w, &found[i]);
    routing *best = found[0].parcel_count ? &found[0] : &found[2];
    if (best->parcel_count && scout_reflow(worker_scout(w), a.goals[0], best, limit))
        worker_found(w, best);
    for (int i = 0; i < a.task.goal_count; i++)
        routing_free(&found[i]);
    routing_free(&a.start);
}
