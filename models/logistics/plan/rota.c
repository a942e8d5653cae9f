/* The roster prefers vehicles that keep their cargo and their earlier orders. Under a daily limit it holds a way to
 * make the rest of the day, as problem/shifts.h tells one, and departs from it only once it has found another. */
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/plan/yards.h"
#include "logistics/problem/shifts.h"

/* Trips and starts that a roster looks over for the sake of its preferences: some tenths of a second. */
enum { MOST_LOOKED_OVER = 300000 };

typedef struct {
    int day;
    bool is_past, has_way;
} outlook;

struct rota {
    int *first_leg;  /* per departure, into `ahead` */
    double *ahead;   /* per vehicle on a departure of a type with a limit; 0 where unknown */
    outlook *latest; /* per type: the day that was last looked at */
    long looked_over;
};

static bool shares_hours(const vehicle_type *type)
{
    return has_daily_limit(type) && (!type->hired || is_hired_by_day(type));
}

static void note_guesses(rota *hours, const replay *r, const plan *guesses)
{
    plan_leg *legs = plan_legs_by_name(guesses);
    int *noted = NEW(int, r->departure_count);
    day_work ahead = {0};
    for (int i = guesses->leg_count - 1; i >= 0; i--) {
        day_time leaves = time_of_day(r->data, legs[i].on.period);
        bool goes_on = i + 1 < guesses->leg_count && vehicle_name_compare(&legs[i].name, &legs[i + 1].name) == 0;
        double today = run_hours_on(leaves, trip_hours_run(r->data, legs[i].on), leaves.day);
        ahead = (day_work){leaves.day, today + (goes_on ? work_on(ahead, leaves.day) : 0)};
        const replay_departure *d = replay_departure_of(r, legs[i].on);
        int at = d ? (int)(d - r->departures) : -1;
        if (d && hours->first_leg[at] + noted[at] < hours->first_leg[at + 1])
            hours->ahead[hours->first_leg[at] + noted[at]++] = ahead.hours;
    }
    FREE_ALL(legs, noted);
}

rota *rota_create(const replay *r, const plan *guesses)
{
    rota *hours = NEW(rota, 1);
    hours->first_leg = NEW(int, r->departure_count + 1);
    for (int i = 0; i < r->departure_count; i++) {
        const replay_departure *d = &r->departures[i];
        hours->first_leg[i + 1] =
            hours->first_leg[i] + (shares_hours(&r->data->vehicles[d->on.vehicle]) && d->count > 0 ? d->count : 0);
    }
    hours->ahead = NEW(double, hours->first_leg[r->departure_count]);
    hours->latest = NEW(outlook, r->data->vehicle_count);
    for (int v = 0; v < r->data->vehicle_count; v++)
        hours->latest[v].day = -1;
    if (hours->first_leg[r->departure_count] > 0)
        note_guesses(hours, r, guesses);
    return hours;
}

void rota_free(rota *hours)
{
    FREE_ALL(hours->first_leg, hours->ahead, hours->latest, hours);
}

static int day_at(const roster *all, int point)
{
    return time_of_day(all->r->data, point).day;
}

static void add_vehicles(shifts *s, const roster *all, const replay_departure *d)
{
    int v = d->on.vehicle, now = d->on.period;
    for (int node = 0; node < s->data->node_count; node++) {
        const yard *y = yard_at(all, v, node);
        if (!s->hires && y->unnamed > 0)
            shifts_add_start(s, (shift_start){node, now, .count = y->unnamed});
        for (unit **u = y->units; u && u < y->units + y->count; u++)
            if (!(*u)->is_picked && (s->hires ? unit_is_on_hire(all, *u, now) : (*u)->in_service))
                shifts_add_start(s, (shift_start){node, (*u)->since, 1, (*u)->worked});
    }
    for (int i = all->next_change; i < all->change_count && day_at(all, all->changes[i].point) == day_at(all, now);
         i++) {
        const fleet_change *c = &all->changes[i];
        if (c->vehicle == v && c->count > 0)
            shifts_add_start(s, (shift_start){c->node, c->point, c->count,
                                              c->who && !c->who->in_service ? c->who->worked : (day_work){0}});
        else if (c->vehicle == v && !c->is_settled &&
                 !all->r->history_only) /* else the trips back are yet to be planned */
            shifts_add_trips(s, (shift_trip){c->node, HANDED_BACK, .leaves = c->point, .tag = c->node}, -c->count);
    }
}

