/* A trip may not arrive at a closed node and wait there. The way out is a node at the gate that is always open. This
 * finds where one would help, so that a reason can name it. */
#ifndef LOGISTICS_GATES_H
#define LOGISTICS_GATES_H

#include "logistics/problem/problem.h"

/* Per node, if vehicles could wait at every gate. Starts as {0}. */
typedef struct {
    int *first;    /* the earliest point at which the commodity is there, or NEVER */
    int *waits_at; /* the last node on the way there at whose gate it waits, or -1 */
} gated_reach;

gated_reach gates_survey(const problem *p, int commodity_index);
/* Sentences that follow a reason, each after a blank; "" unless a gate brings the cargo to `node` by the point `by`.
 * The caller frees. */
char *gates_advice(const gated_reach *gated, const dataset *data, int node, int by);
void gates_free(gated_reach *gated);

#endif
