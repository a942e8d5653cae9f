/* Small random problems for the loop, and their true answers by methods that share nothing with pipeline/derisk.
 *
 * TOY_TOTAL units are spread over the variables. Feature i is load[i] . x, with loads of 0 or more. */
#ifndef SUPPORT_TOY_H
#define SUPPORT_TOY_H

#include "derisk/loop.h"
#include "solver/sparse.h"

enum { TOY_MOST_VARIABLES = 6, TOY_FEATURES = 7, TOY_TOTAL = 6 };

typedef struct {
    int n;
    double cost[TOY_MOST_VARIABLES], load[TOY_FEATURES][TOY_MOST_VARIABLES];
    const measure *risk; /* of at most 3 weights */
} toy;

/* Under a ball it has three variables, so that toy_optimum can search them. */
toy toy_draw(uint64_t seed, const measure *risk);
sparse_model toy_model(const toy *t, bool is_integer);
double toy_feature(const toy *t, int i, const double *x);
/* The risk is the worst over every ordered tuple and every z. */
cost_risk toy_point(const toy *t, const double *x);
/* Steps through the whole points, from x = {0}. False after the last. */
bool toy_next(const toy *t, double *x);
/* The goal's least value over fractions: one LP with a row for each tuple and each vertex of Z, or under a ball a
 * nested golden-section search. */
double toy_optimum(const toy *t, goal aim);

#endif
