/* Picks from the pool, by score, the plans that may be published, and makes them ready for that. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/judge/decision.h"
#include "logistics/plan/pack.h"

typedef struct {
    decision *d;
    const plan_pool *pool;
    const pooled **candidates; /* the nominal plan first */
    int count;
    const pooled *listed[MOST_PLANS]; /* by slot */
} shortlister;

static bool pairs(const shortlister *s, const pooled *p, double budget)
{
    return p && !broken_pair_rule(&s->candidates[0]->score, &p->score, budget);
}

/* What the run was asked to lower. */
static double goal_of(const shortlister *s, const pooled *p, double budget)
{
    return isnan(budget) ? p->score.spent + s->d->theta * p->score.risk : p->score.risk;
}

/* Of equally good plans, the cheapest. */
static const pooled *best_of(const shortlister *s, const pooled *const *plans, int count, double budget)
{
    const pooled *best = plans[0];
    for (int i = 1; i < count; i++) {
        if (!pairs(s, plans[i], budget))
            continue;
        double own = goal_of(s, plans[i], budget), held = goal_of(s, best, budget);
        bool is_cheaper = clearly_above(best->score.spent, plans[i]->score.spent);
        if (clearly_above(held, own) || (same_figure(own, held) && is_cheaper))
            best = plans[i];
    }
    return best;
}

static int slot_of(const shortlister *s, const pooled *p)
{
    int slot = 0;
    while (slot < s->d->plan_count && !routing_equal(&s->listed[slot]->route, &p->route))
        slot++;
    return slot;
}

static priced_plan *add_plan(decision *d, plan rows, const score *figures, const char *found_by)
{
    priced_plan *p = &d->plans[d->plan_count];
    *p = (priced_plan){rows, .score = *figures, .slot = d->plan_count++};
    p->score.delivered = COPY(figures->delivered, figures->demand_count);
    snprintf(p->found_by, sizeof p->found_by, "%s", found_by);
    return p;
}

static const priced_plan *list(shortlister *s, const pooled *p)
{
    int slot = slot_of(s, p);
    s->listed[slot] = p;
    if (slot == s->d->plan_count)
        add_plan(s->d, plans_rows(s->pool, &p->route), &p->score, p->found_by);
    return &s->d->plans[slot];
}

/* The refined plan stands for the best one, unless the score shows it to be worse. */
static void list_pair(shortlister *s)
{
    decision *d = s->d;
    const pooled *best = best_of(s, s->candidates, s->count, d->budget);
    const pooled *refined = s->pool->proposed[PROPOSAL_REFINED], *safe = best;
    if (pairs(s, refined, d->budget) && !clearly_above(goal_of(s, refined, d->budget), goal_of(s, best, d->budget)))
        safe = refined;
    d->found.pair[NOMINAL] = list(s, s->candidates[0]);
    d->found.pair[DERISKED] = list(s, safe);
    d->found.peak_only = list(s, clearly_above(safe->score.spent, best->score.spent) ? best : safe);
    if (pairs(s, s->pool->proposed[PROPOSAL_CALM], d->budget))
        d->calm = list(s, s->pool->proposed[PROPOSAL_CALM]);
}

static void list_options(shortlister *s, int most_options)
{
    decision *d = s->d;
    bool must_share = false;
    for (int i = 0, most_plans = d->plan_count + most_options; i < d->job->asked.frontier_count; i++) {
        double budget = d->job->asked.frontier[i];
        const pooled *best = best_of(s, s->candidates, s->count, budget);
        const pooled *at_hand = best_of(s, s->listed, d->plan_count, budget);
        bool is_better = clearly_above(at_hand->score.risk, best->score.risk) ||
                         clearly_above(at_hand->score.spent, best->score.spent);
        bool has_room = d->plan_count < most_plans;
        must_share |= is_better && !has_room;
        d->found.options[d->found.option_count++] =
            (priced_option){budget, .plan = list(s, is_better && has_room ? best : at_hand)};
    }
    if (must_share)
        caution(d->job->run->log, NOWHERE,
                "the plans are too long to publish one for every budget in this time, so some options share a plan; "
                "more --seconds would give each its own");
}

void judge_shortlist(decision *d, const plan_pool *pool, int most_options)
{
    shortlister s = {d, pool, .candidates = NEW(const pooled *, pool->found.count + PROPOSALS)};
    for (int i = 0; i < pool->found.count; i++)
        s.candidates[s.count++] = pool->found.entries[i].solution;
    for (int i = 0; i < PROPOSALS; i++)
        s.candidates[s.count++] = pool->proposed[i];
    list_pair(&s);
    list_options(&s, most_options);
    free((void *)s.candidates);
}

static bool check_bound(const decision *d, double bound, double reached, const char *what)
{
    return !clearly_above(bound, reached * (1 + BOUND_NOISE)) ||
           fail_with(d->job->run->log, EXIT_INTERNAL, NOWHERE, "a plan with a %s of %g contradicts the bound %g", what,
                     reached, bound);
}

static bool check_bounds(const decision *d)
{
    const lineup *l = &d->found;
    bool hold = check_bound(d, l->cost_bound, l->pair[NOMINAL]->score.cost, "cost") &&
                check_bound(d, l->risk_bound, l->pair[DERISKED]->score.risk, "risk");
    for (const priced_option *o = l->options; hold && o < l->options + l->option_count; o++)
        hold = check_bound(d, o->risk_bound, o->plan->score.risk, "risk");
    return hold;
}

bool judge_issue(decision *d)
{
    const job *j = d->job;
    if (j->replan && !d->previous.replay->broken) {
        plan rows = {0};
        plan_append(&rows, &d->previous.rows);
        d->kept = add_plan(d, rows, &d->previous.score, "previous plan");
    }
    for (priced_plan *p = d->plans; p < d->plans + d->plan_count; p++) {
        plan_tidy(&p->rows);
        plan_pack(j->whole, &p->rows, j->replan ? &j->replan->previous : NULL, j->run->log);
    }
    if (!decision_check(d) || !check_bounds(d))
        return false;
    judge_decide(d);
    return true;
}
