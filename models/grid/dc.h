/* DC optimal power flow as the loop's master. Its vectors are a DC point, then the cost of each generator whose cost
 * is not linear. Quadratic costs are met by tangents, so the LP's value stays a valid bound. */
#ifndef GRID_DC_H
#define GRID_DC_H

#include "common/tangents.h"
#include "grid/grid.h"

typedef struct {
    const grid *g;
    sparse_model base;
    int *cost_columns;  /* by generator; -1 where its cost is linear */
    double *last_touch; /* by generator: the power at which its newest tangent touches */
    int quadratic_count;
    tangent_master *master;
} dc_model;

dc_model *dc_create(const grid *g); /* keeps the pointer */
void dc_free(dc_model *m);          /* NULL is fine */

/* Whether the branches can carry what each bus needs. False only if it is proven that they cannot, with the bus that
 * lacks most in the log. On a large grid, the barrier method would search for minutes where there is no solution. */
bool dc_can_balance(const dc_model *m, faults *log, meter *limit);

#endif
