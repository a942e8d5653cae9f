/* AC optimal power flow in rectangular voltages e + jf, where every row is at most quadratic. */
#ifndef GRID_AC_MODEL_H
#define GRID_AC_MODEL_H

#include "grid/grid.h"
#include "solver/nlp.h"

typedef struct {
    nlp rows; /* without an objective */
    /* Where each part of its columns starts. */
    int p, q;  /* by generator */
    int cost;  /* by generator with a piecewise cost, in order */
    int e, f;  /* by bus */
    int flows; /* by branch, four each: P and Q into the from end, then into the to end */
} ac_model;

ac_model ac_model_of(const grid *g); /* release with nlp_free(&model.rows) */
/* Adds  weight × cost  to a row or the objective of `to`, less a constant, which it returns. */
double ac_add_cost(const grid *g, const ac_model *m, nlp *to, int row, double weight);
/* Fills the model's columns with equal voltages and each generator at the middle of its range. */
void ac_flat_start(const grid *g, const ac_model *m, double *columns);
/* From the model's columns to an AC point. */
void ac_to_point(const grid *g, const ac_model *m, const double *columns, double *x);

#endif
