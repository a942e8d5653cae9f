/* Logistics as a kind of model: which stage does what. */
#include "model.h"

#include <stdlib.h>

#include "logistics/assess/assess.h"
#include "logistics/commands/commands.h"
#include "logistics/input/review.h"
#include "logistics/input/source.h"
#include "logistics/mip/mip.h"
#include "logistics/replan/roll.h"
#include "logistics/solve/calm.h"
#include "logistics/solve/stages.h"
#include "logistics/solve/store.h"

#define NOMINAL_SHARE 0.42
#define SHORT_RUN_SHARE 0.72   /* the most that the nominal stage takes, where its share is less than ... */
#define NOMINAL_SECONDS 6      /* ... what the searches need to get near the cheapest plan at the paper's size */
#define SHEETS_PER_LEG 6e-4    /* seconds, for all plans of a run: their sheets grow with them, not with the input */
#define MOST_SHEETS_SHARE 0.3  /* of the resolve stage */
#define LATE_NOMINAL_SHARE 0.7 /* of the resolve stage, where the earlier ones found no plan */
#define FIRST_PLAN_SECONDS 0.5 /* are taken from the report's time if need be: without a plan it says nothing */

static bool check_stage(const stage_context *run)
{
    job j;
    if (!job_open(&j, run))
        return false;
    bool ok = dataset_review(j.whole, run->log);
    job_close(&j);
    return ok;
}

static bool passes_checks(const dataset *data, exposure e, faults *log)
{
    problem *p = problem_create(data, e);
    bool ok = problem_check_possible(p, log);
    problem_free(p);
    return ok;
}

/* A network that had to be cut down is slow to build whole, and can do all that its core can. */
static bool model_stage(const stage_context *run)
{
    job j;
    if (!job_open(&j, run))
        return false;
    reduction *core = state_reduce(&j);
    faults of_core = {0};
    bool ok = (!core->is_exact && passes_checks(&core->data, j.exposure, &of_core)) ||
              passes_checks(j.data, j.exposure, run->log);
    faults_free(&of_core);
    reduction_free(core);
    job_close(&j);
    return ok;
}

/* In a short run, the nominal plan can be further from the cheapest than the whole budget, while levelling has most of
 * its gain within a second. */
static void lengthen_if_short(meter *stage)
{
    double left = meter_left(stage);
    stage->end += fmax(0, fmin(NOMINAL_SECONDS, left * SHORT_RUN_SHARE / NOMINAL_SHARE) - left);
}

static bool nominal_stage(const stage_context *run)
{
    solver_state c;
    if (!state_open(&c, run, STAGE_NOMINAL))
        return false;
    if (!c.job.replan && !run->meter->counts_work)
        lengthen_if_short(run->meter);
    repair_first(&c, run->meter);
    bool ok = find_nominal(&c, run->meter) && store_save(&c, STAGE_NOMINAL);
    state_close(&c);
    return ok;
}

/* Until there is a plan, every stage looks for one. Doing nothing, or what a construction had when it was cut off, is
 * only the last resort. */
static bool lacks_first_plan(const solver_state *c)
{
    return !c->pool.found.count || (c->is_half_built && !meter_stop_requested());
}

static bool cuts_stage(const stage_context *run)
{
    solver_state c;
    if (!state_open(&c, run, STAGE_CUTS))
        return false;
    bool ok = !lacks_first_plan(&c) || find_nominal(&c, run->meter);
    if (!lacks_first_plan(&c)) {
        state_hold(&c);
        find_cuts(&c, run->meter);
    }
    ok = ok && store_save(&c, STAGE_CUTS);
    state_close(&c);
    return ok;
}

static bool find_late_nominal(solver_state *c, meter *limit)
{
    meter slice = meter_slice(limit, LATE_NOMINAL_SHARE * meter_left(limit));
    if (c->is_half_built && !limit->counts_work && meter_left(&slice) < FIRST_PLAN_SECONDS)
        slice = meter_for_seconds(FIRST_PLAN_SECONDS);
    bool possible = find_nominal(c, &slice);
    meter_join(limit, &slice);
    if (!possible || c->pool.found.count)
        return possible;
    return fail_with(
        c->job.run->log, EXIT_NO_PLAN, (origin){c->job.run->input, 0}, "%s; %s",
        c->pool.unpackable
            ? "every plan that was found has room for the cargo in all, but its whole items do not fit the vehicles "
              "one by one"
            : "no plan was found in time that delivers all that must arrive, and none was proven impossible",
        c->pool.unpackable ? "add a vehicle, or set a shortfall-penalty so that a part may do"
                           : "allow more --seconds, or set a shortfall-penalty so that a part may do");
}

static void leave_time_for_sheets(const routing *typical, meter *stage)
{
    stage->end -= fmin(SHEETS_PER_LEG * typical->leg_count, MOST_SHEETS_SHARE * meter_left(stage));
}

static bool resolve_stage(const stage_context *run)
{
    solver_state c;
    if (!state_open(&c, run, STAGE_RESOLVE))
        return false;
    routing derisked = {0}, calm = {0};
    bool ok = !lacks_first_plan(&c) || find_late_nominal(&c, run->meter);
    if (ok && !run->meter->counts_work)
        leave_time_for_sheets(&plans_nominal(&c.pool)->route, run->meter);
    if (ok) {
        state_hold(&c);
        settle_for_previous_risk(&c);
        meter slice = meter_slice(run->meter, (c.job.replan ? 1 - CALM_SHARE : 1) * meter_left(run->meter));
        find_derisked(&c, &slice, &derisked);
        meter_join(run->meter, &slice);
        bool has_calm = c.job.replan && c.job.use_heuristics && find_calm(&c, run->meter, &derisked, &calm);
        drop_partial_proofs(&c);
        ok = write_result(&c, &derisked, has_calm ? &calm : NULL);
    }
    routing_free(&derisked);
    routing_free(&calm);
    state_close(&c);
    return ok;
}

static bool write_mps(const stage_context *run, const char *path)
{
    job j;
    if (!job_open(&j, run))
        return false;
    problem *p = problem_create(j.data, j.exposure);
    bool ok = dataset_review(j.whole, run->log) && mip_write(p, path, run->log);
    problem_free(p);
    job_close(&j);
    return ok;
}

static const option *const option_tables[] = {ask_options, job_options, NULL};

const model_kind logistics_model = {
    .name = "logistics",
    .summary = "a dataset: an .xlsx workbook, or a folder with network.xml and commodities.xml or with CSV tables",
    .recognises = dataset_folder_holds_data,
    .option_tables = option_tables,
    .imply_options = replan_imply_options,
    .check_options = job_check_options,
    .stages = {check_stage, model_stage, nominal_stage, cuts_stage, resolve_stage, logistics_stress, logistics_assess},
    .shares = {[STAGE_NOMINAL] = NOMINAL_SHARE, [STAGE_CUTS] = 0.1, [STAGE_RESOLVE] = 0.48},
    .write_mps = write_mps,
    .commands = logistics_commands,
};
