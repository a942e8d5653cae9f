/* The relaxation as the cut loop's master, and its bounds on risk. */
#include <math.h>

#include "logistics/relax/state.h"

#define TIE_WEIGHT 1e-4 /* of cost under a cap: among equal risks, the cheaper point */
#define RISK_WORTH 0.1  /* under a cap, the objective values all of the risk at this share of the cap */
#define FAR_OFF 1.02    /* a point whose risk exceeds Phi_L by this factor needs cuts more than it needs columns */
#define STEP_GAP 1e-3   /* of the cost, at each limit */
#define COST_GAP 0.01   /* of the cost: enough for a point that is only a start */
#define NO_RISK 1e-6
enum { ROUNDS_PER_LOOK = 4 };

void relaxation_ease(relaxation *r, double least_risk, double gap)
{
    r->master_gap = gap;
    path_lp_bound_phi(r->lp, least_risk, INFINITY);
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

/* Once Phi_L is as low as it may go, only cost is left to gain, and under a cap that weighs little. */
static bool is_within_gap(const relaxation *r)
{
    const path_lp *m = r->lp;
    bool only_cost = m->phi_l <= m->phi_lower * (1 + r->master_gap);
    double worth = only_cost ? COST_GAP * m->aim.cost_weight * m->cost : r->master_gap * m->value;
    return r->master_gap > 0 && r->is_valid && m->value - m->centre_value <= worth;
}

static relax_status solve_for_cuts(relaxation *r, meter *limit)
{
    for (;;) {
        generation how = {.rounds = ROUNDS_PER_LOOK, .coarse = r->master_gap > 0};
        relax_status status = relaxation_generate(r, how, limit);
        if (status != RELAX_DONE || r->is_optimal || r->stuck || is_within_gap(r) ||
            routing_risk(r->p, &r->lp->point, r->risk) > FAR_OFF * r->lp->phi_l + NO_RISK)
            return status;
    }
}

static master_point solve_master(void *self, goal g, const cut_pool *cuts, meter *limit)
{
    relaxation *r = self;
    relaxation_end_dive(r);
    generation first = {.gap = COST_GAP, .coarse = r->master_gap > 0};
    relax_status status = r->has_point ? RELAX_DONE : relaxation_generate(r, first, limit);
    if (status == RELAX_DONE) {
        set_goal(r, g);
        load_cuts(r, cuts);
        status = solve_for_cuts(r, limit);
    }
    master_point point = {.cost = r->lp->cost, .phi_l = r->lp->phi_l};
    point.status = status == RELAX_INFEASIBLE          ? MASTER_INFEASIBLE
                   : r->is_optimal || is_within_gap(r) ? MASTER_SOLVED
                   : r->has_point                      ? MASTER_STOPPED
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

relax_status relaxation_test_claim(relaxation *r, double risk, double cost, bool with_rounding, meter *limit)
{
    path_lp *m = r->lp;
    if (risk != r->risk_limit) {
        r->risk_limit = risk;
        r->infeasible = false;
        if (isfinite(m->trip_risk))
            path_lp_limit_trips(m, measure_feature_limit(r->risk, risk));
        path_lp_aim(m, (objective){.cost_weight = 1, .relief_weight = m->aim.relief_weight});
    }
    path_lp_bound_phi(m, risk, risk);
    generation how = {.gap = STEP_GAP, .question = cost, .with_measure = true, .coarse = true};
    return with_rounding ? relaxation_tighten(r, how, limit) : relaxation_generate(r, how, limit);
}
