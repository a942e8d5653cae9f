#include "logistics/assess/orders.h"

#include <limits.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/outages.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "logistics/replay/rules.h"

typedef struct {
    const dataset *data;
    const plan *previous, *fresh;
    replay *planned, *salvaged; /* the previous plan; and the history with what still runs of it */
    bool *lacks, *is_dropped;   /* per demand: events leave it short; it takes less than it was to get */
    bool *is_astray;            /* per leg of the previous plan: its vehicle cannot be there */
} evidence;

static const plan_leg *same_leg(const plan *p, const plan_leg *leg)
{
    int count = 0;
    const plan_leg *legs = plan_legs_of(p, leg->on, &count);
    for (int i = 0; i < count; i++)
        if (vehicle_name_compare(&legs[i].name, &leg->name) == 0)
            return &legs[i];
    return NULL;
}

static double weight_of(const plan *p, const plan_leg *leg, int commodity_index)
{
    int count = 0;
    const plan_parcel *rows = plan_parcels_of(p, leg, &count);
    double weight = 0;
    for (int i = 0; i < count; i++)
        weight += rows[i].commodity == commodity_index ? rows[i].weight : 0;
    return weight;
}

/* Whether the leg has more of some commodity in one plan than in the other. */
static bool carries_more(const plan *p, const plan *other, const plan_leg *leg)
{
    int count = 0;
    const plan_parcel *rows = plan_parcels_of(p, leg, &count);
    for (int i = 0; i < count; i++)
        if (exceeds(weight_of(p, leg, rows[i].commodity), weight_of(other, leg, rows[i].commodity)))
            return true;
    return false;
}

static bool serves(const plan *p, const plan_leg *leg, const bool *marked)
{
    int count = 0;
    const plan_parcel *rows = plan_parcels_of(p, leg, &count);
    for (int i = 0; i < count; i++)
        if (rows[i].demand != NO_DEMAND && marked[rows[i].demand])
            return true;
    return false;
}

static int by_vehicle(const plan_leg *x, const plan_leg *y)
{
    int first = vehicle_name_compare(&x->name, &y->name);
    return first ? first : x->on.period - y->on.period;
}

static int compare_legs(const void *a, const void *b)
{
    return by_vehicle(*(const plan_leg *const *)a, *(const plan_leg *const *)b);
}

static int compare_orders(const void *a, const void *b)
{
    const change_order *x = a, *y = b;
    int first = by_vehicle(x->leg, y->leg);
    return first ? first : (int)x->kind - (int)y->kind;
}

/* Follows each vehicle along the trips that it has made or can still make. The caller frees. */
static bool *legs_astray(const dataset *data, const plan *p)
{
    bool *is_astray = NEW(bool, p->leg_count);
    const plan_leg **legs = NEW(const plan_leg *, p->leg_count);
    for (int i = 0; i < p->leg_count; i++)
        legs[i] = &p->legs[i];
    qsort((void *)legs, (size_t)p->leg_count, sizeof(void *), compare_legs);
    for (int i = 0, node = 0, free_at = 0; i < p->leg_count; i++) {
        plan_departure on = legs[i]->on;
        if (i == 0 || vehicle_name_compare(&legs[i - 1]->name, &legs[i]->name) != 0) {
            node = trip_tail(data, on);
            free_at = 0;
        }
        bool is_there = node == trip_tail(data, on) && free_at <= on.period &&
                        !outage_at(data->outages, data->outage_count, &legs[i]->name, on.period);
        is_astray[legs[i] - p->legs] = !is_there;
        if (on.period < data->frozen || (is_there && trip_can_run(data, on))) {
            node = trip_head(data, on);
            free_at = trip_arrival(data, on);
        }
    }
    free((void *)legs);
    return is_astray;
}

static plan what_still_runs(const replan *r)
{
    replan held = *r;
    plan past = {0};
    held.ahead = (plan){0};
    plan_split(&r->held, r->whole.frozen, &past, &held.ahead);
    plan runs = replan_salvage(&held);
    plan_free(&held.ahead);
    plan_free(&past);
    return runs;
}

static evidence evidence_open(const replan *r, const plan *fresh)
{
    const dataset *data = &r->whole;
    faults ignored = {0};
    plan runs = what_still_runs(r);
    plan_append(&runs, &r->history);
    plan_unpack(&runs);
    evidence e = {data,
                  &r->held,
                  fresh,
                  replay_plan(data, &r->held, &ignored),
                  replay_plan(data, &runs, &ignored),
                  NEW(bool, data->demand_count),
                  NEW(bool, data->demand_count),
                  legs_astray(data, &r->held)};
    for (int d = 0; d < data->demand_count; d++) {
        bool was_more = exceeds(e.planned->delivered[d], e.salvaged->delivered[d]);
        e.lacks[d] =
            exceeds(data->demands[d].weight, e.salvaged->delivered[d]) && (was_more || r->past.told.is_behind[d]);
        e.is_dropped[d] = exceeds(e.planned->delivered[d], data->demands[d].weight);
    }
    plan_free(&runs);
    faults_free(&ignored);
    return e;
}

