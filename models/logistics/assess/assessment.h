/* All that the report says of a run: the judge's decision, which it only reads, and what it finds out about the plans.
 */
#ifndef LOGISTICS_ASSESS_ASSESSMENT
#define LOGISTICS_ASSESS_ASSESSMENT

#include "logistics/explain/explain.h"
#include "logistics/judge/decision.h"
#include "logistics/plan/losses.h"

/* A plan from outside the run: the base of a scenario, the one that people hold, or the planner's own. */
typedef enum { RIVAL_BASE, RIVAL_PREVIOUS, RIVAL_OWN, RIVAL_KINDS } rival_kind;

typedef struct {
    bool present;
    dataset *data; /* the base's; NULL for the others */
    priced_plan plan;
    json_t *figures;      /* the previous plan's are those that its own report gave, if it has one */
    faults breaches;      /* its errors are the rules that the plan breaks under this run's data */
    double expected_cost; /* NAN if it was not struck; and so is its risk, where that is harm */
    bool is_too_close;    /* of the base: the search or the strikes that were drawn could account for the difference */
} rival;

/* The pages set two plans side by side: the nominal one, and the one that the verdict weighs. The summary also tells of
 * the de-risked plan, where that is a third. */
enum { SAFER = NOMINAL + 1, MOST_EXAMINED = SIDES + 1 };

typedef struct {
    const job *job;
    const dataset *data; /* the whole of it, when re-planning too */
    const decision *judged;
    const lineup *lineup; /* the chosen one */
    const priced_plan *pair[MOST_EXAMINED];
    int examined, in_use, derisked; /* how many those are, and two places among them */

    losses worst[ALL_EXPOSURE_KINDS][MOST_EXAMINED];             /* in the run's weighting */
    double peaks[ALL_EXPOSURE_KINDS][WEIGHTINGS][MOST_EXAMINED]; /* the largest loss */
    reasons reasons[MOST_EXAMINED];
    peak_reason peak; /* of the de-risked plan */
    rival rivals[RIVAL_KINDS];
} assessment;

/* The caller ends with assessment_close. */
void assessment_open(assessment *a, const decision *judged);
void assessment_close(assessment *a);

/* A new object, as summary.json has it. */
json_t *plan_figures(const priced_plan *p);
double delivered_before(const plan *rows, int point);
/* Weight × days. */
double lateness_of(const replay *r);

#endif
