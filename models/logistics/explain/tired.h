/* Where a plan's vehicles stand between trips, and how much of their daily hours it takes. */
#ifndef LOGISTICS_EXPLAIN_TIRED_H
#define LOGISTICS_EXPLAIN_TIRED_H

#include "logistics/problem/routing.h"

typedef struct tired_vehicles tired_vehicles;

tired_vehicles *tired_create(const problem *p, const routing *r);
void tired_free(tired_vehicles *all);
/* How many of those that stand at the lane's tail at that point lack the hours to take it. */
int tired_count(const tired_vehicles *all, const lane *l, int period);

#endif
