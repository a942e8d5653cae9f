#include "logistics/explain/detour.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/search/hired_days.h"

static const double MOST_BYTES = 5e8;

/* Whether a later trip of the plan, which only late cargo needs, could leave here instead. */
enum { FIXED, MOVABLE, MOVABLE_WITH_VEHICLE /* if the path brings one */ };

typedef struct {
    const slack *s;
    const problem *p;
    int k;
    const commodity *goods;
    double least;           /* room for less than this is no room */
    unsigned char *movable; /* per departure */
    detours *best;
    hired_days *hired;
} search;

static bool beats(const detour *a, const detour *b)
{
    if (!a->reached || !b->reached)
        return a->reached;
    if (a->obstacles != b->obstacles)
        return a->obstacles < b->obstacles;
    double own = a->trip_cost / a->weight + a->unit_cost, other = b->trip_cost / b->weight + b->unit_cost;
    /* Why idle vehicles cannot go says more than that they are gone later. */
    return own != other ? own < other : a->first.kind > BY_NO_VEHICLE && b->first.kind == BY_NO_VEHICLE;
}

void detours_offer(detours *best, const detour *path)
{
    detour *held = path->obstacles ? &best->barred : &best->open;
    if (beats(path, held))
        *held = *path;
}

static void offer(const search *x, int node, int period, const detour *path)
{
    detours_offer(&x->best[node * x->p->points + period], path);
}

static void obstruct(detour *path, obstacle in_the_way)
{
    if (path->obstacles++ == 0)
        path->first = in_the_way;
}

static double in_whole_items(const search *x, double weight)
{
    return x->goods->item_weight > 0 ? x->goods->item_weight * floor(weight / x->goods->item_weight + 1e-9) : weight;
}

/* The cargo, and so many added trips, meet the limits on a lane or on a node's stock. */
static void pass(const search *x, detour *path, int channel, int period, double trips)
{
    const sums *limits = &x->p->limits;
    for (const tap *t = taps_begin(limits, channel); t < taps_end(limits, channel); t++) {
        const series *limit = &limits->series[t->series];
        bool of_trips = limit->what == OF_TRIPS;
        double use = t->coefficient * (of_trips ? trips : x->p->uses[x->k].of[limit->what]);
        if (use <= 0)
            continue;
        double room = (limit->bound + LIMIT_SLACK - tap_fullest(limits, t, x->s->used, period)) / use;
        if (room < (of_trips ? 1 : x->least))
            obstruct(path, (obstacle){BY_LIMIT, period + (t->from > 0 ? t->from : 0), .limit = limit});
        else if (!of_trips)
            path->weight = fmin(path->weight, in_whole_items(x, room - LIMIT_SLACK / use));
    }
}

static void travel(const search *x, int departure, double added_trips, detour path)
{
    const lane *l = departure_lane(x->p, departure);
    int period = departure_period(x->p, departure);
    path.unit_cost += l->weight_cost;
    path.named = path.added ? path.named : departure;
    path.added += added_trips > 0;
    path.legs++;
    pass(x, &path, departure / x->p->points, period, added_trips);
    offer(x, l->head, period + l->periods, &path);
}

static escort free_escort(const lane *l, int count)
{
    return (escort){l->vehicle, count, l->tail, NEVER, NEVER};
}

/* Vehicles that the plan needs again must be able to come back over the lane, which adds to the cost. */
static void plan_return(const search *x, const lane *l, int period, detour *path)
{
    way_back back = slack_way_back(x->s, l, path->with.leave_by);
    int arrival = period + l->periods;
    if (back.leaves >= arrival) {
        path->with.leave_by = back.leaves;
        path->trip_cost += path->with.count * back.on->trip_cost;
        return;
    }
    bool has_time = back.on && arrival + back.on->periods <= path->with.leave_by;
    obstacle_kind kind = !back.on ? BY_NO_WAY_BACK : has_time ? BY_SHUT_WAY_BACK : BY_NO_TIME_BACK;
    obstruct(path, (obstacle){kind, period, .on = l, .lacking = path->with});
    path->with = free_escort(l, path->with.count);
}

/* Vehicles for one more departure: those that have just come, spare ones, or ones that are back before they are needed.
 */
