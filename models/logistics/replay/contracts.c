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

static void step_at(const dataset *data, double *steps, int point, double change)
{
    if (point <= data->periods)
        steps[point > 0 ? point : 0] += change;
}

/* Those that have left the base and not come back. One that a scenario takes away elsewhere is not counted
 * until it is back in service. */
static double *count_away(const replay *r, int v)
{
    const dataset *data = r->data;
    const vehicle_type *type = &data->vehicles[v];
    double *away = NEW(double, data->periods + 1);
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count; d++) {
        if (d->on.vehicle == v && (type->hired || d->from == type->base))
            step_at(data, away, d->on.period, d->count);
        if (d->on.vehicle == v && (type->hired || d->to == type->base))
            step_at(data, away, d->arrival, -d->count);
    }
    for (int i = 0; !type->away && i < type->available_count; i++) {
        const availability *a = &type->available[i];
        if (a->node != type->base && a->is_known)
            step_at(data, away, a->from, a->count);
        if (a->node != type->base)
            step_at(data, away, a->until, -a->count);
    }
    for (int t = 1; t <= data->periods; t++)
        away[t] += away[t - 1];
    for (int t = 0; type->away && t <= data->periods; t++)
        away[t] += type->away[t];
    return away;
}

static bool has_one_base(const vehicle_type *type)
{
    for (int i = 0; !type->away && i < type->available_count; i++)
        if (type->available[i].node != type->base && !type->available[i].return_only && !type->available[i].is_known)
            return false;
    return true;
}

static double *most_away(const dataset *data, const double *away)
{
    double *most = NEW(double, data->day_span_count);
    for (int i = 0; i < data->day_span_count; i++)
        for (int t = data->days[i].first; t <= data->days[i].last; t++)
            most[i] = fmax(most[i], away[t]);
    return most;
}

/* What the days will cost depends on the trips to come, so a history alone is charged for none. */
static void charge_days(replay *r, int v)
{
    const dataset *data = r->data;
    replay_usage *used = &r->usage[v];
    used->away = count_away(r, v);
    used->days = data->dated && has_one_base(&data->vehicles[v]) ? 0 : NAN;
    double *paid = is_hired_by_day(&data->vehicles[v]) ? replay_fewest_hired(r, v, false) : most_away(data, used->away);
    for (int i = 0; i < data->day_span_count; i++)
        used->days += paid[i] * data->days[i].count;
    free(paid);
    if (data->vehicles[v].cost_per_day > 0 && !r->history_only) {
        used->money += data->vehicles[v].cost_per_day * used->days;
        r->money += data->vehicles[v].cost_per_day * used->days;
    }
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
        double hours = d->count * trip_running_hours(terms_at(data, d->on.period), d->on.link, v),
               most = data->vehicles[v].max_hours;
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
    for (int v = 0; v < data->vehicle_count; v++)
        charge_days(r, v);
}
