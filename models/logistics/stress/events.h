/* Which events the stress test tries. */
#ifndef LOGISTICS_STRESS_EVENTS
#define LOGISTICS_STRESS_EVENTS

#include "logistics/judge/decision.h"

/* Marks the plans to strike, and lists the dataset's hazards or, without any, the largest departures, corridors and
 * sites. */
void choose_events(decision *d);

#endif
