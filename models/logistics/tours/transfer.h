/* Between a board and a routing. */
#ifndef LOGISTICS_TOURS_TRANSFER
#define LOGISTICS_TOURS_TRANSFER

#include "logistics/tours/dispatcher.h"

/* Onto an empty board. Trips that no vehicle can make in time and within its hours are left out, with their cargo. */
void dispatcher_take(dispatcher *d, const routing *from);
/* Replaces the routing, whose duties are labelled by the board's tours. */
void dispatcher_give(dispatcher *d, routing *out);

#endif
