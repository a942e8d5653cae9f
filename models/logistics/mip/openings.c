/* The departures that a part may use besides the plan's own. Each costs Cbc time, so they are few, and chosen to be of
 * use together: whole paths for cargo, and ways there and back for the vehicles. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/part.h"
#include "logistics/problem/sweep.h"

#define LANE_NOISE 2.5   /* the most by which one search overrates a lane, so that each finds another path */
#define POINT_NOISE 0.1  /* the same for a departure, which breaks ties in time */
#define FETCH_FACTOR 2.5 /* on a trip for which a vehicle must first come */
enum { SEARCHES_PER_DEPARTURE = 2 };

/* Returns whether it is new. */
static bool open_departure(part *a, int d)
{
    bool is_new = !a->in_play[d];
    a->in_play[d] = true;
    a->within.most[d] = a->within.p->most_trips[d];
    return is_new;
}

void open_hinted(part *a, const routing *hint, int count)
{
    int first = rng_below(a->random, hint->parcel_count);
    for (int i = 0; i < hint->parcel_count && count > 0; i++) {
        const parcel *item = &hint->parcels[(first + i) % hint->parcel_count];
        for (int j = 0; a->freed[item->demand] > 0 && j < item->leg_count; j++)
            count -= open_departure(a, hint->legs[item->first_leg + j]);
    }
}

/* Per vehicle type, node and point: how many the plan has there, before any leave. */
static double *standing_vehicles(const problem *p, const routing *plan)
{
    int places = p->data->vehicle_count * p->nodes;
    double *standing = NEW(double, (size_t)places *(size_t)p->points + 1);
    for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++)
        standing[(e->vehicle * p->nodes + e->node) * p->points + e->period] += e->count;
    for (const routed_trip *trip = plan->trips; trip < plan->trips + plan->trip_count; trip++) {
        const lane *l = departure_lane(p, trip->departure);
        double *at = standing + l->vehicle * p->nodes * p->points + departure_period(p, trip->departure);
        at[l->tail * p->points + 1] -= trip->count;
        at[l->head * p->points + l->periods] += trip->count;
    }
    for (int i = 0; i < places * p->points; i++)
        standing[i] += i % p->points > 0 ? standing[i - 1] : 0;
    return standing;
}

/* A search for the cheapest path of one demand, through nodes and points. */
typedef struct {
    part *a;
    const double *standing;
    int demand, commodity;
    double weight;
    double least_share; /* of a new trip's cost, for others may pay the rest */
    double play_share;  /* the same for a trip that is in play already */
    double shunning;    /* the chance that it passes over a departure in play */
    double *lane_noise; /* 0 where the lane does not take the cargo */
    sweep paths;
} path_search;

static double leg_cost(void *context, int d)
{
    const path_search *s = context;
    const scope *within = &s->a->within;
    const problem *p = within->p;
    if (p->most_trips[d] == 0)
        return INFINITY;
    int lane_index = d / p->points, period = departure_period(p, d);
    const lane *l = &p->lanes[lane_index];
    if (s->a->in_play[d] && rng_chance(s->a->random, s->shunning))
        return INFINITY;
    if (within->least[d] > 0 && loads_room(&within->aboard, d, within->least[d], s->commodity) >= s->weight)
        return s->weight * l->weight_cost;
    bool runs = s->a->in_play[d] || within->most[d] > within->least[d];
    double trips = fmax(s->weight / l->capacity, runs ? s->play_share : s->least_share);
    if (!runs && !departure_is_hired(p, d) && s->standing[(l->vehicle * p->nodes + l->tail) * p->points + period] < 0.5)
        trips *= FETCH_FACTOR;
    double noise = s->lane_noise[lane_index] * (1 + POINT_NOISE * rng_unit(s->a->random));
    return (s->weight * l->weight_cost + trips * l->trip_cost + 1e-9) * noise;
}

static double wait_cost(void *context, int node, int period)
{
    (void)period;
    const path_search *s = context;
    s->a->steps += 3 * node_degree(s->paths.p, node, false);
    return s->weight * s->paths.p->holding_rate[node];
}

static int arrive_by(void *context, const lane *l)
{
    const path_search *s = context;
    const problem *p = s->paths.p;
    return s->lane_noise[l - p->lanes] > 0 ? (int)fmin(p->needs[s->demand].last, p->reach[s->commodity].last[l->head])
                                           : -1;
}

