/* AC optimal power flow as the loop's master, solved to local optima by Ipopt. */
#ifndef GRID_AC_H
#define GRID_AC_H

#include "derisk/master.h"
#include "grid/grid.h"

typedef struct ac_master ac_master;

/* Keeps both pointers. The first solve starts from flat voltages, and each later one from the last optimum. */
ac_master *ac_create(const grid *g, const measure *risk);
void ac_free(ac_master *m); /* NULL is fine */
/* A point counts as a plan only if check_ac accepts it. No solve gives a bound. */
master ac_as_master(ac_master *m);
/* The AC point that the loop last kept. */
const double *ac_kept(const ac_master *m);

#endif
