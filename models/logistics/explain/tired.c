#include "logistics/explain/tired.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/days.h"
#include "logistics/problem/duties.h"

/* After a trip. */
typedef struct {
    int since, until;
    day_work before, after; /* the second is of the day of its next trip */
    int next;               /* of its type and node, plus 1 */
} stay;

struct tired_vehicles {
    const problem *p;
    stay *stays;
    int *first; /* per type × nodes + node: a stay, plus 1 */
};

tired_vehicles *tired_create(const problem *p, const routing *r)
{
    routing own = {0};
    routing_copy(&own, r);
    if (!has_daily_limits(p->data) || !routing_find_duties(p, &own))
        own.duty_count = 0;
    tired_vehicles *all = NEW(tired_vehicles, 1);
    *all = (tired_vehicles){p, NEW(stay, own.duty_count), .first = NEW(int, p->data->vehicle_count * p->nodes)};
    day_work *worked = NEW(day_work, own.duty_count), *ahead = NEW(day_work, own.duty_count);
    int *leaves = memory_filled_ints(own.duty_count, NEVER);
    for (int i = 0; i < own.duty_count; i++) {
        duty d = own.duties[i];
        const lane *l = departure_lane(p, d.departure);
        int t = departure_period(p, d.departure), *first = &all->first[l->vehicle * p->nodes + l->head];
        worked[d.unit] = work_after(worked[d.unit], p->calendar[t], l->hours);
        all->stays[i] = (stay){t + l->periods, .before = worked[d.unit], .next = *first};
        *first = i + 1;
    }
    for (int i = own.duty_count - 1; i >= 0; i--) {
        duty d = own.duties[i];
        int t = departure_period(p, d.departure), day = p->calendar[t].day;
        all->stays[i].until = leaves[d.unit];
        all->stays[i].after = ahead[d.unit];
        ahead[d.unit] =
            (day_work){day, work_on(ahead[d.unit], day) + trip_hours_on(p, departure_lane(p, d.departure), t, day)};
        leaves[d.unit] = t;
    }
    FREE_ALL(worked, ahead, leaves);
    routing_free(&own);
    return all;
}

void tired_free(tired_vehicles *all)
{
    FREE_ALL(all->stays, all->first, all);
}

int tired_count(const tired_vehicles *all, const lane *l, int period)
{
    const problem *p = all->p;
    double most = daily_hours(p, l->vehicle);
    int count = 0, day = p->calendar[period].day;
    for (int i = all->first[l->vehicle * p->nodes + l->tail]; isfinite(most) && i > 0; i = all->stays[i - 1].next) {
        const stay *s = &all->stays[i - 1];
        if (s->since <= period && period < s->until)
            count +=
                !hours_fit(work_on(s->before, day) + work_on(s->after, day) + trip_hours_on(p, l, period, day), most);
    }
    return count;
}
