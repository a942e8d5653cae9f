#include "logistics/problem/usage.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/problem/loads.h"

footprint footprint_create(const sums *table)
{
    return (footprint){table, NEW(sum_share, 1), .room = 1, .place = NEW(int, table->size)};
}

void footprint_free(footprint *print)
{
    free(print->shares);
    free(print->place);
}

static void pass_channel(footprint *print, const double *use, int channel, int period)
{
    const sums *table = print->table;
    for (const tap *t = taps_begin(table, channel); t < taps_end(table, channel); t++) {
        const series *s = &table->series[t->series];
        double amount = s->what == OF_TRIPS ? 0 : t->coefficient * use[s->what];
        interval ids = tap_feeds(table, t, period);
        for (int id = ids.first; amount > 0 && id <= ids.last; id++) {
            int at = print->place[id];
            if (at < print->count && print->shares[at].id == id) {
                print->shares[at].amount += s->once ? 0 : amount;
            } else {
                print->place[id] = print->count;
                *APPEND(print->shares, print->count, print->room) = (sum_share){id, amount};
            }
        }
    }
}

void footprint_trace(footprint *print, const problem *p, const parcel *item, const int *legs)
{
    const double *use = p->uses[parcel_commodity(p, item)].of;
    print->count = 0;
    for (int i = 0; print->table->on_loads && i < item->leg_count; i++)
        pass_channel(print, use, legs[i] / p->points, legs[i] % p->points);
    for (int i = 0; print->table->on_stock && i <= item->leg_count; i++) {
        parcel_wait wait = parcel_wait_at(p, item, legs, i);
        for (int t = wait.from > print->table->stock_from ? wait.from : print->table->stock_from; t < wait.until; t++)
            pass_channel(print, use, stock_channel(p, wait.node), t);
    }
}

void footprint_book(const footprint *print, double *values, double weight)
{
    for (int i = 0; i < print->count; i++)
        add_weight(&values[print->shares[i].id], weight * print->shares[i].amount);
}

double footprint_room(const footprint *print, const double *values)
{
    double room = INFINITY;
    for (const sum_share *share = print->shares; share < print->shares + print->count; share++)
        room = fmin(room, (sum_bound(print->table, share->id) - values[share->id]) / share->amount);
    return room;
}

static bool passage_feeds(const sums *table, int channel, interval when, int id)
{
    for (const tap *t = taps_begin(table, channel); t < taps_end(table, channel); t++) {
        interval points = tap_points(table, t, id);
        if (t->series == id / table->points && points.first <= when.last && when.first <= points.last)
            return when.first <= when.last;
    }
    return false;
}

bool parcel_feeds(const problem *p, const sums *table, const parcel *item, const int *legs, int id)
{
    for (int i = 0; table->on_loads && i < item->leg_count; i++)
        if (passage_feeds(table, legs[i] / p->points, (interval){legs[i] % p->points, legs[i] % p->points}, id))
            return true;
    for (int i = 0; table->on_stock && i <= item->leg_count; i++) {
        parcel_wait wait = parcel_wait_at(p, item, legs, i);
        if (passage_feeds(table, stock_channel(p, wait.node), (interval){wait.from, wait.until - 1}, id))
            return true;
    }
    return false;
}

static void add_trips(const problem *p, const sums *table, double *values, int departure, double count)
{
    int channel = departure / p->points;
    for (const tap *t = taps_begin(table, channel); t < taps_end(table, channel); t++) {
        interval ids = tap_feeds(table, t, departure % p->points);
        for (int id = ids.first; tap_counts(table, t) == OF_TRIPS && id <= ids.last; id++)
            values[id] += count * t->coefficient;
    }
}

double *usage_of(const problem *p, const sums *table, const routing *r)
{
    double *values = NEW(double, table->size);
    footprint print = footprint_create(table);
    for (const parcel *item = r->parcels; item < r->parcels + r->parcel_count; item++) {
        footprint_trace(&print, p, item, r->legs + item->first_leg);
        footprint_book(&print, values, item->weight);
    }
    for (int i = 0; table->on_trips && i < r->trip_count; i++)
        add_trips(p, table, values, r->trips[i].departure, r->trips[i].count);
    footprint_free(&print);
    return values;
}

bool usage_keeps_limits(const problem *p, const routing *r)
{
    double *used = usage_of(p, &p->limits, r);
    bool kept = true;
    for (int id = 0; id < p->limits.size; id++)
        kept &= used[id] <= fmax(0, sum_bound(&p->limits, id)) + LIMIT_SLACK;
    free(used);
    return kept;
}

double *fleet_changes(const problem *p, const routing *r, int vehicle)
{
    double *change = NEW(double, p->nodes * p->points);
    for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++)
        change[e->node * p->points + e->period] += e->vehicle == vehicle ? e->count : 0;
    for (int i = 0; i < r->trip_count; i++) {
        const lane *l = departure_lane(p, r->trips[i].departure);
        if (l->vehicle != vehicle)
            continue;
        int period = departure_period(p, r->trips[i].departure);
        change[l->tail * p->points + period] -= r->trips[i].count;
        change[l->head * p->points + period + l->periods] += r->trips[i].count;
    }
    return change;
}

trip_counts trip_counts_create(const problem *p)
{
    return (trip_counts){p, NEW(int, p->departure_count), NEW(double, p->limits.size)};
}

void trip_counts_free(trip_counts *counts)
{
    free(counts->trips);
    free(counts->used);
}

void trip_counts_clear(trip_counts *counts)
{
    memset(counts->trips, 0, (size_t)counts->p->departure_count * sizeof *counts->trips);
    memset(counts->used, 0, (size_t)counts->p->limits.size * sizeof *counts->used);
}

void trip_counts_add(trip_counts *counts, int departure, int change)
{
    counts->trips[departure] += change;
    if (counts->p->limits.on_trips)
        add_trips(counts->p, &counts->p->limits, counts->used, departure, change);
}

int trips_to_spare(const trip_counts *counts, int departure)
{
    const problem *p = counts->p;
    const sums *limits = &p->limits;
    double spare = p->most_trips[departure] - counts->trips[departure];
    if (!limits->on_trips)
        return (int)spare;
    for (const tap *t = taps_begin(limits, departure / p->points); t < taps_end(limits, departure / p->points); t++) {
        const series *s = &limits->series[t->series];
        double left = s->bound + LIMIT_SLACK - tap_fullest(limits, t, counts->used, departure % p->points);
        if (s->what == OF_TRIPS && left < spare * t->coefficient)
            spare = floor(left / t->coefficient);
    }
    return (int)spare;
}

void trip_counts_write(const trip_counts *counts, routing *out)
{
    out->trip_count = 0;
    for (int d = 0; d < counts->p->departure_count; d++)
        if (counts->trips[d])
            routing_add_trips(out, d, counts->trips[d]);
}
