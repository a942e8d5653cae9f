#include <math.h>

#include "logistics/mip/judge.h"

static master_point solve(void *self, goal aim, const cut_pool *cuts, meter *limit)
{
    mip_master *m = self;
    mip_goal g = m->wanted;
    g.aim = aim;
    g.cuts = cuts;
    if (isinf(aim.cost_cap))
        g.risk_limit = INFINITY; /* with it, a bound would say nothing of the riskier plans */
    m->calls++;
    master_point point = mip_solve(m->p, &g, &(mip_settings){.start = m->has_best ? &m->best : NULL}, limit, &m->last);
    point.bound = fmin(point.bound, g.risk_limit);
    if (point.status == MASTER_INFEASIBLE && isfinite(g.risk_limit))
        point.status = MASTER_NO_POINT;
    return point;
}

static void expose(void *self, features *at)
{
    const mip_master *m = self;
    routing_expose(m->p, &m->last, at);
}

static void keep(void *self)
{
    mip_master *m = self;
    routing_copy(&m->best, &m->last);
    m->has_best = true;
}

master mip_as_master(mip_master *m)
{
    return (master){m, solve, expose, keep};
}

void mip_master_free(mip_master *m)
{
    routing_free(&m->best);
    routing_free(&m->last);
    m->has_best = false;
}
