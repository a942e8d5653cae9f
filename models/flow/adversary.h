/* Capacity interdiction. An attack cuts the capacity of a few arcs, so that each carries min(x_a, z_a); the flow is
 * then rerouted within what is left of x. By max-flow min-cut, the loss is the largest over the sets S of nodes that
 * hold the source and not the sink, of
 *
 *     phi_S(x) = amount - sum over arcs leaving S of x_a + the sum of the largest few max(0, x_a - z_a) among them.
 *
 * Each set is a feature, and a convex one. A set is given as `near`, by node. */
#ifndef FLOW_ADVERSARY_H
#define FLOW_ADVERSARY_H

#include "base/meter.h"
#include "derisk/measure.h"
#include "flow/network.h"

/* z_a: what is left of an arc's capacity once it is hit. */
double capacity_left(const flow_network *net, int arc);
/* phi_S(x), which may be below 0. `hit`, by arc, may be NULL; the worst attack on the set is marked in it. */
double loss_at(const flow_network *net, const bool *near, const double *x, bool *hit);

/* Remembers the sets that it has met; their places are the features' ids. */
typedef struct adversary adversary;

adversary *adversary_create(const flow_network *net);
void adversary_free(adversary *foe); /* NULL is fine */
feature_id adversary_meet(adversary *foe, const bool *near);
const bool *adversary_set(const adversary *foe, feature_id id);
/* Appends the positive losses of the sets met so far. */
void adversary_expose(const adversary *foe, const double *x, features *at);

/* The worst set that a local search finds, from the sets met so far. It meets others on the way. */
feature_id adversary_guess(adversary *foe, const double *x, meter *limit);
/* Replaces *worst by the worst of all sets, found by the paper's "dual MIP" in Cbc. False if time ran out first. */
bool adversary_solve(adversary *foe, const double *x, feature_id *worst, meter *limit);

#endif
