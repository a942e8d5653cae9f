/* A lower bound on cost from the network without time: the network loading problem. Its LP is tiny, so it can take
 * hundreds of rounds of cut-set rows. It is strongest where a few commodities part-fill many vehicles and deadlines
 * are loose. One thread uses it at a time. */
#ifndef LOGISTICS_TIMELESS_H
#define LOGISTICS_TIMELESS_H

#include "base/meter.h"
#include "logistics/problem/problem.h"

typedef struct timeless timeless;

bool timeless_fits(const problem *p);
/* For the plans in which no trip carries more risk weight than `trip_risk`, which may be INFINITY. `p` must fit, and
 * outlive it. */
timeless *timeless_create(const problem *p, double trip_risk);
void timeless_free(timeless *s); /* NULL is fine */
/* Stops with the meter or once the bound exceeds `enough`, and the next call goes on from there. Returns true once the
 * rows gain no more, or will plainly not lift the bound to `wanted`. */
bool timeless_run(timeless *s, double wanted, double enough, meter *limit);
/* No such plan costs less. It starts at 0. */
double timeless_bound(const timeless *s);

#endif
