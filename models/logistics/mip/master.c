#include <math.h>

#include "logistics/mip/judge.h"

static master_point solve_whole(mip_master *m, meter *limit)
{
    mip_goal g = m->wanted;
    mip_settings settings = {m->allowed, m->has_best ? &m->best : NULL, m->gap, 0};
    if (isinf(g.aim.cost_cap) && !m->allowed)
        g.risk_limit = INFINITY; /* with it, a bound would say nothing of the riskier plans */
    m->calls++;
    master_point point = mip_solve(m->p, &g, &settings, limit, &m->last);
    point.bound = m->allowed ? -INFINITY : fmin(point.bound, g.risk_limit);
    if (point.status == MASTER_INFEASIBLE && (m->allowed || isfinite(g.risk_limit)))
        point.status = MASTER_NO_POINT;
    return point;
}

static master_point solve(void *self, goal g, const cut_pool *cuts, meter *limit)
{
    mip_master *m = self;
    m->wanted.aim = g;
    m->wanted.cuts = cuts;
    return solve_whole(m, limit);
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
