/* Vehicles' days: how many a hired day pays for, and the hours that each name runs. What has happened stands. */
#include <stdlib.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "logistics/replay/ledger.h"
#include "logistics/replay/rules.h"
#include "logistics/replay/vehicles.h"

/* An account is a day at a node. */
static void book_trips(ledger *book, const dataset *data, past_trip trip)
{
    int first, last;
    time_spans(data, trip.leaves, trip.arrives, &first, &last);
    for (int day = first; trip.count > 0 && day <= last; day++) {
        ledger_add(book, trip.tail, day, trip.leaves, -trip.count, NOWHERE, NULL);
        ledger_add(book, trip.head, day, trip.arrives, trip.count, NOWHERE, NULL);
    }
}

double *replay_fewest_hired(const replay *r, int vehicle, bool have_left)
{
    const dataset *data = r->data;
    ledger book = {0};
    for (int i = 0; i < data->vehicles[vehicle].past_count; i++)
        book_trips(&book, data, data->vehicles[vehicle].past[i]);
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count; d++)
        if (d->on.vehicle == vehicle && (!have_left || has_left(data, d->on)))
            book_trips(&book, data, (past_trip){d->from, d->to, d->on.period, d->arrival, .count = d->count});
    ledger_settle(&book);
    double *fewest = NEW(double, data->day_span_count);
    for (int i = 0; i < book.count; i++)
        fewest[book.entries[i].thing] += book.entries[i].missing;
    free(book.entries);
    return fewest;
}

static bool same_name(const plan_leg *a, const plan_leg *b)
{
    return vehicle_name_compare(&a->name, &b->name) == 0;
}

typedef struct {
    int all, past;          /* the second have left on a trip of that day */
    const plan_leg *latest; /* of the others, the one that starts last */
} day_names;

static day_names *count_names(const dataset *data, int vehicle, const plan_leg *legs, int count)
{
    day_names *days = NEW(day_names, data->day_span_count);
    int counted = -1; /* the last day of the name in hand */
    for (const plan_leg *leg = legs; leg < legs + count; leg++) {
        if (leg->on.vehicle != vehicle)
            continue;
        int first, last;
        time_spans(data, leg->on.period, trip_arrival(data, leg->on), &first, &last);
        if (leg > legs && same_name(leg - 1, leg) && counted >= first)
            first = counted + 1;
        for (day_names *day = days + first; day <= days + last; day++) {
            day->all++;
            if (has_left(data, leg->on))
                day->past++;
            else if (!day->latest || leg->on.period >= day->latest->on.period)
                day->latest = leg;
        }
        counted = last;
    }
    return days;
}

static void check_hired_type(const replay *r, int vehicle, const plan_leg *legs, int count, faults *log)
{
    const dataset *data = r->data;
    day_names *named = count_names(data, vehicle, legs, count);
    double *paid = replay_fewest_hired(r, vehicle, false), *paid_before = replay_fewest_hired(r, vehicle, true);
    for (int i = 0; i < data->day_span_count; i++) {
        const plan_leg *leg = named[i].latest;
        if (leg && named[i].all - paid[i] > named[i].past - paid_before[i])
            reject(log, leg->at,
                   "with \"%s\" at %s, %d vehicles of \"%s\" are named on one day, which pays for %.0f; give a trip to "
                   "one that is there already",
                   excerpt_of(leg->name.text).text, time_mention(data, leg->on.period).text, named[i].all,
                   excerpt_of(data->vehicles[vehicle].id).text, paid[i]);
    }
    FREE_ALL(named, paid, paid_before);
}

void replay_hired_names(const replay *r, const plan_leg *legs, int count, faults *log)
{
    for (int v = 0; v < r->data->vehicle_count; v++)
        if (is_hired_by_day(&r->data->vehicles[v]))
            check_hired_type(r, v, legs, count, log);
}

/* Adds the leg's hours to what its vehicle has run, day by day. A day that is over the limit is told once. */
static void check_leg(const dataset *data, const plan_leg *leg, day_work *worked, int *told, faults *log)
{
    double most = data->vehicles[leg->on.vehicle].max_hours_per_day, left = trip_hours_run(data, leg->on);
    day_time at = time_of_day(data, leg->on.period);
    for (; has_daily_limit(&data->vehicles[leg->on.vehicle]) && left > HOUR_TOLERANCE;
         at = (day_time){at.day + 1, 24}) {
        double hours = fmin(left, at.to_midnight);
        *worked = (day_work){at.day, hours + (worked->day == at.day ? worked->hours : 0)};
        left -= hours;
        if (worked->hours <= most + HOUR_TOLERANCE || has_left(data, leg->on) || *told == at.day)
            continue;
        *told = at.day;
        reject(
            log, leg->at, "with its leg at %s, \"%s\" runs for %.10g hours on day %d; its max-hours-per-day is %.10g",
            time_mention(data, leg->on.period).text, excerpt_of(leg->name.text).text, worked->hours, at.day + 1, most);
    }
}

void replay_daily_hours(const dataset *data, const plan_leg *legs, int count, faults *log)
{
    for (int first = 0, end = 0; first < count; first = end) {
        day_work worked = {0};
        for (int told = -1; end < count && same_name(&legs[first], &legs[end]); end++)
            check_leg(data, &legs[end], &worked, &told, log);
    }
}
