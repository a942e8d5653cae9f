/* Day rates in the path LP: a column for each type and day, and lazy rows that hold it above each period's vehicles.
 * Coarse fleets dodge those, as a vehicle may come back before it has left. So other rows ask for the days in all. */
#ifndef LOGISTICS_RELAX_DAY_RATES_H
#define LOGISTICS_RELAX_DAY_RATES_H

#include "logistics/problem/hire.h"
#include "logistics/relax/path_lp.h"

void day_rates_add_columns(path_lp *m);
/* The point until which a type's days are folded. An owned type's last days are not, and its fleet's rows are exact in
 * them: only then can a vehicle stay away for good at little cost. */
int day_rates_fold_end(const problem *p, int vehicle);
/* Both return their number of rows. One for each type whose trips take more days than the point pays for. */
int rows_of_vehicle_days(path_lp *m, meter *limit);
/* One for the busiest period of each day that it pays too little for. While coarse, only of days that are not folded.
 */
int rows_of_day_rates(path_lp *m);
/* Scales a day's trial prices down to its rate, so that its column cannot gain and the Lagrangian bound holds. */
void day_rates_limit_prices(path_lp *m, double cost_price);

#endif
