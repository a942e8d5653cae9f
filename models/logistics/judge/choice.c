/* The last choice, and what it rests on. */
#include <stdlib.h>

#include "logistics/judge/stand.h"
#include "logistics/plan/changes.h"
#include "logistics/plan/losses.h"

/* Puts a plan that was chosen for calm in the place of the de-risked one, which stays among the options. If it makes
 * no pair with the new nominal plan, it is that too, and all that was measured from the other goes. */
static void put_in_place(const decision *d, lineup *l, const priced_plan *p)
{
    const score *best = &l->pair[DERISKED]->score;
    if (broken_pair_rule(&l->pair[NOMINAL]->score, &p->score, d->budget))
        *l = (lineup){.pair[NOMINAL] = p, .cost_bound = l->cost_bound, .target_bound = -INFINITY};
    l->is_proven[DERISKED] &= !clearly_above(p->score.risk, best->risk) && !clearly_above(p->score.spent, best->spent);
    l->pair[DERISKED] = l->peak_only = p;
}

/* A bound that meets a plan proves it. The solvers' own word is about summed loads, and ignores frozen trips. */
static void settle_proofs(const decision *d, lineup *l)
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
}

static double tail_of(const decision *d, const priced_plan *p)
{
    losses ranked = losses_rank(p->replay, d->job->exposure);
    double sum = losses_top(&ranked, VERDICT_TAIL);
    free(ranked.items);
    return sum;
}

evidence evidence_of(const decision *d)
{
    const lineup *l = &d->chosen;
    const priced_plan *nominal = l->pair[NOMINAL], *safe = l->pair[DERISKED];
    const priced_plan *priced = spends_beyond_peak(l) ? l->peak_only : safe;
    const replay *previous = d->previous.replay;
    return (evidence){.risk = {nominal->score.risk, safe->score.risk},
                      .tail = {tail_of(d, nominal), tail_of(d, safe)},
                      .cost_rise = (priced->score.spent - nominal->score.spent) / fmax(1e-9, nominal->score.money),
                      .risk_is_priced = isnan(d->budget),
                      .is_proven = l->is_proven[DERISKED],
                      .previous_stands = previous && departures_changed(previous, safe->replay) == 0,
                      .is_calmer = is_calmed(d) &&
                                   trips_changed(previous, safe->replay) < trips_changed(previous, nominal->replay),
                      .stress = stress_evidence_of(&d->stress, nominal, safe)};
}

void judge_decide(decision *d)
{
    d->chosen = d->found;
    const priced_plan *safe = d->job->replan ? stand_or_replace(d) : d->found.pair[DERISKED];
    if (safe != d->found.pair[DERISKED])
        put_in_place(d, &d->chosen, safe);
    settle_proofs(d, &d->chosen);
    evidence e = evidence_of(d);
    d->verdict = verdict_of(&e);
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
