/* Checks an operating point against the grid as read, with none of the masters' code: flows are worked out again
 * from the angles, or from complex voltages and currents. */
#ifndef GRID_CHECK_H
#define GRID_CHECK_H

#include "grid/grid.h"

/* NULL if the point is feasible, else the first thing that is wrong, which the caller frees. */
char *check_point(const grid *g, const double *x, bool is_ac);

#endif
