/* Logistics as a kind of model: which stage does what. */
#include "model.h"

#include <stdlib.h>

#include "logistics/assess/assess.h"
#include "logistics/commands/commands.h"
#include "logistics/input/review.h"
#include "logistics/input/scenario_folder.h"
#include "logistics/input/source.h"
#include "logistics/mip/mip.h"
#include "logistics/record/guard.h"
#include "logistics/record/roll.h"
#include "logistics/repair/freeze.h"
#include "logistics/solve/calm.h"
#include "logistics/solve/stages.h"
#include "logistics/solve/store.h"
#include "logistics/stress/stress.h"

#define NOMINAL_SECONDS 6      /* what the searches need to get near the cheapest plan at the paper's size */
#define TOURS_SHARE 0.5        /* of the run: tours gain for long on cost, and soon have what they can on risk */
#define REPAIRED_SHARE 0.5     /* of that, in a re-plan: see is_repaired */
#define HAZARDS_SHARE 0.14     /* of the run, for the stress test: it decides which plan is used */
#define SHEETS_PER_LEG 6e-4    /* seconds, for all plans of a run: their sheets grow with them, not with the input */
#define LATE_NOMINAL_SHARE 0.7 /* of the resolve stage, where the earlier ones found no plan */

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
    double for_tours = tours_lead(&core->data) && j.use_heuristics ? TOURS_SHARE * job_length(&j) : 0;
    run->needs->nominal_seconds = fmax(j.replan ? 0 : NOMINAL_SECONDS, for_tours);
    run->needs->stress_share = j.whole->hazard_count ? HAZARDS_SHARE : 0;
    blame_freeze(j.replan, run->log);
    faults_free(&of_core);
    reduction_free(core);
    job_close(&j);
    return ok;
}

static bool end_stage(solver_state *c, bool ok)
{
    blame_freeze(c->job.replan, c->job.run->log);
    state_close(c);
    return ok;
}

/* If the repair delivers about all, the time is better spent on keeping near the plan that people hold. */
static bool is_repaired(const solver_state *c)
{
    const pooled *best = plans_nominal(&c->pool);
    return c->job.replan && tours_lead(c->p->data) && best && best->price.shortfall_penalty < best->price.money;
}

static bool nominal_stage(const stage_context *run)
{
    solver_state c;
    if (!state_open(&c, run, STAGE_NOMINAL))
        return false;

    repair_first(&c, run->meter);
    meter slice = meter_slice(run->meter, (is_repaired(&c) ? REPAIRED_SHARE : 1) * meter_left(run->meter));
    bool ok = find_nominal(&c, &slice) && store_save(&c, STAGE_NOMINAL);
    meter_join(run->meter, &slice);
    return end_stage(&c, ok);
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
        if (!c.job.by_harm)
            find_cuts(&c, run->meter);
        run->needs->report_seconds = SHEETS_PER_LEG * plans_nominal(&c.pool)->route.leg_count;
    }
    ok = ok && store_save(&c, STAGE_CUTS);
    return end_stage(&c, ok);
}

static bool find_late_nominal(solver_state *c, meter *limit)
{
    meter slice = meter_slice(limit, LATE_NOMINAL_SHARE * meter_left(limit));
    if (c->is_half_built && !limit->counts_work)
        slice = meter_with_overtime(&slice, c->job.run->overtime);
    c->is_last_chance = true;
    bool possible = find_nominal(c, &slice);
    meter_join(limit, &slice);
    if (!possible || c->pool.found.count)
        return possible;
    if (c->pool.overworked)
        return fail_with(c->job.run->log, EXIT_NO_PLAN, (origin){c->job.run->input, 0},
                         "no plan was found whose trips can be shared out within the vehicles' max-hours-per-day; add "
                         "a vehicle, allow more --seconds, or set a shortfall-penalty so that a part may do");
    return fail_with(
        c->job.run->log, EXIT_NO_PLAN, (origin){c->job.run->input, 0}, "%s; %s",
        c->pool.unpackable
            ? "every plan that was found has room for the cargo in all, but its whole items do not fit the vehicles "
              "one by one"
            : "no plan was found in time that delivers all that must arrive, and none was proven impossible",
        c->pool.unpackable ? "add a vehicle, or set a shortfall-penalty so that a part may do"
                           : "allow more --seconds, or set a shortfall-penalty so that a part may do");
}

