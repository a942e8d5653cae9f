#include "logistics/plan/changes.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static const replay_departure NOT_RUN = {0};

double change_between(double from, double to)
{
    return fabs(to - from) > 1e-5 + 1e-9 * fabs(from) ? to - from : 0;
}

double share_changed(double from, double to)
{
    double change = change_between(from, to);
    return change == 0 ? 0 : from > 0 ? change / from : NAN;
}

static bool same_cargo(const replay *const plans[2], const replay_departure *const d[2])
{
    bool same = d[0]->load_count == d[1]->load_count;
    for (int i = 0; same && i < d[0]->load_count; i++) {
        const plan_load *x = &plans[0]->loads[d[0]->first_load + i], *y = &plans[1]->loads[d[1]->first_load + i];
        same = x->commodity == y->commodity && change_between(x->weight, y->weight) == 0;
    }
    return same;
}

static const char *name_change(const replay *const plans[2], const replay_departure *const d[2])
{
    if (d[0]->count != d[1]->count)
        return !d[0]->count                ? "Added"
               : !d[1]->count              ? "Dropped"
               : d[1]->count > d[0]->count ? "More vehicles"
                                           : "Fewer vehicles";
    double change = change_between(d[0]->weight, d[1]->weight);
    return change > 0 ? "Heavier" : change < 0 ? "Lighter" : same_cargo(plans, d) ? NULL : "Other cargo";
}

/* Sets d to the next departure of either plan, as each runs it. Returns it, or NULL after the last. */
static const plan_departure *next_of_either(const replay *const plans[2], int next[2], const replay_departure *d[2])
{
    const plan_departure *first = NULL;
    for (int i = 0; i < 2; i++) {
        d[i] = next[i] < plans[i]->departure_count ? &plans[i]->departures[next[i]] : &NOT_RUN;
        if (d[i] != &NOT_RUN && (!first || plan_departure_compare(&d[i]->on, first) < 0))
            first = &d[i]->on;
    }
    for (int i = 0; i < 2; i++)
        if (d[i] != &NOT_RUN && plan_departure_compare(&d[i]->on, first) == 0)
            next[i]++;
        else
            d[i] = &NOT_RUN;
    return first;
}

changes changes_between(const replay *from, const replay *to)
{
    const replay *const plans[2] = {from, to};
    const replay_departure *d[2];
    changes found = {0};
    int next[2] = {0};
    for (const plan_departure *on; (on = next_of_either(plans, next, d));) {
        const char *what = name_change(plans, d);
        if (what)
            *APPEND(found.items, found.count, found.room) = (departure_change){*on, {d[0], d[1]}, what};
    }
    return found;
}

trip_tally tally_trips(const replay *from, const replay *to)
{
    const replay *const plans[2] = {from, to};
    const replay_departure *d[2];
    trip_tally tally = {0};
    int next[2] = {0};
    for (const plan_departure *on; (on = next_of_either(plans, next, d));) {
        if (on->period < from->data->frozen)
            continue;
        tally.planned += d[0]->count;
        tally.kept += fmin(d[0]->count, d[1]->count);
        tally.added += fmax(0, d[1]->count - d[0]->count);
    }
    return tally;
}

double trips_changed(const replay *from, const replay *to)
{
    trip_tally trips = tally_trips(from, to);
    return trips.planned - trips.kept + trips.added;
}

int departures_changed(const replay *from, const replay *to)
{
    changes differing = changes_between(from, to);
    free(differing.items);
    return differing.count;
}
