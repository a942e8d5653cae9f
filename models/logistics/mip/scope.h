/* What one model may decide: which trips, and which cargo. Private to this folder. */
#ifndef LOGISTICS_MIP_SCOPE_H
#define LOGISTICS_MIP_SCOPE_H

#include "logistics/problem/loads.h"
#include "logistics/problem/routing.h"

typedef struct {
    const problem *p;
    int *least, *most; /* trips per departure */
    routing held;      /* parcels that stay as they are; it has no trips */
    loads aboard;      /* of those */
    double *stock;     /* what they leave of each supply */
    need *needs;       /* and of each demand */
} scope;

/* All cargo, and the pinned and the `allowed` departures; NULL allows all. */
scope scope_create(const problem *p, const bool *allowed);
/* All cargo, over exactly the trips of `plan`. */
scope scope_of_trips(const problem *p, const routing *plan);
void scope_allow_trips(scope *s, const routing *plan);
/* Keeps parcel i of `plan` where it is, and enough trips to carry it. */
void scope_hold(scope *s, const routing *plan, int i);
void scope_free(scope *s);

#endif
