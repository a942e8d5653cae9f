/* What a study's bounds prove, and how its solutions compare. */
#include <math.h>

#include "common/study.h"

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

bool study_is_proven(const study *s, goal aim, cost_risk point)
{
    return !s->about.is_local && risk_floor_proves(&s->floor, aim, point);
}

bool study_nominal_is_proven(const study *s)
{
    return study_is_proven(s, (goal){0, INFINITY}, s->nominal.at);
}

double study_risk_floor(const study *s, goal aim, cost_risk best)
{
    return s->about.is_local
               ? NAN
               : fmin(best.risk, risk_floor_at(&s->floor, isfinite(aim.cost_cap) ? aim.cost_cap : best.cost));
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
                        study_scale(s),  s->aim.theta,  risk_floor_bound(&s->floor, s->aim)};
}
