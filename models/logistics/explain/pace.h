/* Keeps the search for reasons to the clock. Each piece of work is sized beforehand, and left out if it would not fit.
 */
#ifndef LOGISTICS_EXPLAIN_PACE_H
#define LOGISTICS_EXPLAIN_PACE_H

#include "base/meter.h"

typedef struct {
    meter *limit;
    double spent; /* in the meter's units, as sized */
} pace;

/* Whether there is time for so many steps, each about the visit of one array entry. If so, they are charged. */
static inline bool pace_allows(pace *clock, double steps)
{
    const double step_seconds = 5e-9;
    const double grace_seconds = 0.2; /* even after a stop, so that a small plan always gets its reasons */
    double seconds = steps * step_seconds;
    if (clock->spent + seconds > grace_seconds && seconds >= meter_left(clock->limit))
        return false;
    clock->spent += seconds;
    meter_charge(clock->limit, seconds);
    return true;
}

#endif
