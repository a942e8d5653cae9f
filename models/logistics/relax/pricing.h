/* Finds the columns that the path LP lacks, and what its duals prove. Private to this folder. */
#ifndef LOGISTICS_PRICING_H
#define LOGISTICS_PRICING_H

#include "logistics/relax/path_lp.h"

typedef struct pricer pricer;

/* cost_price × cost + risk_price × Phi_L >= value  at every point that obeys the LP's rows, whatever its columns. */
typedef struct {
    double cost_price, risk_price, value;
    int columns;
} pricing_round;

pricer *pricer_create(const problem *p);
void pricer_free(pricer *s);
/* Prices every path and spare trip at the rows' trial prices, and adds those that pay at the last duals. If the meter
 * runs out first, `value` is −INFINITY. */
pricing_round pricer_run(pricer *s, path_lp *m, meter *limit);
/* The reduced cost of a spare trip in the last round, in money; INFINITY where none can run. */
double pricer_trip_price(const pricer *s, int departure);

#endif