/* Without legs if there is none. */
static sweep_path search_path(path_search *s)
{
    const scope *within = &s->a->within;
    const problem *p = within->p;
    const commodity *goods = &p->data->commodities[s->commodity];
    const need *wanted = &p->needs[s->demand];
    sweep_choose_lanes(&s->paths, arrive_by, s);
    sweep_clear(&s->paths, (interval){0, wanted->last});
    for (int i = goods->first_supply; i < goods->first_supply + goods->supply_count; i++) {
        const supply *source = &p->data->supplies[i];
        if (within->stock[i] > WEIGHT_EPSILON && source->ready <= wanted->last)
            sweep_offer(&s->paths, source->node, source->ready, 0, STARTED);
    }
    sweep_run(s->paths, (interval){0, wanted->last}, (sweep_rules){.wait_cost = wait_cost, .leg_cost = leg_cost}, s);
    int end = -1, node = p->data->demands[s->demand].node;
    double least = INFINITY;
    for (int t = wanted->first; t <= wanted->last; t++) {
        double cost = sweep_label(&s->paths, node, t) + s->weight * late_cost(p, s->demand, t);
        end = cost < least ? t : end;
        least = fmin(least, cost);
    }
    return end < 0 ? (sweep_path){0} : sweep_trace(&s->paths, node, end);
}

/* Returns the number of new departures. */
static int open_path(path_search *s, int demand_index)
{
    part *a = s->a;
    const problem *p = a->within.p;
    s->demand = demand_index;
    s->commodity = p->data->demands[demand_index].commodity;
    s->weight = a->freed[demand_index];
    s->shunning = a->spreads ? rng_unit(a->random) : 0;
    s->least_share = rng_unit(a->random);
    s->play_share = s->least_share * 1.5 * rng_unit(a->random);
    for (int i = 0; i < p->lane_count; i++)
        s->lane_noise[i] = lane_takes(p, &p->lanes[i], s->commodity) ? pow(LANE_NOISE, rng_unit(a->random)) : 0;
    sweep_path found = search_path(s);
    int opened = 0;
    for (int i = 0; i < found.leg_count; i++)
        opened += open_departure(a, found.legs[i]);
    return opened;
}

void open_paths(part *a, int count)
{
    const problem *p = a->within.p;
    int *moving = NEW(int, p->data->demand_count), moving_count = 0;
    for (int i = 0; i < p->data->demand_count; i++)
        if (a->freed[i] > 0)
            moving[moving_count++] = i;
    for (int d = 0; d < p->departure_count; d++)
        if (a->in_play[d])
            open_departure(a, d);
    double *standing = standing_vehicles(p, a->plan);
    path_search s = {a, standing, .lane_noise = NEW(double, p->lane_count), .paths = sweep_create(p)};
    for (int tries = 0, opened = 0; moving_count > 0 && opened < count && tries < SEARCHES_PER_DEPARTURE * count;
         tries++)
        opened += open_path(&s, moving[rng_below(a->random, moving_count)]);
    sweep_free(&s.paths);
    FREE_ALL(moving, standing, s.lane_noise);
}

/* The points from the first trip in play on each lane to the last. */
static interval *lanes_in_play(const part *a)
{
    const problem *p = a->within.p;
    interval *times = NEW(interval, p->lane_count);
    for (int i = 0; i < p->lane_count; i++) {
        times[i] = (interval){NEVER, -NEVER};
        for (int t = 0; t < p->points; t++)
            if (a->in_play[i * p->points + t])
                times[i] = (interval){(int)fmin(times[i].first, t), t};
    }
    return times;
}

/* Per node and point: whether a trip in play arrives, or freed cargo is ready. */
static bool *mark_arrivals(const part *a)
{
    const problem *p = a->within.p;
    bool *arrives = NEW(bool, p->nodes * p->points);
    for (int d = 0; d < p->departure_count; d++)
        if (a->in_play[d])
            arrives[departure_lane(p, d)->head * p->points + departure_period(p, d) + departure_lane(p, d)->periods] =
                true;
    for (int i = 0; i < p->data->demand_count; i++) {
        const commodity *goods = &p->data->commodities[p->data->demands[i].commodity];
        for (int j = goods->first_supply; a->freed[i] > 0 && j < goods->first_supply + goods->supply_count; j++)
            if (p->data->supplies[j].ready < p->points)
                arrives[p->data->supplies[j].node * p->points + p->data->supplies[j].ready] = true;
    }
    return arrives;
}

void open_connections(part *a, int count)
{
    const problem *p = a->within.p;
    bool *arrives = mark_arrivals(a);
    interval *times = lanes_in_play(a);
    int *found = NULL, found_count = 0, room = 0, margin = (int)ceil(3 * a->time_scale);
    for (int i = 0; i < p->lane_count; i++) {
        bool waiting = false;
        for (int t = (int)fmax(0, times[i].first - margin); t <= times[i].last + margin && t < p->points; t++) {
            int d = i * p->points + t;
            waiting |= arrives[p->lanes[i].tail * p->points + t];
            if (waiting && p->most_trips[d] > 0 && !a->in_play[d])
                *APPEND(found, found_count, room) = d;
            waiting &= p->most_trips[d] == 0;
        }
    }
    for (; count > 0 && found_count > 0; count--) {
        int pick = rng_below(a->random, found_count);
        open_departure(a, found[pick]);
        found[pick] = found[--found_count];
    }
    free(found);
    free(times);
    free(arrives);
}

