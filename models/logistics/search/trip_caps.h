#ifndef LOGISTICS_TRIP_CAPS_H
#define LOGISTICS_TRIP_CAPS_H

#include <math.h>

#include "logistics/problem/problem.h"

/* How many more trips the departure may take, given trips[departure] for all vehicle types on its link. */
static inline int trips_to_spare(const problem *p, const int *trips, int departure)
{
    int spare = p->most_trips[departure] - trips[departure];
    if (!p->has_trip_caps || spare <= 0)
        return spare;
    const lane *l = departure_lane(p, departure);
    double on_link = p->data->links[l->link].max_trips;
    for (int i = p->first_lane[l->tail]; i < p->first_lane[l->tail + 1]; i++)
        if (p->lanes[i].way == l->way)
            on_link -= trips[i * p->points + departure_period(p, departure)];
    return (int)fmin(spare, on_link);
}

#endif