static void find_vehicles(const search *x, const lane *l, int period, int count, detour *path)
{
    const yard *here = slack_yard(x->s, l->vehicle, l->tail);
    bool have_come = path->with.type == l->vehicle && path->with.count >= count;
    if (have_come && path->with.due == NEVER)
        return;
    int due = slack_idle_until(x->s, here, period, count);
    int tired = have_come || !here->waiting ? 0 : tired_count(x->s->tired, l, period);
    if (tired > 0 && here->waiting[period] >= count && here->waiting[period] - tired < count) {
        path->with = free_escort(l, count);
        obstruct(path, (obstacle){BY_DAILY_HOURS, period, .on = l, .lacking = path->with});
    } else if (due == NEVER || (here->spare_from <= period && here->spare >= count)) {
        path->trip_cost += due == NEVER ? 0 : count * here->fetch_cost;
        path->with = free_escort(l, count);
    } else if (have_come || due > period) {
        path->with = have_come ? path->with : (escort){l->vehicle, count, l->tail, due, due};
        plan_return(x, l, period, path);
    } else {
        path->with = free_escort(l, count);
        obstruct(path, (obstacle){BY_NO_VEHICLE, period, .on = l, .lacking = path->with});
    }
}

/* The day rates of more vehicles that set out at a point, on days when all that are paid for are busy then. An owned
 * one is taken to need as long again to come home. */
static double added_days_cost(const search *x, const lane *l, int period, int count)
{
    const dataset *data = x->p->data;
    const vehicle_type *type = &data->vehicles[l->vehicle];
    long steps = 0;
    if (is_hired_by_day(type))
        return count * fmax(0, hired_days_quote(x->hired, (int)(l - x->p->lanes) * x->p->points + period, &steps));
    if (type->cost_per_day == 0 || l->tail != type->base)
        return 0;
    const double *away = x->s->view->played->usage[l->vehicle].away;
    int back = period + 2 * l->periods;
    double days = 0;
    for (const day_span *day = data->days; day < data->days + data->day_span_count && day->first < back; day++) {
        double paid = 0, needed = 0;
        for (int t = day->first; day->last >= period && t <= day->last; t++) {
            paid = fmax(paid, away[t]);
            needed = fmax(needed, away[t] + (period <= t && t < back ? count : 0));
        }
        days += day->count * (needed - paid);
    }
    return days * type->cost_per_day;
}

static void add_trip(const search *x, int departure, detour path)
{
    const lane *l = departure_lane(x->p, departure);
    double payload = vehicle_payload(x->p, l, x->k);
    int count = x->goods->in_convoy ? (int)fmin(MANY_TRIPS, ceil(x->least / payload)) : 1;
    double room = in_whole_items(x, count * payload);
    if (room < x->least)
        return;
    int movable = x->movable[departure];
    if (movable == FIXED || (movable == MOVABLE_WITH_VEHICLE && path.with.type != l->vehicle)) {
        find_vehicles(x, l, departure_period(x->p, departure), count, &path);
        path.trip_cost += count * l->trip_cost + added_days_cost(x, l, departure_period(x->p, departure), count);
    } else {
        path.with = free_escort(l, count);
    }
    path.weight = fmin(path.weight, room);
    if (isfinite(path.trip_cost))
        travel(x, departure, count, path);
}

static void join_trip(const search *x, int departure, detour path)
{
    int trips = x->s->trips[departure];
    double room = trips ? in_whole_items(x, loads_room(&x->s->cargo, departure, trips, x->k)) : 0;
    if (room < x->least)
        return;
    path.weight = fmin(path.weight, room);
    path.with.type = -1;
    travel(x, departure, 0, path);
}

/* With the late cargo taken off, a departure may have a vehicle to spare, which could leave sooner. */
static void mark_movable(search *x, int departure)
{
    const problem *p = x->p;
    const lane *l = departure_lane(p, departure);
    if (loads_trips_needed(&x->s->cargo, departure) >= x->s->trips[departure])
        return;
    const yard *here = slack_yard(x->s, l->vehicle, l->tail);
    bool at_hand = true;
    for (int t = departure_period(p, departure) - 1, earlier = departure - 1; t >= 0; t--, earlier--) {
        at_hand = at_hand && (p->data->vehicles[l->vehicle].hired || (here->waiting && here->waiting[t] > 0));
        if (x->movable[earlier] != MOVABLE)
            x->movable[earlier] = at_hand ? MOVABLE : MOVABLE_WITH_VEHICLE;
    }
}

