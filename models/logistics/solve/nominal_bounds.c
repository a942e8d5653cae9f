/* The turns that bound the cheapest plan's cost. */
#include "base/memory.h"
#include "logistics/solve/nominal_side.h"

void note_bound(worker *w, double bound, bool infeasible)
{
    nominal_side *s = w->context;
    solver_state *c = worker_lock(w);
    c->cost_bound = isfinite(bound) ? fmax(c->cost_bound, bound) : c->cost_bound;
    s->impossible |= infeasible && !c->pool.found.count;
    worker_unlock(w);
}

bool solve_relaxation(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    relax_status status = relaxation_solve(s->root, limit);
    note_bound(w, relaxation_bound(s->root), status == RELAX_INFEASIBLE);
    solver_state *c = worker_lock(w);
    c->lp_length += meter_used(limit);
    s->plain_bound = relaxation_bound(s->root);
    s->has_root = status == RELAX_DONE;
    if (s->has_root) {
        s->solved = relaxation_copy(s->root);
        relaxation_point(s->root, &s->point);
        routing_copy(&s->best.point, &s->point);
        s->prices = NEW(double, c->p->departure_count);
        for (int i = 0; i < c->p->departure_count; i++)
            s->prices[i] = relaxation_trip_price(s->root, i);
    }
    worker_unlock(w);
    return status != RELAX_STOPPED;
}

bool strengthen(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    worker_lock(w);
    double plain_bound = s->plain_bound;
    bool needs_timing = s->has_root && !worker_problem(w)->hire.series_count && relaxation_timing_matters(s->root);
    worker_unlock(w);
    if (!needs_timing && !s->coarse)
        s->coarse = relaxation_create(worker_problem(w));
    relaxation *lp = needs_timing ? s->root : s->coarse;
    double before = relaxation_bound(lp);
    relax_status status = relaxation_strengthen(lp, limit);
    w->ground = relaxation_bound(lp) - fmax(before, plain_bound);
    note_bound(w, relaxation_bound(lp), status == RELAX_INFEASIBLE);
    return status != RELAX_STOPPED;
}

bool share_costs(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    double known = worker_lock(w)->cost_bound;
    worker_unlock(w);
    if (!s->shares)
        s->shares = sharing_create(worker_problem(w));
    double before = sharing_bound(s->shares);
    bool is_done = sharing_run(s->shares, known, limit);
    w->ground = sharing_bound(s->shares) - before; /* it may take some turns to overtake the others */
    note_bound(w, sharing_bound(s->shares), false);
    return is_done;
}

bool cut_timeless(worker *w, meter *limit)
{
    nominal_side *s = w->context;
    double known = worker_lock(w)->cost_bound;
    worker_unlock(w);
    if (!s->untimed)
        s->untimed = timeless_create(worker_problem(w), INFINITY);
    bool is_done = timeless_run(s->untimed, known, INFINITY, limit);
    note_bound(w, timeless_bound(s->untimed), false);
    return is_done;
}
