/* Day rates in the path LP: a column for each type and day, and lazy rows that hold it above each period's vehicles. */
#ifndef LOGISTICS_RELAX_DAY_RATES_H
#define LOGISTICS_RELAX_DAY_RATES_H

#include "logistics/problem/hire.h"
#include "logistics/relax/path_lp.h"

void day_rates_add_columns(path_lp *m);
/* Adds a row for the busiest period of each day that the point pays too little for, and returns their number. */
int rows_of_day_rates(path_lp *m);
/* Scales a day's trial prices down to its rate, so that its column cannot gain and the Lagrangian bound holds. */
void day_rates_limit_prices(path_lp *m, double cost_price);

#endif
