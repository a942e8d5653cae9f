/* Checks on a network and on a flow, by arithmetic and augmenting paths alone: no solver is trusted. */
#ifndef FLOW_CHECK_H
#define FLOW_CHECK_H

#include "flow/network.h"

/* The most that can flow from source to sink with these capacities, by arc. `near`, by node, may be NULL; it receives
 * the source's side of a minimum cut. */
double most_flow(const flow_network *net, const double *capacities, bool *near);
/* False, with the bottleneck in the log, if the amount cannot be sent at all. */
bool check_amount(const flow_network *net, faults *log);
/* NULL if x sends the amount within the capacities, else what is wrong, which the caller frees. */
char *check_flow(const flow_network *net, const double *x, double *cost);
/* The ids of the first few arcs that leave the near side, each between `quote`s. The caller frees. */
char *name_cut(const flow_network *net, const bool *near, const char *quote);

#endif
