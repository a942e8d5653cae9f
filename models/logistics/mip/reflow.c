/* An LP moves all cargo, as if items could be split. Its parcels are then rounded down and held, which leaves Cbc only
 * the odd items to place. Branching on all loads instead never ends where items are small. */
#include <math.h>
#include <stdlib.h>

#include "logistics/mip/judge.h"
#include "logistics/mip/optimise.h"

#define RISK_LEEWAY 1.02 /* of the LP's risk, and then one item more */
#define PLACING_GAP 1e-4
enum { PLACING_NODES = 500, FEW_ITEM_COLUMNS = 300 /* Cbc finds their optimum at once */ };

static double riskiest_item(const problem *p)
{
    double most = 0;
    for (int k = 0; k < p->data->commodity_count; k++)
        most = fmax(most, p->data->commodities[k].item_weight * risk_weight(p, k));
    return most;
}

/* Returns whether it has completed the plan. */
static bool place_odd_items(const problem *p, const mip_goal *g, const routing *trips, routing *plan, meter *limit)
{
    mip_goal wanted = mip_goal_of((goal){0, g->aim.cost_cap}, g->risk, NULL);
    wanted.spelt_out = false;
    if (g->risk && goal_weighs_risk(g))
        wanted.risk_limit = fmin(g->risk_limit, RISK_LEEWAY * routing_risk(p, plan, g->risk) + riskiest_item(p));
    scope s = scope_of_trips(p, trips);
    for (int i = 0; i < plan->parcel_count; i++)
        scope_hold(&s, plan, i);
    formulation f = formulate(&s, &wanted, 0);
    milp_result result =
        optimise_quickly(&f, (milp_settings){.gap = PLACING_GAP, .nodes = PLACING_NODES, .plain = true}, limit);
    bool is_placed = result.values != NULL;
    if (is_placed)
        formulation_read(&f, result.values, plan);
    free(result.values);
    formulation_free(&f);
    scope_free(&s);
    return is_placed;
}

static void keep_whole_if_few(formulation *f)
{
    int count = 0;
    for (int j = 0; j < f->model.column_count; j++)
        count += f->roles[j].whole;
    for (int j = 0; count <= FEW_ITEM_COLUMNS && j < f->model.column_count; j++)
        f->model.columns[j].integer = f->roles[j].whole;
}

master_point mip_reflow(const problem *p, const mip_goal *g, const routing *plan, meter *limit, routing *out)
{
    scope s = scope_of_trips(p, plan);
    formulation f = formulate(&s, g, FORMULATE_LENIENTLY);
    keep_whole_if_few(&f);
    blend weights = judge_blend(p, g, goal_phi_l(p, g, plan));
    formulation_aim(&f, weights.cost, weights.risk);
    milp_result result = optimise_quickly(&f, (milp_settings){0}, limit);
    master_point point = no_point(result.status == MILP_INFEASIBLE ? MASTER_INFEASIBLE : MASTER_NO_POINT);
    routing found = {0};
    if (result.values) {
        formulation_read(&f, result.values, &found);
        bool is_whole = formulation_is_whole(&f, result.values);
        if (is_whole || place_odd_items(p, g, plan, &found, limit)) {
            point = judge_routing(p, g, &found);
            point.status = is_whole && result.status == MILP_OPTIMAL ? MASTER_SOLVED : MASTER_STOPPED;
        }
    }
    if (point.is_plan)
        routing_copy(out, &found);
    routing_free(&found);
    free(result.values);
    formulation_free(&f);
    scope_free(&s);
    return point;
}
