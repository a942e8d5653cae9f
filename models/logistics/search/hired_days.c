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

/* Of a node on a day. */
typedef struct {
    int idle_from; /* the point from which a vehicle stands there for the rest of it, or NEVER */
    int needed_by; /* the last point at which one that came would save a start, or -1 */
} spare;

typedef struct {
    routing runs; /* the trips that overlap it */
    double hours; /* theirs in all, and the history's */
    long changed; /* the stamp of its last change ... */
    long checked; /* ... and of the one that `is_broken` knows */
    bool is_broken;
    long surveyed; /* likewise for `spares` */
    spare *spares; /* per node */
} workday;

typedef struct {
    traffic *at;   /* per node × points + point; NULL for a type that is not hired by the day */
    workday *days; /* likewise, per day span */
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
        h->types[v].days = NEW(workday, data->day_span_count);
        if (has_daily_limit(&data->vehicles[v]) && !h->tried)
            h->tried = NEW(long, p->departure_count);
    }
    return h;
}

void hired_days_free(hired_days *h)
{
    for (hired_type *type = h->types; type < h->types + h->p->data->vehicle_count; type++) {
        for (int i = 0; type->days && i < h->p->data->day_span_count; i++) {
            routing_free(&type->days[i].runs);
            free(type->days[i].spares);
        }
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
    for (int i = spans.first; i <= spans.last; i++) {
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
        for (int i = 0; i < data->day_span_count; i++) {
            routing_clear(&type->days[i].runs);
            type->days[i] = (workday){type->days[i].runs, .changed = ++h->stamp, .spares = type->days[i].spares};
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
    for (int i = spans.first; i <= spans.last; i++)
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
    return has_own_vehicle || isinf(daily_hours(h->p, l->vehicle)) || has_hours_for(h, departure, spans, steps)
               ? cost
               : INFINITY;
}

static spare spare_at(const traffic *at, const day_span *day)
{
    spare s = {NEVER, -1};
    int gone = 0, most = 0;
    for (int t = day->first; t <= day->last; t++) {
        gone += at[t].leaving - (t > day->first ? at[t].arriving : 0);
        if (gone > most)
            s.needed_by = t;
        if (gone >= most)
            s.idle_from = NEVER;
        else if (s.idle_from == NEVER)
            s.idle_from = t;
        most = gone > most ? gone : most;
    }
    return s;
}

static const spare *spares_of(hired_days *h, int vehicle, int index, long *steps)
{
    const problem *p = h->p;
    workday *day = &h->types[vehicle].days[index];
    const day_span *span = &p->data->days[index];
    day->spares = day->spares ? day->spares : NEW(spare, p->nodes);
    for (int n = 0; day->surveyed != day->changed && n < p->nodes; n++) {
        day->spares[n] = spare_at(h->types[vehicle].at + n * p->points, span);
        *steps += span->last - span->first + 2;
    }
    day->surveyed = day->changed;
    return day->spares;
}

/* The most that one empty trip saves, which brings an idle vehicle to a node by a point, or takes one on from there. */
static double saving_by_empty(const hired_days *h, int vehicle, const spare *spares, int node, int point, bool inward)
{
    const problem *p = h->p;
    double most = 0;
    for (int i = 0; i < node_degree(p, node, inward); i++) {
        const lane *l = &p->lanes[node_lane(p, node, inward, i)];
        int from = inward ? spares[l->tail].idle_from : point, until = inward ? point : spares[l->head].needed_by;
        if (l->vehicle == vehicle && from + l->periods <= until)
            most = fmax(most, p->data->vehicles[vehicle].cost_per_day - l->trip_cost);
    }
    return most;
}

double hired_days_quote(hired_days *h, int departure, long *steps)
{
    const lane *l = departure_lane(h->p, departure);
    int leaves = departure_period(h->p, departure), arrives = leaves + l->periods;
    interval spans = spans_of(h, leaves, arrives);
    double price = hired_days_price(h, departure, steps);
    const spare *first = spares_of(h, l->vehicle, spans.first, steps),
                *last = spares_of(h, l->vehicle, spans.last, steps);
    if (first[l->tail].idle_from > leaves)
        price -= saving_by_empty(h, l->vehicle, first, l->tail, leaves, true);
    if (last[l->head].needed_by < arrives)
        price -= saving_by_empty(h, l->vehicle, last, l->head, arrives, false);
    *steps += node_degree(h->p, l->tail, true) + node_degree(h->p, l->head, false);
    return price;
}

/* On each lane it takes the last point that will do, which leaves the vehicles that came first to earlier needs. */
int hired_days_best_empty(hired_days *h, int vehicle, int day, const trip_counts *runs, long *steps)
{
    const problem *p = h->p;
    const spare *spares = spares_of(h, vehicle, day, steps);
    int best = -1;
    double least = p->data->vehicles[vehicle].cost_per_day;
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        if (l->vehicle != vehicle || l->trip_cost >= least)
            continue;
        int t = spares[l->head].needed_by - l->periods;
        while (t >= spares[l->tail].idle_from && trips_to_spare(runs, i * p->points + t) <= 0)
            t--;
        if (t >= spares[l->tail].idle_from && l->trip_cost + hired_days_price(h, i * p->points + t, steps) < 0) {
            best = i * p->points + t;
            least = l->trip_cost;
        }
    }
    *steps += p->lane_count;
    return best;
}

const routing *hired_days_runs(const hired_days *h, int vehicle, int day)
{
    return &h->types[vehicle].days[day].runs;
}

interval hired_days_of(const hired_days *h, int departure)
{
    int leaves = departure_period(h->p, departure);
    return spans_of(h, leaves, leaves + departure_lane(h->p, departure)->periods);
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
