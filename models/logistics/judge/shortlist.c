/* Picks from the pool, by score, the plans that may be published, and makes them ready for that. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/judge/decision.h"
#include "logistics/plan/pack.h"

typedef struct {
    decision *d;
    const plan_pool *pool;
    const pooled *listed[MOST_PLANS]; /* by slot */
} shortlister;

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
    if (slot < s->d->plan_count)
        return &s->d->plans[slot];
    s->listed[s->d->our_count++] = p;
    return add_plan(s->d, plans_rows(s->pool, &p->route), &p->score, p->found_by);
}

/* The refined plan stands for the best one, unless the score shows it to be worse. */
static const pooled *refined_or_best(const shortlister *s, const pooled *best)
{
    const pooled *refined = s->pool->proposed[PROPOSAL_REFINED];
    const decision *d = s->d;
    bool is_as_good =
        refined && !broken_pair_rule(&s->listed[0]->score, &refined->score, d->budget) &&
        !clearly_above(goal_of(&refined->score, d->budget, d->theta), goal_of(&best->score, d->budget, d->theta));
    return is_as_good ? refined : best;
}

static void list_pair(shortlister *s)
{
    decision *d = s->d;
    d->found.pair[NOMINAL] = list(s, plans_cheapest(s->pool));
    const pooled *best = plans_safest(s->pool, d->budget, d->theta), *safe = refined_or_best(s, best);
    const pooled *calm = s->pool->proposed[PROPOSAL_CALM];
    d->found.pair[DERISKED] = list(s, safe);
    d->found.peak_only = list(s, clearly_above(safe->score.spent, best->score.spent) ? best : safe);
    if (d->job->by_harm && !isnan(d->budget))
        list(s, plans_best_value(s->pool, d->budget));
    if (calm && (d->job->by_harm || !broken_pair_rule(&s->listed[0]->score, &calm->score, d->budget)))
        d->calm = list(s, calm);
}

static void list_options(shortlister *s, int most_options)
{
    decision *d = s->d;
    bool must_share = false;
    for (int i = 0, most_plans = d->plan_count + most_options; i < d->job->asked.frontier_count; i++) {
        double budget = d->job->asked.frontier[i];
        const pooled *best = plans_safest(s->pool, budget, 0);
        const priced_plan *at_hand = safest_listed(d, budget);
        bool is_better = clearly_above(at_hand->score.risk, best->score.risk) ||
                         clearly_above(at_hand->score.spent, best->score.spent);
        bool has_room = d->plan_count < most_plans;
        must_share |= is_better && !has_room;
        d->found.options[d->found.option_count++] =
            (priced_option){budget, .plan = is_better && has_room ? list(s, best) : at_hand};
    }
    if (must_share)
        caution(d->job->run->log, NOWHERE,
                "the plans are too long to publish one for every budget in this time, so some options share a plan; "
                "more --seconds would give each its own");
}

void judge_shortlist(decision *d, const plan_pool *pool, int most_options)
{
    shortlister s = {d, .pool = pool};
    list_pair(&s);
    list_options(&s, most_options);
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

/* Until the stress test has struck it, it is taken to be as safe as the nominal plan. NULL if it breaks a rule. */
static const priced_plan *add_outsider(decision *d, const plan *rows, const char *found_by)
{
    faults ignored = {0};
    priced_plan outsider = {.score.harm = d->plans->score.harm};
    plan_append(&outsider.rows, rows);
    const priced_plan *added = NULL;
    if (plan_price(&outsider, d->job->whole, d->job, &ignored)) {
        added = add_plan(d, outsider.rows, &outsider.score, found_by);
        outsider.rows = (plan){0};
    }
    priced_plan_free(&outsider);
    faults_free(&ignored);
    return added;
}

bool judge_issue(decision *d)
{
    const job *j = d->job;
    d->kept = j->replan ? add_outsider(d, &d->previous.rows, "previous plan") : NULL;
    d->own = option_given(j->run->options, "own-plan") && !j->own_breaches.errors ? add_outsider(d, &j->own, "own plan")
                                                                                  : NULL;
    for (priced_plan *p = d->plans; p < d->plans + d->plan_count; p++) {
        plan_tidy(&p->rows);
        if (p != d->own || !p->rows.has_legs || p->rows.sealed)
            plan_pack(j->whole, &p->rows, j->replan ? &j->replan->previous : NULL, j->run->log);
    }
    if (!decision_check(d) || !check_bounds(d))
        return false;
    judge_decide(d);
    return true;
}
