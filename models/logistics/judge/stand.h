/* Whether a new plan is worth the upheaval of changing the one that is being carried out. */
#ifndef LOGISTICS_JUDGE_STAND
#define LOGISTICS_JUDGE_STAND

#include "logistics/judge/decision.h"

/* Of the part of a plan that is still ahead. */
typedef struct {
    double cost, money, risk;
} prospect;

/* The margin on cost is a share of money, like the budget: a shortfall that nothing can cure would drown any gain.
 * `most` is the cost that the new budget allows, or NAN: up to that, a safer plan is not too dear. */
previous_fate stand_against(prospect previous, prospect fresh, double most, double margin);

/* Sets the previous plan's fate. Returns that plan if it stands; else the calm one if that is within the margin of the
 * best new plan; else that. */
const priced_plan *stand_or_replace(decision *d);

#endif