static void evidence_close(evidence *e)
{
    replay_free(e->planned);
    replay_free(e->salvaged);
    free(e->lacks);
    free(e->is_dropped);
    free(e->is_astray);
}

static replay_departure departure_in(const replay *r, plan_departure on)
{
    const replay_departure *d = replay_departure_of(r, on);
    return d ? *d : (replay_departure){0};
}

/* For a leg of the previous plan. */
static order_ground ground_to_drop(const evidence *e, const plan_leg *leg)
{
    replay_departure planned = departure_in(e->planned, leg->on), left = departure_in(e->salvaged, leg->on);
    if (!trip_can_run(e->data, leg->on))
        return FOR_WAY;
    if (e->is_astray[leg - e->previous->legs] || left.count < planned.count)
        return FOR_VEHICLE;
    return exceeds(planned.weight, left.weight) || serves(e->previous, leg, e->is_dropped) ? FOR_CARGO : FOR_CHOICE;
}

static order_ground ground_of(const evidence *e, const change_order *order)
{
    const plan_leg *leg = order->leg, *old = same_leg(e->previous, leg);
    if (order->kind == ORDER_CANCEL)
        return ground_to_drop(e, leg);
    if ((!old || carries_more(e->fresh, e->previous, leg)) && serves(e->fresh, leg, e->lacks))
        return FOR_REQUEST;
    return old && carries_more(e->previous, e->fresh, leg) && ground_to_drop(e, old) != FOR_CHOICE ? FOR_CARGO
                                                                                                   : FOR_CHOICE;
}

/* For the legs of the periods from … until − 1. */
static void list_changes(const plan *was, const plan *is, int from, int until, change_orders *all)
{
    for (const plan_leg *leg = was->legs; leg && leg < was->legs + was->leg_count; leg++)
        if (from <= leg->on.period && leg->on.period < until && !same_leg(is, leg))
            *APPEND(all->items, all->count, all->room) = (change_order){was, is, leg, ORDER_CANCEL, FOR_EARLIER};
    for (const plan_leg *leg = is->legs; leg && leg < is->legs + is->leg_count; leg++) {
        bool is_old = same_leg(was, leg);
        if (from <= leg->on.period && leg->on.period < until &&
            (!is_old || carries_more(is, was, leg) || carries_more(was, is, leg)))
            *APPEND(all->items, all->count, all->room) =
                (change_order){was, is, leg, is_old ? ORDER_RELOAD : ORDER_ADD, FOR_EARLIER};
    }
}

/* A vehicle that must go elsewhere must also get there and back. */
static void spread_over_rounds(const dataset *data, change_orders *all)
{
    int day = time_round_up(24 / data->period_hours);
    for (const change_order *forced = all->items; forced < all->items + all->count; forced++) {
        if (forced->ground == FOR_CHOICE || forced->ground >= FOR_ROUND || forced->kind == ORDER_RELOAD)
            continue;
        for (int step = -1; step <= 1; step += 2)
            for (int i = (int)(forced - all->items) + step; i >= 0 && i < all->count; i += step) {
                change_order *near = &all->items[i];
                if (vehicle_name_compare(&near->leg->name, &forced->leg->name) != 0 ||
                    abs(near->leg->on.period - forced->leg->on.period) > day)
                    break;
                if (near->ground == FOR_CHOICE && near->kind != ORDER_RELOAD)
                    near->ground = FOR_ROUND;
            }
    }
}

change_orders orders_between(const replan *r, const plan *fresh)
{
    change_orders all = {0};
    evidence e = evidence_open(r, fresh);
    const record *rec = &r->past.rec;
    list_changes(&r->held, fresh, e.data->frozen, INT_MAX, &all);
    for (int i = 0; i < all.count; i++)
        all.items[i].ground = ground_of(&e, &all.items[i]);
    list_changes(&rec->held, &rec->issued, record_point(rec, e.data, "since"), e.data->frozen, &all);
    if (all.items) {
        qsort(all.items, (size_t)all.count, sizeof *all.items, compare_orders);
        spread_over_rounds(e.data, &all);
    }
    evidence_close(&e);
    return all;
}
