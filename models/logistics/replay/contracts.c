/* What each vehicle type does in all, and the terms on which it is had. Terms that a scenario has tightened since
 * cannot undo the history, so only later trips break them. */
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "logistics/replay/rules.h"

/* Departures come in the order of time, so the most that a trip meets are under way as it leaves. */
static void count_under_way(const dataset *data, const replay_departure *d, double *under_way, faults *log)
{
    const vehicle_type *type = &data->vehicles[d->on.vehicle];
    int leaves = d->on.period;
    for (int t = leaves > 0 ? leaves : 0; t < d->arrival && t < data->periods; t++)
        under_way[t] += d->count;
    if (leaves < data->frozen || leaves >= data->periods)
        return;
    double at_once = under_way[leaves] + (type->under_way ? type->under_way[leaves] : 0);
    if (at_once > type->max_at_once)
        reject(log, d->at, "with %s, %.0f of that type are under way; its max-at-once is %.0f",
               trip_name(data, d->on).text, at_once, type->max_at_once);
}

void replay_contracts(replay *r, faults *log)
{
    const dataset *data = r->data;
    r->usage_count = data->vehicle_count;
    r->usage = NEW(replay_usage, r->usage_count);
    for (int v = 0; v < data->vehicle_count; v++)
        r->usage[v].under_way = NEW(double, data->periods + 1);
    bool *told = NEW(bool, data->vehicle_count);
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count; d++) {
        int v = d->on.vehicle;
        replay_usage *used = &r->usage[v];
        double hours = d->count * trip_running_hours(data, d->on.link, v), most = data->vehicles[v].max_hours;
        used->hours += hours;
        used->money += d->money;
        count_under_way(data, d, used->under_way, log);
        if (told[v] || hours == 0 || d->on.period < data->frozen || used->hours <= most + HOUR_TOLERANCE)
            continue;
        told[v] = true;
        reject(log, d->at, "with %s, that type has run for %.10g hours; its max-hours is %.10g",
               trip_name(data, d->on).text, used->hours, most);
    }
    free(told);
}
