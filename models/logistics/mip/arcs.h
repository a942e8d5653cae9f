/* The departures that each flow of a scope has a use for. Private to this folder. */
#ifndef LOGISTICS_MIP_ARCS_H
#define LOGISTICS_MIP_ARCS_H

#include "logistics/mip/scope.h"

typedef struct {
    int commodity, leader; /* the first of its demands */
    int *first, *last; /* per node: the points between which it can usefully be there; NULL if it has nothing to do */
    int source, sink;  /* the one node of all its stock, and of all its demands, if coming back is of no use; or -1 */
    double weight;     /* the most that can move */
} cargo_span;

typedef struct {
    const scope *within;
    bool weighs_risk;
    int *open;         /* the departures with room, ascending */
    int *rank;         /* per departure, and one more: how many of those come before it */
    cargo_span *cargo; /* per flow, in the order of commodities */
    int flow_count;
} arcs;

typedef struct {
    int from, until; /* in `open` */
} arc_range;

/* Also closes, in the scope, the departures that no vehicle of a fleet can reach. */
arcs arcs_create(scope *s, bool weighs_risk);
void arcs_free(arcs *a);

static inline bool flow_serves(const scope *s, const cargo_span *c, int demand_index)
{
    return !s->flow_of || s->flow_of[demand_index] == c->leader;
}

arc_range arcs_on_lane(const arcs *a, const cargo_span *c, int lane_index);
/* The most weight of a flow that one departure on the lane can usefully take. */
double arcs_most_weight(const arcs *a, const cargo_span *c, const lane *l);
double arcs_count(const arcs *a);

#endif
