/* Variables that are constants in disguise, as modelling tools write the constant of an objective. */
#ifndef LINEAR_CONSTANTS_H
#define LINEAR_CONSTANTS_H

#include "linear/input/program.h"

/* By variable: the one value that its bounds and the rows that hold it alone allow, or NAN. The caller frees. */
double *constants_find(const program *p);
/* Takes the objective's constant, and the terms of those variables, out of the objective. Returns their sum. */
double constants_take_cost(program *p, const double *constants);

#endif
