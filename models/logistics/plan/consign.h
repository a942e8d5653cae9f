/* Says for which request each load travels. The plan leaves that open, since cargo of one commodity is all alike. */
#ifndef LOGISTICS_CONSIGN_H
#define LOGISTICS_CONSIGN_H

#include "logistics/replay/journeys.h"

/* All cargo that moves or is delivered, by demand and time of delivery; what no request gets has NO_DEMAND. Requests
 * keep the departures that the manifest of `earlier`, a sorted plan, gives them, where they can. */
journeys consignments_of(const replay *r, const plan *earlier);

#endif
