/* A vehicle that is to go out at a later point must be the one that is there by then. So it is given a path through
 * the plan's trips: a shortest one in the time-expanded network, where a trip that is new to it has length 1. Taking a
 * path out of a flow leaves a flow, so the other vehicles can make all other trips. */
#include <limits.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/plan/yards.h"

enum { WAITED = -1, UNREACHED = INT_MAX };

/* The flow of one type that no path has taken yet. */
typedef struct {
    const roster *all;
    int vehicle, points;
    int *idle;  /* per node × points + point: the vehicles that wait there until the next point */
    int *seats; /* per departure */
} flow;

static void step(flow *f, int node, int point, int change)
{
    if (point >= 0 && point < f->points)
        f->idle[node * f->points + point] += change;
}

static flow flow_of(const roster *all, int vehicle)
{
    const replay *r = all->r;
    const vehicle_type *type = &r->data->vehicles[vehicle];
    int points = r->data->periods + 1;
    flow f = {all, vehicle, points, NEW(int, r->data->node_count *points), NEW(int, r->departure_count)};
    for (const availability *a = type->available; a < type->available + type->available_count; a++) {
        step(&f, a->node, a->from, a->return_only ? 0 : a->count);
        step(&f, a->node, a->until, -a->count);
    }
    for (int i = 0; i < r->departure_count; i++) {
        const replay_departure *d = &r->departures[i];
        f.seats[i] = d->on.vehicle == vehicle ? d->count : 0;
        step(&f, d->from, d->on.period, -f.seats[i]);
        step(&f, d->to, d->arrival, f.seats[i]);
    }
    for (int i = 0; i < r->data->node_count * points; i++)
        f.idle[i] += i % points > 0 ? f.idle[i - 1] : 0;
    return f;
}

static bool had_leg(const roster *all, const unit *u, plan_departure on)
{
    int count = 0;
    const plan_leg *legs = plan_legs_of(all->earlier, on, &count);
    for (int i = 0; i < count; i++)
        if (vehicle_name_compare(&legs[i].name, &u->known.name) == 0)
            return true;
    return false;
}

/* `start` and `goal` are indices into `idle`. Only trips that leave before `last` count. Sets via[] to the departure
 * that leads to each, and returns whether the goal is reached. */
static bool search(const flow *f, const unit *u, int start, int goal, int last, int *via)
{
    const replay *r = f->all->r;
    int nodes = r->data->node_count, *length = memory_filled_ints(nodes * f->points, UNREACHED), i = 0;
    length[start] = 0;
    for (int t = 0; t < goal % f->points; t++) {
        for (; i < r->departure_count && r->departures[i].on.period <= t && t < last; i++) {
            const replay_departure *d = &r->departures[i];
            int here = length[d->from * f->points + t], there = d->to * f->points + d->arrival;
            if (f->seats[i] <= 0 || here == UNREACHED || d->arrival >= f->points)
                continue;
            here += !had_leg(f->all, u, d->on);
            via[there] = here < length[there] ? i : via[there];
            length[there] = here < length[there] ? here : length[there];
        }
        for (int at = t; at < nodes * f->points; at += f->points)
            if (f->idle[at] > 0 && length[at] <= length[at + 1]) {
                length[at + 1] = length[at];
                via[at + 1] = WAITED;
            }
    }
    bool is_reached = length[goal] != UNREACHED;
    free(length);
    return is_reached;
}

static void reserve_path(flow *f, unit *u, int start, int goal, int last)
{
    const replay *r = f->all->r;
    int *via = NEW(int, r->data->node_count * f->points);
    if (search(f, u, start, goal, last, via)) {
        u->takes = u->takes ? u->takes : NEW(bool, r->departure_count);
        u->due = goal % f->points;
        for (int at = goal; at != start;) {
            int i = via[at];
            if (i == WAITED) {
                f->idle[--at]--;
                continue;
            }
            u->takes[i] = true;
            f->seats[i]--;
            at = r->departures[i].from * f->points + r->departures[i].on.period;
        }
    }
    free(via);
}

/* Where it is free next: after its last outage before that point, or else where it stands. */
static int start_of(const flow *f, const unit *u, int point)
{
    const dataset *data = f->all->r->data;
    const vehicle_type *type = &data->vehicles[f->vehicle];
    int node = u->node, since = u->since > data->frozen ? u->since : data->frozen;
    for (const availability *a = type->available; a < type->available + type->available_count; a++)
        if (!a->return_only && a->from > since && a->from <= point && unit_of_row(f->all, a) == u) {
            node = a->node;
            since = a->from;
        }
    return node * f->points + (since < point ? since : point);
}

void keep_appointments(roster *all)
{
    const dataset *data = all->r->data;
    for (int v = 0; v < data->vehicle_count; v++) {
        flow f = {0};
        for (const fleet_change *c = all->changes; c && c < all->changes + all->change_count; c++) {
            if (c->vehicle != v || !c->who || c->count >= 0 || c->is_settled || c->point < data->frozen)
                continue;
            f = f.idle ? f : flow_of(all, v);
            int last = outage_at(data->outages, data->outage_count, &c->who->known.name, c->point)->from;
            reserve_path(&f, c->who, start_of(&f, c->who, c->point), c->node * f.points + c->point, last);
        }
        FREE_ALL(f.idle, f.seats);
    }
}
