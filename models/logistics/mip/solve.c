/* The whole model: solved, sized and written out. */
#include <math.h>
#include <stdlib.h>

#include "logistics/mip/arcs.h"
#include "logistics/mip/judge.h"
#include "logistics/mip/optimise.h"
#include "logistics/problem/duties.h"
#include "solver/mps_writer.h"

#define MOST_WRITTEN_LINKS 50000

double mip_size(const problem *p, const mip_goal *g)
{
    scope s = scope_create(p);
    arcs usable = arcs_create(&s, goal_weighs_risk(g));
    double count = arcs_count(&usable);
    arcs_free(&usable);
    scope_free(&s);
    return count;
}

typedef struct {
    const problem *p;
    mip_goal wanted;
    mip_settings settings;
    routing best;
    master_point point; /* of `best` */
} whole_solve;

/* Looks for a point below the one in hand, and takes it. Returns how the solver ended. */
static milp_result improve(whole_solve *w, const mip_goal *g, blend weights, meter *limit)
{
    milp_result result = {MILP_NO_POINT, .objective = INFINITY, .bound = -INFINITY};
    if (!optimise_is_worth_building(mip_size(w->p, g), limit))
        return result;
    scope s = scope_create(w->p);
    formulation f = formulate(&s, g, FORMULATE_TOTALS | FORMULATE_SHIFTS);
    formulation_aim(&f, weights.cost, weights.risk);
    milp_settings settings = {.has_cutoff = w->point.is_plan, .gap = w->settings.gap};
    if (settings.has_cutoff) {
        double held = blend_of(weights, w->point);
        settings.cutoff = fmin(judge_cutoff(held), held * (1 - settings.gap));
    }
    result = optimise_whole(&f, settings, limit);
    if (result.values) {
        routing found = {0};
        formulation_read(&f, result.values, &found);
        if (has_daily_limits(w->p->data))
            routing_find_duties(w->p, &found);
        master_point point = judge_routing(w->p, &w->wanted, &found);
        if (point.is_plan) {
            routing_copy(&w->best, &found);
            w->point = point;
        } else {
            result.status = MILP_NO_POINT;
        }
        routing_free(&found);
    }
    free(result.values);
    result.values = NULL;
    formulation_free(&f);
    scope_free(&s);
    return result;
}

/* Under a cap many plans share the least Phi_L. This looks for the cheapest, for about as long as the first took. */
static void break_tie(whole_solve *w, double length, meter *limit)
{
    mip_goal g = w->wanted;
    meter slice = meter_slice(limit, length);
    g.aim = (goal){0, INFINITY};
    g.risk_limit = fmin(g.risk_limit, w->point.phi_l * (1 + 1e-10));
    improve(w, &g, (blend){1, 0}, &slice);
    meter_join(limit, &slice);
}

master_point mip_solve(const problem *p, const mip_goal *g, const mip_settings *settings, meter *limit, routing *out)
{
    whole_solve w = {p, *g, settings ? *settings : (mip_settings){0}, .point = no_point(MASTER_NO_POINT)};
    const routing *start = w.settings.start;
    bool capped = isfinite(g->aim.cost_cap);
    mip_goal tightened = *g;
    master_point given = start ? judge_routing(p, g, start) : w.point;
    if (start && judge_admits(p, g, start, given)) {
        routing_copy(&w.best, start);
        w.point = given;
        if (capped && g->spelt_out)
            tightened.risk_limit = fmin(g->risk_limit, routing_risk(p, start, g->risk));
    }
    double began = meter_used(limit);
    blend weights = capped ? (blend){0, 1} : (blend){1, g->aim.theta};
    milp_result result = improve(&w, &tightened, weights, limit);
    bool proven = result.status == MILP_OPTIMAL || result.status == MILP_CUT_OFF;
    if (capped && proven && g->spelt_out)
        break_tie(&w, 1 + meter_used(limit) - began, limit);
    if (w.point.is_plan) {
        routing_copy(out, &w.best);
        w.point.status = proven ? MASTER_SOLVED : MASTER_STOPPED;
        w.point.bound = fmin(result.bound, blend_of(weights, w.point));
    } else {
        w.point.status = result.status == MILP_INFEASIBLE ? MASTER_INFEASIBLE : MASTER_NO_POINT;
        w.point.bound = result.bound;
    }
    routing_free(&w.best);
    return w.point;
}

bool mip_write(const problem *p, const char *path, faults *log)
{
    scope s = scope_create(p);
    mip_goal g = mip_least_cost();
    formulation f = formulate(&s, &g, FORMULATE_NAMES | FORMULATE_SHIFTS);
    if (f.link_count <= MOST_WRITTEN_LINKS)
        formulation_link_all(&f);
    if (f.relaxes_hours)
        caution(log, NOWHERE,
                "the model would be too large with each vehicle's max-hours-per-day, so it holds only a "
                "whole owned fleet to those hours; its optimum is a lower bound");
    bool ok = mps_write(&f.model, "logistics", path, log);
    formulation_free(&f);
    scope_free(&s);
    return ok;
}
