/* What a study's certificates prove, and how its solutions compare. */
#include <math.h>

#include "common/study.h"

static const double PROVEN_GAP = 1e-6, NO_RISK = 1e-7; /* relative, and absolute: the solvers' own precision */
static const double ROUNDING = 1e-10;

double study_objective(const study *s, double cost)
{
    return s->about.maximises ? 0 - cost : cost;
}

double study_scale(const study *s)
{
    return fabs(s->nominal.at.cost);
}

goal study_budget_goal(const study *s, double budget)
{
    return (goal){0, s->nominal.at.cost + budget * study_scale(s)};
}

double study_least_risk(const study *s, double cost)
{
    double least = 0;
    for (const certificate *c = s->certificates; c < s->certificates + s->certificate_count; c++)
        if (isfinite(c->aim.cost_cap))
            least = isfinite(goal_value(c->aim, (cost_risk){cost, 0})) ? fmax(least, c->bound) : least;
        else if (c->aim.theta > 0)
            least = fmax(least, (c->bound - cost) / c->aim.theta);
    return least;
}

double study_bound(const study *s, goal aim)
{
    if (isfinite(aim.cost_cap))
        return s->about.is_local ? -INFINITY : study_least_risk(s, aim.cost_cap);
    double bound = s->cost_bound;
    for (const certificate *c = s->certificates; c < s->certificates + s->certificate_count; c++)
        if (!isfinite(c->aim.cost_cap) && c->aim.theta <= aim.theta)
            bound = fmax(bound, c->bound);
    return bound;
}

bool study_is_proven(const study *s, goal aim, cost_risk point)
{
    double value = goal_value(aim, point);
    return value - study_bound(s, aim) <= fmax(PROVEN_GAP * fabs(value), NO_RISK);
}

bool study_nominal_is_proven(const study *s)
{
    return study_is_proven(s, (goal){0, INFINITY}, s->nominal.at);
}

double study_risk_floor(const study *s, goal aim, cost_risk best)
{
    return s->about.is_local ? NAN
                             : fmin(best.risk, study_least_risk(s, isfinite(aim.cost_cap) ? aim.cost_cap : best.cost));
}

double study_risk_cut(const study *s, cost_risk point)
{
    return s->nominal.at.risk > 0 ? fmax(0, 1 - point.risk / s->nominal.at.risk) : NAN;
}

double study_cost_rise(const study *s, cost_risk point)
{
    double rise = study_scale(s) > 0 ? (point.cost - s->nominal.at.cost) / study_scale(s) : NAN;
    return rise < ROUNDING ? 0 : rise;
}

target_run study_target(const study *s)
{
    return (target_run){s->asked.wanted, s->nominal.at, s->derisked.at,
                        study_scale(s),  s->aim.theta,  study_bound(s, s->aim)};
}
