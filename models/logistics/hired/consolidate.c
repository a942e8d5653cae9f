/* Simulated annealing by ruin and recreate, as in search/, but over whole shipments, each in the small network of the
 * steps that it can take. No vehicle has to be found, and a move touches only the departures of its own shipments, so
 * its work does not grow with the plan. */
#include "logistics/hired/consolidate.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"
#include "logistics/hired/shipments.h"
#include "logistics/problem/loads.h"
#include "logistics/problem/usage.h"

/* On the benchmarks, twice or half of any of these changes the cost by less than a seed does. */
#define HOT 0.3 /* of a typical trip's price */
#define COLD 0.005
#define MOST_RENT 0.5
#define MOST_RIDERS 12 /* that one ruin takes off a departure */
#define EVICTION_CHANCE 0.5
#define FREE_TRIP_CHANCE 0.4
#define FURTHER_RUIN_CHANCE 0.4
#define BY_WEIGHT_CHANCE 0.7
#define OPTIMISM_CHANCE 0.7
#define UNSPLIT_CHANCE 0.6       /* that a path is sought for all that is left of a shipment ... */
#define UNSPLIT_LARGE_CHANCE 0.2 /* ... and where that is more than a vehicle takes */
#define WORK_PER_STEP 8e-9
enum { MOST_RUINED = 48, MOST_SHARES = 12, MOVES_PER_LOOK = 64 };

/* A departure that some shipment can take. In each dimension, n trips surely take  n × each + gap:  first fit leaves
 * less than the largest item in every vehicle but the last. */
typedef struct {
    int trips, most;
    double price, rent; /* of a trip; of the weight that fills one */
    struct {
        double load, each, gap;
    } in[MOST_DIMENSIONS];
    int *users; /* shipments */
    int user_count, user_room;
} service;

typedef struct {
    const problem *p;
    shipments cargo;
    routing *shares; /* per shipment: its weight by path */
    service *services;
    trip_counts runs;
    footprint print;
    double cost;
    rng random;
    long steps; /* of work, since the meter was charged */

    /* The move in hand. */
    int ruined[MOST_RUINED], ruined_count;
    routing before[MOST_RUINED];
    int free_trip;  /* a departure on which one more trip looks free; or -1 */
    double company; /* weight that may yet share a new trip */
    double rent;    /* the share of its price that room on a running trip is taken to be worth */

    double *label, *left; /* per state; per lot of the shipment in hand */
    const step **via;     /* per state */
    int *legs;
} consolidation;

bool consolidation_applies(const problem *p)
{
    bool all_hired = p->hire.series_count == 0;
    for (int v = 0; v < p->data->vehicle_count; v++)
        all_hired &= p->data->vehicles[v].hired;
    return all_hired;
}

/* The trips that it takes to carry so much more. */
static inline int trips_for(const consolidation *c, const service *v, const double *use, double weight)
{
    int trips = 1;
    for (int j = 0; j < c->p->dimension_count; j++) {
        double over = v->in[j].load + weight * use[j] - v->in[j].gap - WEIGHT_EPSILON;
        if (over > trips * v->in[j].each)
            trips = (int)fmin(MANY_TRIPS, 1 + over / v->in[j].each);
    }
    return trips;
}

static inline double room_on(const consolidation *c, const service *v, const double *use, int trips)
{
    double room = trips * v->in[0].each + v->in[0].gap - v->in[0].load;
    for (int j = 1; j < c->p->dimension_count; j++)
        if (use[j] > 0)
            room = fmin(room, (trips * v->in[j].each + v->in[j].gap - v->in[j].load) / use[j]);
    return room;
}

static void set_trips(consolidation *c, int departure, int trips)
{
    service *v = &c->services[departure];
    trips = trips > c->p->least_trips[departure] ? trips : c->p->least_trips[departure];
    if (trips == v->trips)
        return;
    c->cost += v->price * (trips - v->trips);
    trip_counts_add(&c->runs, departure, trips - v->trips);
    v->trips = trips;
}

/* A sign of -1 unloads. */
static void book_share(consolidation *c, const shipment *s, const parcel *share, const int *legs, double sign)
{
    const double *use = c->p->uses[s->commodity].of;
    double weight = sign * share->weight;
    c->cost += weight * parcel_unit_cost(c->p, share, legs);
    for (int i = 0; i < share->leg_count; i++) {
        service *v = &c->services[legs[i]];
        for (int j = 0; j < c->p->dimension_count; j++)
            add_weight(&v->in[j].load, weight * use[j]);
        set_trips(c, legs[i], v->in[0].load > WEIGHT_EPSILON ? trips_for(c, v, use, 0) : 0);
    }
    if (s->is_limited) {
        footprint_trace(&c->print, c->p, share, legs);
        footprint_book(&c->print, c->runs.used, weight);
    }
    c->steps += 4 + 4 * share->leg_count;
}

