#include "logistics/search/hired_days.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/problem/days.h"

enum { STEPS_PER_TRIP = 400 }; /* of a day whose hours are checked */

typedef struct {
    int leaving, arriving;
} traffic;

/* Of a type with a daily limit. */
typedef struct {
    routing runs; /* the trips that overlap it */
    double hours; /* theirs in all, and the history's */
    long changed; /* the stamp of its last change ... */
    long checked; /* ... and of the one that `is_broken` knows */
    bool is_broken;
} workday;

typedef struct {
    traffic *at;   /* per node × points + point; NULL for a type that is not hired by the day */
    workday *days; /* per day span; NULL without a limit */
} hired_type;

struct hired_days {
    const problem *p;
    hired_type *types;
    interval *spans; /* per period: the day spans that overlap it */
    long stamp;
    long *tried; /* per departure: the stamp at which one more trip was tried; negative if it broke a day */
};

hired_days *hired_days_create(const problem *p)
{
    const dataset *data = p->data;
    hired_days *h = NEW(hired_days, 1);
    *h = (hired_days){p, NEW(hired_type, data->vehicle_count), .spans = NEW(interval, p->points)};
    for (int t = 0; t < p->points; t++)
        time_spans(data, t, t + 1, &h->spans[t].first, &h->spans[t].last);
    for (int v = 0; v < data->vehicle_count; v++) {
        if (!is_hired_by_day(&data->vehicles[v]))
            continue;
        h->types[v].at = NEW(traffic, p->nodes * p->points);
        if (has_daily_limit(&data->vehicles[v]))
            h->types[v].days = NEW(workday, data->day_span_count);
        if (h->types[v].days && !h->tried)
            h->tried = NEW(long, p->departure_count);
    }
    return h;
}

void hired_days_free(hired_days *h)
{
    for (hired_type *type = h->types; type < h->types + h->p->data->vehicle_count; type++) {
        for (int i = 0; type->days && i < h->p->data->day_span_count; i++)
            routing_free(&type->days[i].runs);
        FREE_ALL(type->at, type->days);
    }
    FREE_ALL(h->types, h->spans, h->tried, h);
}

static interval spans_of(const hired_days *h, int leaves, int arrives)
{
    int periods = h->p->data->periods;
    return (interval){h->spans[leaves].first, h->spans[(arrives < periods ? arrives : periods) - 1].last};
}

static void count_trips(hired_days *h, int vehicle, past_trip trip)
{
    const problem *p = h->p;
    hired_type *type = &h->types[vehicle];
    type->at[trip.tail * p->points + trip.leaves].leaving += trip.count;
    if (trip.arrives < p->points)
        type->at[trip.head * p->points + trip.arrives].arriving += trip.count;
    interval spans = spans_of(h, trip.leaves, trip.arrives);
    for (int i = spans.first; type->days && i <= spans.last; i++) {
        type->days[i].hours += trip.count * trip.hours;
        type->days[i].changed = ++h->stamp;
    }
}

void hired_days_clear(hired_days *h)
{
    const dataset *data = h->p->data;
    for (int v = 0; v < data->vehicle_count; v++) {
        hired_type *type = &h->types[v];
        if (!type->at)
            continue;
        memset(type->at, 0, (size_t)h->p->nodes * (size_t)h->p->points * sizeof *type->at);
        for (int i = 0; type->days && i < data->day_span_count; i++) {
            routing_clear(&type->days[i].runs);
            type->days[i] = (workday){type->days[i].runs, .changed = ++h->stamp};
        }
        for (int i = 0; i < data->vehicles[v].past_count; i++)
            count_trips(h, v, data->vehicles[v].past[i]);
    }
}

/* How many more vehicles must start at a node on a day, if `change` more leave it at a point. */
static int more_to_start(const traffic *at, const day_span *day, int point, int change)
{
    int gone = 0, most = 0, most_then = 0;
    for (int t = day->first; t <= day->last; t++) {
        gone += at[t].leaving - (t > day->first ? at[t].arriving : 0);
        int gone_then = t >= point ? gone + change : gone;
        most = gone > most ? gone : most;
        most_then = gone_then > most_then ? gone_then : most_then;
    }
    return most_then - most;
}

