/* The last choice: the plan to use, and the verdict that says why. */
#include <stdlib.h>
#include <string.h>

#include "logistics/job/question.h"
#include "logistics/judge/stand.h"
#include "logistics/plan/changes.h"
#include "logistics/plan/losses.h"

#define ENOUGH_OF_THE_FALL 0.9
#define REPAIR_NOISE 1e-3 /* of a plan's money */

static double tail_of(const decision *d, const priced_plan *p)
{
    if (d->job->by_harm)
        return 0;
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
    return !broken_terms(&d->listed[NOMINAL].plan->score, &d->listed[listing].plan->score, d->budget);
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

/* Cost + harm. The loss of cargo that had to arrive and has no penalty comes before that. */
static damage outlook_of(const decision *d, int listing)
{
    damage all = hazards_damage(&d->stress, d->listed[listing].plan);
    all.extra_cost += d->listed[listing].plan->score.cost;
    return all;
}

static bool promises_more(const decision *d, int listing, int other)
{
    damage own = outlook_of(d, listing), theirs = outlook_of(d, other);
    return harms_more(&theirs, &own);
}

/* Whether the hazards take more, or less, of such cargo from some plan than from the nominal one. */
static bool loses_other_cargo(const decision *d)
{
    bool differs = false;
    for (int i = DERISKED; i < d->listed_count && !misses_a_hazard(&d->stress); i++)
        differs |=
            is_within_budget(d, i) && fabs(outlook_of(d, i).unpriced - outlook_of(d, NOMINAL).unpriced) > SAME_WEIGHT;
    return differs;
}

static int most_promising(const decision *d, bool within_budget)
{
    int best = NOMINAL;
    for (int i = DERISKED; i < d->listed_count; i++)
        if ((!within_budget || is_within_budget(d, i)) && promises_more(d, i, best))
            best = i;
    return best;
}

static void advise_by_expected_cost(decision *d)
{
    int best = most_promising(d, true);
    weigh(d, best == NOMINAL ? DERISKED : best);
    if (best != NOMINAL && d->advised == NOMINAL)
        d->verdict = (ruling){VERDICT_RECOMMENDED, BECAUSE_IT_PAYS};
    if (best == NOMINAL && d->advised != NOMINAL)
        d->verdict = (ruling){VERDICT_NOT_WORTH_IT, BECAUSE_PRICE_EXCEEDS_SAVING};
    d->advised = best;
}

bool is_too_close(const decision *d, const priced_plan *p, const priced_plan *other)
{
    double doubt = SURE_ERRORS * expected_cost_error(&d->stress, p, other) + REPAIR_NOISE * other->score.money;
    bool loses_alike =
        fabs(hazards_damage(&d->stress, p).unpriced - hazards_damage(&d->stress, other).unpriced) <= SAME_WEIGHT;
    return p != other && loses_alike && fabs(expected_cost(&d->stress, p) - expected_cost(&d->stress, other)) < doubt;
}

int larger_budget_that_pays(const decision *d)
{
    const priced_plan *advised = d->listed[d->advised].plan;
    int best = isnan(d->budget + expected_cost(&d->stress, advised)) ? NOMINAL : most_promising(d, false);
    return is_within_budget(d, best) || is_too_close(d, d->listed[best].plan, advised) ? -1 : best;
}

/* Whoever has put a price on risk has said which plan they want, if any. */
static void advise(decision *d)
{
    if (isnan(d->budget))
        weigh(d, DERISKED);
    else if (!isnan(expected_cost(&d->stress, d->listed[NOMINAL].plan)) || loses_other_cargo(d))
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
    if (d->job->by_harm)
        lineup_by_harm(d);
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
