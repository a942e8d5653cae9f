/* A solution as the solvers exchange it: trips, and cargo as parcels that each follow one path. */
#ifndef LOGISTICS_ROUTING_H
#define LOGISTICS_ROUTING_H

#include "logistics/input/plan.h"
#include "logistics/problem/problem.h"

typedef struct {
    int departure;
    double count; /* whole, except in a relaxation */
} routed_trip;

/* It waits at its supply from `ready`, takes its legs in order, and waits for its delivery. */
typedef struct {
    int supply, demand;
    int delivered_at;
    int first_leg, leg_count; /* in the routing's legs */
    double weight;
} parcel;

/* One vehicle makes a trip. `unit` is any label: the duties with one label are one owned vehicle's, in time order. */
typedef struct {
    int unit, departure;
} duty;

/* Starts as {0}. */
typedef struct {
    routed_trip *trips; /* empty ones too; a departure appears at most once */
    parcel *parcels;
    int *legs;    /* departures */
    duty *duties; /* a hint of how the trips keep the daily hours. It may be empty, or out of date. */
    int trip_count, parcel_count, leg_count, duty_count;
    int trip_room, parcel_room, leg_room, duty_room;
} routing;

typedef struct {
    double cost, money, late_penalty, shortfall_penalty;
    double missing; /* weight that had to arrive and does not: 0 in a plan */
} routing_cost;

static inline int parcel_commodity(const problem *p, const parcel *item)
{
    return p->data->demands[item->demand].commodity;
}

/* Whatever their weights. The legs are the parcels' own. */
static inline bool parcels_share_path(const parcel *a, const int *a_legs, const parcel *b, const int *b_legs)
{
    bool same = a->demand == b->demand && a->delivered_at == b->delivered_at && a->supply == b->supply &&
                a->leg_count == b->leg_count;
    for (int i = 0; same && i < a->leg_count; i++)
        same = a_legs[i] == b_legs[i];
    return same;
}

bool routing_equal(const routing *a, const routing *b); /* row for row, whatever their duties */
void routing_add_trips(routing *r, int departure, double count);
/* Copies legs[0 … item.leg_count) and sets first_leg. */
void routing_add_parcel(routing *r, parcel item, const int *legs);
void routing_add_duty(routing *r, int unit, int departure);
void routing_drop_closed(const problem *p, routing *r); /* the trips that cannot run, and the parcels on them */
void routing_clear(routing *r);
void routing_copy(routing *to, const routing *from);
void routing_free(routing *r); /* leaves it empty and usable */

routing_cost routing_price(const problem *p, const routing *r);
/* Fills delivered[0 … demand_count). */
void routing_delivered(const problem *p, const routing *r, double *delivered);
/* Appends its features. */
void routing_expose(const problem *p, const routing *r, features *out);
double routing_risk(const problem *p, const routing *r, const measure *m);
double routing_peak(const problem *p, const routing *r); /* its largest feature */
/* Appends its rows to an empty plan, tidied. Its parcels name the demands of `data`; duties give loose legs. */
void routing_to_plan(const problem *p, const dataset *data, const routing *r, plan *out);

/* The departure that a plan's row names; -1 if the problem has no such lane. */
int routing_departure(const problem *p, plan_departure written);

/* The stretches [from, until) for which a parcel waits at a node: one before each leg and one before delivery. */
typedef struct {
    int node, from, until;
} parcel_wait;

/* i in 0 … leg_count. `legs` are the parcel's own. */
parcel_wait parcel_wait_at(const problem *p, const parcel *item, const int *legs, int i);
/* Money and lateness per weight, trips apart. */
double parcel_unit_cost(const problem *p, const parcel *item, const int *legs);

#endif
