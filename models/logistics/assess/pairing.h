/* The rules that tie the de-risked plan and the options to the nominal plan, checked on the replay's figures. */
#ifndef LOGISTICS_PAIRING_H
#define LOGISTICS_PAIRING_H

#include "logistics/assess/assessment.h"

/* Whether x exceeds y by more than the rounding of written weights explains. */
bool clearly_above(double x, double y);

/* NULL if `p` may stand beside `nominal`, else the rule that it breaks. A budget of NAN limits nothing. */
const char *broken_pair_rule(const priced_plan *nominal, const priced_plan *p, double budget);

/* Sets the pair and the options' plans from a->plans. The solvers' choice stands if it keeps the rules. If not, the
 * best plan that does takes its place, and a bound that no longer holds is dropped, each with a warning. */
void pair_plans(assessment *a);

/* Whether the de-risked plan has less risk than the nominal one, and spends more than that fall takes. */
bool spends_beyond_peak(const assessment *a);

/* Whether the nominal plan is proven cheapest, and the de-risked plan proven best for what was asked. */
/* What a cheaper plan could save at most, as a share of the cost. The cost leaves out the penalty that the bound shows
 * no plan avoids without spending more than the nominal plan. */
double cost_gap(const assessment *a);
bool nominal_is_proven(const assessment *a);
bool derisked_is_proven(const assessment *a);

#endif
