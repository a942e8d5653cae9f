/* The rows that keep count of own vehicles. Private to this folder. */
#ifndef LOGISTICS_FLEETS_H
#define LOGISTICS_FLEETS_H

#include "logistics/relax/path_lp.h"

#define TIMING_GAIN 0.02 /* of the bound: fine rows that gain so much are worth their time */

/* Adds the first rows, and opens the departures that some vehicle can reach. */
void fleets_add(path_lp *m);
void fleets_free(path_lp *m);
/* Splits the rows within which the last point uses a vehicle before it has come. Returns how many. */
int fleets_refine(path_lp *m, meter *limit);

#endif