static void book(consolidation *c, int index, double sign)
{
    const routing *r = &c->shares[index];
    for (const parcel *share = r->parcels; share < r->parcels + r->parcel_count; share++)
        book_share(c, &c->cargo.all[index], share, r->legs + share->first_leg, sign);
}

/* Per weight. New trips are sized for the portion, and paid by all that may fill them. */
static inline double leg_price(const consolidation *c, int departure, const double *use, double portion, double left)
{
    const service *v = &c->services[departure];
    int trips = trips_for(c, v, use, portion), extra = trips - v->trips;
    if (extra <= 0)
        return c->rent * v->rent;
    if (trips > v->most || (c->p->limits.on_trips && extra > trips_to_spare(&c->runs, departure)))
        return INFINITY;
    double room = room_on(c, v, use, trips), load = left + c->company;
    extra -= departure == c->free_trip;
    return c->rent * v->rent + (1 - c->rent) * extra * v->price / (load < room ? load : room);
}

/* The cheapest path that takes the portion, with the most that it then takes as its weight: 0 if there is none.
 * Its legs start at `first_leg` of the scratch array. */
static parcel find_path(consolidation *c, const shipment *s, double portion, double left)
{
    const problem *p = c->p;
    const double *use = p->uses[s->commodity].of;
    const step *end = s->steps + s->step_count;
    for (const step *on = s->steps; on < end; on++)
        c->label[on->to] = INFINITY;
    c->label[s->steps->from] = 0;
    for (const step *on = s->steps; on < end; on++) {
        double label = c->label[on->from] + on->cost;
        if (label < c->label[on->to] && on->departure >= 0)
            label += leg_price(c, on->departure, use, portion, left);
        if (label < c->label[on->to] &&
            (on->limited < 0 || step_room(p, s, on, c->runs.used) >= portion - WEIGHT_EPSILON)) {
            c->label[on->to] = label;
            c->via[on->to] = on;
        }
    }
    c->steps += 8 + s->step_count;
    parcel found = {s->lots->supply, s->lots->demand, .first_leg = p->points};
    if (isinf(c->label[delivered_state(p)]))
        return found;
    found.delivered_at = c->via[delivered_state(p)]->from / p->nodes;
    found.weight = left;
    for (int at = delivered_state(p); at != s->steps->from; at = c->via[at]->from) {
        int departure = c->via[at]->departure;
        if (departure < 0)
            continue;
        const service *v = &c->services[departure];
        c->legs[--found.first_leg] = departure;
        found.leg_count++;
        found.weight = fmin(found.weight, room_on(c, v, use, (int)fmax(v->trips, trips_for(c, v, use, portion))));
    }
    if (s->is_limited) {
        footprint_trace(&c->print, p, &found, c->legs + found.first_leg);
        found.weight = fmin(found.weight, footprint_room(&c->print, c->runs.used));
    }
    return found;
}

/* False if some of it found no path, or the cost has passed the ceiling. */
static bool route(consolidation *c, int index, double ceiling)
{
    const shipment *s = &c->cargo.all[index];
    double left = s->weight, share_of_rest = 1;
    for (int i = 0; i < s->lot_count; i++)
        c->left[i] = s->lots[i].weight;
    for (int tries = 0; tries < MOST_SHARES && left > WEIGHT_EPSILON && c->cost <= ceiling; tries++) {
        bool is_whole = rng_chance(&c->random, left > s->payload ? UNSPLIT_LARGE_CHANCE : UNSPLIT_CHANCE);
        double portion = share_of_rest * (is_whole ? left : left - fmin(left, s->payload) * rng_unit(&c->random));
        parcel share = find_path(c, s, portion, left);
        const int *legs = c->legs + share.first_leg;
        share.weight = shipment_take(c->p, s, c->left, share.weight);
        if (share.weight <= 0) {
            share_of_rest /= share.leg_count ? 1 : 2;
            continue;
        }
        routing_add_parcel(&c->shares[index], share, legs);
        book_share(c, s, &share, legs, 1);
        left -= share.weight;
        for (int i = 0; i < share.leg_count; i++) {
            c->free_trip = legs[i] == c->free_trip ? -1 : c->free_trip;
            if (c->p->limits.on_trips && trips_to_spare(&c->runs, legs[i]) < 0)
                return false; /* two of its legs count in one limit */
        }
    }
    return left <= WEIGHT_EPSILON && c->cost <= ceiling;
}