static void widen(interval *times, int first, int last)
{
    *times = (interval){(int)fmin(times->first, first), (int)fmax(times->last, last)};
}

/* Per vehicle type and node: when a trip in play, or an empty one of the plan that meets those, is there. */
static interval *visits_in_play(const part *a)
{
    const problem *p = a->within.p;
    interval *visits = NEW(interval, p->data->vehicle_count * p->nodes), *times = lanes_in_play(a);
    int margin = (int)ceil(3 * a->time_scale);
    for (int i = 0; i < p->data->vehicle_count * p->nodes; i++)
        visits[i] = (interval){NEVER, -NEVER};
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        if (times[i].first > times[i].last)
            continue;
        int first = times[i].first - l->periods - margin, last = times[i].last + 2 * l->periods + margin;
        widen(&visits[l->vehicle * p->nodes + l->tail], first, last);
        widen(&visits[l->vehicle * p->nodes + l->head], first, last);
    }
    free(times);
    return visits;
}

static bool covers(interval times, int period)
{
    return times.first <= period && period <= times.last;
}

/* The plan's empty trips take cargo only where they meet a trip in play. The nodes that they lead to, and those where
 * the fleets are based, are then in play too. */
static void add_ways_home(part *a, interval *visits)
{
    const problem *p = a->within.p;
    for (const routed_trip *trip = a->plan->trips; trip < a->plan->trips + a->plan->trip_count; trip++) {
        int d = trip->departure, period = departure_period(p, d);
        const lane *l = departure_lane(p, d);
        interval *from = &visits[l->vehicle * p->nodes + l->tail], *to = &visits[l->vehicle * p->nodes + l->head];
        if (a->in_play[d] || a->within.least[d] > 0)
            continue;
        if (covers(*from, period))
            widen(to, from->first, from->last);
        else if (covers(*to, period + l->periods))
            widen(from, to->first, to->last);
        else
            a->within.empty_only[d] = true;
    }
    for (const fleet_event *e = p->fleet_events; e < p->fleet_events + p->fleet_event_count; e++) {
        interval *own = visits + e->vehicle * p->nodes;
        for (int n = 0; n < p->nodes; n++)
            widen(&own[e->node], own[n].first, own[n].last);
    }
}

static interval both_ends_in_play(const problem *p, const interval *visits, const lane *l)
{
    interval from = visits[l->vehicle * p->nodes + l->tail], to = visits[l->vehicle * p->nodes + l->head];
    return (interval){(int)fmax(0, fmax(from.first, to.first - l->periods)),
                      (int)fmin(p->points - 1, fmin(from.last, to.last - l->periods))};
}

/* An empty vehicle may as well leave as soon as it is there, so only those departures are drawn from. */
void open_empty_trips(part *a, int count)
{
    const problem *p = a->within.p;
    scope *s = &a->within;
    interval *visits = visits_in_play(a), *times = NEW(interval, p->lane_count);
    add_ways_home(a, visits);
    double candidates = 0;
    for (int i = 0; i < p->lane_count; i++) {
        times[i] =
            departure_is_hired(p, i * p->points) ? (interval){0, -1} : both_ends_in_play(p, visits, &p->lanes[i]);
        for (int t = times[i].first; t <= times[i].last; t++)
            candidates += p->most_trips[i * p->points + t] > 0;
    }
    /* Per point, vehicle type and node: 2 if a trip in play arrives, 1 if another does. */
    int places = p->data->vehicle_count * p->nodes;
    char *arrives = NEW(char, (size_t)places *(size_t)p->points), *waiting = NEW(char, p->lane_count);
    for (int t = 0; candidates > 0 && t < p->points; t++)
        for (int i = 0; i < p->lane_count; i++) {
            const lane *l = &p->lanes[i];
            int d = i * p->points + t, type = l->vehicle * p->nodes;
            waiting[i] = (char)fmax(waiting[i], fmax(t == times[i].first, arrives[t * places + type + l->tail]));
            bool wanted = waiting[i] > 0 && covers(times[i], t) && p->most_trips[d] > 0;
            if (wanted && (waiting[i] > 1 || rng_chance(a->random, count / candidates))) {
                s->empty_only[d] |= s->most[d] == 0;
                s->most[d] = s->empty_only[d] ? p->most_trips[d] : s->most[d];
                waiting[i] = 0;
            }
            if (s->most[d] > 0) {
                char *mark = &arrives[(t + l->periods) * places + type + l->head];
                *mark = (char)fmax(*mark, 1 + a->in_play[d]);
            }
        }
    a->steps += 5.0 * p->departure_count;
    FREE_ALL(visits, times, arrives, waiting);
}
