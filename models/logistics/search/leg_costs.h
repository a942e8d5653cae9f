/* What each leg and each wait costs per weight in one path search. Rows are worked out when first asked for. */
#ifndef LOGISTICS_LEG_COSTS_H
#define LOGISTICS_LEG_COSTS_H

#include "base/random.h"
#include "logistics/search/request.h"

typedef struct leg_costs leg_costs;

leg_costs *leg_costs_create(draft *d);
void leg_costs_free(leg_costs *costs);
void leg_costs_begin(leg_costs *costs, const outlook *view, const request *ask, rng *random);
/* In the spare room of the trips that run; INFINITY if there is too little. */
float leg_cost_of_riding(const leg_costs *costs, int lane_index, int period);
/* With a new trip if need be. By point of departure, good for first … last. */
const float *leg_costs_of_lane(leg_costs *costs, int lane_index, int first, int last);
/* By the point at which the wait starts; NULL where waiting is free. */
const float *leg_costs_of_waiting(leg_costs *costs, int node);

/* The risk weight that may pass a channel at a point before a feature passes the threshold. */
double channel_headroom(const draft *d, int channel, int period);

#endif
