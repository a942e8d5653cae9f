/* Whether a new plan is worth the upheaval of changing the one that is being carried out. */
#ifndef LOGISTICS_STAND_H
#define LOGISTICS_STAND_H

#include "logistics/assess/assessment.h"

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

/* Does nothing unless re-planning. Sets a->standing, and where the previous plan stands, puts it in the place of the
 * solvers' de-risked plan. */
bool stand_or_replace(assessment *a);

#endif
