/* The time-expanded arc MIP: solved whole, on a part of a plan, or with the trips fixed.
 * Calls share nothing but the problem, so they may run side by side. Each stops with its meter. */
#ifndef LOGISTICS_MIP_H
#define LOGISTICS_MIP_H

#include "base/random.h"
#include "derisk/master.h"
#include "logistics/problem/routing.h"

/* Start from mip_least_cost() or mip_goal_of() and change what differs. */
typedef struct {
    goal aim;
    const cut_pool *cuts; /* may be NULL */
    const measure *risk;  /* may be NULL unless one of the next two is set */
    /* Also writes the measure out, with rows for every feature. Phi_L is then the risk itself, unless the measure
     * has uncertainty over several weights, or very many different weights. */
    bool spelt_out;
    /* Only plans of at most this risk count, for bounds too. It caps every feature, and adds the rows
     * "risk-weighted load <= cap x trips". INFINITY for none. */
    double risk_limit;
    double threshold; /* if above 0, Phi_L is instead the sum of what the features exceed this by */
} mip_goal;

static inline mip_goal mip_goal_of(goal aim, const measure *risk, const cut_pool *cuts)
{
    return (mip_goal){aim, cuts, risk, .spelt_out = risk != NULL, .risk_limit = __builtin_inf()};
}

static inline mip_goal mip_least_cost(void)
{
    return mip_goal_of((goal){0, __builtin_inf()}, NULL, NULL);
}

/* {0} asks for the optimum. */
typedef struct {
    const routing *start; /* a plan, which the answer then at least equals if it meets the goal's limits; or NULL */
    double gap;           /* a fraction of the objective */
} mip_settings;

/* The cargo columns that mip_solve would build, within milliseconds. */
double mip_size(const problem *p, const mip_goal *g);
/* Solves by Cbc, and replaces `out` if the point is a plan. The status and the bound speak of the plans within
 * the risk limit: MASTER_INFEASIBLE proves that there is none of those. `settings` may be NULL. */
master_point mip_solve(const problem *p, const mip_goal *g, const mip_settings *settings, meter *limit, routing *out);

/* A plan on its way down to a threshold on the features. Private to parts.c. */
typedef struct {
    routing working;
    double threshold, step;
    double price; /* of what exceeds the threshold */
    int stalls;   /* parts in a row that left the excess as it was */
    goal aim;
    master_point left; /* the caller's plan after the last call */
} mip_descent;

/* One stream of sub-MIPs, for one problem. Starts as {.random = {seed}}. */
typedef struct {
    rng random;
    const routing *hint; /* NULL, or a point of the relaxation, whose departures are worth a try */
    int calls;           /* of Cbc */
    double size;         /* the trips and flows set free; it adapts, so that parts are just about solved */
    double stretch;      /* of a part's limits */
    double pace;         /* what a part takes of a meter */
    bool has_struggled;
    mip_descent descent;
} mip_parts;

void mip_parts_free(mip_parts *parts);

/* Fix and optimise, until the meter runs out; give it 1 or more. Returns whether it has improved `plan`. That may lack
 * cargo that must arrive, or pass the cap: those are mended first. */
bool mip_improve(const problem *p, const mip_goal *g, routing *plan, mip_parts *parts, meter *limit);

/* Relax and fix for the least cost, from a point of the relaxation, or several in one routing. Replaces `out` by whole
 * trips and items, unless the meter is too short. Cargo may then still be missing, which mip_improve mends. */
bool mip_relax_and_fix(const problem *p, const routing *point, mip_parts *parts, meter *limit, routing *out);

/* Routes all cargo again over the trips of `plan`, whose parcels may be missing, and then drops hired trips that are
 * left empty. It is an LP, whose items Cbc then makes whole. Replaces `out`, which may be `plan`, if the point is a
 * plan. */
master_point mip_reflow(const problem *p, const mip_goal *g, const routing *plan, meter *limit, routing *out);

/* Among plans like it that deliver the same, at no more cost and no more risk, moves to one that delivers early and
 * makes no pointless trips. `risk` may be NULL, and then risk may rise. Returns whether the plan changed. */
bool mip_polish(const problem *p, const measure *risk, routing *plan, meter *limit);

/* Among plans of the same cost, moves to one in which the demands that share fairly get equal shares. Unless it
 * `may_change_trips`, it adds only trips that cost nothing. Returns whether the plan changed. */
bool mip_share_fairly(const problem *p, bool may_change_trips, routing *plan, meter *limit);

/* The integer master of the cut loop. Fill in the first block, leave the rest {0}, and free it after use. */
typedef struct {
    const problem *p;
    mip_goal wanted; /* the loop sets its aim and cuts */
    bool has_best;   /* a start; `keep` replaces it */
    routing best;

    routing last;
    int calls; /* of Cbc */
} mip_master;

/* Its bounds hold for all plans, whatever the risk limit. */
master mip_as_master(mip_master *m);
void mip_master_free(mip_master *m);

/* The whole model of least cost, with names that a planner can read. */
bool mip_write(const problem *p, const char *path, faults *log);

#endif
