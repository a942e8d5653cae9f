/* The last choice: the plan to use, and the verdict that says why. */
#include <stdlib.h>
#include <string.h>

#include "logistics/job/question.h"
#include "logistics/judge/stand.h"
#include "logistics/plan/changes.h"
#include "logistics/plan/losses.h"

#define ENOUGH_OF_THE_FALL 0.9
#define LEAST_EXPECTED_GAIN 1e-3 /* of the nominal plan's money: less is within the noise of the repairs */

static double tail_of(const decision *d, const priced_plan *p)
{
    losses ranked = losses_rank(p->replay, d->job->exposure);
    double sum = losses_top(&ranked, VERDICT_TAIL);
    free(ranked.items);
    return sum;
}

evidence evidence_of(const decision *d, const priced_plan *safe)
{
    const priced_plan *nominal = d->chosen.pair[NOMINAL];
    const replay *previous = d->previous.replay;
    bool is_derisked = safe == d->chosen.pair[DERISKED];
    return (evidence){.risk = {nominal->score.risk, safe->score.risk},
                      .tail = {tail_of(d, nominal), tail_of(d, safe)},
                      .cost_rise = (safe->score.spent - nominal->score.spent) / fmax(1e-9, nominal->score.money),
                      .risk_is_priced = isnan(d->budget),
                      .is_proven = is_derisked && d->chosen.is_proven[DERISKED],
                      .previous_stands = previous && departures_changed(previous, safe->replay) == 0,
                      .is_calmer = is_derisked && is_calmed(d) &&
                                   trips_changed(previous, safe->replay) < trips_changed(previous, nominal->replay),
                      .stress = stress_evidence_of(&d->stress, nominal, safe)};
}

/* Sets a plan against the nominal one, and advises it if it is worth its price. */
static void weigh(decision *d, int listing)
{
    evidence e = evidence_of(d, d->listed[listing].plan);
    d->verdict = verdict_of(&e);
    d->weighed = listing;
    d->advised = d->verdict.kind == VERDICT_RECOMMENDED ? listing : NOMINAL;
}

static bool is_within_budget(const decision *d, int listing)
{
    return !broken_pair_rule(&d->listed[NOMINAL].plan->score, &d->listed[listing].plan->score, d->budget);
}

/* Where the risk stays and only the next exposures fall, that is the de-risked plan itself. */
static int cheapest_with_most_of_the_fall(const decision *d)
{
    double risk = d->listed[NOMINAL].plan->score.risk, fall = risk - d->listed[DERISKED].plan->score.risk;
    int best = DERISKED;
    for (int i = SIDES; fall >= NOTABLE_SHARE * risk && fall > 0 && i < d->listed_count; i++) {
        const score *s = &d->listed[i].plan->score;
        if (is_within_budget(d, i) && !clearly_above(s->risk, risk - ENOUGH_OF_THE_FALL * fall) &&
            clearly_above(d->listed[best].plan->score.spent, s->spent))
            best = i;
    }
    return best;
}

/* The loss of cargo that had to arrive and has no penalty comes before any cost. */
static bool promises_more(const decision *d, const priced_plan *p, const priced_plan *other, double least_gain)
{
    double lost = judged_damage(&d->stress, p).unpriced - judged_damage(&d->stress, other).unpriced;
    if (fabs(lost) > SAME_WEIGHT)
        return lost < 0;
    return clearly_above(expected_cost(&d->stress, other) - least_gain, expected_cost(&d->stress, p));
}

static void advise_by_expected_cost(decision *d)
{
    const priced_plan *nominal = d->listed[NOMINAL].plan;
    int best = NOMINAL;
    for (int i = DERISKED; i < d->listed_count; i++)
        if (is_within_budget(d, i) && promises_more(d, d->listed[i].plan, d->listed[best].plan, 0) &&
            promises_more(d, d->listed[i].plan, nominal, LEAST_EXPECTED_GAIN * nominal->score.money))
            best = i;
    weigh(d, best == NOMINAL ? DERISKED : best);
    if (best != NOMINAL && d->advised == NOMINAL)
        d->verdict = (ruling){VERDICT_RECOMMENDED, BECAUSE_IT_PAYS};
    if (best == NOMINAL && d->advised != NOMINAL)
        d->verdict = (ruling){VERDICT_NOT_WORTH_IT, BECAUSE_PRICE_EXCEEDS_SAVING};
    d->advised = best;
}

/* Whoever has put a price on risk has said which plan they want, if any. */
static void advise(decision *d)
{
    if (isnan(d->budget))
        weigh(d, DERISKED);
    else if (!isnan(expected_cost(&d->stress, d->listed[NOMINAL].plan)))
        advise_by_expected_cost(d);
    else
        weigh(d, cheapest_with_most_of_the_fall(d));
    d->stance = (stance){.budget = d->listed[d->advised].budget};
    if (d->listed[DERISKED].plan == d->listed[NOMINAL].plan) /* nothing was turned down */
        d->stance.budget = d->budget;
}

/* A planner who chose another budget's plan goes on with that budget's. */
static void follow_planner(decision *d, stance before)
{
    for (int i = 0; i < d->listed_count; i++)
        if (d->listed[i].budget == before.budget) {
            d->advised = i;
            d->weighed = i == NOMINAL ? d->weighed : i;
            d->verdict = (ruling){VERDICT_CHOSEN, BECAUSE_PLANNER_CHOSE};
            d->stance = before;
            return;
        }
}

static void list_lineup(decision *d)
{
    lineup_settle_proofs(&d->chosen, d);
    d->listed_count = lineup_list(&d->chosen, d->budget, d->listed);
}

/* The plan that stands, or the calm one, is published as the de-risked plan. */
static void choose_again(decision *d)
{
    stance before = previous_stance(d->job);
    if (before.is_planners)
        follow_planner(d, before);
    d->best_new = d->listed[d->advised].plan;
    const priced_plan *p = stand_or_replace(d);
    if (p == d->best_new && !previous_stands(d))
        return;
    lineup_put_in_place(&d->chosen, p, d->budget);
    list_lineup(d);
    weigh(d, DERISKED);
    d->stance = d->advised == DERISKED ? before : (stance){.budget = 0};
}

void judge_decide(decision *d)
{
    d->chosen = d->found;
    d->best_new = NULL;
    list_lineup(d);
    advise(d);
    if (d->job->replan)
        choose_again(d);
    d->use = d->advised;
}

bool judge_accept_choice(decision *d, const char *folder)
{
    int i = 0;
    while (i < d->listed_count && strcmp(d->listed[i].folder, folder) != 0)
        i++;
    if (i == d->listed_count)
        return false;
    d->use = i;
    if (i == d->advised)
        return true;
    d->weighed = i == NOMINAL ? d->weighed : i;
    d->verdict = (ruling){VERDICT_CHOSEN, BECAUSE_PLANNER_CHOSE};
    d->stance = (stance){d->listed[i].budget, .is_planners = true};
    return true;
}
