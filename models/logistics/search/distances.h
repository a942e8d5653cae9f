/* What path searches know before they start, each part worked out when first asked for. */
#ifndef LOGISTICS_DISTANCES_H
#define LOGISTICS_DISTANCES_H

#include "logistics/problem/problem.h"

/* The least that it takes to get from a node to a demand, were every trip free and at hand. */
typedef struct {
    float pay; /* per weight; INFINITY if there is no way */
    int periods;
} distance;

typedef struct {
    const distance *from; /* per node; NULL until it is asked for */
    distance nearest;     /* over its commodity's supplies */
} approach;

typedef struct {
    const problem *p;
    float **payloads;     /* per commodity */
    approach *approaches; /* per demand */
    distance **owned;
    int owned_count;
    long steps; /* a measure of work */
} distances;

distances distances_create(const problem *p);
void distances_free(distances *known);
/* Per lane: what one vehicle takes of the commodity, or one item where that takes a convoy; 0 if it is of no use. */
const float *distances_payloads(distances *known, int commodity_index);
const approach *distances_work_out(distances *known, int demand_index);

static inline const approach *distances_to(distances *known, int demand_index)
{
    const approach *found = &known->approaches[demand_index];
    return found->from ? found : distances_work_out(known, demand_index);
}

#endif
