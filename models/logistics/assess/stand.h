/* Whether a new plan is worth the upheaval of changing the one that is being carried out. */
#ifndef LOGISTICS_STAND_H
#define LOGISTICS_STAND_H

#include "logistics/solve/job.h"

typedef enum {
    STANDS_UNCHANGED, /* the data is as it was, and no margin was asked for */
    STANDS_UNBEATEN,
    REPLACED_BROKEN, /* the previous plan breaks a rule of the new data */
    REPLACED_DEARER,
    REPLACED_RISKIER
} standing;

/* Of the part of a plan that is still ahead. */
typedef struct {
    double cost, money, risk;
} prospect;

/* The margin on cost is a share of money, like the budget: a shortfall that nothing can cure would drown any gain.
 * `most` is the cost that the new budget allows, or NAN: up to that, a safer plan is not too dear. */
standing stand_against(prospect previous, prospect fresh, double most, double margin);

/* Call it once the resolve stage has written its files; it does nothing unless re-planning. Where the previous plan
 * stands, it becomes the de-risked plan. Either way result.json gains
 * "standing": {"stands", "why", "margin", "cost", "risk"}, the last two for the whole of the new plan. */
bool stand_or_replace(const job *j);

#endif
