/* Where and when cargo can be, were there always a vehicle at hand. */
#ifndef LOGISTICS_REACH_H
#define LOGISTICS_REACH_H

#include "logistics/problem/problem.h"

/* The first point from `period` on at which a trip on the lane overlaps no closure. It may lie past the horizon. */
int lane_next_open(const problem *p, const lane *l, int period);

/* The most trips that the fleet and the limits allow on any one departure of the lane. */
int lane_most_trips(const problem *p, int lane_index);

/* Whether any trip on the lane may carry the commodity. */
bool lane_serves(const problem *p, const lane *l, int commodity_index);

/* first[node] holds the points at which the commodity appears, NEVER elsewhere. Lowers each to the earliest
 * arrival, which may lie past the horizon. */
void reach_spread(const problem *p, int commodity_index, int *first);
/* Its mirror. Raises each last[node], which may be -1, to the latest point from which one of them is still met. */
void reach_gather(const problem *p, int commodity_index, int *last);
/* Per vehicle type × nodes + node: the first point at which an owned vehicle can be there or is due there, or NEVER.
 * Closes, in `most_trips`, the departures that none can reach. The caller frees. */
int *reach_of_fleets(const problem *p, int *most_trips);

/* One for each commodity, from the problem's lanes, stock and needs. */
cargo_reach *reach_create(const problem *p);
void reach_free(cargo_reach *reach, int commodity_count);

#endif
