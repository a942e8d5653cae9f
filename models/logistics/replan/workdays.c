#include "logistics/replan/workdays.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/outages.h"
#include "logistics/input/times.h"
#include "logistics/problem/days.h"

/* One that is out now brings its hours along when it comes back. */
static void wait_for_return(const dataset *data, const vehicle_name *name, past_trip *vehicle)
{
    for (const outage *o;
         (o = outage_at(data->outages, data->outage_count, name, (int)fmax(data->frozen, vehicle->arrives)));) {
        if (o->from > data->frozen)
            return;
        vehicle->arrives = o->until;
        if (o->until > data->periods || time_of_day(data, o->until).day > vehicle->worked.day)
            vehicle->worked.hours = 0;
    }
}

/* Each name of a type after its last leg before `until`. */
static past_trip *list_vehicles(const dataset *data, const plan_leg *legs, int leg_count, int vehicle, int until,
                                int *count)
{
    past_trip *all = NEW(past_trip, leg_count);
    *count = 0;
    for (const plan_leg *leg = legs; leg < legs + leg_count; leg++) {
        if (leg->on.vehicle != vehicle || leg->on.period >= until)
            continue;
        *count += *count == 0 || vehicle_name_compare(&leg[-1].name, &leg->name) != 0;
        past_trip *last = &all[*count - 1];
        day_work worked = work_after(last->worked, time_of_day(data, leg->on.period), trip_hours_run(data, leg->on));
        *last = (past_trip){trip_tail(data, leg->on), trip_head(data, leg->on), leg->on.period,
                            trip_arrival(data, leg->on), .worked = worked};
        if (leg + 1 == legs + leg_count || vehicle_name_compare(&leg[1].name, &leg->name) != 0)
            wait_for_return(data, &leg->name, last);
    }
    return all;
}

/* Frozen trips are yet to be named for good, so the vehicles are those of the trips before them. */
static void book_hired(dataset *rest, int vehicle, const replay *past, const plan_leg *legs, int leg_count)
{
    vehicle_type *type = &rest->vehicles[vehicle];
    type->past = list_vehicles(rest, legs, leg_count, vehicle, rest->now, &type->past_count);
    int room = leg_count;
    for (const replay_departure *d = past->departures; d < past->departures + past->departure_count; d++)
        if (d->on.vehicle == vehicle && d->count > 0)
            *APPEND(type->past, type->past_count, room) =
                (past_trip){d->from, d->to, d->on.period, d->arrival, d->count, .hours = trip_hours_run(rest, d->on)};
}

static int most_tired_first(const void *a, const void *b)
{
    const past_trip *x = a, *y = b;
    if (x->worked.hours != y->worked.hours)
        return x->worked.hours > y->worked.hours ? -1 : 1;
    return x->arrives != y->arrives ? x->arrives - y->arrives : x->head - y->head;
}

/* Those that a loan's end has taken lose their hours. It takes the most tired, as in the roster. */
static void hand_back(const vehicle_type *whole, int now, past_trip *tired, int count)
{
    for (const availability *a = whole->available; a < whole->available + whole->available_count; a++)
        for (int i = 0, left = a->count; a->until < now && !a->outage && left > 0 && i < count; i++)
            if (tired[i].head == a->node && tired[i].arrives <= a->until && tired[i].worked.hours > 0) {
                tired[i].worked.hours = 0;
                left--;
            }
}

/* Splits the vehicle off from the last of the rested ones that become free there by then. */
static void tire_one(vehicle_type *type, int *room, int now, const past_trip *vehicle)
{
    availability *from = NULL;
    for (availability *a = type->available; a < type->available + type->available_count; a++)
        if (!a->return_only && a->worked.hours == 0 && a->node == vehicle->head &&
            (a->from <= now || a->from <= vehicle->arrives) && (!from || a->from > from->from))
            from = a;
    if (!from)
        return;
    availability one = *from;
    one.count = 1;
    one.worked = vehicle->worked;
    if (--from->count == 0)
        *from = one;
    else
        *APPEND(type->available, type->available_count, *room) = one;
}

