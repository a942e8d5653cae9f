/* The events of a dataset without hazards. Each is picked for its plan, as an attacker would pick it. */
#ifndef LOGISTICS_STRESS_EVENTS
#define LOGISTICS_STRESS_EVENTS

#include "logistics/judge/decision.h"

/* Marks the plans that the verdict may name, and lists their largest departures, corridors and sites, the weightiest
 * first. */
void choose_events(decision *d);

#endif