/* Looks for a way to make the day of `d`, from `first` on, with those vehicles. Keeps it if there is one. */
static bool find_way(roster *all, shifts *s, const replay_departure *d, const replay_departure *first)
{
    const replay *r = all->r;
    rota *hours = all->hours;
    for (const replay_departure *e = first;
         e < r->departures + r->departure_count && day_at(all, e->on.period) == day_at(all, d->on.period); e++)
        for (int i = 0; e->on.vehicle == d->on.vehicle && i < e->count; i++) {
            int leg = hours->first_leg[e - r->departures] + i;
            shifts_add_trips(s,
                             (shift_trip){e->from, e->to, e->on.period, e->arrival, trip_hours_run(r->data, e->on), leg,
                                          .ahead = hours->ahead[leg]},
                             1);
        }
    bool found = shifts_share(s);
    for (int i = 0; found && i < s->trip_count; i++)
        if (s->trips[i].head != HANDED_BACK)
            hours->ahead[s->trips[i].tag] = s->trips[i].ahead;
    hours->looked_over += s->trip_count + s->start_count;
    shifts_free(s);
    return found;
}

static shifts shifts_at(const roster *all, const replay_departure *d)
{
    const vehicle_type *type = &all->r->data->vehicles[d->on.vehicle];
    shifts s = {all->r->data, type->max_hours_per_day, .hires = type->hired};
    add_vehicles(&s, all, d);
    return s;
}

static void mark(unit **picked, int count, bool is_picked)
{
    for (int i = 0; i < count; i++)
        if (picked[i])
            picked[i]->is_picked = is_picked;
}

static double hours_of(const roster *all, const unit *u, const replay_departure *d)
{
    return u ? unit_hours(all, u, d->on.period) : 0;
}

static bool leaves_a_way(roster *all, const replay_departure *d, unit **picked)
{
    const dataset *data = all->r->data;
    day_time leaves = time_of_day(data, d->on.period);
    double hours = trip_hours_run(data, d->on), today = run_hours_on(leaves, hours, leaves.day);
    int fresh = 0;
    for (int i = 0; i < d->count; i++) {
        if (!hours_fit(hours_of(all, picked[i], d) + today, data->vehicles[d->on.vehicle].max_hours_per_day))
            return false;
        fresh += !picked[i];
    }
    yard *y = yard_at(all, d->on.vehicle, d->from);
    mark(picked, d->count, true);
    y->unnamed -= fresh;
    shifts s = shifts_at(all, d);
    y->unnamed += fresh;
    mark(picked, d->count, false);
    for (int i = 0; i < d->count; i++) {
        day_work worked = work_after(picked[i] ? picked[i]->worked : (day_work){0}, leaves, hours);
        shifts_add_start(&s, (shift_start){d->to, d->arrival, 1, worked});
    }
    return find_way(all, &s, d, d + 1);
}

/* The most tired that has the hours; of equals, the first in the line. */
static unit *best_fit(const roster *all, const replay_departure *d, int ready, double ahead)
{
    const yard *y = yard_at(all, d->on.vehicle, d->from);
    unit *best = NULL;
    for (int i = 0; i < ready; i++) {
        unit *u = y->units[i];
        if (!u->is_picked &&
            hours_fit(hours_of(all, u, d) + ahead, all->r->data->vehicles[u->vehicle].max_hours_per_day) &&
            (!best || hours_of(all, u, d) > hours_of(all, best, d)))
            best = u;
    }
    return best;
}

/* Leaves `picked` as it is if the way asks for vehicles that are not there. */
static void follow_way(const roster *all, const replay_departure *d, int ready, unit **picked)
{
    const double *ahead = all->hours->ahead + all->hours->first_leg[d - all->r->departures];
    unit **fits = NEW(unit *, d->count);
    int fresh = 0;
    for (int i = 0; i < d->count; i++) {
        fits[i] = best_fit(all, d, ready, ahead[i]);
        mark(&fits[i], 1, true);
        fresh += !fits[i];
    }
    mark(fits, d->count, false);
    bool are_there =
        all->r->data->vehicles[d->on.vehicle].hired || fresh <= yard_at(all, d->on.vehicle, d->from)->unnamed;
    for (int i = 0; are_there && i < d->count; i++)
        picked[i] = fits[i];
    free((void *)fits);
}

bool rota_approve(roster *all, const replay_departure *d, int ready, unit **picked)
{
    const dataset *data = all->r->data;
    if (!shares_hours(&data->vehicles[d->on.vehicle]))
        return true;
    outlook now = {day_at(all, d->on.period), .is_past = d->on.period < data->frozen};
    outlook *latest = &all->hours->latest[d->on.vehicle];
    if (latest->day != now.day || latest->is_past != now.is_past) {
        shifts s = shifts_at(all, d);
        now.has_way = find_way(all, &s, d, d);
        *latest = now;
    }
    bool may_prefer = all->made && latest->has_way && all->hours->looked_over < MOST_LOOKED_OVER;
    if (!may_prefer || !leaves_a_way(all, d, picked))
        follow_way(all, d, ready, picked);
    return latest->has_way;
}
