/* What one model may decide: which trips, and which cargo. Private to this folder. */
#ifndef LOGISTICS_MIP_SCOPE_H
#define LOGISTICS_MIP_SCOPE_H

#include "logistics/problem/loads.h"
#include "logistics/problem/routing.h"

enum { AT_REST = -1 }; /* the demand gets no more than is held */

typedef struct {
    const problem *p;
    int *least, *most; /* trips per departure */
    routing held;      /* parcels that stay as they are; it has no trips */
    loads aboard;      /* of those */
    double *stock;     /* what they leave of each supply */
    need *needs;       /* and of each demand */
    bool *empty_only;  /* per departure: it takes no more cargo. May be NULL. */
    /* Per demand: the first of its commodity's demands that share its flow, or AT_REST. Each flow has columns of its
     * own, so finer flows make a larger model with a tighter relaxation. NULL gives each commodity one flow. */
    int *flow_of;
    interval *rides;     /* per commodity × lane_count + lane: the points at which it may leave. May be NULL. */
    double missing_rate; /* if above 0, weight that must arrive may be missing at this price */
} scope;

/* All cargo, over all departures. */
scope scope_create(const problem *p);
/* All cargo, over exactly the trips of `plan`. */
scope scope_of_trips(const problem *p, const routing *plan);
/* Keeps parcel i of `plan` where it is, and enough trips to carry it. */
void scope_hold(scope *s, const routing *plan, int i);
void scope_free(scope *s);

#endif
