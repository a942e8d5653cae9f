/* What a study's bounds prove, and how its solutions compare. */
#include <math.h>

#include "common/study.h"

static const double ROUNDING = 1e-9;  /* relative, of a cost */
static const double NO_CHANGE = 1e-7; /* relative */
static const double NO_RISK = 1e-6;   /* absolute, and relative to the nominal risk */

double study_objective(const study *s, double cost)
{
    double whole = s->about.fixed_cost + cost;
    return s->about.maximises ? 0 - whole : whole;
}

double study_scale(const study *s)
{
    return fabs(s->about.fixed_cost + s->nominal.at.cost);
}

goal study_budget_goal(const study *s, double budget)
{
    return (goal){0, s->nominal.at.cost + budget * study_scale(s)};
}

/* A penalty that the rows force on every solution can make any gap a millionth of the cost. So where cost is part of
 * the goal, the search must also have run to its end. */
bool study_is_proven(const study *s, goal aim, cost_risk point)
{
    bool has_ended = isfinite(aim.cost_cap) || s->end == LOOP_CONVERGED || s->end == LOOP_STALLED;
    return !s->about.is_local && has_ended && risk_floor_proves(&s->floor, aim, point);
}

bool study_nominal_is_proven(const study *s)
{
    return !s->nominal_cut_short && risk_floor_proves(&s->floor, (goal){0, INFINITY}, s->nominal.at);
}

double study_denoised(const study *s, double risk)
{
    return fabs(risk) < NO_RISK * fmin(1, s->nominal.at.risk) ? 0 : risk;
}

double relative_change(double from, double to)
{
    return fabs(to - from) <= NO_CHANGE * fabs(from) ? 0 : (to - from) / fabs(from);
}

double study_risk_floor(const study *s, goal aim, cost_risk best)
{
    double floor = risk_floor_at(&s->floor, isfinite(aim.cost_cap) ? aim.cost_cap : best.cost);
    return s->about.is_local ? NAN : study_denoised(s, fmin(best.risk, floor));
}

double study_risk_cut(const study *s, cost_risk point)
{
    return s->nominal.at.risk > 0 ? fmax(0, 0 - relative_change(s->nominal.at.risk, point.risk)) : NAN;
}

double study_cost_rise(const study *s, cost_risk point)
{
    double extra = is_clearly_below(s->nominal.at.cost, point.cost, ROUNDING) ? point.cost - s->nominal.at.cost : 0;
    return study_scale(s) > 0 ? extra / study_scale(s) : NAN;
}

cost_risk study_in_full(const study *s, cost_risk point)
{
    return (cost_risk){s->about.fixed_cost + point.cost, point.risk};
}

target_run study_target(const study *s)
{
    return (target_run){s->asked.wanted,
                        study_in_full(s, s->nominal.at),
                        study_in_full(s, s->derisked.at),
                        study_scale(s),
                        s->aim.theta,
                        s->about.fixed_cost + risk_floor_bound(&s->floor, s->aim)};
}
