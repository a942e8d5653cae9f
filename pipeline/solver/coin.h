/* What the Clp and Cbc wrappers share. Private to this folder. */
#ifndef SOLVER_COIN_H
#define SOLVER_COIN_H

#include <float.h>
#include <math.h>

#include "solver/sparse.h"

/* A model's bounds and costs as the libraries take them. */
typedef struct {
    double *column_lower, *column_upper, *cost, *row_lower, *row_upper;
} coin_vectors;

coin_vectors coin_vectors_of(const sparse_model *m);
void coin_vectors_free(coin_vectors *v);

/* Whether some column gains without limit, rows apart. */
bool coin_may_be_unbounded(const sparse_model *m);

static inline double coin_bound(double bound)
{
    return fabs(bound) < 1e20 ? bound : copysign(DBL_MAX, bound);
}

/* The meter's charge, in about seconds, for starting a solve and for one simplex iteration. */
static inline double coin_setup_work(int rows, int columns, int entries)
{
    return 3e-5 + 5e-8 * ((double)rows + columns + entries);
}

static inline double coin_iteration_work(int rows, int columns, int entries)
{
    return 3e-6 + 1e-8 * (rows + 0.2 * columns + 0.25 * entries);
}

#endif
