/* Among equal plans: the one that delivers early and makes no pointless trips. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/judge.h"
#include "logistics/mip/optimise.h"
#include "logistics/mip/tidy.h"
#include "logistics/problem/duties.h"
#include "logistics/problem/usage.h"

#define SAME 1e-10       /* relative: figures that differ only by rounding */
enum { MOST_TRIES = 6 }; /* of other points for one trip */

typedef struct {
    double cost, risk;
    double spread; /* the sum of the squared features, so that what was gained beyond the peak is kept */
} standing;

typedef struct {
    const problem *p; /* with the deliveries held */
    const measure *risk;
    routing *plan, trial;
    standing most;
    meter *limit;
} polisher;

static standing standing_of(const polisher *w, const routing *r)
{
    routing_cost price = routing_price(w->p, r);
    standing s = {price.missing > 0 ? INFINITY : price.cost, 0, 0};
    if (w->risk) {
        features at = {0};
        routing_expose(w->p, r, &at);
        for (int i = 0; i < at.count; i++)
            s.spread += at.items[i].value * at.items[i].value;
        s.risk = measure_value(w->risk, &at);
        features_free(&at);
    }
    meter_charge(w->limit, 1e-7 * (r->leg_count + r->trip_count) + (w->risk ? 2e-9 * w->p->features.size : 0));
    return s;
}

static bool take_trial(polisher *w)
{
    standing s = standing_of(w, &w->trial);
    if (s.cost > w->most.cost * (1 + SAME) || s.risk > w->most.risk * (1 + SAME) ||
        s.spread > w->most.spread * (1 + SAME) || !usage_keeps_limits(w->p, &w->trial) ||
        !routing_keeps_hours(w->p, &w->trial))
        return false;
    routing_copy(w->plan, &w->trial);
    return true;
}

/* The first point from which the vehicles of a trip stand idle until it leaves. */
static int vehicles_ready(const problem *p, const routing *r, routed_trip trip)
{
    const lane *l = departure_lane(p, trip.departure);
    if (p->data->vehicles[l->vehicle].hired)
        return 0;
    double *change = fleet_changes(p, r, l->vehicle), idle = 0;
    int ready = 0;
    for (int t = 0; t < departure_period(p, trip.departure); t++) {
        idle += change[l->tail * p->points + t];
        ready = idle < trip.count ? t + 1 : ready;
    }
    free(change);
    return ready;
}

static int cargo_ready(const problem *p, const routing *r, int departure)
{
    int ready = 0;
    for (int i = 0; i < r->parcel_count; i++) {
        const parcel *item = &r->parcels[i];
        for (int j = 0; j < item->leg_count; j++)
            if (r->legs[item->first_leg + j] == departure)
                ready = (int)fmax(ready, parcel_wait_at(p, item, r->legs + item->first_leg, j).from);
    }
    return ready;
}

static bool has_room_for_trips(const problem *p, const routing *r, int departure, double count)
{
    for (int i = 0; i < r->trip_count; i++)
        count += r->trips[i].departure == departure ? r->trips[i].count : 0;
    return count <= p->most_trips[departure];
}

static void move_trip(const problem *p, routing *r, int i, int to)
{
    int from = r->trips[i].departure;
    for (int j = 0; j < r->leg_count; j++)
        r->legs[j] = r->legs[j] == from ? to : r->legs[j];
    for (int j = 0; j < r->duty_count; j++)
        r->duties[j].departure = r->duties[j].departure == from ? to : r->duties[j].departure;
    r->trips[i].departure = to;
    for (int j = 0; j < r->trip_count; j++)
        if (j != i && r->trips[j].departure == to) {
            r->trips[j].count += r->trips[i].count;
            r->trips[i] = r->trips[--r->trip_count];
            break;
        }
    deliver_at_once(p, r);
}

static bool advance_trip(polisher *w, int i)
{
    const problem *p = w->p;
    routed_trip trip = w->plan->trips[i];
    if (p->least_trips[trip.departure] > 0)
        return false;
    int period = departure_period(p, trip.departure);
    int ready = (int)fmax(vehicles_ready(p, w->plan, trip), cargo_ready(p, w->plan, trip.departure));
    meter_charge(w->limit, 1e-8 * (w->plan->leg_count + w->plan->trip_count + p->points));
    for (int t = ready, tries = 0; t < period && tries < MOST_TRIES; t++) {
        int to = trip.departure - period + t;
        if (p->most_trips[to] == 0 || !has_room_for_trips(p, w->plan, to, trip.count))
            continue;
        tries++;
        routing_copy(&w->trial, w->plan);
        move_trip(p, &w->trial, i, to);
        if (take_trial(w))
            return true;
    }
    return false;
}

