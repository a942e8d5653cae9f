/* The solvers add up the loads on a corridor, and so count cargo once for each of its links that the cargo takes. The
 * report counts it once. This says what their bounds still prove. */
#ifndef LOGISTICS_OVERCOUNT_H
#define LOGISTICS_OVERCOUNT_H

#include "logistics/input/dataset.h"
#include "logistics/input/exposure.h"

/* A number m >= 1 such that for each plan there is one with the same deliveries and no more cost whose summed risk is
 * at most m times the first one's risk. So a bound on summed risk, divided by m, is a bound on risk. */
int most_overcount(const dataset *data, exposure e);

#endif
