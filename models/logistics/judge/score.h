/* A plan's one score, from one replay on the whole dataset, and the rules that tie a plan to the nominal one. */
#ifndef LOGISTICS_JUDGE_SCORE
#define LOGISTICS_JUDGE_SCORE

#include "logistics/job/job.h"
#include "logistics/judge/tolerance.h"
#include "logistics/replay/replay.h"

typedef struct {
    double cost, money, shortfall_penalty;
    double spent;                /* money + late penalty */
    double risk;                 /* in the run's measure */
    double summed_risk;          /* as the solvers count it */
    double guarded[GUARD_KINDS]; /* its largest loss of each kind that --guard names; else 0 */
    double *delivered;           /* per demand */
    int demand_count;
} score;

/* Where the plan does not say which vehicle does what, it also breaks a rule if its whole items fit no packing, or its
 * trips cannot be shared out within the daily hours. Returns whether the replay has then found no breach. */
bool judge_vehicles(replay *r, const plan *rows, faults *why);
/* The replay, and that. */
replay *judge_replay(const dataset *data, const plan *rows, faults *why);
score score_of(const replay *r, const job *j); /* the caller frees `delivered` */

/* Whether it delivers as much as the nominal plan, and keeps its guard. */
bool stands_in_for(const score *nominal, const score *s);
/* NULL if the two make a pair, else the rule that `s` breaks. A budget of NAN limits nothing. */
const char *broken_pair_rule(const score *nominal, const score *s, double budget);

enum { FINDER_BYTES = 24 };

/* A plan with all that its replay says of it. */
typedef struct {
    plan rows;
    replay *replay;
    score score;
    char found_by[FINDER_BYTES];
    int slot; /* among a decision's plans */
} priced_plan;

/* Replays the rows as they stand, on that dataset, and returns whether they keep every rule. */
bool plan_price(priced_plan *p, const dataset *data, const job *j, faults *why);
void priced_plan_free(priced_plan *p);

#endif
