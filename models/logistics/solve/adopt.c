#include "logistics/solve/adopt.h"

#include "logistics/mip/mip.h"
#include "logistics/plan/retrace.h"

void adopt_plan(solver_state *c, const plan *rows, const char *found_by, meter *limit)
{
    bool is_plan = false;
    routing r = routing_of_rows(c->reduced, c->p, rows, &is_plan);
    mip_goal g = mip_least_cost();
    bool is_short = r.trip_count && routing_price(c->p, &r).missing > 0;
    if (is_plan && (!is_short || mip_reflow(c->p, &g, &r, limit, &r).is_plan))
        plans_offer(&c->pool, &r, found_by);
    routing_free(&r);
}
