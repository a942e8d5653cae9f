/* The ways in which an empty vehicle can get from one site to another, worked out when first asked for. */
#ifndef LOGISTICS_HOPS_H
#define LOGISTICS_HOPS_H

#include <math.h>
#include <stddef.h>

#include "logistics/problem/problem.h"

/* Looking forward, `time` is the arrival; looking back, it is minus the departure. Less is better in both. */
typedef struct {
    int time;
    double cost;
} hop;

/* The hops to or from one site that no other beats in both time and cost: quickest first, cheapest last. */
typedef struct {
    int quickest; /* NEVER if there is none */
    int count;
    const hop *hops;
} hop_set;

typedef struct hop_table hop_table;

hop_table *hops_create(const problem *p);
/* One set per site. They stay valid until hops_forget. */
const hop_set *hops_from(hop_table *table, int vehicle, int node, int period);
/* A negative node stands for a vehicle that may end anywhere. */
const hop_set *hops_to(hop_table *table, int vehicle, int node, int period);
/* Drops all sets, if they have grown large. */
void hops_forget(hop_table *table);
void hops_free(hop_table *table);

/* The least cost of a hop whose time is at most `time`, or INFINITY. */
static inline double hop_cost(const hop_set *set, int time)
{
    if (set->quickest > time)
        return INFINITY;
    int i = set->count - 1;
    while (set->hops[i].time > time)
        i--;
    return set->hops[i].cost;
}

#endif
