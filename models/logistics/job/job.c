#include "logistics/job/job.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/record/inherit.h"
#include "logistics/replan/own_past.h"

#define PERIOD_EPSILON 1e-6 /* of a period, as the format allows in rounding a time */

const option job_options[] = {
    {"exposure", OPTION_CHOICE, "departure|corridor|site|hazard|harm", "departure", STAGE_CUTS,
     .help = "risk is the cargo on a departure, on a corridor or at a site over a window, or in the hazards' way; or "
             "the harm that they do, which is the default where the dataset has any"},
    {"window", OPTION_NUMBER, "HOURS", "24", STAGE_CUTS, "the window of corridor and site exposure", 1e-3, 1e7},
    {"weighting", OPTION_CHOICE, "priority|plain|value", "priority", STAGE_CUTS,
     .help = "exposure counts priority times weight, plain weight, or value"},
    {"guard", OPTION_CHOICE, "corridor|site|corridor,site|none", "corridor", STAGE_CUTS,
     .help = "de-risking may not raise the largest loss of these kinds; with harm, only if given"},
    {"use-all-time", OPTION_FLAG, NULL, NULL, STAGE_NOMINAL,
     .help = "search on although nothing has improved for long"},
    {"scenario", OPTION_PATHS, "FILE", NULL, STAGE_CHECK,
     .help = "plan with this file's changes to the dataset; several apply in order"},
    {"base", OPTION_PATH, "REPORT", NULL, STAGE_CHECK,
     .help = "start from this report, made without the scenario, and compare with it"},
    {"own-plan", OPTION_PATH, "PLAN", NULL, STAGE_CHECK,
     .help = "start from this plan of yours, and show it beside ours"},
    {"previous", OPTION_PATH, "PLAN", NULL, STAGE_CHECK,
     .help = "plan again from this plan's folder, or from the plan in use of this report; by default in 13 seconds"},
    {"now", OPTION_TEXT, "TIME", NULL, STAGE_CHECK, .help = "what the previous plan did before this time is history"},
    {"actuals", OPTION_PATH, "FILE", NULL, STAGE_CHECK,
     .help = "a table of the trips of the previous plan that ran late, ran short or were cancelled"},
    {"counts", OPTION_PATH, "FILE", NULL, STAGE_CHECK, .help = "a table of the stock that storekeepers have counted"},
    {"freeze", OPTION_NUMBER, "HOURS", "0", STAGE_CHECK,
     "trips that leave so soon after --now stay as they are, wherever they can still run", 0, 1e7},
    {"forget-scenarios", OPTION_FLAG, NULL, NULL, STAGE_CHECK,
     .help = "plan again without the scenarios of the previous report"},
    {"margin", OPTION_SHARE, "P%", "5%", STAGE_RESOLVE,
     "of the plans that are so near the best, a re-plan takes the one that changes least", .most = 1},
    {"no-cuts", OPTION_FLAG, NULL, NULL, STAGE_CUTS, .help = "leave out the cut loop, to see what it is worth"},
    {"no-cbc", OPTION_FLAG, NULL, NULL, STAGE_NOMINAL, .help = "leave out Cbc, to see what it is worth"},
    {"no-heuristics", OPTION_FLAG, NULL, NULL, STAGE_NOMINAL,
     .help = "leave out the plan search and the dives, to see what they are worth"},
    {"without", OPTION_LIST, "METHOD", NULL, STAGE_NOMINAL, .help = "leave out the method or bound of this name"},
    {0},
};

static const char *const method_names[] = {
    "annealing",  "cbc",        "cbc on parts", "consolidation", "cost sharing",  "cut sets", "levelling",
    "refinement", "relaxation", "risk bound",   "rounding",      "rounding rows", "tours",    "trunk search"};

static bool check_left_out(const options *set, faults *log)
{
    for (int i = 0; option_item(set, "without", i); i++) {
        bool is_known = false;
        for (int j = 0; j < LENGTH(method_names); j++)
            is_known |= strcmp(option_item(set, "without", i), method_names[j]) == 0;
        if (!is_known)
            return reject(log, NOWHERE, "--without: no method is called '%s'; models/logistics/README.md lists them",
                          option_item(set, "without", i));
    }
    return true;
}

