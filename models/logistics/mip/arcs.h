/* The departures that each commodity of a scope has a use for. Private to this folder. */
#ifndef LOGISTICS_MIP_ARCS_H
#define LOGISTICS_MIP_ARCS_H

#include "logistics/mip/scope.h"

typedef struct {
    int *first, *last; /* per node: the points between which it can usefully be there; NULL if it has nothing to do */
    int source, sink;  /* the one node of all its stock, and of all its demands, if coming back is of no use; or -1 */
    double weight;     /* the most that can move */
} cargo_span;

typedef struct {
    const scope *within;
    bool weighs_risk;
    int *open;         /* the departures with room, ascending */
    int *rank;         /* per departure, and one more: how many of those come before it */
    cargo_span *cargo; /* per commodity */
} arcs;

typedef struct {
    int from, until; /* in `open` */
} arc_range;

/* Also closes, in the scope, the departures that no vehicle of a fleet can reach. */
arcs arcs_create(scope *s, bool weighs_risk);
void arcs_free(arcs *a);

arc_range arcs_on_lane(const arcs *a, int commodity_index, int lane_index);
/* The most weight of a commodity that one departure on the lane can usefully take. */
double arcs_most_weight(const arcs *a, int commodity_index, const lane *l);
double arcs_count(const arcs *a);

#endif