/* Late cargo is what would be moved, so it is taken off the plan for the search, and then put back. */
static void shift_late_cargo(search *x, slack *s, double sign)
{
    const routing *route = &s->view->route;
    for (const parcel *item = route->parcels; item < route->parcels + route->parcel_count; item++) {
        if (parcel_commodity(x->p, item) != x->k || item->delivered_at <= x->p->data->demands[item->demand].due)
            continue;
        slack_shift(s, item, sign);
        for (int i = 0; sign < 0 && i < item->leg_count; i++)
            mark_movable(x, route->legs[item->first_leg + i]);
    }
}

static void leave(const search *x, int node, int period, detour path)
{
    if (!path.reached)
        return;
    const problem *p = x->p;
    for (int i = p->first_lane[node]; i < p->first_lane[node + 1]; i++) {
        int departure = i * p->points + period;
        if (!p->most_trips[departure] || !lane_takes(p, &p->lanes[i], x->k))
            continue;
        join_trip(x, departure, path);
        add_trip(x, departure, path);
    }
    path.unit_cost += p->holding_rate[node];
    pass(x, &path, stock_channel(p, node), period, 0);
    offer(x, node, period + 1, &path);
}

/* A crumb of room would hide the limit that holds back all the rest. */
static double least_room(const problem *p, int k, double weight)
{
    const commodity *goods = &p->data->commodities[k];
    for (const lane *l = p->lanes; l < p->lanes + p->lane_count; l++)
        if (lane_takes(p, l, k))
            weight = fmin(weight, vehicle_payload(p, l, k));
    return goods->item_weight > 0 ? goods->item_weight * (1 - 1e-9) : weight / 2;
}

double detours_steps(const slack *s)
{
    const problem *p = s->view->p;
    double states = (double)p->nodes * p->points;
    if (states * sizeof(detours) > MOST_BYTES)
        return INFINITY;
    return 12.0 * p->departure_count + 20 * states + s->view->route.parcel_count;
}

static hired_days *hired_days_of_plan(const problem *p, const routing *r)
{
    hired_days *hired = hired_days_create(p);
    hired_days_clear(hired);
    for (int i = 0; i < r->trip_count; i++)
        if (is_hired_by_day(&p->data->vehicles[departure_lane(p, r->trips[i].departure)->vehicle]))
            hired_days_book(hired, r->trips[i].departure, (int)r->trips[i].count);
    return hired;
}

void detours_find(slack *s, int commodity_index, double weight, bool sooner, detours *best)
{
    const problem *p = s->view->p;
    const commodity *goods = &p->data->commodities[commodity_index];
    search x = {s,
                p,
                commodity_index,
                goods,
                .least = least_room(p, commodity_index, weight),
                .movable = NEW(unsigned char, p->departure_count),
                .best = best,
                .hired = hired_days_of_plan(p, &s->view->route)};
    if (sooner)
        shift_late_cargo(&x, s, -1);
    memset(best, 0, (size_t)p->nodes * (size_t)p->points * sizeof *best);
    for (int i = goods->first_supply; i < goods->first_supply + goods->supply_count; i++) {
        const supply *from = &p->data->supplies[i];
        double at_hand = s->unused[i];
        if (at_hand > TRIFLE && from->ready < p->points)
            offer(&x, from->node, from->ready, &(detour){true, .weight = fmin(weight, at_hand), .with = {.type = -1}});
    }
    for (int t = 0; t + 1 < p->points; t++)
        for (int n = 0; n < p->nodes; n++) {
            if (t > p->reach[commodity_index].last[n])
                continue;
            leave(&x, n, t, best[n * p->points + t].open);
            leave(&x, n, t, best[n * p->points + t].barred);
        }
    if (sooner)
        shift_late_cargo(&x, s, 1);
    free(x.movable);
    hired_days_free(x.hired);
}
