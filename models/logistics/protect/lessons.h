/* Turns what the repairs cost into prices. They are rates, from all the strikes on all the plans so far, so a place
 * keeps its price once a plan has left it. */
#ifndef LOGISTICS_PROTECT_LESSONS
#define LOGISTICS_PROTECT_LESSONS

#include "logistics/judge/harm.h"

/* A unit of weight that reaches its place after these points pays all of the price, and before them none. */
typedef struct {
    int first, last;
    double price;
} forewarning;

/* In money of harm. Indices are the whole dataset's. */
typedef struct {
    double *per_trip, *per_weight; /* per link */
    double *per_stock;             /* per hazard: for a unit of weight that waits at its node for a period */
    forewarning *warnings;         /* per demand */
} harm_prices;

/* Cargo can escape a hazard by coming sooner, or by another way. `detouring` is the share of the harm that the
 * ways bear too. The caller ends with harm_prices_free. */
harm_prices harm_prices_learn(const stress_test *test, const priced_plan *const *plans, int count, double detouring);
void harm_prices_free(harm_prices *prices);

#endif
