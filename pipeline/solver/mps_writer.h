/* A model as a free-format MPS file that other solvers read. */
#ifndef SOLVER_MPS_WRITER_H
#define SOLVER_MPS_WRITER_H

#include "base/fault.h"
#include "solver/sparse.h"

/* Names must be unique and free of blanks; a row or column without one is called R or C and its index.
 * The constant becomes the cost of a column fixed at 1, since readers disagree on its sign. */
bool mps_write(const sparse_model *m, const char *title, const char *path, faults *log);
/* Whether nothing would be lost: no file is there, or an empty one, or one that mps_write wrote and nobody edited. */
bool mps_may_replace(const char *path);

#endif
