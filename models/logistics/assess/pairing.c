#include "logistics/assess/pairing.h"

#include <math.h>

#include "base/json.h"

static const double RELATIVE_NOISE = 2e-6, ABSOLUTE_NOISE = 1e-6;
static const double WEIGHT_NOISE = 5e-4; /* a demand may gather the rounding of hundreds of rows */
static const char RISKIER[] = "is riskier than the nominal plan";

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
    for (int i = 0; i < GUARD_KINDS; i++)
        if (clearly_above(p->guarded[i], nominal->guarded[i]))
            return "breaks the guard";
    if (clearly_above(p->risk, nominal->risk))
        return RISKIER;
    return clearly_above(base->cost, p->replay->cost) ? "is cheaper than the nominal plan" : NULL;
}

/* What the run was asked to lower. */
static double goal_of(const assessment *a, const priced_plan *p, double budget)
{
    return isnan(budget) && a->theta >= 0 ? p->spent + a->theta * p->risk : p->risk;
}

/* Of equally good plans, the cheapest. */
static const priced_plan *best_within(const assessment *a, double budget)
{
    const priced_plan *best = a->pair[NOMINAL];
    for (const priced_plan *p = a->plans; p < a->plans + a->plan_count; p++) {
        double own = goal_of(a, p, budget), held = goal_of(a, best, budget);
        bool better = clearly_above(held, own) ||
                      (!clearly_above(own, held) && clearly_above(best->replay->cost, p->replay->cost));
        if (better && !broken_pair_rule(a->pair[NOMINAL], p, budget))
            best = p;
    }
    return best;
}

/* A penalty that both pay must not hide the difference. */
static bool is_clearly_cheaper(const priced_plan *p, const priced_plan *other)
{
    double extra = p->replay->shortfall_penalty - other->replay->shortfall_penalty;
    return clearly_above(other->spent,
                         p->spent + (fabs(extra) > RELATIVE_NOISE * other->replay->shortfall_penalty ? extra : 0));
}

static void choose_nominal(assessment *a)
{
    a->pair[NOMINAL] = a->plans;
    for (const priced_plan *p = a->plans; p < a->plans + a->plan_count; p++)
        if (is_clearly_cheaper(p, a->pair[NOMINAL]))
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

static bool is_chosen_for_calm(const assessment *a)
{
    return json_is_true(json_object_get(a->standing, "stands")) || json_is_true(json_object_get(a->standing, "calmed"));
}

/* The solvers chose by summed loads, and without frozen trips. Where those are not the losses, the choice is made
 * again, unless it was to keep the previous plan or one near it. */
static void choose_derisked(assessment *a)
{
    const priced_plan *nominal = a->pair[NOMINAL], *chosen = &a->plans[DERISKED];
    bool miscounted =
        clearly_above(nominal->summed_risk, nominal->risk) || clearly_above(chosen->summed_risk, chosen->risk);
    bool has_frozen = a->job.replan && a->job.replan->thaw > a->data->frozen;
    const char *broken = broken_pair_rule(nominal, chosen, a->budget);
    if (broken && !has_frozen && !(miscounted && broken == RISKIER))
        caution(a->job.run->log, NOWHERE, "the solvers' de-risked plan %s; the safest valid plan replaces it", broken);
    a->pair[DERISKED] =
        broken || ((miscounted || has_frozen) && !is_chosen_for_calm(a)) ? best_within(a, a->budget) : chosen;
}

static const priced_plan *cheapest_as_safe(const assessment *a)
{
    const priced_plan *safe = a->pair[DERISKED], *best = safe;
    for (const priced_plan *p = a->plans; p < a->plans + a->plan_count; p++)
        if (!clearly_above(p->risk, safe->risk) && clearly_above(best->spent, p->spent) &&
            !broken_pair_rule(a->pair[NOMINAL], p, a->budget))
            best = p;
    return best;
}

/* The solvers proved cost + theta × summed risk >= B. As risk >= summed risk / m, cost + theta × risk is at least
 * B / m + (1 − 1 / m) × the bound on cost. */
static void judge_target(assessment *a)
{
    const priced_plan *nominal = a->pair[NOMINAL], *safe = a->pair[DERISKED];
    const json_t *theirs = json_object_get(a->result, "target");
    double proven = nominal == a->plans ? a->target_bound : -INFINITY;
    target_run run = {.wanted = a->job.asked.wanted,
                      .nominal = {nominal->replay->cost, nominal->risk},
                      .best = {safe->replay->cost, safe->risk},
                      .scale = nominal->replay->money,
                      .theta = json_figure_at(theirs, "theta", 0),
                      .bound = (proven + (a->overcount - 1) * a->cost_bound) / a->overcount};
    json_object_set_new(a->result, "target", target_to_json_with_base(&run, "the cheapest plan's money"));
}

void pair_plans(assessment *a)
{
    choose_nominal(a);
    choose_derisked(a);
    a->peak_only = is_chosen_for_calm(a) ? a->pair[DERISKED] : cheapest_as_safe(a);
    a->cost_bound = checked_bound(a, a->cost_bound, a->pair[NOMINAL]->replay->cost, "cost");
    a->risk_bound = checked_bound(a, a->risk_bound, a->pair[DERISKED]->risk, "risk");
    for (priced_option *o = a->options; o < a->options + a->option_count; o++) {
        o->plan = best_within(a, o->budget);
        o->risk_bound = checked_bound(a, o->risk_bound, o->plan->risk, "risk");
    }
    if (a->job.asked.kind == ASK_TARGET)
        judge_target(a);
}

bool spends_beyond_peak(const assessment *a)
{
    return a->peak_only != a->pair[DERISKED] && a->peak_only != a->pair[NOMINAL];
}

/* The solvers' word counts only while its bound stands. */
static bool is_proven(const assessment *a, int side, double bound, double reached)
{
    return !clearly_above(reached, bound) || (bound > 0 && a->claims_proof[side]);
}

double cost_gap(const assessment *a)
{
    double cost = a->pair[NOMINAL]->replay->cost, unavoidable = fmax(0, a->cost_bound - a->pair[NOMINAL]->spent);
    return cost > unavoidable ? (cost - a->cost_bound) / (cost - unavoidable) : 0;
}

bool nominal_is_proven(const assessment *a)
{
    const priced_plan *nominal = a->pair[NOMINAL];
    return is_proven(a, NOMINAL, a->cost_bound - nominal->replay->shortfall_penalty, nominal->spent);
}

bool derisked_is_proven(const assessment *a)
{
    if (a->overcount > 1) /* the solvers' word is about summed loads */
        return !isnan(a->budget) && !clearly_above(a->pair[DERISKED]->risk, a->risk_bound);
    if (a->pair[NOMINAL] != &a->plans[NOMINAL] || a->pair[DERISKED] != &a->plans[DERISKED])
        return false;
    if (isnan(a->budget))
        return a->claims_proof[DERISKED];
    return is_proven(a, DERISKED, a->risk_bound, a->pair[DERISKED]->risk);
}
