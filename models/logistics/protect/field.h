/* The plans that compete on harm. Each is struck at the same few points, and at the one that looks worst for it. */
#ifndef LOGISTICS_PROTECT_FIELD
#define LOGISTICS_PROTECT_FIELD

#include "logistics/judge/pool.h"
#include "logistics/stress/tester.h"

/* It holds pointers into itself, and so must stay where it is. */
typedef struct {
    plan_pool *pool; /* gets each plan that has been struck */
    stress_test test;
    tester t;
    int draws; /* for each hazard */
    priced_plan plans[MOST_PLANS];
    const priced_plan *struck[MOST_PLANS]; /* those that could be repaired */
    int count, struck_count;
} field;

/* Strikes the nominal plan. Its repairs, and those of so many more plans, are to take about `length`. */
void field_open(field *f, plan_pool *pool, int plans, double length, meter *limit);
void field_close(field *f);
/* What it takes to strike one more plan, on the meter. */
double field_pace(const field *f);
/* Strikes those that there is room for, and takes them all over. */
void field_add(field *f, pooled **plans, int count, meter *limit);

#endif
