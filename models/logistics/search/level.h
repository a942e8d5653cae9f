/* The search for safer plans. It anneals on cost plus a price on what the features hold above a threshold. The price
 * rises until the threshold is kept, and the threshold falls while the money lasts. */
#ifndef LOGISTICS_LEVEL_H
#define LOGISTICS_LEVEL_H

#include "derisk/loop.h"
#include "logistics/search/anneal.h"

typedef struct {
    const measure *risk;
    double cheapest, cap; /* the least cost known, and the most to spend */
    double enough;        /* a risk at which to stop */
    heat range;
    const goal *goals; /* the best plan seen for each is kept */
    int goal_count;
    const measure *guard; /* may be NULL; else only plans count whose risk by this measure is within `guard_limit` */
    double guard_limit;
    /* Spends in advance what cooling will save. It gets further from a poor start, and less far from a good one. */
    bool is_bold;
} levelling;

/* Starts from a plan. Replaces out[i] by the best plan for goal i, or clears it if none was seen. */
void level(chain *c, const routing *start, const levelling *task, meter *limit, routing *out);

#endif
