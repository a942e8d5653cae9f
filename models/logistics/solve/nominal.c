/* The nominal side: Cbc on a small model; otherwise a dive in the relaxation, annealing and Cbc on parts. */
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/explain/explain.h"
#include "logistics/mip/mip.h"
#include "logistics/relax/relaxation.h"
#include "logistics/search/anneal.h"
#include "logistics/solve/crew.h"
#include "logistics/solve/stages.h"

#define PROVEN_GAP 1e-9 /* relative */

typedef struct {
    campaign *c;
    crew *team;
    relaxation *lp;
    routing dive;
    bool impossible;
    heat range;
} nominal_side;

static const routing *cheapest(const campaign *c)
{
    return c->pool.count ? &c->pool.plans->route : NULL;
}

static bool is_over(nominal_side *s, const meter *limit)
{
    campaign *c = s->c;
    c->nominal_proven |= c->pool.count && c->cost_bound >= c->pool.plans->price.cost * (1 - PROVEN_GAP);
    return c->nominal_proven || s->impossible || meter_expired(limit);
}

static bool solve_whole(void *context, worker *w, meter *limit)
{
    nominal_side *s = context;
    campaign *c = s->c;
    mip_goal g = mip_least_cost();
    routing found = {0};
    master_point point = mip_solve(c->p, &g, &(mip_settings){.start = cheapest(c)}, limit, &found);
    c->done.cbc_calls++;
    s->impossible = point.status == MASTER_INFEASIBLE && !c->pool.count;
    c->cost_bound = isfinite(point.bound) ? fmax(c->cost_bound, point.bound) : c->cost_bound;
    if (point.is_plan) {
        double gain = c->pool.count ? c->pool.plans->price.cost - point.cost : 0;
        c->done.cbc_improvements += gain > 0 || !c->pool.count;
        c->done.cbc_gain += gain;
        worker_found(w, &found);
    }
    routing_free(&found);
    return point.status == MASTER_SOLVED || s->impossible;
}

static bool note_bound(nominal_side *s, relax_status status)
{
    s->c->cost_bound = fmax(s->c->cost_bound, relaxation_bound(s->lp));
    s->impossible = status == RELAX_INFEASIBLE && !s->c->pool.count;
    return s->impossible;
}

static bool solve_and_dive(void *context, worker *w, meter *limit)
{
    (void)w;
    nominal_side *s = context;
    s->lp = relaxation_create(s->c->p);
    if (note_bound(s, relaxation_solve(s->lp, limit)) || !s->c->job.use_heuristics)
        return s->impossible;
    relaxation_begin_dive(s->lp, meter_left(limit) / 2);
    relaxation_dive(s->lp, limit, &s->dive);
    return false;
}

static bool strengthen(void *context, worker *w, meter *limit)
{
    (void)w;
    nominal_side *s = context;
    return note_bound(s, relaxation_strengthen(s->lp, limit));
}

static void search(void *context, worker *w, meter *limit)
{
    nominal_side *s = context;
    routing found = {0};
    bool dived = w->index == 0 && s->dive.trip_count;
    if (isfinite(anneal(w->search, dived ? &s->dive : cheapest(s->c), dived ? (heat){0.03, 0.01} : s->range, limit, &found)))
        worker_found(w, &found);
    if (dived)
        routing_free(&s->dive);
    routing_free(&found);
}

/* Its trips, with the cargo routed afresh. */
static void adopt_start(campaign *c, const plan *start, meter *limit)
{
    routing r = {0};
    mip_goal g = mip_least_cost();
    routing_of_trips(c->p, start, &r);
    if (mip_reflow(c->p, &g, &r, limit, &r).is_plan)
        pool_offer(&c->pool, &r);
    routing_free(&r);
}

static void finish(campaign *c, meter *limit)
{
    routing r = {0};
    mip_goal g = mip_least_cost();
    meter slice = meter_slice(limit, meter_left(limit) / 2);
    if (!c->nominal_proven && mip_reflow(c->p, &g, cheapest(c), &slice, &r).is_plan)
        pool_offer(&c->pool, &r);
    meter_join(limit, &slice);
    routing_copy(&r, cheapest(c));
    if (mip_polish(c->p, NULL, &r, limit))
        pool_restart(&c->pool, &r);
    routing_free(&r);
}

bool find_nominal(campaign *c, meter *limit)
{
    nominal_side s = {c, crew_create(c), .range = {1, 0.03}};
    double length = meter_left(limit);
    if (c->job.start)
        adopt_start(c, c->job.start, limit);
    if (c->job.use_cbc && (campaign_is_small(c) || !c->job.use_heuristics))
        c->nominal_proven = crew_work(s.team, (shift){solve_whole, search, &s}, (c->job.use_heuristics ? 0.4 : 0.8) * length, limit) && c->pool.count;
    if (!is_over(&s, limit) || !c->pool.count)
        crew_work(s.team, (shift){solve_and_dive, search, &s}, 0.3 * meter_left(limit), limit);
    s.range = (heat){0.5, 0.03};
    if (!is_over(&s, limit))
        crew_work(s.team, (shift){strengthen, search, &s}, 0.6 * meter_left(limit), limit);
    s.range = (heat){0.1, 0.01};
    if (!is_over(&s, limit))
        crew_work(s.team, (shift){NULL, search, &s}, 0.9 * meter_left(limit), limit);
    if (c->pool.count)
        finish(c, limit);
    is_over(&s, limit);
    relaxation_free(s.lp);
    routing_free(&s.dive);
    crew_free(s.team);
    campaign_report(c);
    return !s.impossible || explain_impossible(c->job.data, limit, c->job.run->log);
}
