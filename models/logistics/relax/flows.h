/* For each group of demands, the part of the time-expanded network that lies between its supplies and its delivery.
 * Private to this folder. */
#ifndef LOGISTICS_FLOWS_H
#define LOGISTICS_FLOWS_H

#include "logistics/problem/problem.h"

enum { SOURCE = 0, SINK = 1 };

typedef struct {
    int tail, head; /* the flow's own vertices */
    int departure;  /* −1 for a supply, a wait or a delivery */
    float cost;     /* for all of the flow, trips apart */
} flow_arc;

typedef struct {
    int first, count; /* its arcs: all those into a vertex come before those out of it */
    int vertices;
    float load[MOST_DIMENSIONS];
    double forgone; /* the least that it costs to deliver none; may be INFINITY */
} flow_network;

typedef struct {
    flow_network *flows;
    flow_arc *arcs;
    int count, arc_count, arc_room;
} flow_networks;

/* Leaves out groups that are mixed or have no path. Gives up, and returns false, beyond `most_arcs`. */
bool flows_build(flow_networks *all, const problem *p, int most_arcs);
void flows_free(flow_networks *all);

#endif
