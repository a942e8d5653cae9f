#include "logistics/tours/chain.h"

#include <stdlib.h>

#include "logistics/tours/tangles.h"
#include "logistics/tours/transfer.h"

#define WORK_PER_BOARD_STEP 7e-8 /* measured, like CHAIN_STEP_WORK */
/* Stopgaps grow dearer with firmness, at first slowly, so that trips can be moved about while they are cheap. Where
 * they persist, they grow dearer faster. Rates are per unit of firmness. */
#define FIRST_STRAIN 2.4
#define LAST_SLOW_STRAIN 4
#define FIRM_FROM 0.6
#define FIRM_RATE 17
#define PERSISTING_RATE 11
#define EASING_RATE 2
#define FIRST_FIXED_SHARE 0.012
#define LAST_FIXED_SHARE 0.5
#define NONE_FROM 0.88
#define BUSY_DAY 0.4      /* of a fleet's hours */
#define BINDING_SHARE 0.1 /* of the trips, on such days */
enum {
    LEAST_BATCH = 20,
    RUNS_PER_MOVE = 5,
    MOVES_PER_TANGLE = 5,
    SERVING_TRIES = 3,
    FEW_COMMODITIES = 64,
    DEMANDS_PER_STOCK = 10
};

typedef struct {
    chain base;
    rng seeds;
    dispatcher *d;
    crew *others;        /* for the next load */
    double firmness;     /* at the last batch */
    double batch_length; /* on the meter: with less left, the next might not end in a plan */
    long charged;
    bool *persists; /* per strain */
    index_set exposed;
    routing given; /* the state, unless it has no trips and no parcels */
} tour_chain;

static void charge(tour_chain *c, meter *limit)
{
    long steps = c->d->b->steps + c->d->ways.steps;
    meter_charge(limit, WORK_PER_BOARD_STEP * (double)(steps - c->charged));
    c->charged = steps;
}

static void firm_up(tour_chain *c)
{
    board *b = c->d->b;
    double firmness = c->base.firmness, step = fmax(0, firmness - c->firmness);
    if (firmness >= 1 && c->firmness >= 1)
        return;
    double least =
        FIRST_STRAIN * pow(LAST_SLOW_STRAIN / FIRST_STRAIN, firmness) * exp(FIRM_RATE * fmax(0, firmness - FIRM_FROM));
    double up = exp(PERSISTING_RATE * step), down = exp(-EASING_RATE * step);
    for (int i = 0; i < b->stopgaps.count; i++)
        c->persists[strain_index(b, b->stopgaps.items[i]->lane, b->stopgaps.items[i]->leaves)] = true;
    for (int i = 0; i < b->strain_count; i++) {
        double strain = b->strain[i] * (c->persists[i] ? up : down);
        b->strain[i] = strain < least ? least : strain < MOST_STRAIN ? strain : MOST_STRAIN;
        c->persists[i] = false;
    }
    b->fixed_share = FIRST_FIXED_SHARE * pow(LAST_FIXED_SHARE / FIRST_FIXED_SHARE, firmness);
    b->allows_stopgaps = firmness < NONE_FROM;
    b->steps += b->strain_count / 32;
    c->firmness = firmness;
    board_reprice(b);
}

static void take_prices(tour_chain *c)
{
    c->d->flow.finder.excess_price = c->base.excess_price;
    c->d->flow.upheaval_price = c->base.upheaval_price;
}

static void take_stock(tour_chain *c, meter *limit)
{
    board *b = c->d->b;
    charge(c, limit);
    if (!b->allows_stopgaps || meter_left(limit) <= c->batch_length)
        dispatcher_drop_stopgaps(c->d);
    for (int id = 0; b->features.table && id < b->features.table->size; id++)
        index_set_include(&c->exposed, id, b->features.values[id] > WEIGHT_EPSILON);
    b->steps += b->features.table ? b->features.table->size / 64 : 0;
    routing_clear(&c->given);
}

static int by_due(const void *left, const void *right, void *context)
{
    const demand *demands = context;
    int a = *(const int *)left, b = *(const int *)right;
    return demands[a].due != demands[b].due ? demands[a].due - demands[b].due : a - b;
}

static void serve_all(tour_chain *c, meter *limit)
{
    board *b = c->d->b;
    int count = b->unmet.count, *order = COPY(b->unmet.items, count);
    qsort_r(order, (size_t)count, sizeof *order, by_due, b->p->data->demands);
    for (int i = 0; i < count && !meter_expired(limit); i++) {
        for (int tries = 0; tries < SERVING_TRIES && is_short(b, order[i]); tries++)
            dispatcher_serve(c->d, order[i]);
        charge(c, limit);
    }
    free(order);
}

static void set_threshold(chain *base)
{
    tally_set_ceiling(&((tour_chain *)base)->d->b->features, base->threshold);
}

