/* What is known of a run once its plans have been replayed. Every figure of a plan here is the replay's. */
#ifndef LOGISTICS_ASSESSMENT_H
#define LOGISTICS_ASSESSMENT_H

#include <jansson.h>

#include "logistics/assess/losses.h"
#include "logistics/explain/explain.h"
#include "logistics/solve/job.h"
#include "logistics/stress/stress.h"

typedef struct {
    plan rows;
    replay *replay;
    double spent;                /* money + late penalty: what a budget limits */
    double risk;                 /* in the run's measure */
    double summed_risk;          /* as the solvers count it */
    double lateness;             /* weight × days */
    double guarded[GUARD_KINDS]; /* its largest loss of each kind that --guard names; else 0 */
    const char *found_by;
} priced_plan;

typedef struct {
    double budget, risk_bound;
    const priced_plan *plan;
    char folder[24]; /* under plans/ */
} priced_option;

/* A plan from outside the run: the de-risked plan without the scenario, the one to go on from, or the planner's own. */
typedef enum { RIVAL_BASE, RIVAL_PREVIOUS, RIVAL_OWN, RIVAL_KINDS } rival_kind;

typedef struct {
    bool present;
    dataset *data; /* the base's; NULL for the others */
    priced_plan plan;
    faults breaches; /* its errors are the rules that the plan breaks under this run's data */
} rival;

typedef struct {
    job job;
    const dataset *data;                                  /* the whole of it, when re-planning too */
    json_t *result;                                       /* resolve/result.json */
    priced_plan plans[SIDES + MOST_FRONTIER_BUDGETS + 2]; /* as the solvers left them, the pair first */
    int plan_count;
    priced_plan *calm; /* among them: a re-plan's that changes least; may be NULL */

    const priced_plan *pair[SIDES];
    const priced_plan *peak_only; /* the cheapest plan found that is as safe as the de-risked one; often that one */
    priced_option options[MOST_FRONTIER_BUDGETS];
    int option_count;
    double budget, theta;          /* NAN where none applies */
    double budget_base;            /* the money that budgets are shares of */
    double cost_bound, risk_bound; /* proven */
    double target_bound;           /* the solvers', on cost + theta × summed risk */
    bool claims_proof[SIDES];      /* the solvers' word that each plan is the best */
    json_t *risk_floor;            /* [{spent, risk}], proven, within `result`; may be NULL */
    int overcount;                 /* most_overcount, by which the solvers' bounds on risk have been divided */

    losses worst[ALL_EXPOSURE_KINDS][SIDES];             /* in the run's weighting */
    double peaks[ALL_EXPOSURE_KINDS][WEIGHTINGS][SIDES]; /* the largest loss */
    reasons reasons[SIDES];
    peak_reason peak; /* of the de-risked plan */
    stress_test stress;
    rival rivals[RIVAL_KINDS];
    json_t *standing; /* when re-planning: {stands, why, margin, cost, risk}, the last two of the whole new plan */
} assessment;

/* On success the caller releases it with assessment_close. */
bool assessment_open(assessment *a, const stage_context *run);
/* The same, only as far as choosing the pair and the options. */
bool assessment_open_pair(assessment *a, const stage_context *run);
void assessment_close(assessment *a);

/* Takes over the replay, and works out the plan's other figures. */
void plan_price(priced_plan *p, replay *replayed, const job *j);
/* The same for rows that may be published: tidies and replays them. A broken rule is an internal fault. */
bool plan_admit(priced_plan *p, const job *j);
void priced_plan_free(priced_plan *p); /* leaves it empty */

#endif
