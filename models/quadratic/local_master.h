/* The master of a quadratic model, solved by Ipopt. A tangent of a nonconvex feature would cut off good points, so each
 * feature that a cut names gets a column above whole quadratic rows, one for each scenario found so far. Its optima are
 * local, and it proves no bound. */
#ifndef QUADRATIC_LOCAL_MASTER_H
#define QUADRATIC_LOCAL_MASTER_H

#include "linear/instance.h"

typedef struct local_master local_master;

/* `in` must outlast it. The seed picks the starting points of the nominal solve, where the user's will not do. */
local_master *local_master_create(const instance *in, uint64_t seed);
void local_master_free(local_master *m); /* NULL is fine */

/* As subject_kind.solve and .forget_cuts. */
master_point local_master_solve(local_master *m, const solve_request *request, double *x, meter *limit);
void local_master_forget_cuts(local_master *m);

#endif
