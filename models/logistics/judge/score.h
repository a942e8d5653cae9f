/* A plan's one score, from one replay on the whole dataset, and the rules that tie a plan to the nominal one. */
#ifndef LOGISTICS_JUDGE_SCORE
#define LOGISTICS_JUDGE_SCORE

#include "logistics/job/job.h"
#include "logistics/judge/tolerance.h"
#include "logistics/replay/replay.h"

/* What strikes have shown of a plan. No replay of it can tell. */
typedef struct {
    double risk; /* in the run's measure */
    double sum;  /* over the hazards */
    double lost; /* likewise: the weight that had to arrive, and has no penalty. It counts before any cost. */
} harm_figures;

typedef struct {
    double cost, money, shortfall_penalty;
    double spent;                /* money + late penalty */
    double risk;                 /* in the run's measure */
    double summed_risk;          /* as the solvers count it */
    double guarded[GUARD_KINDS]; /* its largest loss of each kind that --guard names; else 0 */
    double *delivered;           /* per demand */
    int demand_count;
    harm_figures harm; /* 0 unless risk is harm */
} score;

/* Where the plan does not say which vehicle does what, it also breaks a rule if its whole items fit no packing, or its
 * trips cannot be shared out within the daily hours. Returns whether the replay has then found no breach. */
bool judge_vehicles(replay *r, const plan *rows, faults *why);
/* The replay, and that. */
replay *judge_replay(const dataset *data, const plan *rows, faults *why);
score score_of(const replay *r, const job *j); /* the caller frees `delivered` */

void score_take_harm(score *s, harm_figures harm, const job *j);

/* Whether it delivers as much as the nominal plan, and keeps its guard. */
bool stands_in_for(const score *nominal, const score *s);
/* NULL if the two make a pair, else the rule that `s` breaks. A budget of NAN limits nothing. */
const char *broken_pair_rule(const score *nominal, const score *s, double budget);
const char *broken_terms(const score *nominal, const score *s, double budget); /* the same, whatever its risk */

/* What a run lowers: risk within a budget or, if that is NAN, cost + theta × risk. */
double goal_of(const score *s, double budget, double theta);
/* Each picks from scores of which the first is the nominal plan's, and returns an index: of the least goal_of, or of
 * the least cost + harm. Of equals, it is the cheapest. */
int safest_of(const score *const *all, int count, double budget, double theta);
int best_value_of(const score *const *all, int count, double budget);

enum { FINDER_BYTES = 24 };

/* A plan with all that its replay says of it. */
typedef struct {
    plan rows;
    replay *replay;
    score score;
    char found_by[FINDER_BYTES];
    int slot; /* among a decision's plans */
} priced_plan;

/* Replays the rows as they stand, on that dataset, and returns whether they keep every rule. Its harm stays. */
bool plan_price(priced_plan *p, const dataset *data, const job *j, faults *why);
void priced_plan_free(priced_plan *p);

#endif
