#include "logistics/tours/reroute.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_MOVED = 24 }; /* legs that give way */

void reroute_hire(reroute *r, int vehicle, int node, int when)
{
    r->unit = HIRED;
    r->vehicle = vehicle;
    r->first = r->count = 0;
    r->node = node;
    r->when = when;
    r->is_lost = false;
}

void reroute_begin(reroute *r, int unit, int first, int when)
{
    const tour *t = &r->b->tours[unit];
    reroute_hire(r, t->unit.vehicle, tour_node(r->b->p, t, first), when);
    r->unit = unit;
    r->first = first;
}

void reroute_take(reroute *r, leg on)
{
    const lane *l = &r->b->p->lanes[on.lane];
    if (r->first + r->count >= r->leg_room)
        RESERVE(r->legs, r->leg_room, r->first + r->count + 1);
    r->legs[r->first + r->count++] = on;
    r->node = l->head;
    r->when = (on.leaves == ANY_TIME ? r->when : on.leaves) + l->periods;
}

void reroute_go(reroute *r, int node)
{
    if (r->node == node)
        return;
    const road *from = roads_to(r->ways, r->vehicle, node, r->when);
    r->is_lost |= from[r->node].lane < 0;
    while (from[r->node].lane >= 0)
        reroute_take(r, (leg){from[r->node].lane, ANY_TIME});
}

void reroute_arrive_by(reroute *r, int point)
{
    const problem *p = r->b->p;
    if (!r->count)
        return;
    leg *last = &r->legs[r->first + r->count - 1];
    last->leaves = (point < p->points ? point : p->points - 1) - p->lanes[last->lane].periods;
    while (last->leaves > 0 && !p->most_trips[leg_departure(p, *last)])
        last->leaves--;
    last->leaves = last->leaves > 0 ? last->leaves : 0;
    r->when = leg_arrives(p, *last);
}

/* A vehicle's legs while they are being timed, one after the other in a direction. */
typedef struct {
    const problem *p;
    leg *legs;
    interval range; /* of the legs that count */
    interval span;  /* of points */
    day_work worked;
    double most_hours;
    int step;
} timing;

static inline bool in_range(const timing *t, int i)
{
    return t->range.first <= i && i <= t->range.last;
}

/* With the legs that were timed before it. Returns a day on which it would pass the limit, or -1. */
static int day_overworked(const timing *t, int i)
{
    const problem *p = t->p;
    interval days = trip_days(p, &p->lanes[t->legs[i].lane], t->legs[i].leaves);
    for (int day = days.first; day <= days.last; day++) {
        double hours = work_on(t->worked, day);
        for (int j = i; in_range(t, j); j -= t->step) {
            const lane *l = &p->lanes[t->legs[j].lane];
            interval own = trip_days(p, l, t->legs[j].leaves);
            if (own.last < day || own.first > day)
                break;
            hours += trip_hours_on(p, l, t->legs[j].leaves, day);
        }
        if (!hours_fit(hours, t->most_hours))
            return day;
    }
    return -1;
}

/* Moves a leg in the direction until it fits. */
static bool time_leg(const timing *t, int i)
{
    const problem *p = t->p;
    leg *on = &t->legs[i];
    int periods = p->lanes[on->lane].periods;
    interval allowed = {t->span.first, t->span.last - periods};
    if (t->step > 0 && in_range(t, i - 1))
        allowed.first = leg_arrives(p, on[-1]);
    if (t->step < 0 && in_range(t, i + 1))
        allowed.last = on[1].leaves - periods;
    if (t->step > 0 ? on->leaves < allowed.first : on->leaves > allowed.last || on->leaves == ANY_TIME)
        on->leaves = t->step > 0 ? allowed.first : allowed.last;
    for (; allowed.first <= on->leaves && on->leaves <= allowed.last; on->leaves += t->step)
        if (p->most_trips[leg_departure(p, *on)] && (isinf(t->most_hours) || day_overworked(t, i) < 0))
            return true;
    return false;
}

/* Times the new legs, and then those beyond them until one is left as it was on a day of its own. */
static bool time_all(const timing *t, interval new, int *points_moved)
{
    const problem *p = t->p;
    int i = t->step > 0 ? new.first : new.last, moved = 0;
    for (; new.first <= i &&i <= new.last; i += t->step)
        if (!time_leg(t, i))
            return false;
    for (int changed = i - t->step; in_range(t, i) && in_range(t, changed); i += t->step) {
        int before = t->legs[i].leaves;
        if (!time_leg(t, i) || (before != t->legs[i].leaves && ++moved > MOST_MOVED))
            return false;
        *points_moved += abs(before - t->legs[i].leaves);
        changed = before != t->legs[i].leaves ? i : changed;
        leg earlier = t->legs[t->step > 0 ? changed : i], later = t->legs[t->step > 0 ? i : changed];
        bool shares_day = !isinf(t->most_hours) &&
                          trip_days(p, &p->lanes[earlier.lane], earlier.leaves).last >= p->calendar[later.leaves].day;
        if (changed != i && !shares_day)
            break;
    }
    return true;
}

