/* The linear part of a user's model, as the solvers take it. */
#ifndef LINEAR_MATRIX_H
#define LINEAR_MATRIX_H

#include "linear/input/program.h"
#include "solver/sparse.h"

/* Minimises. Rows and columns keep their places; a row that holds a product is left empty and free, and the objective
 * loses its products. The caller releases it with sparse_free. */
sparse_model matrix_of(const program *p);

#endif