static void load(chain *base, const routing *start, meter *limit)
{
    tour_chain *c = (tour_chain *)base;
    dispatcher_free(c->d);
    c->d = dispatcher_create(base->p, isfinite(base->threshold), base->old, rng_next(&c->seeds));
    c->charged = -base->p->departure_count / 20;
    c->firmness = c->batch_length = 0;
    free(c->persists);
    c->persists = NEW(bool, c->d->b->strain_count);
    base->values = c->d->b->features.values;
    if (isfinite(base->threshold))
        set_threshold(base);
    bool takes_over = false;
    if ((c->d->others = c->others))
        c->d->seat = crew_join(c->others, c->d->b, &takes_over);
    c->others = NULL;
    if (!takes_over)
        dispatcher_take(c->d, start ? start : &(routing){0});
    dispatcher_measure(c->d);
    c->d->first_scale = c->d->trip_scale;
    take_prices(c);
    firm_up(c);
    c->d->is_mending = base->is_mending;
    bool allows_stopgaps = c->d->b->allows_stopgaps;
    c->d->b->allows_stopgaps &= !base->is_mending; /* so that it has a plan, however little time is left */
    if (!takes_over)
        serve_all(c, limit);
    c->d->b->allows_stopgaps = allows_stopgaps;
    take_stock(c, limit);
}

/* Its moves are too small for the searches to look at the plan after each. */
static bool move_batch(chain *base, double temperature, meter *limit)
{
    tour_chain *c = (tour_chain *)base;
    dispatcher *d = c->d;
    double warmth = temperature / d->first_scale;
    double began = meter_used(limit);
    bool has_changed = d->b->stopgaps.count;
    take_prices(c);
    firm_up(c);
    if (base->firmness < FIRM_FROM / 2)
        dispatcher_measure(d);
    int batch = LEAST_BATCH + d->b->runs.count / RUNS_PER_MOVE;
    for (int i = 0; i < batch && !meter_expired(limit); i++) {
        has_changed |= dispatcher_try(d, -warmth * log1p(-rng_unit(&d->random)));
        base->moves++;
        charge(c, limit);
    }
    if (!d->b->allows_stopgaps)
        has_changed |= dispatcher_untangle(d, batch / MOVES_PER_TANGLE);
    c->batch_length = meter_used(limit) - began;
    take_stock(c, limit);
    return has_changed;
}

static chain_figures figures(const chain *base)
{
    board *b = ((const tour_chain *)base)->d->b;
    return (chain_figures){board_cost(b), b->totals.upheaval, b->runs.count, 1};
}

static bool has_plan(const chain *base)
{
    return board_has_plan(((const tour_chain *)base)->d->b);
}

static double money_scale(const chain *base)
{
    return ((const tour_chain *)base)->d->first_scale;
}

static void take_snapshot(chain *base, snapshot *to)
{
    tour_chain *c = (tour_chain *)base;
    if (!c->given.trip_count && !c->given.parcel_count)
        dispatcher_give(c->d, &c->given);
    routing_copy(&to->loaded, &c->given);
    to->empty_count = 0;
}

static void release(chain *base)
{
    tour_chain *c = (tour_chain *)base;
    dispatcher_free(c->d);
    trip_counts_free(&base->scratch);
    index_set_free(&c->exposed);
    routing_free(&c->given);
    FREE_ALL(c->persists, c);
}

chain *tour_chain_create(const problem *p, uint64_t seed)
{
    static const chain_kind tours = {load,     move_batch,  set_threshold, figures,
                                     has_plan, money_scale, take_snapshot, release};
    tour_chain *c = NEW(tour_chain, 1);
    c->base = (chain){&tours, p, .firmness = 1, .exposed = &c->exposed, .scratch = trip_counts_create(p)};
    c->seeds = (rng){seed};
    c->exposed = index_set_create(p->features.size);
    return &c->base;
}

void tour_chain_join(chain *base, crew *others)
{
    ((tour_chain *)base)->others = others;
}

void tour_chain_leave(chain *base)
{
    dispatcher *d = ((tour_chain *)base)->d;
    if (d->others)
        crew_leave(d->others, d->seat);
    d->others = NULL;
}

bool tours_suit(const dataset *data)
{
    return data->commodity_count <= FEW_COMMODITIES || has_daily_limits(data);
}

bool tours_lead(const dataset *data)
{
    return tours_suit(data) && data->demand_count >= DEMANDS_PER_STOCK * data->commodity_count;
}

bool hours_bind(const problem *p, const routing *r)
{
    int days = day_count(p);
    double *hours = NEW(double, p->data->vehicle_count *days), trips = 0, bound = 0;
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < r->trip_count; i++) {
            const lane *l = departure_lane(p, r->trips[i].departure);
            double *worked = &hours[l->vehicle * days + p->calendar[departure_period(p, r->trips[i].departure)].day];
            double busy = daily_hours(p, l->vehicle) * fmax(1, BUSY_DAY * p->fleet_size[l->vehicle]);
            *worked += pass ? 0 : r->trips[i].count * l->hours;
            trips += pass ? r->trips[i].count : 0;
            bound += pass && *worked > busy ? r->trips[i].count : 0;
        }
    free(hours);
    return bound > BINDING_SHARE * trips;
}