static void ruin(consolidation *c, int index)
{
    for (int i = 0; i < c->ruined_count; i++)
        if (c->ruined[i] == index)
            return;
    if (c->ruined_count < MOST_RUINED)
        c->ruined[c->ruined_count++] = index;
}

static bool rides(const routing *shares, int departure)
{
    for (int i = 0; i < shares->leg_count; i++)
        if (shares->legs[i] == departure)
            return true;
    return false;
}

/* A few of the shipments that ride a departure, or of those that could. It may be -1. */
static void ruin_at(consolidation *c, int departure, bool riders)
{
    if (departure < 0)
        return;
    const service *v = &c->services[departure];
    int wanted = 1 + (int)(MOST_RIDERS * rng_unit(&c->random) * rng_unit(&c->random));
    for (int n = 0, i = rng_below(&c->random, v->user_count); n < v->user_count && wanted > 0; n++, c->steps++) {
        i = i + 1 < v->user_count ? i + 1 : 0;
        if (rides(&c->shares[v->users[i]], departure) == riders) {
            ruin(c, v->users[i]);
            wanted--;
        }
    }
}

static int draw_ridden(consolidation *c, int index)
{
    const routing *shares = &c->shares[index];
    return shares->leg_count ? shares->legs[rng_below(&c->random, shares->leg_count)] : -1;
}

static int draw_usable(consolidation *c, int index, bool running)
{
    const shipment *s = &c->cargo.all[index];
    for (int tries = 0; tries < 8; tries++) {
        int departure = s->steps[rng_below(&c->random, s->step_count)].departure;
        if (departure >= 0 && (!running || c->services[departure].trips > 0))
            return departure;
    }
    return -1;
}

/* The seed; perhaps those that share a trip with it, and those that could share a new one; and their neighbours. */
static void choose_ruin(consolidation *c, int seed)
{
    c->ruined_count = 0;
    ruin(c, seed);
    if (rng_chance(&c->random, EVICTION_CHANCE))
        ruin_at(c, draw_ridden(c, seed), true);
    c->free_trip = rng_chance(&c->random, FREE_TRIP_CHANCE) ? draw_usable(c, seed, false) : -1;
    ruin_at(c, c->free_trip, false);
    while (rng_chance(&c->random, FURTHER_RUIN_CHANCE)) {
        int index = c->ruined[rng_below(&c->random, c->ruined_count)];
        ruin_at(c, rng_chance(&c->random, 0.5) ? draw_ridden(c, index) : draw_usable(c, index, true), true);
    }
}

/* The heaviest first, roughly, or at random. */
static void order_ruined(consolidation *c)
{
    double ranks[MOST_RUINED];
    bool by_weight = rng_chance(&c->random, BY_WEIGHT_CHANCE);
    for (int i = 0; i < c->ruined_count; i++) {
        int index = c->ruined[i], at = i;
        double rank = (0.5 + rng_unit(&c->random)) * (by_weight ? c->cargo.all[index].weight : 1);
        for (; at > 0 && ranks[at - 1] < rank; at--) {
            ranks[at] = ranks[at - 1];
            c->ruined[at] = c->ruined[at - 1];
        }
        ranks[at] = rank;
        c->ruined[at] = index;
    }
}

static void swap_shares(consolidation *c, int i)
{
    routing held = c->before[i];
    c->before[i] = c->shares[c->ruined[i]];
    c->shares[c->ruined[i]] = held;
}

static void try_move(consolidation *c, int seed, double temperature)
{
    double ceiling = c->cost - temperature * log(1 - rng_unit(&c->random)), unrouted = 0;
    ceiling = c->shares[seed].parcel_count ? ceiling : INFINITY;
    choose_ruin(c, seed);
    order_ruined(c);
    for (int i = 0; i < c->ruined_count; i++) {
        book(c, c->ruined[i], -1);
        routing_clear(&c->before[i]);
        swap_shares(c, i);
        unrouted += c->cargo.all[c->ruined[i]].weight;
    }
    double optimism = rng_chance(&c->random, OPTIMISM_CHANCE) ? rng_unit(&c->random) : 0;
    c->rent = MOST_RENT * rng_unit(&c->random);
    bool is_kept = true;
    for (int i = 0; is_kept && i < c->ruined_count; i++) {
        unrouted -= c->cargo.all[c->ruined[i]].weight;
        c->company = optimism * unrouted;
        is_kept = route(c, c->ruined[i], ceiling);
    }
    for (int i = 0; !is_kept && i < c->ruined_count; i++) {
        book(c, c->ruined[i], -1);
        swap_shares(c, i);
        book(c, c->ruined[i], 1);
    }
    c->steps += 20;
}

