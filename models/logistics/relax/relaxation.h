/* The linear relaxation of a problem: bounds on cost and risk, the master of the cut loop, and dives.
 * One thread uses it at a time. Every call that takes a meter stops with it, and the next call goes on from there. */
#ifndef LOGISTICS_RELAXATION_H
#define LOGISTICS_RELAXATION_H

#include "derisk/master.h"
#include "derisk/risk_floor.h"
#include "logistics/problem/routing.h"

typedef struct relaxation relaxation;

typedef enum {
    RELAX_DONE,      /* calling again would change nothing */
    RELAX_STOPPED,   /* the meter ran out */
    RELAX_INFEASIBLE /* proven: no plan exists */
} relax_status;

/* `p` must outlive it. */
relaxation *relaxation_create(const problem *p);
/* Only plans whose risk is at most the limit count, for master_point.bound too. It is of no use for dives. */
relaxation *relaxation_create_within(const problem *p, const measure *m, double risk_limit);
void relaxation_free(relaxation *r); /* NULL is fine */
/* Offers the paths and trips of a known routing, which saves rounds of pricing. */
void relaxation_seed(relaxation *r, const routing *known);

/* Solves the LP of least cost, with the rows that it holds. */
relax_status relaxation_solve(relaxation *r, meter *limit);
/* Solves it, adds rows that whole vehicles obey, and repeats until that stops paying. */
relax_status relaxation_strengthen(relaxation *r, meter *limit);
/* No plan costs less. It holds however early the calls were stopped, and starts at 0. */
double relaxation_bound(const relaxation *r);
/* Replaces `out` by the last point. Its trips are fractional, and if it was stopped early, cargo may be missing. */
void relaxation_point(const relaxation *r, routing *out);
/* At the last point: what one more trip costs, net of what the vehicle is worth where it ends up. May be INFINITY. */
double relaxation_trip_price(const relaxation *r, int departure);

/* The cut loop's master. The first goal that it is given ends the relaxation's use for bounds on cost.
 * `m` must outlive it. */
master relaxation_master(relaxation *r, const measure *m);
/* From now on only plans whose risk is at most `limit` count, for master_point.bound too. It may only fall. */
void relaxation_limit_risk(relaxation *r, double limit);

/* What has been proven so far. */
const risk_floor *relaxation_floor(const relaxation *r);

/* Raises that floor for every cost up to `cost`: lowers the limit step by step, until no plan within it is so cheap.
 * It stops at `known`, a risk that is proven already. Set a limit first. Afterwards the limit may lie below every
 * plan's risk, so call it last. */
relax_status relaxation_prove_risk(relaxation *r, const measure *m, double cost, double known, meter *limit);

/* Sets the goal of the dives, which spell the measure out. Nothing is gained by a risk below `free_risk`.
 * It ends the relaxation's use for bounds. */
void relaxation_aim(relaxation *r, const measure *m, goal g, double free_risk);
/* Starts a dive in which the vehicle types marked in `types`, which must outlive it, make just these trips.
 * Returns whether the last point does that, delivers what must arrive and keeps the goal's cap. */
bool relaxation_fix(relaxation *r, const bool *types, const routing *trips, meter *limit);
/* The same for all types, which `types` must mark. If all cargo fits, it replaces the plan's and returns true. */
bool relaxation_reflow(relaxation *r, const bool *types, routing *plan, meter *limit);
/* Makes the other trips whole, or all if none are fixed, and replaces `out` by the point reached. Unless it was stopped
 * or met a dead end, all trips are whole. Items are not. Any other solve abandons a dive; bounds are not affected. */
relax_status relaxation_dive(relaxation *r, meter *limit, routing *out);

#endif
