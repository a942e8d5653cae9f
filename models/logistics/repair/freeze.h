/* Whether --freeze is why a re-plan has no plan. */
#ifndef LOGISTICS_REPAIR_FREEZE
#define LOGISTICS_REPAIR_FREEZE

#include "logistics/replan/replan.h"

/* Adds an error that names it, if `log` says that there is no plan and trips are frozen. `r` may be NULL. */
void blame_freeze(const replan *r, faults *log);

#endif
