#include <stdlib.h>

#include "logistics/mip/judge.h"
#include "logistics/mip/optimise.h"

master_point mip_reflow(const problem *p, const mip_goal *g, const routing *plan, meter *limit, routing *out)
{
    scope s = scope_of_trips(p, plan);
    formulation f = formulate(&s, g, FORMULATE_LENIENTLY);
    blend weights = judge_blend(p, g, goal_phi_l(p, g, plan));
    formulation_aim(&f, weights.cost, weights.risk);
    milp_result result = optimise_part(&f, (milp_settings){0}, limit);
    master_point point = no_point(result.status == MILP_INFEASIBLE ? MASTER_INFEASIBLE : MASTER_NO_POINT);
    if (result.values) {
        routing found = {0};
        formulation_read(&f, result.values, &found);
        point = judge_routing(p, g, &found);
        point.status = result.status == MILP_OPTIMAL ? MASTER_SOLVED : MASTER_STOPPED;
        if (point.is_plan)
            routing_copy(out, &found);
        routing_free(&found);
    }
    free(result.values);
    formulation_free(&f);
    scope_free(&s);
    return point;
}