static bool resolve_stage(const stage_context *run)
{
    solver_state c;
    if (!state_open(&c, run, STAGE_RESOLVE))
        return false;
    bool ok = !lacks_first_plan(&c) || find_late_nominal(&c, run->meter);
    if (ok) {
        state_hold(&c);
        settle_for_previous_risk(&c);
        meter slice = meter_slice(run->meter, (c.job.replan ? 1 - CALM_SHARE : 1) * meter_left(run->meter));
        (c.job.by_harm ? find_protection : find_derisked)(&c, &slice);
        meter_join(run->meter, &slice);
        if (c.job.replan && c.job.use_heuristics)
            find_calm(&c, run->meter);
        ok = hand_to_judge(&c);
    }
    return end_stage(&c, ok);
}

/* Hands a stage the decision that the one before it left, and that stage's folder. */
static bool with_decision(const stage_context *run, stage owner, bool (*act)(decision *d, const char *folder))
{
    job j;
    if (!job_open(&j, run))
        return false;
    decision d;
    decision_start(&d, &j);
    char *folder = job_path(&j, owner, ".");
    bool ok = decision_load(&d, folder) && act(&d, folder);
    free(folder);
    decision_free(&d);
    job_close(&j);
    return ok;
}

static bool strike_and_decide(decision *d, const char *earlier)
{
    (void)earlier;
    char *folder = job_path(d->job, STAGE_STRESS, "."), *repairs = path_join(folder, "plans");
    bool ok = stress_run(d, d->job->run->meter);
    judge_decide(d);
    ok = ok && stress_write_repairs(d, repairs) && decision_save(d, folder);
    free(repairs);
    free(folder);
    return ok;
}

static bool publish(decision *d, const char *earlier)
{
    char *repairs = path_join(earlier, "plans");
    bool ok = publish_decision(d, repairs);
    free(repairs);
    return ok;
}

static bool stress_stage(const stage_context *run)
{
    return with_decision(run, STAGE_RESOLVE, strike_and_decide);
}

static bool assess_stage(const stage_context *run)
{
    return with_decision(run, STAGE_STRESS, publish);
}

/* What goes wrong before the pages only shows that the report is not this version's to revise. */
static bool revise(const stage_context *run, const char *folder)
{
    kept_job k;
    bool ok = kept_job_open(&k, run);
    if (ok) {
        decision d;
        decision_start(&d, &k.job);
        ok = decision_load(&d, k.folder) && judge_accept_choice(&d, folder);
        if (ok && !publish_decision_again(&d, &k)) {
            faults_append(run->log, &k.unheard);
            ok = false;
        }
        decision_free(&d);
    }
    kept_job_close(&k);
    return ok;
}

static bool is_replan(const options *set)
{
    return option_text(set, "previous");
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

const model_kind logistics_model = {
    .name = "logistics",
    .summary = "a dataset: an .xlsx workbook, or a folder with network.xml and commodities.xml or with CSV tables",
    .recognises = dataset_folder_holds_data,
    .option_tables = logistics_option_tables,
    .imply_options = replan_imply_options,
    .check_options = job_check_options,
    .stages = {check_stage, model_stage, nominal_stage, cuts_stage, resolve_stage, stress_stage, assess_stage},
    .shares = {[STAGE_NOMINAL] = 0.42, [STAGE_CUTS] = 0.1, [STAGE_RESOLVE] = 0.48},
    .write_mps = write_mps,
    .revise = revise,
    .goes_on = is_replan,
    .may_replace = record_may_be_replaced,
    .list_sources = list_hazard_scenarios,
    .commands = logistics_commands,
};
