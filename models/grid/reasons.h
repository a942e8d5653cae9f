/* Why a grid cannot do better, in an operator's terms. */
#ifndef GRID_REASONS_H
#define GRID_REASONS_H

#include "grid/grid.h"

/* False, with an error of exit code 3, if the generators of some island cannot match its load. */
bool check_capacity(const grid *g, faults *log);
/* Why the heat of that branch at the DC point x can fall no further, or NULL. The caller frees. */
char *explain_heat(const grid *g, const double *x, int branch);

#endif