/* Items of one size leave the same gap in every vehicle. First fit leaves no two vehicles half empty. */
static void size_service(consolidation *c, int departure)
{
    const problem *p = c->p;
    const lane *l = departure_lane(p, departure);
    service *v = &c->services[departure];
    v->most = p->most_trips[departure];
    v->price = l->trip_cost;
    v->rent = l->trip_cost / l->capacity;
    for (int j = 0; j < p->dimension_count; j++) {
        double largest = 0, smallest = INFINITY;
        for (int i = 0; i < v->user_count; i++) {
            const shipment *s = &c->cargo.all[v->users[i]];
            const commodity *goods = p->data->commodities;
            int last = parcel_commodity(p, &s->lots[s->lot_count - 1]);
            largest = fmax(largest, commodity_piece(&goods[s->commodity]) * p->uses[s->commodity].of[j]);
            smallest = fmin(smallest, commodity_piece(&goods[last]) * p->uses[last].of[j]);
        }
        bool is_even = largest > 0 && largest == smallest && isfinite(l->room[j]);
        v->in[j].gap = is_even ? fmod(l->room[j] + WEIGHT_EPSILON, largest) : fmin(largest, l->room[j] / 2);
        v->in[j].each = l->room[j] - v->in[j].gap;
    }
    set_trips(c, departure, 0);
}

static void open_services(consolidation *c)
{
    for (int i = 0; i < c->cargo.count; i++) {
        const shipment *s = &c->cargo.all[i];
        for (const step *on = s->steps; on < s->steps + s->step_count; on++)
            if (on->departure >= 0) {
                service *v = &c->services[on->departure];
                *APPEND(v->users, v->user_count, v->user_room) = i;
            }
    }
    for (int d = 0; d < c->p->departure_count; d++)
        if (c->services[d].user_count || c->p->least_trips[d])
            size_service(c, d);
}

/* A shipment that finds no room stays out, until a move that starts from it makes some. */
static void route_all(consolidation *c)
{
    for (int i = 0; i < c->cargo.count; i++)
        if (!route(c, i, INFINITY)) {
            book(c, i, -1);
            routing_clear(&c->shares[i]);
        }
}

static double typical_price(const consolidation *c)
{
    double count = 0, logarithms = 0;
    for (int d = 0; d < c->p->departure_count; d++)
        if (c->runs.trips[d] > 0 && c->services[d].price > 0) {
            count++;
            logarithms += log(c->services[d].price);
        }
    return count > 0 ? exp(logarithms / count) : 0;
}

static void cool(consolidation *c, meter *limit)
{
    double scale = typical_price(c), length = meter_left(limit);
    for (int seed = 0; !meter_expired(limit); c->steps = 0) {
        double temperature = scale * COLD * pow(HOT / COLD, meter_left(limit) / length);
        for (int i = 0; i < MOVES_PER_LOOK; i++)
            try_move(c, seed = (seed + 1) % c->cargo.count, temperature);
        meter_charge(limit, WORK_PER_STEP * (double)c->steps);
    }
}

bool consolidate(const problem *p, routing *plan, uint64_t seed, meter *limit)
{
    shipments cargo = shipments_of(p, plan, limit);
    if (!cargo.count)
        return false;
    consolidation c = {p,
                       cargo,
                       NEW(routing, cargo.count),
                       NEW(service, p->departure_count),
                       trip_counts_create(p),
                       footprint_create(&p->limits),
                       .random = {seed},
                       .free_trip = -1,
                       .label = NEW(double, delivered_state(p) + 1),
                       NEW(double, 2 * plan->parcel_count),
                       NEW(const step *, delivered_state(p) + 1),
                       NEW(int, p->points)};
    open_services(&c);
    route_all(&c);
    cool(&c, limit);
    bool is_plan = true;
    for (int i = 0; i < cargo.count; i++)
        is_plan &= c.shares[i].parcel_count > 0;
    if (is_plan) {
        routing_clear(plan);
        trip_counts_write(&c.runs, plan);
    }
    for (int i = 0; i < cargo.count; i++) {
        if (is_plan)
            shipment_unpack(p, &cargo.all[i], &c.shares[i], plan);
        routing_free(&c.shares[i]);
    }
    for (int i = 0; i < MOST_RUINED; i++)
        routing_free(&c.before[i]);
    for (int d = 0; d < p->departure_count; d++)
        free(c.services[d].users);
    shipments_free(&cargo);
    trip_counts_free(&c.runs);
    footprint_free(&c.print);
    FREE_ALL(c.shares, c.services, c.label, c.left, (void *)c.via, c.legs);
    return is_plan;
}
