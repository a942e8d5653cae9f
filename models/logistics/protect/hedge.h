/* Looks for the plans that the prices of harm make cheapest, and scales those prices to what a budget can buy. */
#ifndef LOGISTICS_PROTECT_HEDGE
#define LOGISTICS_PROTECT_HEDGE

#include "base/meter.h"
#include "logistics/protect/foresight.h"
#include "logistics/protect/priced.h"

enum { HEDGE_STEPS = 3 };

typedef struct {
    const problem *base;
    const reduction *reduced;
    harm_prices prices;
    foresight *known; /* which it owns */
    int known_count;
    double cheapest, cap; /* as a budget counts; without a cap, the scale stays as it is */
    double scale;         /* it is left at what the next search should start from */
    bool by_cbc, on_tours;
    uint64_t seed;
    routing start; /* it need not be a plan */

    /* One for each scale that was tried; any may pass the cap. */
    routing found[HEDGE_STEPS];
    int count, cbc_calls;
    long moves;
} hedge;

void hedge_run(hedge *h, meter *limit);
void hedge_free(hedge *h);
/* Money, and lateness as far as it passes the nominal plan's: a budget caps cash too. */
double budgeted_cost(const problem *p, const routing *r);

#endif
