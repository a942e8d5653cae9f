/* Puts what really happened in the place of what a plan meant to happen. */
#ifndef LOGISTICS_AMEND_H
#define LOGISTICS_AMEND_H

#include "logistics/input/actuals.h"
#include "logistics/input/plan.h"
#include "logistics/replan/breakdowns.h"

/* Replaces `previous`, whose history ends at data->frozen, and tells `told` of it. Rows that an earlier re-plan took in
 * are passed over. The origins of the new rows point at the table. A vehicle makes no trip while it is out. */
bool amend_history(const dataset *data, const actuals *table, const breakdowns *lost, plan *previous, news *told,
                   faults *log);

#endif
