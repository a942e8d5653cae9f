/* All that the solving stages know: the problem, the plans, the proofs and the cuts. Each stage reads it from the
 * one before, adds to it and writes it out. */
#ifndef LOGISTICS_CAMPAIGN_H
#define LOGISTICS_CAMPAIGN_H

#include "derisk/risk_floor.h"
#include "logistics/problem/reduction.h"
#include "logistics/solve/job.h"
#include "logistics/solve/plans.h"

typedef struct {
    double search_moves;
    double cbc_calls, cbc_improvements;
    double cbc_gain, cbc_risk_gain; /* the cost and the risk that those improvements took off */
    double refused_plans;
} effort;

typedef struct {
    job job;
    reduction *reduced;
    problem *p;                 /* of the reduced dataset */
    double unreachable_penalty; /* of the demands that `p` leaves out */
    problem *held;              /* with the nominal plan's deliveries; NULL until campaign_hold */
    plan_pool pool;
    double cost_bound;
    double lp_length; /* what the relaxation took on the meter; 0 if it was not needed */
    bool nominal_proven;
    risk_floor floor; /* for `held` */
    cut_pool *cuts;
    trace history; /* its costs are those of `held` */
    effort done;
} campaign;

/* Reads the input, and what the stage before `now` wrote. On success the caller releases it with campaign_close. */
bool campaign_open(campaign *c, const stage_context *run, stage now);
void campaign_close(campaign *c);

/* What a cost or a bound for `p` lacks of that for the whole dataset. */
double campaign_fixed_cost(const campaign *c);
/* Ends the nominal side: from here on every plan delivers what the cheapest one does. */
void campaign_hold(campaign *c);
/* The goals, measured from the cheapest plan in the pool. */
goal campaign_goal(const campaign *c);
goal campaign_budget_goal(const campaign *c, double budget);
/* The money that budgets are shares of: the whole nominal plan's, with its history. */
double campaign_budget_base(const campaign *c);
/* Whether the floor shows that no plan is better for the goal than the pool's best. */
bool campaign_has_proven(const campaign *c, goal g);
/* Whether the cut loop's early stop has been reached. */
bool campaign_has_enough(const campaign *c);
/* Whether Cbc gets the whole model of a problem, and not only parts. */
bool campaign_is_small(const campaign *c);
/* How long a search may take, if an LP is to move the cargo of its plan afterwards. */
double campaign_before_reflow(const campaign *c, const meter *limit);
/* Shows the best figures so far on the progress line. */
void campaign_report(const campaign *c);

#endif