past_trip *list_tired(const dataset *whole, int vehicle, const plan *history, int *count)
{
    plan_leg *legs = plan_legs_by_name(history);
    past_trip *tired = list_vehicles(whole, legs, history->leg_count, vehicle, whole->periods, count);
    for (int i = 0; i < *count; i++)
        if (tired[i].worked.day < time_of_day(whole, whole->frozen).day)
            tired[i].worked.hours = 0;
    qsort(tired, (size_t)*count, sizeof *tired, most_tired_first);
    hand_back(&whole->vehicles[vehicle], whole->frozen, tired, *count);
    int kept = 0;
    for (int i = 0; i < *count; i++)
        if (tired[i].worked.hours > 0)
            tired[kept++] = tired[i];
    *count = kept;
    free(legs);
    return tired;
}

static void book_owned(dataset *rest, int vehicle, const dataset *whole, const plan *history)
{
    int count = 0, room = rest->vehicles[vehicle].available_count;
    past_trip *tired = list_tired(whole, vehicle, history, &count);
    for (int i = 0; i < count; i++)
        tire_one(&rest->vehicles[vehicle], &room, rest->now, &tired[i]);
    free(tired);
}

void book_days(dataset *rest, const replay *past, const plan *history)
{
    plan_leg *legs = plan_legs_by_name(history);
    for (int v = 0; v < rest->vehicle_count; v++)
        if (is_hired_by_day(&rest->vehicles[v]))
            book_hired(rest, v, past, legs, history->leg_count);
        else if (!rest->vehicles[v].hired && has_daily_limit(&rest->vehicles[v]))
            book_owned(rest, v, past->data, history);
    free(legs);
}

/* hours[node × points + point] is the least that it has run on that point's day. */
static void drive_on(const dataset *data, plan_departure on, double *hours, int until)
{
    int points = data->periods + 1;
    double before = hours[trip_tail(data, on) * points + on.period];
    if (isinf(before) || !trip_can_run(data, on) || trip_arrival(data, on) > until)
        return;
    day_time leaves = time_of_day(data, on.period);
    double running = trip_hours_run(data, on);
    if (!hours_fit(before + run_hours_on(leaves, running, leaves.day), data->vehicles[on.vehicle].max_hours_per_day))
        return;
    int arrival = trip_arrival(data, on);
    double *there = &hours[trip_head(data, on) * points + arrival];
    *there = fmin(*there,
                  work_on(work_after((day_work){leaves.day, before}, leaves, running), time_of_day(data, arrival).day));
}

int *first_chances(const dataset *whole, int vehicle, past_trip last, int until)
{
    int points = whole->periods + 1, *first = memory_filled_ints(whole->node_count, NEVER);
    int start = last.arrives > whole->frozen ? last.arrives : whole->frozen;
    double *hours = memory_filled(whole->node_count * points, INFINITY);
    if (start <= until)
        hours[last.head * points + start] =
            fmin(whole->vehicles[vehicle].max_hours_per_day, work_on(last.worked, time_of_day(whole, start).day));
    for (int t = start; t <= until; t++) {
        for (int way = 0; way < 2 * whole->link_count; way++)
            drive_on(whole, (plan_departure){t, way / 2, vehicle, .reverse = way % 2}, hours, until);
        bool day_ends = time_of_day(whole, t + 1).day > time_of_day(whole, t).day;
        for (int n = 0; n < whole->node_count; n++) {
            double *here = &hours[n * points + t];
            if (isfinite(*here) && first[n] == NEVER)
                first[n] = t;
            if (isfinite(*here) && t < until)
                here[1] = fmin(here[1], day_ends ? 0 : *here);
        }
    }
    free(hours);
    return first;
}
