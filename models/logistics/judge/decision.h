/* The judge's decision: which plans are published, what is proven of them, and the verdict. The resolve stage draws it
 * up from the pool, and the stress stage adds its evidence. All that comes later only reads it. */
#ifndef LOGISTICS_JUDGE_DECISION
#define LOGISTICS_JUDGE_DECISION

#include "derisk/trace.h"
#include "logistics/job/question.h"
#include "logistics/judge/harm.h"
#include "logistics/judge/pool.h"

enum { NOMINAL, DERISKED, SIDES };
enum { FLOOR_STEPS = 60, FLOOR_POINTS = FLOOR_STEPS + FLOOR_STEPS / 10 + 1 };

typedef struct {
    double budget, risk_bound;
    const priced_plan *plan;
} priced_option;

typedef struct {
    double spent, risk; /* no plan that keeps the deliveries and spends at most so much has less risk */
} floor_point;

/* Plans that keep the rules of the pair, with the bounds that hold for them. */
typedef struct {
    const priced_plan *pair[SIDES];
    const priced_plan *peak_only;  /* the cheapest that is as safe as the de-risked plan; often that one */
    const priced_plan *best_value; /* NULL, or one that is none of the others and has the least cost + harm */
    priced_option options[MOST_FRONTIER_BUDGETS];
    int option_count;
    double cost_bound, risk_bound;
    double target_bound; /* on cost + theta × risk */
    floor_point floor[FLOOR_POINTS];
    int floor_count;
    bool is_proven[SIDES]; /* that each plan is the best for what was asked */
} lineup;

/* A plan as it is published, under plans/FOLDER. Several may be the same plan. */
typedef struct {
    char folder[24];
    const priced_plan *plan;
    double budget, risk_bound;
} listed_plan;

enum { MOST_LISTED_PLANS = SIDES + MOST_FRONTIER_BUDGETS + 2 };

typedef enum {
    STANDS_UNCHANGED, /* the data is as it was, and no margin was asked for */
    STANDS_UNBEATEN,
    REPLACED_BROKEN, /* the previous plan breaks a rule of the new data */
    REPLACED_DEARER,
    REPLACED_RISKIER,
    REPLACED_UNSERVED /* the new plan brings more to a request that is new, has grown or has missed a delivery */
} previous_fate;

/* It holds pointers into itself, and so must stay where it is. */
typedef struct {
    const job *job;
    double budget, theta; /* NAN where none applies */
    int overcount;        /* most_overcount, by which the solvers' bounds on risk are divided */
    priced_plan plans[MOST_PLANS];
    int plan_count, our_count; /* the first of them are the solvers', and the very first is the nominal plan */
    const priced_plan *own;    /* NULL, or the planner's, which is struck like the others */

    /* What the solvers came to. */
    lineup found;
    effort done;
    trace history; /* in whole costs */
    bool cut_short, still_improving;

    /* When re-planning. */
    priced_plan previous;           /* as it stands under the new data */
    faults breaches;                /* its errors are the rules that it now breaks */
    const priced_plan *kept, *calm; /* NULL, or that plan ready to publish; one that changes less than the best */
    const priced_plan *best_new;    /* the plan to use if there were no previous one */
    previous_fate fate;

    stress_test stress;

    /* What is published. */
    lineup chosen;
    listed_plan listed[MOST_LISTED_PLANS]; /* the pair by side, the options, and any further plan */
    int listed_count;
    int use, advised; /* among those: the plan to drive, and the judge's own choice */
    int weighed;      /* the one that the verdict sets against the nominal plan: the plan to use, unless that is it */
    stance stance;
    ruling verdict;
} decision;

/* An empty decision. The caller ends it with decision_free. */
void decision_start(decision *d, const job *j);
void decision_free(decision *d);
#define DECISION_FILE "decision.bin"
bool decision_save(const decision *d, const char *folder);
bool decision_load(decision *d, const char *folder); /* and checks it */
/* Replays every plan, and checks the rules of the pair. A breach is an internal fault. */
bool decision_check(decision *d);

/* Fills `plans` and the plans of `found`, with at most so many that are only options. Their rows lack names. */
void judge_shortlist(decision *d, const plan_pool *pool, int most_options);
/* Once `found` has its bounds too: names the vehicles, and makes a first decision. The rows may have been tidied in
 * ways that leave their score as it was. False after an internal fault. */
bool judge_issue(decision *d);
/* The last choice, from all the evidence that there is. */
void judge_decide(decision *d);

/* Of the solvers' plans so far, by safest_of. */
const priced_plan *safest_listed(const decision *d, double budget);
/* Where risk is harm, gives each plan what the stress test has found, and fills the lineup again by that. */
void lineup_by_harm(decision *d);

/* The planner's own choice, by its folder. False if no plan is published there. */
bool judge_accept_choice(decision *d, const char *folder);

/* Whether their expected costs lie too near to tell which is less. False if they are one plan, or there are none. */
bool is_too_close(const decision *d, const priced_plan *p, const priced_plan *other);
/* The listed plan past the budget whose expected cost is least, if that is clearly below the advised one's; else -1. */
int larger_budget_that_pays(const decision *d);
/* What a verdict on that plan rests on. */
evidence evidence_of(const decision *d, const priced_plan *safe);

int lineup_list(const lineup *l, double budget, listed_plan list[MOST_LISTED_PLANS]); /* returns how many */
/* Puts a plan that was chosen for calm in the place of the de-risked one, which stays among the options. If it makes
 * no pair with the nominal plan, it is that too, and all that was measured from the other goes. */
void lineup_put_in_place(lineup *l, const priced_plan *p, double budget);
void lineup_settle_proofs(lineup *l, const decision *d);

static inline bool previous_stands(const decision *d)
{
    return d->job->replan && (d->fate == STANDS_UNCHANGED || d->fate == STANDS_UNBEATEN);
}

static inline bool is_calmed(const decision *d)
{
    return d->calm && d->chosen.pair[DERISKED] == d->calm && d->calm != d->best_new;
}

/* Whether the de-risked plan has less risk than the nominal one, and spends more than that fall takes. */
static inline bool spends_beyond_peak(const lineup *l)
{
    return l->peak_only != l->pair[DERISKED] && l->peak_only != l->pair[NOMINAL];
}

/* What a cheaper plan could save at most, as a share of the cost. The cost leaves out the penalty that the bound shows
 * no plan avoids without spending more than the nominal plan. */
double cost_gap(const lineup *l);
/* For --target: all that its outcome follows from. */
target_run target_of(const decision *d);

#endif
