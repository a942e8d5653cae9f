#include "logistics/mip/judge.h"

#include <math.h>

#define SOLVER_SLACK 1e-8 /* relative: solvers meet a limit only to within their tolerance */
#define CAPS_PER_RISK 100 /* so 1% of Phi_L outweighs the whole cap */

master_point judge_routing(const problem *p, const mip_goal *g, const routing *r)
{
    routing_cost price = routing_price(p, r);
    return (master_point){MASTER_STOPPED, price.cost, goal_phi_l(p, g, r), price.missing == 0, -INFINITY};
}

static bool within(double value, double limit)
{
    return value <= limit + SOLVER_SLACK * fmax(1, fabs(limit));
}

bool judge_admits(const problem *p, const mip_goal *g, const routing *r, master_point point)
{
    return point.is_plan && within(point.cost, g->aim.cost_cap) &&
           (isinf(g->risk_limit) || within(routing_risk(p, r, g->risk), g->risk_limit));
}

blend judge_blend(const problem *p, const mip_goal *g, double typical_phi_l)
{
    if (isinf(g->aim.cost_cap))
        return (blend){1, g->aim.theta};
    if (typical_phi_l <= 0)
        for (int i = 0; i < p->data->demand_count; i++)
            typical_phi_l = fmax(typical_phi_l, p->needs[i].most * risk_weight(p, p->data->demands[i].commodity));
    return (blend){1, fmin(1e9, CAPS_PER_RISK * fmax(1, g->aim.cost_cap) / fmax(1e-3, typical_phi_l))};
}

double judge_cutoff(double value)
{
    return value - fmax(1e-7, 1e-13 * fabs(value));
}
