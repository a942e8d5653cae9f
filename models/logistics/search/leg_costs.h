/* What each leg and each wait costs per weight in one path search. Rows are worked out when first asked for. */
#ifndef LOGISTICS_LEG_COSTS_H
#define LOGISTICS_LEG_COSTS_H

#include "logistics/search/path.h"

typedef struct leg_costs leg_costs;

leg_costs *leg_costs_create(draft *d);
void leg_costs_free(leg_costs *costs);
void leg_costs_begin(leg_costs *costs, const outlook *view, const request *ask, rng *random);
/* By point of departure, good for first … last. */
const float *leg_costs_of_lane(leg_costs *costs, int lane_index, int first, int last);
/* By the point at which the wait starts; NULL where waiting is free. */
const float *leg_costs_of_waiting(leg_costs *costs, int node);

/* vehicle_payload, or one item where that takes a convoy. */
static inline double lane_payload(const lane *l, const commodity *c)
{
    double most = vehicle_payload(l, c);
    return c->item_weight > most ? c->item_weight : most;
}

#endif
