#include "logistics/assess/pairing.h"

#include <math.h>

static const double RELATIVE_NOISE = 2e-6, ABSOLUTE_NOISE = 1e-6;
static const double WEIGHT_NOISE = 5e-4; /* a demand may gather the rounding of hundreds of rows */

bool clearly_above(double x, double y)
{
    return x > y + RELATIVE_NOISE * fabs(y) + ABSOLUTE_NOISE;
}

const char *broken_pair_rule(const priced_plan *nominal, const priced_plan *p, double budget)
{
    const replay *base = nominal->replay;
    for (int d = 0; d < base->data->demand_count; d++)
        if (p->replay->delivered[d] < base->delivered[d] - WEIGHT_NOISE)
            return "delivers less than the nominal plan";
    if (clearly_above(p->spent, nominal->spent + budget * base->money))
        return "is over budget";
    if (clearly_above(p->risk, nominal->risk))
        return "is riskier than the nominal plan";
    return clearly_above(base->cost, p->replay->cost) ? "is cheaper than the nominal plan" : NULL;
}

/* Of equally safe plans, the cheapest. */
static const priced_plan *safest_within(const assessment *a, double budget)
{
    const priced_plan *best = a->pair[NOMINAL];
    for (const priced_plan *p = a->plans; p < a->plans + a->plan_count; p++) {
        bool better = clearly_above(best->risk, p->risk) ||
                      (!clearly_above(p->risk, best->risk) && clearly_above(best->replay->cost, p->replay->cost));
        if (better && !broken_pair_rule(a->pair[NOMINAL], p, budget))
            best = p;
    }
    return best;
}

static void choose_nominal(assessment *a)
{
    a->pair[NOMINAL] = a->plans;
    for (const priced_plan *p = a->plans; p < a->plans + a->plan_count; p++)
        if (clearly_above(a->pair[NOMINAL]->replay->cost, p->replay->cost))
            a->pair[NOMINAL] = p;
    if (a->pair[NOMINAL] == a->plans)
        return;
    caution(a->job.run->log, NOWHERE, "a later plan replays as cheaper than the nominal plan, and takes its place");
    a->risk_bound = 0; /* these held for the other plan's deliveries */
    a->risk_floor = NULL;
    for (int i = 0; i < a->option_count; i++)
        a->options[i].risk_bound = 0;
}

static double checked_bound(const assessment *a, double bound, double reached, const char *what)
{
    if (!clearly_above(bound, reached))
        return fmax(0, fmin(bound, reached));
    caution(a->job.run->log, NOWHERE, "a plan with a %s of %g contradicts the bound %g, which is dropped", what,
            reached, bound);
    return 0;
}

void pair_plans(assessment *a)
{
    choose_nominal(a);
    a->pair[DERISKED] = &a->plans[DERISKED];
    const char *broken = broken_pair_rule(a->pair[NOMINAL], a->pair[DERISKED], a->budget);
    if (broken) {
        caution(a->job.run->log, NOWHERE, "the solvers' de-risked plan %s; the safest valid plan replaces it", broken);
        a->pair[DERISKED] = safest_within(a, a->budget);
    }
    a->cost_bound = checked_bound(a, a->cost_bound, a->pair[NOMINAL]->replay->cost, "cost");
    a->risk_bound = checked_bound(a, a->risk_bound, a->pair[DERISKED]->risk, "risk");
    for (priced_option *o = a->options; o < a->options + a->option_count; o++) {
        o->plan = safest_within(a, o->budget);
        o->risk_bound = checked_bound(a, o->risk_bound, o->plan->risk, "risk");
    }
}

/* The solvers' word counts only while its bound stands. */
static bool is_proven(const assessment *a, const char *claim, double bound, double reached)
{
    return !clearly_above(reached, bound) || (bound > 0 && json_is_true(json_object_get(a->result, claim)));
}

bool nominal_is_proven(const assessment *a)
{
    return is_proven(a, "nominal_proven", a->cost_bound, a->pair[NOMINAL]->replay->cost);
}

bool derisked_is_proven(const assessment *a)
{
    if (a->pair[NOMINAL] != &a->plans[NOMINAL] || a->pair[DERISKED] != &a->plans[DERISKED])
        return false;
    if (isnan(a->budget))
        return json_is_true(json_object_get(a->result, "derisked_proven"));
    return is_proven(a, "derisked_proven", a->risk_bound, a->pair[DERISKED]->risk);
}
