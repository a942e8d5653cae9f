/* A starting point: lines of "name value" as solvers write them, or a CSV table with the columns variable and value,
 * as a run writes its solutions. */
#ifndef LINEAR_INPUT_START_H
#define LINEAR_INPUT_START_H

#include "linear/input/program.h"

/* A value for each variable, which the caller frees; NULL, with the cause in `log`, if the file is bad. Solvers leave
 * out zeros, so a variable that is not listed is 0, or at its bound nearest to 0. */
double *start_read(const program *p, const char *path, faults *log);
double *start_parse(const program *p, const char *path, const char *bytes, size_t size, faults *log);

#endif
