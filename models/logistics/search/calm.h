/* The search for a plan that is good enough and changes least. It anneals on cost, plus a price on upheaval, plus one
 * on what the features hold above a threshold. Each price gives way when the limit on cost or on risk is passed. */
#ifndef LOGISTICS_CALM_H
#define LOGISTICS_CALM_H

#include "derisk/loop.h"
#include "logistics/search/anneal.h"

typedef struct {
    precedent *old;
    const measure *risk;
    cost_risk most;
    double threshold; /* a plan whose features stay under it has about that risk */
} calming;

/* `start` need not be a plan. Replaces `out` by the calmest plan seen within the limits; false if there was none. */
bool calm_down(chain *c, const routing *start, const calming *task, meter *limit, routing *out);

/* Moves the empty trips of one owned type to where the precedent has them, as far as that costs little. It ignores
 * limits on trips and day rates, so the caller checks the result. False if it found no way. */
bool retime_empties(const precedent *old, int vehicle, meter *limit, routing *r);

#endif
