/* Only a trip that loses all its cargo can be saved, so a part is chosen by trips and not by parcels. */
#include "logistics/mip/part.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/usage.h"

#define LACKING 1e-6         /* weight */
#define SHORTFALL_CHANCE 0.8 /* squared, where all of the cost is shortfall */
#define HINT_CHANCE 0.5
/* Departures opened for each unit of a part's size. */
#define PATH_DEPARTURES 1.5
#define CONNECTIONS 1.0
#define EMPTY_DEPARTURES 15

#define CONNECTIONS_PER_TRIP 0.3 /* of a relaxation's point */
/* What the length of a typical trip counts for, where a different end counts 1: from the first to so many times it. */
#define LEAST_PER_TRIP 0.03
#define TIME_RANGE 40

/* What a difference between two departures counts for. Each part draws its own, so that some parts are a stretch of
 * time, some a region, and some the work of one vehicle type. */
typedef struct {
    double per_period, per_type, noise;
} metric;

typedef struct {
    int departure;
    double distance;
} neighbour;

static int by_distance(const void *left, const void *right)
{
    const neighbour *a = left, *b = right;
    return a->distance != b->distance ? (a->distance > b->distance) - (a->distance < b->distance)
                                      : a->departure - b->departure;
}

static const int *legs_of(const routing *r, int i)
{
    return r->legs + r->parcels[i].first_leg;
}

static double distance(const problem *p, metric by, int one, int other)
{
    const lane *l = departure_lane(p, one), *m = departure_lane(p, other);
    return lanes_apart(l, m) + by.per_type * (l->vehicle != m->vehicle) +
           by.per_period * abs(departure_period(p, one) - departure_period(p, other));
}

/* Draws one of the candidates that it is shown, each in proportion to its weight. */
typedef struct {
    rng *random;
    double total;
    int drawn;
} lottery;

static void enter(lottery *draw, int candidate, double weight)
{
    draw->total += weight;
    if (weight > 0 && rng_unit(draw->random) * draw->total <= weight)
        draw->drawn = candidate;
}

/* A parcel in a feature that exceeds `peak`, or -1. */
static int parcel_at_peak(const part *a, double peak)
{
    const problem *p = a->within.p;
    features at = {0};
    routing_expose(p, a->plan, &at);
    lottery id = {a->random, 0, -1}, item = id;
    for (int i = 0; i < at.count; i++)
        enter(&id, (int)at.items[i].id, fmax(0, at.items[i].value - peak));
    features_free(&at);
    for (int i = 0; id.drawn >= 0 && i < a->plan->parcel_count; i++)
        if (parcel_feeds(p, &p->features, &a->plan->parcels[i], legs_of(a->plan, i), id.drawn))
            enter(&item, i, a->plan->parcels[i].weight);
    return item.drawn;
}

/* Dear trips have more to gain, but cheap ones are many: the root of the cost lies between. */
static int any_parcel(const part *a)
{
    lottery item = {a->random, 0, -1};
    for (int i = 0; i < a->plan->parcel_count; i++)
        for (int j = 0; j < a->plan->parcels[i].leg_count; j++) {
            const lane *l = departure_lane(a->within.p, legs_of(a->plan, i)[j]);
            enter(&item, i, fmin(1, a->plan->parcels[i].weight / l->capacity) * sqrt(1 + l->trip_cost));
        }
    return item.drawn;
}

/* One that lacks what must arrive. Failing that, now and then one that falls short: the more often, the more of the
 * cost is shortfall. Otherwise -1. */
static int draw_lacking(const part *a, const double *delivered, double cost)
{
    const problem *p = a->within.p;
    lottery needed = {a->random, 0, -1}, wanted = needed;
    for (int i = 0; i < p->data->demand_count; i++)
        if (a->freed[i] == 0) {
            enter(&needed, i, delivered[i] < p->needs[i].least - LACKING);
            enter(&wanted, i, p->needs[i].shortfall_rate * fmax(0, p->needs[i].most - LACKING - delivered[i]));
        }
    bool is_due = needed.drawn < 0 && rng_chance(a->random, sqrt(SHORTFALL_CHANCE * wanted.total / cost));
    return is_due ? wanted.drawn : needed.drawn;
}

/* Frees what some demands lack, since no parcel brings that in. Returns a parcel that ends near the last, or -1. */
static int free_shortfalls(part *a, double size)
{
    const problem *p = a->within.p;
    double *delivered = NEW(double, p->data->demand_count), cost = fmax(LACKING, routing_price(p, a->plan).cost);
    routing_delivered(p, a->plan, delivered);
    int last = -1;
    for (int count = 0, next; count < size / 2 && (next = draw_lacking(a, delivered, cost)) >= 0; count++) {
        a->freed[next] = p->needs[next].most - delivered[next];
        last = next;
    }
    free(delivered);
    lottery item = {a->random, 0, -1};
    for (int i = 0; last >= 0 && i < a->plan->parcel_count; i++) {
        const demand *own = &p->data->demands[a->plan->parcels[i].demand], *lacking = &p->data->demands[last];
        double off = 1 + abs(a->plan->parcels[i].delivered_at - p->needs[last].last) / a->time_scale;
        enter(&item, i, (own->node == lacking->node) / (off * off) + (own == lacking));
    }
    return item.drawn;
}

