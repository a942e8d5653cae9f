/* The rows that hold Phi_L above the cuts, over one column q for each feature that a cut names. */
#ifndef COMMON_EPIGRAPH_H
#define COMMON_EPIGRAPH_H

#include "derisk/cut_pool.h"
#include "solver/nlp.h"
#include "solver/sparse.h"

enum { MOST_LEVELS = 32 };

typedef struct {
    feature_id id;
    int column;
} named_feature;

/* The sum of the k largest q:  sum >= k threshold + sum_i max(0, q_i - threshold). */
typedef struct {
    int k, sum, threshold, row;
} level;

/* Starts as {.phi_l = its column}. */
typedef struct {
    int phi_l;
    named_feature *named; /* by id */
    int named_count, named_room;
    level levels[MOST_LEVELS];
    int level_count;
    int loaded; /* cuts of the pool */
} epigraph;

/* Adds the pool's new cuts. The measure and the pool must be the same from call to call. */
void epigraph_load(epigraph *e, sparse_model *model, const measure *risk, const cut_pool *cuts);
/* The place in `named`, or -1. */
int epigraph_find(const epigraph *e, feature_id id);
/* A cut's weighted sum, where `values` go by place in `named`. */
double epigraph_cut_value(const epigraph *e, const cut *c, const double *values);
/* Appends a model that holds an epigraph alone to a nonlinear one. */
void epigraph_append(const sparse_model *from, nlp *to);
void epigraph_clear(epigraph *e); /* frees it, and leaves it as it started */

#endif