bool job_leaves_out(const job *j, const char *method_name)
{
    bool is_out = false;
    for (int i = 0; j->run->options && option_item(j->run->options, "without", i); i++)
        is_out |= strcmp(option_item(j->run->options, "without", i), method_name) == 0;
    return is_out;
}

const option *const logistics_option_tables[] = {ask_options, job_options, NULL};

static bool can_lower_harm(const options *set)
{
    return option_choice(set, "method") == 0 && !option_flag(set, "no-heuristics");
}

bool job_check_options(const options *set, faults *log)
{
    bool ok = ask_check(set, log);
    ok = replan_check_options(set, log) && ok;
    ok = check_left_out(set, log) && ok;
    if (option_given(set, "base") && !option_given(set, "scenario"))
        ok = reject(log, NOWHERE, "--base needs --scenario, the changes to compare with it");
    if (option_flag(set, "no-cbc") && option_flag(set, "no-heuristics"))
        ok = reject(log, NOWHERE, "--no-cbc contradicts --no-heuristics: one of the two must make the plans");
    if (strcmp(option_text(set, "exposure"), "harm") == 0 && !can_lower_harm(set))
        ok = reject(log, NOWHERE, "--exposure harm needs repairs, which --method paper and --no-heuristics leave out");
    for (const char *const *name = (const char *const[]){"no-cuts", "no-cbc", NULL}; *name; name++)
        if (option_flag(set, *name) && option_choice(set, "method") > 0)
            ok = reject(log, NOWHERE, "--%s contradicts --method paper, which is the cut loop and one Cbc re-solve",
                        *name);
    return ok;
}

static dataset *read_with_scenarios(const stage_context *run, const char *heir_of, scenario *what_if)
{
    const options *set = run->options;
    if (heir_of)
        inherit_scenarios(heir_of, what_if, run->log);
    for (int i = 0; option_item(set, "scenario", i); i++)
        scenario_add(what_if, option_item(set, "scenario", i), NULL);
    what_if->is_replan = option_text(set, "previous");
    dataset *data = scenario_apply(what_if, run->input, run->log);
    if (data && heir_of)
        warn_of_lost_scenario(heir_of, what_if, run->log);
    if (!data && what_if->inherited)
        caution(run->log, (origin){heir_of, 0}, "its scenarios are kept; --forget-scenarios leaves them out");
    return data;
}

/* No stage may change it. */
typedef struct {
    dataset *data; /* NULL after an error */
    scenario what_if;
    faults said;
} loaded_input;

static void release_input(void *value)
{
    loaded_input *input = value;
    dataset_free(input->data);
    scenario_free(&input->what_if);
    faults_free(&input->said);
    free(input);
}

/* Reads it once in a process. */
static const loaded_input *load_input(const stage_context *run, const char *heir_of, input_cache *cache)
{
    if (!cache->value) {
        loaded_input *fresh = NEW(loaded_input, 1);
        stage_context reading = *run;
        reading.log = &fresh->said;
        fresh->data = read_with_scenarios(&reading, heir_of, &fresh->what_if);
        *cache = (input_cache){fresh, release_input};
    }
    const loaded_input *input = cache->value;
    faults_append(run->log, &input->said);
    return input;
}

static bool read_input(job *j, const char *heir_of)
{
    const stage_context *run = j->run;
    const loaded_input *input = load_input(run, heir_of, run->cache ? run->cache : &j->own_cache);
    j->data = j->whole = input->data;
    j->what_if = input->what_if;
    if (!j->whole || !option_text(run->options, "previous"))
        return j->whole;
    j->replan = replan_open(j->whole, &j->what_if, run->options, run->earlier_run != NULL, run->log);
    if (!j->replan)
        return false;
    j->whole = &j->replan->whole;
    j->data = &j->replan->rest;
    j->sunk = j->replan->sunk;
    return true;
}

static bool read_own_plan(job *j)
{
    if (!option_given(j->run->options, "own-plan"))
        return true;
    char *folder = plan_folder(option_text(j->run->options, "own-plan"));
    bool ok = plan_read(j->whole, folder, &j->own, j->run->log);
    if (ok && j->replan)
        hold_to_past(j->replan, &j->own, &j->own_breaches);
    free(folder);
    return ok;
}

static plan *add_given(job *j, const char *found_by)
{
    j->given[j->given_count].found_by = found_by;
    return &j->given[j->given_count++].rows;
}