static double cost_of_change(const hired_days *h, int departure, int change)
{
    const problem *p = h->p;
    const lane *l = departure_lane(p, departure);
    const traffic *at = h->types[l->vehicle].at;
    int leaves = departure_period(p, departure), arrives = leaves + l->periods;
    interval spans = spans_of(h, leaves, arrives);
    double days = 0;
    for (const day_span *day = p->data->days + spans.first; day <= p->data->days + spans.last; day++) {
        int more = leaves < day->first ? change : more_to_start(at + l->tail * p->points, day, leaves, change);
        if (arrives <= day->last)
            more += more_to_start(at + l->head * p->points, day, arrives, -change);
        days += (double)more * day->count;
    }
    return days * p->data->vehicles[l->vehicle].cost_per_day;
}

static void list_trips(routing *runs, int departure, int change)
{
    int i = 0;
    while (i < runs->trip_count && runs->trips[i].departure != departure)
        i++;
    if (i == runs->trip_count)
        routing_add_trips(runs, departure, 0);
    runs->trips[i].count += change;
    if (runs->trips[i].count == 0)
        runs->trips[i] = runs->trips[--runs->trip_count];
}

double hired_days_book(hired_days *h, int departure, int change)
{
    const lane *l = departure_lane(h->p, departure);
    int leaves = departure_period(h->p, departure), arrives = leaves + l->periods;
    double cost = cost_of_change(h, departure, change);
    count_trips(h, l->vehicle, (past_trip){l->tail, l->head, leaves, arrives, change, .hours = l->hours});
    interval spans = spans_of(h, leaves, arrives);
    for (int i = spans.first; h->types[l->vehicle].days && i <= spans.last; i++)
        list_trips(&h->types[l->vehicle].days[i].runs, departure, change);
    return cost;
}

static bool day_keeps_hours(const hired_days *h, int vehicle, int index, double more_hours, long *steps)
{
    const workday *day = &h->types[vehicle].days[index];
    bool keeps = hours_fit(day->hours + more_hours, daily_hours(h->p, vehicle));
    if (!keeps) {
        hired_day_vehicles(h->p, vehicle, index, day->runs.trips, day->runs.trip_count, &keeps);
        *steps += (long)STEPS_PER_TRIP * day->runs.trip_count;
    }
    return keeps;
}

static bool has_hours_for(hired_days *h, int departure, interval spans, long *steps)
{
    const lane *l = departure_lane(h->p, departure);
    workday *days = h->types[l->vehicle].days;
    bool is_known = true, keeps = true;
    for (int i = spans.first; i <= spans.last; i++)
        is_known &= days[i].changed <= labs(h->tried[departure]);
    for (int i = spans.first; !is_known && keeps && i <= spans.last; i++) {
        list_trips(&days[i].runs, departure, 1);
        keeps = day_keeps_hours(h, l->vehicle, i, l->hours, steps);
        list_trips(&days[i].runs, departure, -1);
    }
    if (!is_known)
        h->tried[departure] = keeps ? h->stamp : -h->stamp;
    return h->tried[departure] > 0;
}

double hired_days_price(hired_days *h, int departure, long *steps)
{
    const lane *l = departure_lane(h->p, departure);
    const day_span *days = h->p->data->days;
    int leaves = departure_period(h->p, departure);
    interval spans = spans_of(h, leaves, leaves + l->periods);
    double cost = cost_of_change(h, departure, 1), alone = 0;
    *steps += 2L * (days[spans.first].last - days[spans.first].first + 2);
    for (int i = spans.first; i <= spans.last; i++)
        alone += days[i].count;
    bool has_own_vehicle = cost == alone * h->p->data->vehicles[l->vehicle].cost_per_day;
    return has_own_vehicle || !h->types[l->vehicle].days || has_hours_for(h, departure, spans, steps) ? cost : INFINITY;
}

bool hired_days_keep_hours(hired_days *h, long *steps)
{
    for (int v = 0; h->tried && v < h->p->data->vehicle_count; v++)
        for (int i = 0; h->types[v].days && i < h->p->data->day_span_count; i++) {
            workday *day = &h->types[v].days[i];
            if (day->checked != day->changed)
                day->is_broken = !day_keeps_hours(h, v, i, 0, steps);
            day->checked = day->changed;
            if (day->is_broken)
                return false;
        }
    return true;
}
