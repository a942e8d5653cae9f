/* A problem in which harm has a price, for the solvers to make as cheap as any other.
 *
 * A demand that a hazard threatens takes its cargo early, and charges for each period by which it has not come. That
 * cargo really waits in the store until it is wanted, so its room there is set aside. */
#ifndef LOGISTICS_PROTECT_PRICED
#define LOGISTICS_PROTECT_PRICED

#include "logistics/problem/reduction.h"
#include "logistics/protect/lessons.h"

typedef struct {
    const problem *base;
    dataset data;
    problem *p; /* its routings have the base's indices */
} priced_problem;

/* With the prices times `scale`. It must stay where it is until priced_close. `start` is a routing for the base, and
 * becomes one for the priced problem. At most the share `set_aside` of the room that it leaves in a store is taken. */
void priced_open(priced_problem *q, const problem *base, const reduction *reduced, const harm_prices *prices,
                 double scale, double set_aside, routing *start);
void priced_close(priced_problem *q);
/* Makes it a routing for the base again. */
void priced_leave(const priced_problem *q, routing *r);
/* What the prices alone come to, for a routing of the base. */
double priced_harm(const problem *base, const reduction *reduced, const harm_prices *prices, const routing *r);

#endif
