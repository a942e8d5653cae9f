/* A network in which an amount must flow from one source to one sink, and the risk that it runs. */
#ifndef FLOW_NETWORK_H
#define FLOW_NETWORK_H

#include "base/xml.h"

enum { MOST_FLOW_NODES = 5000, MOST_FLOW_ARCS = 20000 };

typedef struct {
    const char *id;
    int from, to;
    double capacity, cost;
    bool is_safe; /* it has no queue, and cannot be attacked */
} flow_arc;

typedef struct {
    xml_element *root;                         /* holds the text, but for the labels */
    const char *name, *note, *unit, *currency; /* NULL where the file has none */
    char **labels;                             /* by node: its name or id, and no two alike */
    flow_arc *arcs;
    int node_count, arc_count;
    int source, sink;
    double amount;
    int attacked;    /* the most arcs that an attack hits; 0 where the risk is queueing */
    double loss;     /* the share of its capacity that such an arc loses */
    double headroom; /* queueing: a full arc has a delay of 1 / headroom */
} flow_network;

/* Takes over `root`, which may be NULL. Returns NULL, with every cause in the log, if it is no valid network. */
flow_network *flow_network_from(xml_element *root, faults *log);
void flow_network_free(flow_network *net); /* NULL is fine */

#endif
