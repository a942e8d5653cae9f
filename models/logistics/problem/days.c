#include "logistics/problem/days.h"

#include "base/memory.h"

bool trip_fits_days(const problem *p, const lane *l, int period)
{
    int day = p->calendar[period].day; /* no later day has more of the trip than the next */
    double longest = fmax(trip_hours_on(p, l, period, day), trip_hours_on(p, l, period, day + 1));
    return hours_fit(longest, daily_hours(p, l->vehicle));
}

fleet_unit *fleet_units(const problem *p, int most_alike, int *count)
{
    fleet_unit *units = NULL;
    int room = 0;
    *count = 0;
    RESERVE(units, room, 1);
    for (int i = 0; i < p->fleet_event_count; i++) {
        const fleet_event *e = &p->fleet_events[i];
        for (int k = 0; k < e->count && k < most_alike; k++)
            *APPEND(units, *count, room) =
                (fleet_unit){e->vehicle, e->node, e->period, e->worked, e->is_loan ? i + 1 : -1};
    }
    return units;
}
