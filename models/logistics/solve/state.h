/* All that the solving stages know: the problem, the plans, the proofs and the cuts. Each stage reads it from the
 * one before, adds to it and writes it out. */
#ifndef LOGISTICS_STATE_H
#define LOGISTICS_STATE_H

#include "derisk/risk_floor.h"
#include "logistics/job/job.h"
#include "logistics/judge/harm.h"
#include "logistics/judge/pool.h"
#include "logistics/problem/reduction.h"
#include "logistics/tours/chain.h"

typedef struct {
    job job;
    reduction *reduced;
    problem *p;                 /* of the reduced dataset */
    double unreachable_penalty; /* of the demands that `p` leaves out */
    problem *held;    /* with the nominal plan's deliveries; NULL until state_hold. Bounds on risk are for this. */
    problem *guarded; /* the same with the guard, if there is one; NULL until state_guard */
    plan_pool pool;
    double cost_bound;
    double lp_length; /* what the relaxation took on the meter; 0 if it was not needed */
    bool nominal_proven, still_improving;
    bool is_half_built;  /* the meter ran out before a construction had tried every demand */
    bool is_last_chance; /* of finding a first plan */
    bool trunk_pays;     /* the trunk search has found a nominal plan, or come near */
    routing relaxed;     /* the cut loop's last point */
    risk_floor floor;    /* for `held` */
    cut_pool *cuts;
    trace history;    /* its costs are those of `held` */
    stress_test seen; /* the strikes that the search for protection has learnt from */
    effort done;
} solver_state;

/* The dataset that the solvers get, as large as the length of the run allows. */
reduction *state_reduce(const job *j);
/* Reads the input, and what the stage before `now` wrote. On success the caller releases it with state_close. */
bool state_open(solver_state *c, const stage_context *run, stage now);
void state_close(solver_state *c);

/* What a cost or a bound for `p` lacks of that for the whole dataset. */
double state_fixed_cost(const solver_state *c);
/* Ends the nominal side: from here on every plan delivers what the cheapest one does. */
void state_hold(solver_state *c);
/* Sets the guard from the cheapest plan. */
void state_guard(solver_state *c);
bool state_guard_has_moved(const solver_state *c);
/* What plans are being made for. */
const problem *state_problem(const solver_state *c);
/* The goals, measured from the cheapest plan in the pool. */
goal state_goal(const solver_state *c);
goal state_budget_goal(const solver_state *c, double budget);
/* The money that budgets are shares of: the whole nominal plan's, with its history. */
double state_budget_base(const solver_state *c);
/* Whether the floor shows that no plan is better for the goal than the pool's best. */
bool state_has_proven(const solver_state *c, goal g);
/* Whether the cut loop's early stop has been reached. */
bool state_has_enough(const solver_state *c);
/* Whether Cbc gets the whole model of a problem, and not only parts. */
bool state_is_small(const solver_state *c);
/* Whether only a chain of tours is likely to keep the daily hours. */
bool state_hours_bind(const solver_state *c);
bool state_prefers_tours(const solver_state *c);
/* How long a search may take, if an LP is to move the cargo of its plan afterwards. */
double before_reflow(double lp_length, const meter *limit);
/* Counts a plan from Cbc, by the best plan before it and after. */
void effort_note_cbc(effort *done, cost_risk before, cost_risk after);
/* Shows the best figures so far on the progress line. */
void state_report(const solver_state *c);

#endif