static bool advance_trips(polisher *w)
{
    bool changed = false;
    for (bool moved = true; moved; changed |= moved) {
        moved = false;
        for (int i = 0; i < w->plan->trip_count && !meter_expired(w->limit); i++)
            moved |= advance_trip(w, i);
    }
    return changed;
}

/* Solves for the formulation's objective, and takes the point if it lies below `cutoff`. Frees the formulation. */
static bool take_optimum(polisher *w, formulation *f, double cutoff)
{
    meter slice = meter_slice(w->limit, meter_left(w->limit) / 2);
    milp_result result = optimise_quickly(f, (milp_settings){.has_cutoff = true, .cutoff = cutoff}, &slice);
    meter_join(w->limit, &slice);
    bool found = result.values != NULL;
    if (found)
        formulation_read(f, result.values, &w->trial);
    free(result.values);
    formulation_free(f);
    return found && take_trial(w);
}

/* With all cargo held, the fewest trips are a flow of vehicles: the LP's optimum is whole. */
static bool drop_trips(polisher *w)
{
    scope s = scope_of_trips(w->p, w->plan);
    double count = 0;
    for (int i = 0; i < w->plan->trip_count; i++) {
        s.least[w->plan->trips[i].departure] = w->p->least_trips[w->plan->trips[i].departure];
        count += w->plan->trips[i].count;
    }
    for (int i = 0; i < w->plan->parcel_count; i++)
        scope_hold(&s, w->plan, i);
    mip_goal g = mip_least_cost();
    formulation f = formulate(&s, &g, 0);
    formulation_aim(&f, 0, 0);
    for (int j = 0; j < f.model.column_count; j++) {
        f.model.columns[j].cost = f.roles[j].kind == COLUMN_TRIPS;
        f.model.columns[j].integer = false;
    }
    bool changed = take_optimum(w, &f, count - 0.5);
    scope_free(&s);
    return changed;
}

/* Over the same trips, the least sum of weight x point of delivery, and then the fewest legs. */
static bool hasten_cargo(polisher *w)
{
    const double per_leg = 1.0 / w->p->points;
    double now = 0;
    for (int i = 0; i < w->plan->parcel_count; i++)
        now +=
            w->plan->parcels[i].weight * (w->plan->parcels[i].delivered_at + per_leg * w->plan->parcels[i].leg_count);
    scope s = scope_of_trips(w->p, w->plan);
    mip_goal g = mip_goal_of((goal){0, routing_price(w->p, w->plan).cost * (1 + SAME / 100)}, w->risk, NULL);
    g.risk_limit = w->risk ? w->most.risk * (1 + SAME / 100) : INFINITY;
    formulation f = formulate(&s, &g, FORMULATE_DELIVERY_TIMES);
    for (int j = 0; j < f.model.column_count; j++) {
        const column_role *role = &f.roles[j];
        f.model.columns[j].cost =
            role->unit * (role->kind == COLUMN_DELIVERY ? role->period : per_leg * (role->kind == COLUMN_LOAD));
    }
    bool changed = take_optimum(w, &f, now * (1 - 1e-6) - 1e-6);
    scope_free(&s);
    return changed;
}

bool mip_polish(const problem *p, const measure *risk, routing *plan, meter *limit)
{
    double *delivered = NEW(double, p->data->demand_count);
    routing_delivered(p, plan, delivered);
    problem *held = problem_holding(p, delivered);
    polisher w = {held, risk, plan, .limit = limit};
    w.most = standing_of(&w, plan);
    bool changed = drop_trips(&w);
    changed |= advance_trips(&w);
    if (!meter_expired(limit) && hasten_cargo(&w)) {
        changed = true;
        drop_trips(&w);
        advance_trips(&w);
    }
    routing_free(&w.trial);
    problem_free(held);
    free(delivered);
    return changed;
}
