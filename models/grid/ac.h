/* The loop once more, on AC optimal power flow and from the DC loop's cuts. Ipopt finds local optima, so nothing here
 * is proven; but every point has passed check_point. */
#ifndef GRID_AC_H
#define GRID_AC_H

#include "derisk/loop.h"
#include "grid/grid.h"

typedef enum {
    AC_DONE,
    AC_CUT_SHORT, /* there is a nominal point, and the de-risked one is the best found so far */
    AC_NO_TIME,
    AC_NO_POINT, /* Ipopt found no nominal point */
    AC_NO_IPOPT
} ac_status;

typedef struct {
    const measure *risk;
    const method *how;
    double theta;
    double budget; /* a share of the nominal AC cost; NAN where theta is the goal */
} ac_task;

typedef struct {
    ac_status status;
    double *nominal, *derisked; /* AC points, which the caller frees; both NULL if there is none */
    int rounds;
} ac_result;

/* Adds cuts of its own to the pool. */
ac_result ac_derisk(const grid *g, const ac_task *task, cut_pool *cuts, meter *limit);

#endif
