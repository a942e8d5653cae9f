/* The last word on a solution. It reads the model as its file states it, and nothing that a solver was given. */
#ifndef LINEAR_CHECK_H
#define LINEAR_CHECK_H

#include "linear/input/program.h"

/* NULL if x keeps every bound, row and integrality to 1e-6; otherwise the first breach, which the caller frees. */
char *program_check(const program *p, const double *x);

#endif
