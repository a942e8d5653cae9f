/* The risk of a solution.
 *
 * A solution holds each arc's flow. Under interdiction there follow its worst set, as 1 for each near node, and a last
 * 1 if Cbc has proven that no set is worse; so later stages need not ask Cbc again. */
#ifndef FLOW_RISK_H
#define FLOW_RISK_H

#include "flow/network.h"

int solution_size(const flow_network *net);
/* The M/M/1 delay u / ((1 + headroom) u - x); 0 for an arc that is safe or has no capacity. */
double queueing_delay(const flow_network *net, int arc, double flow);

void set_worst_set(const flow_network *net, double *x, const bool *near, bool is_proven);
bool *worst_set(const flow_network *net, const double *x); /* by node; the caller frees */
bool worst_set_is_proven(const flow_network *net, const double *x);
/* By arc: what it can still carry after the worst attack. The caller frees. */
double *flow_after_attack(const flow_network *net, const double *x);

#endif
