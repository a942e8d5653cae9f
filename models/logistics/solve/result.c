/* What the resolve stage leaves for assess: the plans as files, and the proofs that hold for them. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "logistics/replay/replay.h"
#include "logistics/solve/stages.h"
#include "logistics/solve/store.h"

enum { FLOOR_STEPS = 60 };
/* The later stages read, pack, replay and describe a plan at about 40,000 rows a second. The options get a tenth of
 * the run for that. */
static const double OPTION_ROWS_PER_SECOND = 4000, FEW_OPTION_ROWS = 20000;

static bool write_plan(const solver_state *c, const routing *r, const char *name)
{
    plan rows = {0};
    faults *log = c->job.run->log;
    char *folder = job_path(&c->job, STAGE_RESOLVE, name);
    reduction_to_plan(c->reduced, c->p, r, &rows);
    replay *replayed = replay_own_plan(c->job.data, &rows, log);
    bool ok = replayed && plan_write(c->job.data, &rows, folder, log);
    replay_free(replayed);
    plan_free(&rows);
    free(folder);
    return ok;
}

/* Assess picks each option among all plans that it is given, so none need be written twice. In a re-plan it may
 * replace the pair. */
static bool is_in_pair(const solver_state *c, const routing *derisked, const pooled *one)
{
    return !c->job.replan && (one == plans_nominal(&c->pool) || routing_equal(&one->route, derisked));
}

static int most_option_plans(const solver_state *c)
{
    plan rows = {0};
    reduction_to_plan(c->reduced, c->p, &plans_nominal(&c->pool)->route, &rows);
    double each = 1 + rows.trip_count + rows.load_count + rows.delivery_count;
    plan_free(&rows);
    return (int)fmin(MOST_FRONTIER_BUDGETS, fmax(FEW_OPTION_ROWS, OPTION_ROWS_PER_SECOND * job_length(&c->job)) / each);
}

static json_t *write_options(const solver_state *c, const routing *derisked)
{
    const ask *asked = &c->job.asked;
    json_t *list = json_array();
    const pooled *last = NULL;
    int room = most_option_plans(c);
    for (int i = 0; i < asked->frontier_count; i++) {
        goal g = state_budget_goal(c, asked->frontier[i]);
        const pooled *best = plans_best(&c->pool, g);
        char folder[24];
        snprintf(folder, sizeof folder, "option-%d", i + 1);
        bool is_new = best != last && !is_in_pair(c, derisked, best), is_written = is_new && room-- > 0;
        last = best;
        if (is_written && !write_plan(c, &best->route, folder)) {
            json_decref(list);
            return NULL;
        }
        json_array_append_new(list, json_pack("{sf ss* sf}", "budget", asked->frontier[i], "folder",
                                              is_written ? folder : NULL, "risk_lower_bound",
                                              risk_floor_at(&c->floor, g.cost_cap)));
    }
    if (room < 0)
        caution(c->job.run->log, NOWHERE,
                "the plans are too long to publish one for every budget in this time, so some options share a plan; "
                "more --seconds would give each its own");
    return list;
}

/* From the nominal plan's spending to a little past the dearest option's. */
static json_t *floor_to_json(const solver_state *c, double spent)
{
    const ask *asked = &c->job.asked;
    double budget = fmax(asked->budget, asked->frontier_count ? asked->frontier[asked->frontier_count - 1] : 0);
    double first = plans_nominal(&c->pool)->at.cost, last = fmax(spent, state_budget_goal(c, budget).cost_cap);
    json_t *list = json_array();
    for (int i = 0; i <= FLOOR_STEPS + FLOOR_STEPS / 10; i++) {
        double cost = first + (last - first) * i / FLOOR_STEPS;
        json_array_append_new(list, json_pack("{sf sf}", "spent", cost, "risk", risk_floor_at(&c->floor, cost)));
    }
    return list;
}

static json_t *target_outcome_json(const solver_state *c, cost_risk best, double theta)
{
    const pooled *nominal = plans_nominal(&c->pool);
    double rest = nominal->price.shortfall_penalty + state_fixed_cost(c);
    target_run run = {c->job.asked.wanted,
                      {nominal->at.cost + rest, nominal->at.risk},
                      {best.cost + rest, best.risk},
                      state_budget_base(c),
                      theta,
                      risk_floor_bound(&c->floor, (goal){theta, INFINITY}) + rest};
    return target_to_json(&run);
}

static json_t *iterations_to_json(const solver_state *c)
{
    json_t *rounds = trace_to_json(&c->history);
    double rest = plans_nominal(&c->pool)->price.shortfall_penalty + state_fixed_cost(c);
    for (int i = 0; i < c->history.count; i++)
        json_object_set_new(json_array_get(rounds, (size_t)i), "cost", json_figure(c->history.rounds[i].cost + rest));
    return rounds;
}

void drop_partial_proofs(solver_state *c)
{
    if (c->reduced->is_exact)
        return;
    c->cost_bound = 0;
    c->nominal_proven = false;
    risk_floor_free(&c->floor);
    caution(c->job.run->log, NOWHERE,
            "the network is too large to search whole in this time, so the plans use only its shortest routes, and "
            "nothing is proven; more --seconds would search more of it");
}

bool write_result(const solver_state *c, const routing *derisked, const routing *calm)
{
    const ask *asked = &c->job.asked;
    const pooled *nominal = plans_nominal(&c->pool);
    goal aim = state_goal(c);
    bool has_peak_only = !is_in_pair(c, derisked, plans_best(&c->pool, aim));
    /* The last is the goal's plan before any money went on the next peaks. */
    bool written = write_plan(c, &nominal->route, "nominal") && write_plan(c, derisked, "derisked") &&
                   (!has_peak_only || write_plan(c, &plans_best(&c->pool, aim)->route, "peak-only")) &&
                   (!calm || write_plan(c, calm, "calm"));
    json_t *frontier = written ? write_options(c, derisked) : NULL;
    if (!frontier)
        return false;
    bool capped = isfinite(aim.cost_cap);
    cost_risk best = {routing_price(c->held, derisked).cost, routing_risk(c->held, derisked, &asked->risk)};
    /* Without a budget any sum may be spent. */
    double risk_bound = risk_floor_at(&c->floor, capped ? aim.cost_cap : DBL_MAX / 2);
    json_t *result = json_pack(
        "{so so sf sf sb sb sb so so so so so}", "budget", json_figure(capped ? asked->budget : NAN), "theta",
        json_figure(capped ? NAN : aim.theta), "cost_lower_bound", c->cost_bound + c->unreachable_penalty,
        "risk_lower_bound", risk_bound, "nominal_proven", c->nominal_proven, "derisked_proven",
        state_has_proven(c, aim), "cut_short", meter_stop_requested(), "target",
        asked->kind == ASK_TARGET ? target_outcome_json(c, best, aim.theta) : json_null(), "frontier", frontier,
        "risk_floor", floor_to_json(c, best.cost), "iterations", iterations_to_json(c), "effort", effort_to_json(c));
    json_object_set_new(result, "has_calm", json_boolean(calm));
    json_object_set_new(result, "peak_only", has_peak_only ? json_string("peak-only") : json_null());
    json_object_update_new(result, json_pack("{sb s{ss ss ss}}", "still_improving", c->still_improving, "found_by",
                                             "calm", "calming", "nominal", nominal->found_by, "derisked",
                                             plans_best(&c->pool, aim)->found_by));
    char *path = job_path(&c->job, STAGE_RESOLVE, "result.json");
    bool ok = json_save(result, path, c->job.run->log);
    free(path);
    json_decref(result);
    return ok;
}
