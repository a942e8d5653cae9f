/* Cargo that a dispatcher would not sign for: hauled against the same commodity on its road, or a crumb. */
#ifndef LOGISTICS_TOURS_TANGLES
#define LOGISTICS_TOURS_TANGLES

#include "logistics/tours/dispatcher.h"

/* Sends some of it another way, where that hauls less and costs nothing. Returns whether any went. */
bool dispatcher_untangle(dispatcher *d, int most_tries);

#endif
