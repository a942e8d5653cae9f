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

/* Tries parts until one gives a better point. If none does in time, the point is the best plan itself. */
static master_point solve_parts(mip_master *m, meter *limit)
{
    if (!m->has_best)
        return no_point(MASTER_NO_POINT);
    master_point point;
    do {
        meter slice = meter_slice(limit, m->part_length);
        m->calls++;
        point = mip_solve_part(m->p, &m->wanted, &m->best, &m->parts, &slice, &m->last);
        meter_join(limit, &slice);
    } while (point.status == MASTER_NO_POINT && meter_left(limit) > m->part_length / 2);
    if (point.status != MASTER_NO_POINT)
        return point;
    routing_copy(&m->last, &m->best);
    return judge_routing(m->p, &m->wanted, &m->last);
}

static master_point solve(void *self, goal g, const cut_pool *cuts, meter *limit)
{
    mip_master *m = self;
    m->wanted.aim = g;
    m->wanted.cuts = cuts;
    return m->part_length > 0 ? solve_parts(m, limit) : solve_whole(m, limit);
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
