/* The relaxation as the cut loop's master, and its bounds on risk. */
#include <assert.h>
#include <math.h>

#include "logistics/relax/state.h"

#define TIE_WEIGHT 1e-4  /* of cost under a cap: among equal risks, the cheaper point */
#define RISK_WORTH 0.1   /* under a cap, the objective values all of the risk at this share of the cap */
#define FAR_OFF 1.02     /* a point whose risk exceeds Phi_L by this factor needs cuts more than it needs columns */
#define STEP_GAP 1e-3    /* of the cost, at each limit */
#define LONGEST_STEP 0.8 /* the next limit, as a share of the last */
#define SHORTEST_STEP 0.98
#define NO_RISK 1e-6
enum { ROUNDS_PER_LOOK = 4 };

void relaxation_limit_risk(relaxation *r, double limit)
{
    r->solved &= limit >= r->risk_limit;
    r->risk_limit = fmin(r->risk_limit, limit);
}

const risk_floor *relaxation_floor(const relaxation *r)
{
    return &r->floor;
}

static void set_goal(relaxation *r, goal g)
{
    path_lp *m = r->lp;
    if (g.theta == r->aim.theta && g.cost_cap == r->aim.cost_cap)
        return;
    objective aim = {1, g.theta, m->aim.relief_weight};
    if (isfinite(g.cost_cap)) {
        double risk = fmin(r->risk_limit, routing_risk(r->p, &m->point, r->risk));
        aim.cost_weight = TIE_WEIGHT;
        aim.risk_weight = RISK_WORTH * fmax(1, g.cost_cap) / (risk > NO_RISK ? risk : 1);
    }
    path_lp_cap_cost(m, g.cost_cap);
    path_lp_aim(m, aim);
    r->aim = g;
}

void relaxation_aim(relaxation *r, const measure *m, goal g, double free_risk)
{
    r->risk = m;
    set_goal(r, g);
    path_lp_bound_phi(r->lp, free_risk, INFINITY);
}

static void load_cuts(relaxation *r, const cut_pool *cuts)
{
    for (; r->cuts_loaded < cut_pool_count(cuts); r->cuts_loaded++) {
        const cut *c = cut_pool_get(cuts, r->cuts_loaded);
        path_lp_row(r->lp, ROW_FIXED, 0, 1);
        for (int i = 0; i < c->count; i++)
            path_lp_sum(r->lp, &r->p->features, (int)c->ids[i], c->weights[i]);
    }
}

static relax_status solve_for_cuts(relaxation *r, meter *limit)
{
    for (;;) {
        relax_status status = relaxation_generate(r, (generation){.rounds = ROUNDS_PER_LOOK}, limit);
        if (status != RELAX_DONE || r->solved || r->stuck ||
            routing_risk(r->p, &r->lp->point, r->risk) > FAR_OFF * r->lp->phi_l + NO_RISK)
            return status;
    }
}

static master_point solve_master(void *self, goal g, const cut_pool *cuts, meter *limit)
{
    relaxation *r = self;
    relaxation_end_dive(r);
    relax_status status = r->has_point ? RELAX_DONE : relaxation_generate(r, (generation){.gap = STEP_GAP}, limit);
    if (status == RELAX_DONE) {
        set_goal(r, g);
        load_cuts(r, cuts);
        status = solve_for_cuts(r, limit);
    }
    master_point point = {.cost = r->lp->cost, .phi_l = r->lp->phi_l};
    point.status = status == RELAX_INFEASIBLE ? MASTER_INFEASIBLE
                   : r->solved                ? MASTER_SOLVED
                   : r->has_point             ? MASTER_STOPPED
                                              : MASTER_NO_POINT;
    point.bound = risk_floor_bound(&r->floor, g);
    return point;
}

static void expose_point(void *self, features *at)
{
    const relaxation *r = self;
    routing_expose(r->p, &r->lp->point, at);
}

master relaxation_master(relaxation *r, const measure *m)
{
    r->risk = m;
    return (master){r, solve_master, expose_point, NULL};
}

typedef struct {
    double limit, cost;
} limit_cost;

/* Cost grows about as 1 / limit, so a secant in 1 / limit says where it will pass the target. */
static double next_limit(limit_cost before, limit_cost now, double target)
{
    double slope = (now.cost - before.cost) / (1 / now.limit - 1 / before.limit);
    double guess = now.cost > target ? now.limit : slope > 0 ? 1 / (1 / now.limit + (target - now.cost) / slope) : 0;
    return fmax(LONGEST_STEP * now.limit, SHORTEST_STEP * fmin(now.limit, guess));
}

relax_status relaxation_prove_risk(relaxation *r, const measure *m, double cost, double known, meter *limit)
{
    assert(isfinite(r->risk_limit));
    relaxation_end_dive(r);
    r->risk = m;
    set_goal(r, (goal){0, INFINITY});
    limit_cost before = {INFINITY, INFINITY};
    relax_status status = RELAX_DONE;
    while (status == RELAX_DONE && r->risk_limit > NO_RISK &&
           fmax(known, risk_floor_at(&r->floor, cost)) < SHORTEST_STEP * r->risk_limit) {
        path_lp_bound_phi(r->lp, r->risk_limit, r->risk_limit);
        status = relaxation_generate(r, (generation){.gap = STEP_GAP, .question = cost, .with_measure = true}, limit);
        limit_cost now = {r->risk_limit, r->lp->value};
        if (status != RELAX_DONE || r->stuck || risk_floor_at(&r->floor, cost) >= r->risk_limit)
            break;
        relaxation_limit_risk(r, next_limit(before, now, cost));
        before = now;
    }
    path_lp_bound_phi(r->lp, 0, INFINITY);
    r->solved = false;
    return status == RELAX_STOPPED ? RELAX_STOPPED : RELAX_DONE;
}
