/* The stress test: strikes the plans with each event, repairs them from that moment, and says what it cost. */
#ifndef LOGISTICS_STRESS_STRESS
#define LOGISTICS_STRESS_STRESS

#include "logistics/judge/decision.h"

/* Fills d->stress with as many events as the meter allows. False after an internal fault. */
bool stress_run(decision *d, meter *limit);
/* Writes the repairs of the pair, and of the plan that the verdict weighs, as FOLDER/EVENT/PLAN/. */
bool stress_write_repairs(const decision *d, const char *folder);

#endif
