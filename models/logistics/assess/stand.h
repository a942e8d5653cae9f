/* Whether a new plan is worth the upheaval of changing the one that is being carried out. */
#ifndef LOGISTICS_STAND_H
#define LOGISTICS_STAND_H

#include "logistics/assess/assessment.h"

typedef enum {
    STANDS_UNCHANGED, /* the data is as it was, and no margin was asked for */
    STANDS_UNBEATEN,
    REPLACED_BROKEN, /* the previous plan breaks a rule of the new data */
    REPLACED_DEARER,
    REPLACED_RISKIER,
    REPLACED_UNSERVED /* the new plan brings more to a request that is new, has grown or has missed a delivery */
} standing;

/* Of the part of a plan that is still ahead. */
typedef struct {
    double cost, money, risk;
} prospect;

/* The margin on cost is a share of money, like the budget: a shortfall that nothing can cure would drown any gain.
 * `most` is the cost that the new budget allows, or NAN: up to that, a safer plan is not too dear. */
standing stand_against(prospect previous, prospect fresh, double most, double margin);

/* Does nothing unless re-planning. Sets a->standing, and puts in the place of the solvers' de-risked plan the previous
 * plan if it stands, or else the calm one if that is within the margin. */
bool stand_or_replace(assessment *a);
/* A new reference to the summary's `replan`. */
json_t *replan_summary(const assessment *a);

#endif
