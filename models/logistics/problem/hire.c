#include "logistics/problem/hire.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/problem/shifts.h"
#include "logistics/problem/usage.h"

hire_day hire_day_at(const problem *p, int index)
{
    int s = index / p->data->day_span_count, vehicle = p->hire.series[s].place;
    const day_span *span = &p->data->days[index % p->data->day_span_count];
    return (hire_day){vehicle,
                      {s * p->points + span->first, s * p->points + span->last},
                      span->count * p->data->vehicles[vehicle].cost_per_day};
}

double hire_already(const problem *p, int id)
{
    const vehicle_type *type = &p->data->vehicles[sum_series(&p->hire, id)->place];
    int period = id % p->points;
    if (type->away)
        return type->away[period];
    double away = 0;
    for (int i = 0; i < type->available_count; i++) {
        const availability *a = &type->available[i];
        if (a->node != type->base)
            away += a->count * ((a->is_known && a->from <= period) - (a->until <= period));
    }
    return away;
}

double hire_peak(const problem *p, hire_day day, const double *values)
{
    double most = 0;
    for (int id = day.ids.first; id <= day.ids.last; id++)
        most = fmax(most, values[id] + hire_already(p, id));
    return most;
}

/* Vehicles leave a node, or reach it if `change` is negative. */
typedef struct {
    int node, point;
    double change;
} movement;

typedef struct {
    const day_span *day;
    movement *moves;
    int count, room;
    shifts *hours; /* NULL unless they are asked for */
} hired_day;

static bool overlaps(const day_span *day, int leaves, int arrives)
{
    return leaves <= day->last && arrives > day->first;
}

static void add_hired(hired_day *h, shift_trip trip, double count)
{
    *APPEND(h->moves, h->count, h->room) = (movement){trip.tail, trip.leaves, count};
    *APPEND(h->moves, h->count, h->room) = (movement){trip.head, trip.arrives, -count};
    if (!h->hours || trip.leaves < h->hours->data->now)
        return;
    const dataset *data = h->hours->data;
    day_work worked = work_after((day_work){0}, time_of_day(data, trip.leaves), trip.hours);
    if (h->day > data->days && trip.leaves <= h->day[-1].last)
        shifts_add_start(h->hours, (shift_start){trip.head, trip.arrives, (int)lround(count), worked});
    else
        shifts_add_trips(h->hours, trip, (int)lround(count));
}

static void add_history(hired_day *h, const vehicle_type *type)
{
    for (const past_trip *t = type->past; t && t < type->past + type->past_count; t++) {
        if (!overlaps(h->day, t->leaves, t->arrives))
            continue;
        if (t->count > 0)
            add_hired(h,
                      (shift_trip){t->tail, t->head, t->leaves, t->arrives, t->hours, .tag = (int)(type->past - t) - 1},
                      t->count);
        else if (h->hours)
            shifts_add_start(h->hours, (shift_start){t->head, t->arrives, 1, t->worked});
    }
}

static int by_node_and_point(const void *a, const void *b)
{
    const movement *x = a, *y = b;
    if (x->node != y->node)
        return x->node - y->node;
    return x->point != y->point ? x->point - y->point : (x->change > y->change) - (x->change < y->change);
}

/* At each node, as many must start as have ever left it beyond those that came. */
static double fewest_vehicles(hired_day *h)
{
    if (h->count > 0)
        qsort(h->moves, (size_t)h->count, sizeof *h->moves, by_node_and_point);
    double started = 0, waiting = 0;
    for (int i = 0; i < h->count; i++) {
        waiting = (i > 0 && h->moves[i - 1].node == h->moves[i].node ? waiting : 0) - h->moves[i].change;
        started += fmax(0, -waiting);
        waiting = fmax(0, waiting);
    }
    return started;
}

double hired_day_vehicles(const problem *p, int vehicle, int day, const routed_trip *trips, int count,
                          bool *keeps_hours)
{
    shifts hours = {p->data, daily_hours(p, vehicle), .hires = true};
    hired_day h = {&p->data->days[day], .hours = keeps_hours && isfinite(hours.most_hours) ? &hours : NULL};
    add_history(&h, &p->data->vehicles[vehicle]);
    for (int i = 0; i < count; i++) {
        const lane *l = departure_lane(p, trips[i].departure);
        int t = departure_period(p, trips[i].departure);
        if (l->vehicle == vehicle && overlaps(h.day, t, t + l->periods))
            add_hired(&h, (shift_trip){l->tail, l->head, t, t + l->periods, l->hours, .tag = trips[i].departure},
                      trips[i].count);
    }
    if (keeps_hours)
        *keeps_hours = shifts_share(&hours);
    double fewest = fewest_vehicles(&h);
    shifts_free(&hours);
    free(h.moves);
    return fewest;
}

double hire_cost(const problem *p, const routing *r)
{
    if (hire_day_count(p) == 0)
        return 0;
    double cost = 0, *values = usage_of(p, &p->hire, &(routing){.trips = r->trips, .trip_count = r->trip_count});
    for (int i = 0; i < hire_day_count(p); i++) {
        hire_day day = hire_day_at(p, i);
        if (p->data->vehicles[day.vehicle].hired)
            cost += day.rate *
                    hired_day_vehicles(p, day.vehicle, i % p->data->day_span_count, r->trips, r->trip_count, NULL);
        else
            cost += day.rate * hire_peak(p, day, values);
    }
    free(values);
    return cost;
}
