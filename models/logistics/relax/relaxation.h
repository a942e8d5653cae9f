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
/* Of one that is not in a dive. It keeps the rows, columns and basis, so that dives on it start warm. */
relaxation *relaxation_copy(const relaxation *from);
void relaxation_free(relaxation *r); /* NULL is fine */
/* Offers the paths and trips of a known routing, which saves rounds of pricing. */
void relaxation_seed(relaxation *r, const routing *known);

/* Solves the LP of least cost, with the rows that it holds. */
relax_status relaxation_solve(relaxation *r, meter *limit);
/* Solves it, adds rows that whole vehicles obey, and repeats until that stops paying. It is several times quicker
 * on a relaxation that has not been solved before, whose fleets' rows are still coarse. */
relax_status relaxation_strengthen(relaxation *r, meter *limit);
/* No plan costs less. It holds however early the calls were stopped, and starts at 0. */
double relaxation_bound(const relaxation *r);
/* Whether the exact rows for fleets proved much more than the coarse ones. */
bool relaxation_timing_matters(const relaxation *r);
/* Replaces `out` by the last point. Its trips are fractional. If it was stopped early or eased, vehicles may leave
 * before they have come; if stopped, cargo may be missing too. */
void relaxation_point(const relaxation *r, routing *out);
/* At the last point: what one more trip costs, net of what the vehicle is worth where it ends up. May be INFINITY. */
double relaxation_trip_price(const relaxation *r, int departure);

/* The cut loop's master. The first goal that it is given ends the relaxation's use for bounds on cost.
 * `m` must outlive it. */
master relaxation_master(relaxation *r, const measure *m);
/* Eases the master for a large model: its fleets' rows stay coarse, it is solved to this share of the risk, and Phi_L
 * starts at `least_risk`, below which no plan need be looked for. */
void relaxation_ease(relaxation *r, double least_risk, double gap);

/* What has been proven so far. */
const risk_floor *relaxation_floor(const relaxation *r);

/* Sets the goal of the dives, which spell the measure out. Nothing is gained by a risk below `free_risk`.
 * It ends the relaxation's use for bounds. */
void relaxation_aim(relaxation *r, const measure *m, goal g, double free_risk);
/* Starts a dive in which the vehicle types marked in `types`, which must outlive it, make just these trips.
 * Returns whether the last point does that, delivers what must arrive and keeps the goal's cap. */
bool relaxation_fix(relaxation *r, const bool *types, const routing *trips, meter *limit);
/* The same for all types, which `types` must mark. If all cargo fits, it replaces the plan's and returns true. */
bool relaxation_reflow(relaxation *r, const bool *types, routing *plan, meter *limit);
/* Makes the other trips whole, or all if none are fixed, and replaces `out` by the point reached. Unless it met a dead
 * end, all trips are whole; if it was stopped, they may not carry all. Items are not whole. Any other solve abandons a
 * dive; bounds are not affected. */
relax_status relaxation_dive(relaxation *r, meter *limit, routing *out);

#endif
