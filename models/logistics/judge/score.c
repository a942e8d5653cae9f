#include "logistics/judge/score.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/plan/pack.h"

bool judge_vehicles(replay *r, const plan *rows, faults *why)
{
    if (!r->broken && (!rows->has_manifest || rows->sealed))
        r->broken = reject_unpackable(r, why);
    /* What is left to plan has no names; routing_keeps_hours answers for it. */
    if (!r->broken && (!rows->has_legs || rows->sealed) && r->data->now == 0)
        r->broken = reject_overtime(r, rows, why);
    return !r->broken;
}

replay *judge_replay(const dataset *data, const plan *rows, faults *why)
{
    replay *r = replay_plan(data, rows, why);
    judge_vehicles(r, rows, why);
    return r;
}

score score_of(const replay *r, const job *j)
{
    score s = {.cost = r->cost,
               .money = r->money,
               .shortfall_penalty = r->shortfall_penalty,
               .spent = r->money + r->late_penalty,
               .risk = replay_risk(r, j->exposure, &j->asked.risk),
               .summed_risk = replay_summed_risk(r, j->exposure, &j->asked.risk),
               .delivered = COPY(r->delivered, r->data->demand_count),
               .demand_count = r->data->demand_count};
    measure largest = {.count = 1, .weights = (double[]){1}};
    for (int i = 0; i < GUARD_KINDS; i++)
        if (j->guard.kinds[i])
            s.guarded[i] = replay_risk(r, guard_exposure(&j->guard, i, j->exposure), &largest);
    return s;
}

void score_take_harm(score *s, harm_figures harm, const job *j)
{
    if (!j->by_harm)
        return;
    s->harm = harm;
    s->risk = harm.risk;
}

static bool delivers_as_much(const score *nominal, const score *s)
{
    for (int d = 0; d < s->demand_count; d++)
        if (s->delivered[d] < nominal->delivered[d] - SAME_WEIGHT)
            return false;
    return true;
}

static const char *broken_promise(const score *nominal, const score *s)
{
    if (!delivers_as_much(nominal, s))
        return "delivers less than the nominal plan";
    for (int i = 0; i < GUARD_KINDS; i++)
        if (clearly_above(s->guarded[i], nominal->guarded[i]))
            return "breaks the guard";
    return NULL;
}

bool stands_in_for(const score *nominal, const score *s)
{
    return !broken_promise(nominal, s);
}

const char *broken_terms(const score *nominal, const score *s, double budget)
{
    double extra = budget * nominal->money;
    if (clearly_above(s->spent, nominal->spent + extra) || clearly_above(s->money, nominal->money + extra))
        return "is over budget";
    if (clearly_above(nominal->cost, s->cost))
        return "is cheaper than the nominal plan";
    return broken_promise(nominal, s);
}

const char *broken_pair_rule(const score *nominal, const score *s, double budget)
{
    return clearly_above(s->risk, nominal->risk) ? "is riskier than the nominal plan"
                                                 : broken_terms(nominal, s, budget);
}

static bool is_better(const score *s, double value, const score *best, double best_value)
{
    if (fabs(s->harm.lost - best->harm.lost) > SAME_WEIGHT)
        return s->harm.lost < best->harm.lost;
    return clearly_above(best_value, value) || (same_figure(value, best_value) && clearly_above(best->spent, s->spent));
}

double goal_of(const score *s, double budget, double theta)
{
    return isnan(budget) ? s->spent + theta * s->risk : s->risk;
}

int safest_of(const score *const *all, int count, double budget, double theta)
{
    int best = 0;
    for (int i = 1; i < count; i++)
        if (!broken_pair_rule(all[0], all[i], budget) &&
            is_better(all[i], goal_of(all[i], budget, theta), all[best], goal_of(all[best], budget, theta)))
            best = i;
    return best;
}

int best_value_of(const score *const *all, int count, double budget)
{
    int best = 0;
    for (int i = 1; i < count; i++)
        if (!broken_terms(all[0], all[i], budget) &&
            is_better(all[i], all[i]->cost + all[i]->harm.sum, all[best], all[best]->cost + all[best]->harm.sum))
            best = i;
    return best;
}

bool plan_price(priced_plan *p, const dataset *data, const job *j, faults *why)
{
    harm_figures known = p->score.harm;
    replay_free(p->replay);
    free(p->score.delivered);
    p->replay = judge_replay(data, &p->rows, why);
    p->score = score_of(p->replay, j);
    score_take_harm(&p->score, known, j);
    return !p->replay->broken;
}

void priced_plan_free(priced_plan *p)
{
    replay_free(p->replay);
    plan_free(&p->rows);
    free(p->score.delivered);
}
