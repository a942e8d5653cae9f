/* Rows that the path LP gains only once its last point breaks them. Each call returns how many it added.
 * Private to this folder. */
#ifndef LOGISTICS_ROWS_H
#define LOGISTICS_ROWS_H

#include <math.h>

#include "logistics/relax/path_lp.h"

#define GIVE_IN_TRIPS 2 /* an optional row may lack a trip for what so many cost: there and back */

/* The problem's limits, its bounds on trips, and its dimensions besides weight. */
int rows_of_limits(path_lp *m, meter *limit);
/* Risk-weighted load <= feature_limit × trips. */
int rows_of_risk_limit(path_lp *m, double feature_limit, meter *limit);
/* Phi_L >= the measure of a tuple of features, for tuples whose measure exceeds the point's Phi_L. */
int rows_of_measure(path_lp *m, const measure *risk, meter *limit);
/* Both of these leave out rows that promise less money than `least_gain`.
 * A group's load <= all that there is of it × trips. */
int rows_of_linking(path_lp *m, double least_gain, meter *limit);
/* What must pass a node needs whole trips. Some best plan obeys these rows: best in cost, or in risk too. */
int rows_of_rounding(path_lp *m, double least_gain, bool with_risk, meter *limit);

#define LEAST_REMAINDER 1e-3 /* of the divisor: a row with a smaller r is badly scaled and asks for next to nothing */

/* F of mixed-integer rounding; see rounding.c. */
static inline double rounded_room(double capacity, double divisor, double remainder)
{
    double whole = floor(capacity / divisor);
    return remainder * whole + fmin(remainder, capacity - whole * divisor);
}

#endif
