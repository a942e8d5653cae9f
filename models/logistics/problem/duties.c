#include "logistics/problem/duties.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/hire.h"
#include "logistics/problem/shifts.h"

typedef struct {
    int unit, departure, leaves;
    double ahead;
} guess;

static int by_unit(const void *a, const void *b)
{
    const guess *x = a, *y = b;
    return x->unit != y->unit ? (x->unit > y->unit) - (x->unit < y->unit) : x->leaves - y->leaves;
}

static int by_departure(const void *a, const void *b)
{
    return ((const guess *)a)->departure - ((const guess *)b)->departure;
}

/* One for each duty, by departure. The caller frees. */
static guess *guesses_of(const problem *p, const routing *r)
{
    guess *all = NEW(guess, r->duty_count);
    for (int i = 0; i < r->duty_count; i++)
        all[i] = (guess){r->duties[i].unit, r->duties[i].departure, departure_period(p, r->duties[i].departure), 0};
    qsort(all, (size_t)r->duty_count, sizeof *all, by_unit);
    for (int i = r->duty_count - 1; i >= 0; i--) {
        int day = p->calendar[all[i].leaves].day;
        all[i].ahead = trip_hours_on(p, departure_lane(p, all[i].departure), all[i].leaves, day);
        if (i + 1 < r->duty_count && all[i + 1].unit == all[i].unit && p->calendar[all[i + 1].leaves].day == day)
            all[i].ahead += all[i + 1].ahead;
    }
    qsort(all, (size_t)r->duty_count, sizeof *all, by_departure);
    return all;
}

static void add_fleet(shifts *s, const problem *p, int vehicle)
{
    for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++)
        if (e->vehicle == vehicle && e->count > 0)
            shifts_add_start(s, (shift_start){e->node, e->period, e->count, e->worked});
        else if (e->vehicle == vehicle)
            shifts_add_trips(s, (shift_trip){e->node, HANDED_BACK, .leaves = e->period, .tag = e->node}, -e->count);
}

static void add_trips(shifts *s, const problem *p, routed_trip trip, const guess *guesses, int guess_count)
{
    const lane *l = departure_lane(p, trip.departure);
    int t = departure_period(p, trip.departure), first = s->trip_count;
    shifts_add_trips(s, (shift_trip){l->tail, l->head, t, t + l->periods, l->hours, .tag = trip.departure},
                     (int)lround(trip.count));
    const guess *g =
        bsearch(&(guess){.departure = trip.departure}, guesses, (size_t)guess_count, sizeof *g, by_departure);
    while (g && g > guesses && g[-1].departure == trip.departure)
        g--;
    for (int i = first; g && i < s->trip_count && g < guesses + guess_count && g->departure == trip.departure; i++)
        s->trips[i].ahead = g++->ahead;
}

static void write_duties(const shifts *s, routing *out)
{
    int *unit = NEW(int, s->trip_count);
    for (int i = 0; i < s->trip_count; i++) {
        unit[i] = s->trips[i].after == NO_TRIP ? out->duty_count : unit[s->trips[i].after];
        if (s->trips[i].head != HANDED_BACK)
            routing_add_duty(out, unit[i], s->trips[i].tag);
    }
    free(unit);
}

/* Without `out`, types that have no limit are passed over. */
static bool share_owned(const problem *p, const routing *r, routing *out)
{
    guess *guesses = guesses_of(p, r);
    bool is_shared = true;
    for (int v = 0; is_shared && v < p->data->vehicle_count; v++) {
        shifts s = {p->data, .most_hours = daily_hours(p, v)};
        if (p->data->vehicles[v].hired || (!out && isinf(s.most_hours)))
            continue;
        add_fleet(&s, p, v);
        for (int i = 0; i < r->trip_count; i++)
            if (departure_lane(p, r->trips[i].departure)->vehicle == v)
                add_trips(&s, p, r->trips[i], guesses, r->duty_count);
        is_shared = shifts_share(&s);
        if (is_shared && out)
            write_duties(&s, out);
        shifts_free(&s);
    }
    free(guesses);
    return is_shared;
}

bool routing_keeps_hours(const problem *p, const routing *r)
{
    bool keeps = true;
    for (int i = 0; keeps && i < r->trip_count; i++) {
        int d = r->trips[i].departure;
        keeps = r->trips[i].count == 0 || trip_fits_days(p, departure_lane(p, d), departure_period(p, d));
    }
    for (int i = 0; keeps && i < hire_day_count(p); i++) {
        int v = hire_day_at(p, i).vehicle;
        if (p->data->vehicles[v].hired && isfinite(daily_hours(p, v)))
            hired_day_vehicles(p, v, i % p->data->day_span_count, r->trips, r->trip_count, &keeps);
    }
    return keeps && share_owned(p, r, NULL);
}

bool routing_find_duties(const problem *p, routing *r)
{
    routing found = {0};
    bool is_shared = share_owned(p, r, &found);
    if (is_shared)
        r->duty_count = 0;
    for (int i = 0; is_shared && i < found.duty_count; i++)
        routing_add_duty(r, found.duties[i].unit, found.duties[i].departure);
    routing_free(&found);
    return is_shared;
}