/* The plan's trips, those nearest to the legs of a parcel first. */
static neighbour *order_trips(const part *a, int seed)
{
    const routing *plan = a->plan;
    metric by = {LEAST_PER_TRIP * pow(TIME_RANGE, rng_unit(a->random)) / a->time_scale, 2 * pow(rng_unit(a->random), 2),
                 0.2 + rng_unit(a->random)};
    neighbour *order = NEW(neighbour, plan->trip_count);
    for (int i = 0; i < plan->trip_count; i++) {
        double least = NEVER;
        for (int j = 0; j < plan->parcels[seed].leg_count; j++)
            least = fmin(least, distance(a->within.p, by, plan->trips[i].departure, legs_of(plan, seed)[j]));
        order[i] = (neighbour){plan->trips[i].departure, least > 0 ? least + by.noise * rng_unit(a->random) : 0};
    }
    qsort(order, (size_t)plan->trip_count, sizeof *order, by_distance);
    return order;
}

/* A commodity's demands at one node share a flow. Returns the first of those that are free, or the demand itself. */
static int find_flow(const part *a, int i)
{
    const dataset *data = a->within.p->data;
    const commodity *goods = &data->commodities[data->demands[i].commodity];
    for (int j = goods->first_demand; j < goods->first_demand + goods->demand_count; j++)
        if (a->freed[j] > 0 && data->demands[j].node == data->demands[i].node)
            return j;
    return i;
}

/* Returns the number of flows that this adds. */
static int free_parcel(part *a, int i, bool *is_free)
{
    const parcel *item = &a->plan->parcels[i];
    bool is_new = a->freed[find_flow(a, item->demand)] == 0;
    is_free[i] = true;
    a->freed[item->demand] += item->weight;
    for (int j = 0; j < item->leg_count; j++)
        a->in_play[legs_of(a->plan, i)[j]] = true;
    return is_new;
}

static void free_around(part *a, int seed, double size, bool *is_free)
{
    const routing *plan = a->plan;
    neighbour *order = order_trips(a, seed);
    int taken = free_parcel(a, seed, is_free);
    for (const neighbour *next = order; next < order + plan->trip_count && taken < size; next++) {
        bool is_loaded = false;
        for (int i = 0; i < plan->parcel_count && taken < 2 * size; i++)
            for (int j = 0; j < plan->parcels[i].leg_count; j++)
                if (legs_of(plan, i)[j] == next->departure) {
                    is_loaded = true;
                    taken += is_free[i] ? 0 : free_parcel(a, i, is_free);
                }
        taken += is_loaded;
        a->steps += plan->leg_count;
    }
    free(order);
}

/* Nothing is held or in play yet, and the trips of `plan` are the most that may run. */
static part part_begin(const problem *p, const routing *plan, rng *random)
{
    part a = {scope_of_trips(p, &(routing){0}), plan, random, .freed = NEW(double, p->data->demand_count),
              .in_play = NEW(bool, p->departure_count)};
    a.within.empty_only = NEW(bool, p->departure_count);
    double periods = 1;
    for (int i = 0; i < plan->trip_count; i++) {
        int d = plan->trips[i].departure;
        a.within.most[d] = (int)ceil(plan->trips[i].count);
        periods += departure_lane(p, d)->periods;
    }
    a.time_scale = periods / (plan->trip_count + 1);
    for (int d = 0; d < p->departure_count; d++) {
        a.within.least[d] = p->least_trips[d];
        a.within.most[d] = (int)fmax(a.within.most[d], fmin(p->least_trips[d], p->most_trips[d]));
    }
    return a;
}

part part_around(const problem *p, const routing *plan, double size, double peak, const routing *hint, rng *random)
{
    part a = part_begin(p, plan, random);
    bool *is_free = NEW(bool, plan->parcel_count);
    a.spreads = isfinite(peak);
    int seed = free_shortfalls(&a, size);
    seed = seed < 0 && isfinite(peak) ? parcel_at_peak(&a, peak) : seed;
    seed = seed < 0 ? any_parcel(&a) : seed;
    if (seed >= 0)
        free_around(&a, seed, size, is_free);
    for (int i = 0; i < plan->parcel_count; i++)
        if (!is_free[i])
            scope_hold(&a.within, plan, i);
    free(is_free);
    a.within.flow_of = NEW(int, p->data->demand_count);
    for (int i = 0; i < p->data->demand_count; i++)
        a.within.flow_of[i] = a.freed[i] > 0 ? find_flow(&a, i) : AT_REST;
    if (hint && rng_chance(random, HINT_CHANCE))
        open_hinted(&a, hint, (int)(PATH_DEPARTURES * size));
    open_paths(&a, (int)(PATH_DEPARTURES * size));
    open_connections(&a, (int)(CONNECTIONS * size));
    open_empty_trips(&a, (int)(EMPTY_DEPARTURES * size));
    return a;
}

part part_along(const problem *p, const routing *point, rng *random)
{
    part a = part_begin(p, point, random);
    size_t lanes = (size_t)p->lane_count, size = (size_t)p->data->commodity_count * lanes;
    a.within.rides = NEW(interval, size);
    for (size_t i = 0; i < size; i++)
        a.within.rides[i] = (interval){NEVER, -NEVER};
    int shift = (int)ceil(a.time_scale);
    for (int i = 0; i < point->parcel_count; i++) {
        const parcel *item = &point->parcels[i];
        a.freed[item->demand] += item->weight;
        for (int j = 0; j < item->leg_count; j++) {
            int d = legs_of(point, i)[j], period = departure_period(p, d);
            interval *times = a.within.rides + (size_t)parcel_commodity(p, item) * lanes + d / p->points;
            *times = (interval){(int)fmin(times->first, period - shift), (int)fmax(times->last, period + shift)};
            a.in_play[d] = true;
        }
    }
    for (int i = 0; i < point->trip_count; i++)
        a.within.most[point->trips[i].departure] = p->most_trips[point->trips[i].departure];
    open_connections(&a, (int)(CONNECTIONS_PER_TRIP * point->trip_count));
    return a;
}

void part_free(part *a)
{
    scope_free(&a->within);
    free(a->freed);
    free(a->in_play);
}
