/* Telling whether two plans, or two readings of one, have the same rows. */
#ifndef LOGISTICS_PLAN_FINGERPRINT
#define LOGISTICS_PLAN_FINGERPRINT

#include "logistics/input/plan.h"

/* Of a tidy plan's trips, loads, deliveries and legs in the periods from … until − 1. It goes by ids, so the order of
 * the dataset's records does not count; nor do arrivals. */
uint32_t plan_fingerprint(const dataset *data, const plan *p, int from, int until);
/* Replaces the trips and loads of a plan by what its legs and manifest come to, and tidies it. */
void plan_add_up_legs(plan *p);

#endif
