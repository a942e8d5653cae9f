#include "logistics/mip/judge.h"

#include <math.h>

#define SOLVER_SLACK 1e-8 /* relative: solvers meet a limit only to within their tolerance */
#define CAPS_PER_RISK 100 /* so 1% of Phi_L outweighs the whole cap */
#define MISSING_TRIPS 10  /* even the lightest demand is worth so many of the dearest trips */
#define MOST_RATE 1e8     /* Clp loses its way above that */

master_point judge_routing(const problem *p, const mip_goal *g, const routing *r)
{
    routing_cost price = routing_price(p, r);
    return (master_point){MASTER_STOPPED, price.cost, goal_phi_l(p, g, r), price.missing == 0, -INFINITY};
}

static bool within(double value, double limit)
{
    return value <= limit + SOLVER_SLACK * fmax(1, fabs(limit));
}

bool judge_keeps_cap(const mip_goal *g, double cost)
{
    return within(cost, g->aim.cost_cap);
}

double judge_missing_rate(const problem *p)
{
    double trip = 1, per_weight = 0, lightest = INFINITY;
    for (const lane *l = p->lanes; l < p->lanes + p->lane_count; l++) {
        trip = fmax(trip, l->trip_cost);
        per_weight = fmax(per_weight, l->weight_cost);
        lightest = fmin(lightest, l->capacity);
    }
    for (const need *wanted = p->needs; wanted < p->needs + p->data->demand_count; wanted++) {
        per_weight = fmax(per_weight, fmax(wanted->shortfall_rate, wanted->late_rate * p->points));
        lightest = wanted->least > 0 ? fmin(lightest, wanted->least) : lightest;
    }
    return fmin(MOST_RATE, MISSING_TRIPS * (per_weight + trip / lightest));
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
