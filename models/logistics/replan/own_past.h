/* A planner's own plan for an operation under way has that operation's history. */
#ifndef LOGISTICS_REPLAN_OWN_PAST
#define LOGISTICS_REPLAN_OWN_PAST

#include "logistics/replan/replan.h"

/* Puts the history in the place of the plan's rows before now. If it has any, and they differ, that is a broken rule.
 */
void hold_to_past(const replan *r, plan *own, faults *breaches);

#endif
