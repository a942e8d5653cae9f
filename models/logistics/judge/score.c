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

static const char *broken_promise(const score *nominal, const score *s)
{
    for (int d = 0; d < s->demand_count; d++)
        if (s->delivered[d] < nominal->delivered[d] - SAME_WEIGHT)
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

const char *broken_pair_rule(const score *nominal, const score *s, double budget)
{
    double extra = budget * nominal->money;
    if (clearly_above(s->spent, nominal->spent + extra) || clearly_above(s->money, nominal->money + extra))
        return "is over budget";
    if (clearly_above(s->risk, nominal->risk))
        return "is riskier than the nominal plan";
    if (clearly_above(nominal->cost, s->cost))
        return "is cheaper than the nominal plan";
    return broken_promise(nominal, s);
}

bool plan_price(priced_plan *p, const dataset *data, const job *j, faults *why)
{
    replay_free(p->replay);
    free(p->score.delivered);
    p->replay = judge_replay(data, &p->rows, why);
    p->score = score_of(p->replay, j);
    return !p->replay->broken;
}

void priced_plan_free(priced_plan *p)
{
    replay_free(p->replay);
    plan_free(&p->rows);
    free(p->score.delivered);
}
