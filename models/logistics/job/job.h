/* What every stage of a logistics run starts from: the dataset, and what the user asks of it. */
#ifndef LOGISTICS_JOB_H
#define LOGISTICS_JOB_H

#include "derisk/ask.h"
#include "logistics/input/dataset.h"
#include "logistics/input/exposure.h"
#include "logistics/input/scenario.h"
#include "logistics/replan/replan.h"
#include "model.h"

/* A plan for the job's `data` that the search starts from. It may break rules. */
typedef struct {
    plan rows;
    const char *found_by;
} given_plan;

enum { MOST_GIVEN_PLANS = 4 };

typedef struct {
    const stage_context *run;
    input_cache own_cache; /* where the run has none */
    const dataset
        *whole; /* with the scenarios, or the re-plan's view of that; published plans are replayed against it */
    const dataset *data; /* what the solvers plan: `whole`, or what is left of it when re-planning */
    scenario what_if;    /* empty without a scenario; borrowed from the cache */
    replan *replan;      /* or NULL */
    plan own;            /* --own-plan, for `whole`; empty without one */
    faults own_breaches; /* where it tells another past than the operation's */
    given_plan given[MOST_GIVEN_PLANS];
    int given_count;
    /* Money + late penalty of the trips that have left. Add it to a cost or a bound for `data` to get that for `whole`.
     */
    double sunk;
    bool by_harm;      /* risk is harm, which only the stress test can tell */
    exposure exposure; /* of cargo, also then */
    int window;        /* --window in periods, whichever exposure is asked for */
    guard guard;
    ask asked;
    bool use_cuts, use_cbc, use_heuristics, uses_all_time;
} job;

/* --exposure, --window, --weighting, and the switches that leave out a part of the method. */
extern const option job_options[];
extern const option *const logistics_option_tables[]; /* ends in NULL */
/* Fits model_kind.check_options. */
bool job_check_options(const options *set, faults *log);

/* On success the caller releases it with job_close. */
bool job_open(job *j, const stage_context *run);
/* The same with the scenarios that this report keeps, unless it is NULL. */
bool job_open_heir(job *j, const stage_context *run, const char *heir_of);
void job_close(job *j); /* twice is fine */
/* Whether --without names it. */
bool job_leaves_out(const job *j, const char *method_name);
/* Of the whole run, in work or else in seconds. */
double job_length(const job *j);
/* A file or folder that the stage keeps in the work folder. The caller frees. */
char *job_path(const job *j, stage owner, const char *name);

#endif
