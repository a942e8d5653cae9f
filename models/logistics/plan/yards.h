/* Where the vehicles stand while a roster is made. Private to roster.c, rota.c and appointments.c. */
#ifndef LOGISTICS_YARDS_H
#define LOGISTICS_YARDS_H

#include "base/names.h"
#include "logistics/input/outages.h"
#include "logistics/input/times.h"
#include "logistics/plan/roster.h"
#include "logistics/problem/days.h"

typedef struct {
    named_vehicle known;
    int vehicle, node, since;
    bool in_service;
    day_work worked;
    const plan_leg *wish, *wishes_end; /* its legs in the earlier plan that are still ahead */
    bool *takes;                       /* NULL, or per departure: those that bring it to where it goes out */
    int due;                           /* until which it takes no others */
    /* Its rank for the choice at hand: */
    int duty;       /* 1 if it must take this departure, -1 if it must not */
    int needed;     /* the point at which the earlier plan takes it from here */
    bool wished;    /* for this very departure */
    double through; /* the weight on board that goes on with this departure, less what goes on with others */
    bool is_picked;
} unit;

/* The vehicles of one type that are at one node, or on their way to it. */
typedef struct {
    unit **units;
    int count, room;
    int unnamed;     /* in service, and yet to move */
    int next_number; /* for them */
} yard;

/* Vehicles join, or are handed back if `count` is negative. */
typedef struct {
    int point, vehicle, node, count;
    unit *who;       /* NULL, or the one that goes out or comes back */
    bool is_settled; /* by the history, so it goes even if it is still under way */
} fleet_change;

typedef struct rota rota;

struct roster {
    const replay *r;
    const plan *made, *earlier;
    plan_leg *wishes; /* the earlier legs by name */
    unit *units;
    name_index names;
    yard *yards; /* by type and node */
    fleet_change *changes;
    rota *hours;
    int unit_count, change_count, change_room, next_change;
    bool has_appointments;
};

static inline yard *yard_at(const roster *all, int vehicle, int node)
{
    return &all->yards[vehicle * all->r->data->node_count + node];
}

static inline double unit_hours(const roster *all, const unit *u, int point)
{
    double hours = work_on(u->worked, time_of_day(all->r->data, point).day);
    return fmin(hours, all->r->data->vehicles[u->vehicle].max_hours_per_day);
}

/* The vehicle that the row hands back or brings, if it is for one by name; else NULL. */
static inline unit *unit_of_row(const roster *all, const availability *a)
{
    return a->outage ? &all->units[names_find(&all->names, all->r->data->outages[a->outage - 1].name.text)] : NULL;
}

static inline bool unit_is_out(const roster *all, const unit *u, int point)
{
    return outage_at(all->r->data->outages, all->r->data->outage_count, &u->known.name, point);
}

/* Once the history has been dispatched: sets `takes` and `due` of the vehicles that go out later on. */
void keep_appointments(roster *all);

/* Whether a hired vehicle can be had for a trip that leaves at that point, at no further cost. */
bool unit_is_on_hire(const roster *all, const unit *u, int point);

/* Looks ahead over the day, for the types whose vehicles share out trips within a daily limit. */
rota *rota_create(const replay *r, const plan *guesses);
void rota_free(rota *hours);
/* `picked` holds the d->count vehicles that suit best, with NULL for one that has yet to move. Replaces them by others
 * of the `ready` first in the yard, if the day's trips could not then keep the hours. False if no way is known. */
bool rota_approve(roster *all, const replay_departure *d, int ready, unit **picked);

#endif
