/* What a re-plan changes for each named vehicle, and whether events left any choice. */
#ifndef LOGISTICS_ORDERS_H
#define LOGISTICS_ORDERS_H

#include "logistics/replan/replan.h"
#include "logistics/replay/replay.h"

typedef enum { ORDER_CANCEL, ORDER_ADD, ORDER_RELOAD } order_kind;

/* All but the first force the change. */
typedef enum {
    FOR_CHOICE,
    FOR_WAY,     /* the trip can no longer run */
    FOR_VEHICLE, /* the vehicle will not be there */
    FOR_CARGO,   /* its cargo will not be there, or is no longer wanted */
    FOR_REQUEST, /* it carries what a request would otherwise lack */
    FOR_ROUND,   /* the vehicle has a forced change within a day of it */
    FOR_EARLIER, /* an earlier run of this day has ordered it, and its time has come */
} order_ground;

typedef struct {
    const plan *was, *is;
    const plan_leg *leg; /* of the first if it is cancelled, else of the second */
    order_kind kind;
    order_ground ground;
} change_order;

typedef struct {
    change_order *items; /* by vehicle and time; the caller frees them */
    int count, room;
} change_orders;

/* Against the plan that people hold. `fresh` is a sorted plan for the whole dataset, with its legs. The result points
 * into it and into `r`. */
change_orders orders_between(const replan *r, const plan *fresh);

#endif
