#include "logistics/tours/day_bill.h"

day_bill day_bill_create(const problem *p)
{
    int count = hire_day_count(p);
    day_bill bill = {p, NEW(double, p->hire.size), NEW(int, p->points), NEW(billed_day, count),
                     .stale = index_set_create(count)};
    for (int i = p->data->day_span_count - 1; i >= 0; i--)
        for (int t = p->data->days[i].first; t <= p->data->days[i].last; t++)
            bill.span_at[t] = i;
    for (int i = 0; i < count; i++)
        index_set_include(&bill.stale, i, true);
    return bill;
}

void day_bill_free(day_bill *bill)
{
    for (int i = 0; i < hire_day_count(bill->p); i++)
        routing_free(&bill->days[i].trips);
    index_set_free(&bill->stale);
    FREE_ALL(bill->away, bill->span_at, bill->days);
}

static void count_trips(routing *day, int departure, int change)
{
    int i = 0;
    while (i < day->trip_count && day->trips[i].departure != departure)
        i++;
    if (i == day->trip_count)
        routing_add_trips(day, departure, 0);
    if ((day->trips[i].count += change) == 0)
        day->trips[i] = day->trips[--day->trip_count];
}

void day_bill_add(day_bill *bill, int departure, int change)
{
    const problem *p = bill->p;
    const sums *hire = &p->hire;
    int channel = departure / p->points, spans = p->data->day_span_count;
    for (const tap *at = taps_begin(hire, channel); at < taps_end(hire, channel); at++) {
        interval ids = tap_feeds(hire, at, departure % p->points);
        if (ids.first > ids.last)
            continue;
        for (int id = ids.first; id <= ids.last; id++)
            bill->away[id] += change * at->coefficient;
        int last = ids.last % p->points;
        for (int i = bill->span_at[ids.first % p->points]; i < spans && p->data->days[i].first <= last; i++) {
            index_set_include(&bill->stale, at->series * spans + i, true);
            if (departure_is_hired(p, departure))
                count_trips(&bill->days[at->series * spans + i].trips, departure, change);
        }
    }
}

void day_bill_update(day_bill *bill)
{
    const problem *p = bill->p;
    for (const int *i = bill->stale.items; i < bill->stale.items + bill->stale.count; i++) {
        hire_day day = hire_day_at(p, *i);
        billed_day *billed = &bill->days[*i];
        bool keeps_hours = true;
        double vehicles = p->data->vehicles[day.vehicle].hired
                              ? hired_day_vehicles(p, day.vehicle, *i % p->data->day_span_count, billed->trips.trips,
                                                   billed->trips.trip_count, &keeps_hours)
                              : hire_peak(p, day, bill->away);
        bill->total += day.rate * vehicles - billed->cost;
        bill->overworked += !keeps_hours - billed->is_overworked;
        billed->cost = day.rate * vehicles;
        billed->is_overworked = !keeps_hours;
    }
    index_set_clear(&bill->stale);
}