/* A what-if that only widens the choice can then never come out worse than its base. */
static void add_base_plans(job *j, const char *report)
{
    faults unheard = {0};
    char *folders[] = {path_join(report, "plans/nominal"), plan_folder(report), path_join(report, "plans/derisked")};
    for (int i = 0; i < LENGTH(folders); i++) {
        plan rows = {0};
        if (is_folder(folders[i]) && plan_read(j->whole, folders[i], &rows, &unheard))
            *add_given(j, "base plan") = rows;
        free(folders[i]);
    }
    faults_free(&unheard);
}

static void list_given_plans(job *j)
{
    if (j->replan) {
        *add_given(j, "previous plan") = replan_salvage(j->replan);
        return;
    }
    if (option_given(j->run->options, "base"))
        add_base_plans(j, option_text(j->run->options, "base"));
    if (j->own.delivery_count)
        plan_append(add_given(j, "own plan"), &j->own);
}

static bool choose_exposure(job *j)
{
    const options *set = j->run->options;
    const dataset *data = j->data;
    origin input = {j->run->input, 0};
    bool by_default = data->hazard_count > 0 && !option_given(set, "exposure");
    j->by_harm = by_default ? can_lower_harm(set) : strcmp(option_text(set, "exposure"), "harm") == 0;
    exposure_kind kind = by_default || j->by_harm ? EXPOSURE_HAZARD : (exposure_kind)option_choice(set, "exposure");
    double periods = ceil(option_number(set, "window") / data->period_hours - PERIOD_EPSILON);
    j->window = (int)fmax(1, fmin(periods, data->periods));
    j->exposure = (exposure){kind, kind == EXPOSURE_CORRIDOR || kind == EXPOSURE_SITE ? j->window : 1,
                             (weighting)option_choice(set, "weighting"),
                             .adds_up = kind == EXPOSURE_HAZARD && !option_given(set, "measure")};
    /* Harm cannot be lowered by spacing a convoy out, and a guard would forbid much of what does lower it. */
    const char *guarded = j->by_harm && !option_given(set, "guard") ? "none" : option_text(set, "guard");
    j->guard = (guard){{strstr(guarded, "corridor"), strstr(guarded, "site")}, .window = j->window};
    if (kind == EXPOSURE_HAZARD && data->hazard_count == 0)
        return reject(j->run->log, input, "--exposure %s needs hazards, and this dataset names none",
                      option_text(set, "exposure"));
    if (j->exposure.by == WEIGHTING_VALUE && data->top_value == 0)
        return reject(j->run->log, input, "--weighting value needs a commodity with a value-per-weight");
    if (j->exposure.adds_up) {
        measure *mean = &j->asked.risk;
        free(mean->weights);
        mean->count = data->hazard_count;
        mean->weights = memory_filled(mean->count, 1.0 / mean->count);
        j->asked.beyond_peak = false; /* every hazard counts already */
    }
    return true;
}

bool job_open(job *j, const stage_context *run)
{
    return job_open_heir(j, run,
                         option_flag(run->options, "forget-scenarios") ? NULL : option_text(run->options, "previous"));
}

bool job_open_heir(job *j, const stage_context *run, const char *heir_of)
{
    const options *set = run->options;
    *j = (job){.run = run,
               .use_cuts = !option_flag(set, "no-cuts"),
               .use_cbc = !option_flag(set, "no-cbc"),
               .use_heuristics = !option_flag(set, "no-heuristics"),
               .uses_all_time = option_flag(set, "use-all-time")};
    if (!ask_read(set, &j->asked, run->log))
        return false;
    j->asked.how.jobs = run->jobs;
    if (!read_input(j, heir_of) || !read_own_plan(j) || !choose_exposure(j)) {
        job_close(j);
        return false;
    }
    list_given_plans(j);
    return true;
}

void job_close(job *j)
{
    for (int i = 0; i < j->given_count; i++)
        plan_free(&j->given[i].rows);
    plan_free(&j->own);
    faults_free(&j->own_breaches);
    replan_free(j->replan);
    if (j->own_cache.value)
        release_input(j->own_cache.value);
    ask_free(&j->asked);
    *j = (job){0};
}

double job_length(const job *j)
{
    return option_number(j->run->options, option_given(j->run->options, "work") ? "work" : "seconds");
}

char *job_path(const job *j, stage owner, const char *name)
{
    return text_format("%s/%s/%s", j->run->work, stage_name(owner), name);
}
