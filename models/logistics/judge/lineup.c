/* A set of plans with what is proven of them. */
#include <stdio.h>

#include "logistics/judge/decision.h"

int lineup_list(const lineup *l, double budget, listed_plan list[MOST_LISTED_PLANS])
{
    list[NOMINAL] = (listed_plan){"nominal", l->pair[NOMINAL], .budget = 0, .risk_bound = 0};
    list[DERISKED] = (listed_plan){"derisked", l->pair[DERISKED], budget, l->risk_bound};
    int count = SIDES;
    for (const priced_option *o = l->options; o < l->options + l->option_count; o++, count++) {
        list[count] = (listed_plan){"", o->plan, o->budget, o->risk_bound};
        snprintf(list[count].folder, sizeof list[count].folder, "option-%d", count - SIDES + 1);
    }
    if (spends_beyond_peak(l))
        list[count++] = (listed_plan){"peak-only", l->peak_only, budget, .risk_bound = 0};
    if (l->best_value)
        list[count++] = (listed_plan){"best-value", l->best_value, budget, .risk_bound = 0};
    return count;
}

static int list_scores(const decision *d, const score **scores)
{
    for (int i = 0; i < d->our_count; i++)
        scores[i] = &d->plans[i].score;
    return d->our_count;
}

const priced_plan *safest_listed(const decision *d, double budget)
{
    const score *scores[MOST_PLANS];
    return &d->plans[safest_of(scores, list_scores(d, scores), budget, d->theta)];
}

void lineup_by_harm(decision *d)
{
    lineup *l = &d->found;
    for (priced_plan *p = d->plans; p < d->plans + d->plan_count && !misses_a_hazard(&d->stress); p++)
        score_take_harm(&p->score, harm_of(&d->stress, d->job, p), d->job);
    const score *scores[MOST_PLANS];
    const priced_plan *best = &d->plans[best_value_of(scores, list_scores(d, scores), d->budget)];
    l->pair[DERISKED] = l->peak_only = safest_listed(d, d->budget);
    bool is_further = !isnan(d->budget) && best != l->pair[NOMINAL] && best != l->pair[DERISKED] &&
                      (has_chances(d->stress.data) || best->score.harm.lost < l->pair[DERISKED]->score.harm.lost);
    for (priced_option *o = l->options; o < l->options + l->option_count; o++)
        is_further &= (o->plan = safest_listed(d, o->budget)) != best;
    l->best_value = is_further ? best : NULL;
}

void lineup_put_in_place(lineup *l, const priced_plan *p, double budget)
{
    const score *best = &l->pair[DERISKED]->score;
    if (broken_pair_rule(&l->pair[NOMINAL]->score, &p->score, budget))
        *l = (lineup){.pair[NOMINAL] = p, .cost_bound = l->cost_bound, .target_bound = -INFINITY};
    l->is_proven[DERISKED] &= !clearly_above(p->score.risk, best->risk) && !clearly_above(p->score.spent, best->spent);
    l->pair[DERISKED] = l->peak_only = p;
}

/* A bound that meets a plan proves it. The solvers' own word is about summed loads, and ignores frozen trips. */
void lineup_settle_proofs(lineup *l, const decision *d)
{
    const score *nominal = &l->pair[NOMINAL]->score, *safe = &l->pair[DERISKED]->score;
    const replan *r = d->job->replan;
    bool word_holds = d->overcount == 1 && (!r || r->thaw == r->whole.frozen);
    l->cost_bound = fmax(0, fmin(l->cost_bound, nominal->cost));
    l->risk_bound = fmax(0, fmin(l->risk_bound, safe->risk));
    for (priced_option *o = l->options; o < l->options + l->option_count; o++)
        o->risk_bound = fmax(0, fmin(o->risk_bound, o->plan->score.risk));
    l->is_proven[NOMINAL] |= !clearly_above(nominal->spent, l->cost_bound - nominal->shortfall_penalty);
    l->is_proven[DERISKED] =
        (l->is_proven[DERISKED] && word_holds) || (!isnan(d->budget) && !clearly_above(safe->risk, l->risk_bound));
    l->is_proven[DERISKED] &= !d->job->by_harm || (tried_every_strike(&d->stress) && safe->harm.lost == 0);
}

double cost_gap(const lineup *l)
{
    const score *nominal = &l->pair[NOMINAL]->score;
    double unavoidable = fmax(0, l->cost_bound - nominal->spent);
    return nominal->cost > unavoidable ? (nominal->cost - l->cost_bound) / (nominal->cost - unavoidable) : 0;
}

/* The solvers proved cost + theta × summed risk >= B. As risk >= summed risk / m, cost + theta × risk is at least
 * B / m + (1 − 1 / m) × the bound on cost. */
target_run target_of(const decision *d)
{
    const lineup *l = &d->chosen;
    const score *nominal = &l->pair[NOMINAL]->score, *safe = &l->pair[DERISKED]->score;
    return (target_run){.wanted = d->job->asked.wanted,
                        .nominal = {nominal->cost, nominal->risk},
                        .best = {safe->cost, safe->risk},
                        .scale = nominal->money,
                        .theta = d->theta,
                        .bound = (l->target_bound + (d->overcount - 1) * l->cost_bound) / d->overcount};
}