/* The legs between the first timed one and the end from which time_all starts, from that one outwards. */
static void time_approach(timing t, interval new)
{
    int timed = new.first;
    while (t.legs[timed].leaves == ANY_TIME)
        timed++;
    t.step = -t.step;
    t.range = t.step > 0 ? (interval){timed, new.last} : (interval){new.first, timed};
    int i = timed + t.step;
    while (in_range(&t, i) && time_leg(&t, i))
        i += t.step;
    for (; in_range(&t, i); i += t.step)
        t.legs[i].leaves = ANY_TIME;
}

void reroute_note(reroute *r, leg on, int change)
{
    for (trip_change *c = r->changes; c && c < r->changes + r->change_count; c++)
        if (c->on.leaves == on.leaves && c->on.lane == on.lane) {
            c->change += change;
            return;
        }
    *APPEND(r->changes, r->change_count, r->change_room) = (trip_change){on, change};
}

static void edit_leg(reroute *r, leg on, int change)
{
    if (r->unit != HIRED)
        board_edit(r->b, (edit){EDIT_LEG, r->unit, on.lane, on.leaves, 0, change});
    reroute_note(r, on, change);
}

static inline bool same_leg(leg a, leg b)
{
    return a.lane == b.lane && a.leaves == b.leaves;
}

/* Makes the tour r->legs[0 … count). */
static void rewrite(reroute *r, const tour *t, int count)
{
    int same = 0, ending = 0;
    while (same < count && same < t->count && same_leg(t->legs[same], r->legs[same]))
        same++;
    while (same + ending < count && same + ending < t->count &&
           same_leg(t->legs[t->count - 1 - ending], r->legs[count - 1 - ending]))
        ending++;
    while (t->count > same + ending)
        edit_leg(r, t->legs[same], -1);
    for (int i = same; i < count - ending; i++)
        edit_leg(r, r->legs[i], 1);
}

static bool has_timed_leg(const reroute *r)
{
    bool found = false;
    for (int i = r->first; i < r->first + r->count; i++)
        found |= r->legs[i].leaves != ANY_TIME;
    return found;
}

bool reroute_lay(reroute *r, int last, giving_way way)
{
    const problem *p = r->b->p;
    leg none = {0};
    tour hired = {.home = -1, .until = p->points - 1, .legs = &none};
    const tour *t = r->unit == HIRED ? &hired : &r->b->tours[r->unit];
    if (last < t->count || t->home >= 0)
        reroute_go(r, last < t->count ? tour_node(p, t, last) : t->home);
    if (r->is_lost)
        return false;
    interval new = {r->first, r->first + r->count - 1};
    int count = new.last + 1 + t->count - last;
    RESERVE(r->legs, r->leg_room, count + 1);
    memcpy(r->legs, t->legs, (size_t)r->first * sizeof *r->legs);
    memcpy(r->legs + new.last + 1, t->legs + last, (size_t)(t->count - last) * sizeof *r->legs);
    timing times = {p,  r->legs, {0, count - 1}, {t->unit.period, t->until}, t->unit.worked, daily_hours(p, r->vehicle),
                    way};
    if (has_timed_leg(r))
        time_approach(times, new);
    r->b->steps += 4 + 2L * r->count;
    r->moved = 0;
    if (!time_all(&times, new, &r->moved))
        return false;
    rewrite(r, t, count);
    return true;
}

void reroute_free(reroute *r)
{
    FREE_ALL(r->legs, r->changes);
}

bool tour_is_drivable(const problem *p, const tour *t)
{
    timing times = {p, t->legs, {0, t->count - 1}, {0, 0}, t->unit.worked, daily_hours(p, t->unit.vehicle), PUSH};
    for (int i = 0; i <= t->count; i++) {
        interval rest = tour_rest(p, t, i);
        int node = i < t->count ? p->lanes[t->legs[i].lane].tail : t->home;
        if (rest.first > rest.last || (node >= 0 && node != tour_node(p, t, i)))
            return false;
        if (i < t->count && !isinf(times.most_hours) && day_overworked(&times, i) >= 0)
            return false;
    }
    return true;
}
