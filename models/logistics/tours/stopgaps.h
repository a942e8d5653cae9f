/* Cargo without a trip rides a stopgap: any departure, at a multiple of its share of a full trip's cost. So a move can
 * drop a trip before another is found. Charging for the missing deliveries instead leaves a seventh of a tight
 * operation's cargo behind.
 *
 * This says where they can run: for each commodity, on each way into each node, the lane that takes it most cheaply. */
#ifndef LOGISTICS_TOURS_STOPGAPS
#define LOGISTICS_TOURS_STOPGAPS

#include "logistics/tours/board.h"

/* Starts as {0}. */
typedef struct {
    int *first, *lanes; /* by head */
    float *rates;       /* per weight */
    float *least;       /* of those, per head */
} stopgap_lanes;

stopgap_lanes stopgap_lanes_create(board *b, int commodity_index);
void stopgap_lanes_free(stopgap_lanes *all);
/* The lane's last open departure that arrives by the point, and not long before; -1 if there is none. */
int stopgap_leaves(const problem *p, int lane_index, int by);

#endif
