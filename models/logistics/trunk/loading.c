#include "logistics/trunk/loading.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/search/quad.h"

#define HOPE 1.5 /* a solve is given up once it lacks more than this many times what its last two passes gained */
#define GAIN_EPSILON 1e-5  /* relative to what a lot pays: above what single precision blurs */
#define BROKEN_MARKUP 1.01 /* a way that no longer runs costs a little more than going without, so it empties */
#define NUDGE 1e-7         /* of a capacity, and different for each slot, against degenerate pivots */
#define PRICE_EPSILON 1e-7
enum { MOST_PASSES = 200 };

loading *loading_create(feeders *f, int most_slots, double risk_limit)
{
    loading *l = NEW(loading, 1);
    int depth = isinf(risk_limit) ? 1 : 2;
    *l = (loading){.f = f,
                   .risk_limit = risk_limit,
                   .excess_price = INFINITY,
                   .slots = NEW(slot, most_slots),
                   .saved_slots = NEW(slot, most_slots),
                   .most_slots = most_slots,
                   .now = basis_create(f->lot_count, most_slots, depth, f->risk),
                   .saved = basis_create(f->lot_count, most_slots, depth, f->risk),
                   .order = NEW(int, most_slots),
                   .transfers = NEW(transfer, most_slots * most_slots / 2 + 1),
                   .first_transfer = NEW(int, most_slots + 1),
                   .labels = NEW(float, most_slots * f->stride),
                   .best = NEW(float, f->stride)};
    loading_restart(l);
    return l;
}

void loading_free(loading *l)
{
    basis_free(&l->now);
    basis_free(&l->saved);
    FREE_ALL(l->slots, l->saved_slots, l->order, l->transfers, l->first_transfer, l->labels, l->best, l);
}

long loading_steps(const loading *l)
{
    return l->steps + l->now.steps + l->saved.steps + l->f->steps;
}

static double nudged(double capacity, int slot_index)
{
    return capacity * (1 + NUDGE * (1 + slot_index * 37 % 101));
}

static double room_in(const loading *l, int index, int row)
{
    return nudged(row ? l->slots[index].share * l->risk_limit : l->slots[index].capacity, index + row);
}

/* Gives a slot to a new trip, unless cargo is still on it. */
static bool furnish(loading *l, int index, slot trip)
{
    basis *b = &l->now;
    column *slacks[2];
    if (index * b->depth == b->rows) {
        basis_add_slot(b);
        l->slots[index] = (slot){NO_TRIP, NO_TRIP, 0, 0};
    }
    for (int row = 0; row < b->depth; row++) {
        slacks[row] = basis_slack(b, index * b->depth + row);
        if (!slacks[row] || slacks[row]->value < room_in(l, index, row) * (1 - NUDGE))
            return false;
    }
    trip.costed = l->slots[index].costed;
    l->slots[index] = trip;
    for (int row = 0; row < b->depth; row++)
        slacks[row]->value = room_in(l, index, row);
    return l->solved_since_save = true;
}

void loading_restart(loading *l)
{
    int kept = 0;
    l->now.rows = 0;
    for (int k = 0; k < l->f->lot_count; k++)
        l->now.keys[k] = (column){l->f->direct[k], l->f->lots[k].weight, k, 0, {0}};
    for (int i = 0; i < l->slot_count; i++)
        if (l->slots[i].departure != NO_TRIP)
            furnish(l, kept++, l->slots[i]);
    l->slot_count = kept;
    l->solved_since_save = true;
}

static bool suits(const slot *s, slot trip)
{
    return s->departure == NO_TRIP && s->capacity == trip.capacity && s->share == trip.share;
}

static bool place(loading *l, slot trip)
{
    for (slot *s = l->slots; s < l->slots + l->slot_count; s++)
        if (suits(s, trip)) {
            s->departure = trip.departure;
            return true;
        }
    for (int i = 0; i < l->slot_count; i++)
        if (l->slots[i].departure == NO_TRIP && l->slots[i].costed == NO_TRIP && furnish(l, i, trip))
            return true;
    return l->slot_count < l->most_slots && furnish(l, l->slot_count++, trip);
}

bool loading_add(loading *l, int departure, int old)
{
    slot trip = {departure, NO_TRIP, departure_lane(l->f->p, departure)->capacity,
                 old == NO_TRIP ? 1 : l->slots[old].share};
    if (old == NO_TRIP || !suits(&l->slots[old], trip))
        return place(l, trip);
    l->slots[old].departure = departure;
    return true;
}

/* Trips that leave together split the risk limit by capacity. A trip whose share changes moves to another slot. */
static bool share_limit(loading *l)
{
    const problem *p = l->f->p;
    int count = l->slot_count, *losses = l->order;
    for (int i = 0; i < count; i++) {
        int departure = l->slots[i].departure;
        losses[i] = departure == NO_TRIP
                        ? NO_TRIP
                        : departure_lane(p, departure)->way * p->points + departure_period(p, departure);
    }
    slot moved[count + 1];
    int moved_count = 0;
    for (int i = 0; i < count; i++) {
        double together = 0;
        for (int j = 0; losses[i] != NO_TRIP && j < count; j++)
            together += losses[j] == losses[i] ? l->slots[j].capacity : 0;
        if (losses[i] != NO_TRIP && l->slots[i].share != l->slots[i].capacity / together) {
            moved[moved_count] = l->slots[i];
            moved[moved_count++].share = l->slots[i].capacity / together;
            loading_drop(l, i);
        }
    }
    l->steps += (long)count * count;
    bool placed = true;
    while (moved_count)
        placed &= place(l, moved[--moved_count]);
    return placed;
}

void loading_drop(loading *l, int slot_index)
{
    l->slots[slot_index].departure = NO_TRIP;
}

void loading_commit(loading *l)
{
    memcpy(l->saved_slots, l->slots, (size_t)(l->saved_count = l->slot_count) * sizeof(slot));
    if (l->solved_since_save)
        basis_copy(&l->saved, &l->now);
    l->solved_since_save = false;
}

void loading_undo(loading *l)
{
    memcpy(l->slots, l->saved_slots, (size_t)(l->slot_count = l->saved_count) * sizeof(slot));
    if (l->solved_since_save)
        basis_copy(&l->now, &l->saved);
    l->solved_since_save = false;
}

static int start_of(const loading *l, int slot_index)
{
    const problem *p = l->f->p;
    int departure = l->slots[slot_index].departure;
    return departure_lane(p, departure)->tail * p->points + departure_period(p, departure);
}

static int end_of(const loading *l, int slot_index)
{
    const problem *p = l->f->p;
    int departure = l->slots[slot_index].departure;
    const lane *way = departure_lane(p, departure);
    return way->head * p->points + departure_period(p, departure) + way->periods;
}

static const float *ride_of(const loading *l, int slot_index)
{
    return l->f->ride + l->slots[slot_index].departure / l->f->p->points * l->f->stride;
}

static double cost_of(loading *l, const column *c)
{
    feeders *f = l->f;
    double cost = 0, broken = BROKEN_MARKUP * f->direct[c->lot] + GAIN_EPSILON;
    for (int i = 0; i < c->leg_count; i++) {
        if (l->slots[c->slots[i]].departure == NO_TRIP)
            return broken;
        int start = start_of(l, c->slots[i]);
        cost +=
            i ? feeders_transfers(f, end_of(l, c->slots[i - 1]))[start] : f->from_supply[start * f->stride + c->lot];
        cost += ride_of(l, c->slots[i])[c->lot];
    }
    cost += c->leg_count ? f->to_demand[end_of(l, c->slots[c->leg_count - 1]) * f->stride + c->lot] : f->direct[c->lot];
    return cost < broken ? cost : broken;
}

static void recost(loading *l, column *c)
{
    for (int i = 0; c->lot != SLACK && i < c->leg_count; i++)
        if (l->slots[c->slots[i]].departure != l->slots[c->slots[i]].costed) {
            c->cost = cost_of(l, c);
            return;
        }
}

/* Orders the trips by time, and lists for each the earlier ones from which feeders lead to it. */
static void connect_trips(loading *l)
{
    int points = l->f->p->points, count = 0, arcs = 0;
    for (int i = 0; i < l->slot_count; i++) {
        int t = l->slots[i].departure % points, at = count;
        if (l->slots[i].departure == NO_TRIP)
            continue;
        for (count++; at > 0 && l->slots[l->order[at - 1]].departure % points > t; at--)
            l->order[at] = l->order[at - 1];
        l->order[at] = i;
    }
    l->order_count = count;
    const float *onward[count + 1];
    for (int j = 0; j < count; j++) {
        int start = start_of(l, l->order[j]);
        onward[j] = feeders_transfers(l->f, end_of(l, l->order[j]));
        for (int i = 0; i < j; i++) {
            l->transfers[arcs] = (transfer){i, onward[i][start]};
            arcs += onward[i][start] < INFINITY;
        }
        l->first_transfer[j + 1] = arcs;
    }
    l->steps += 2L * count * count + 20L * count;
}

static float row_price(const loading *l, int slot_index, int which)
{
    double price = which < l->now.depth ? l->now.price[slot_index * l->now.depth + which] : 0;
    return price <= 0 ? 0 : (float)(which && price > l->excess_price ? l->excess_price : price);
}

/* The cheapest way for every lot at once, at the rows' prices. Returns the Lagrangian bound. */
static double find_ways(loading *l)
{
    const feeders *f = l->f;
    int stride = f->stride;
    double bound = 0;
    memcpy(l->best, f->direct, (size_t)stride * sizeof(float));
    for (int j = 0; j < l->order_count; j++) {
        int s = l->order[j];
        const float *start = f->from_supply + start_of(l, s) * stride, *end = f->to_demand + end_of(l, s) * stride;
        const float *ride = ride_of(l, s), price = row_price(l, s, 0), risk_price = row_price(l, s, 1);
        float *label = l->labels + j * stride;
        memcpy(label, start, (size_t)stride * sizeof(float));
        for (const transfer *a = l->transfers + l->first_transfer[j]; a < l->transfers + l->first_transfer[j + 1];
             a++) {
            const float *before = l->labels + a->from * stride;
            quad cost = quad_of(a->cost);
            for (int k = 0; k < stride; k += QUAD)
                quad_store(label + k, quad_min(quad_load(before + k) + cost, quad_load(label + k)));
        }
        for (int k = 0; k < stride; k += QUAD) {
            quad here = quad_load(label + k) + quad_load(ride + k) + price + risk_price * quad_load(f->risk + k);
            quad_store(label + k, here);
            quad_store(l->best + k, quad_min(here + quad_load(end + k), quad_load(l->best + k)));
        }
        bound -= price * l->slots[s].capacity + (risk_price > 0 ? risk_price * l->slots[s].share * l->risk_limit : 0);
    }
    for (int k = 0; k < f->lot_count; k++)
        bound += l->best[k] * f->lots[k].weight;
    l->steps += (l->first_transfer[l->order_count] + 4L * l->order_count) * (2 + stride / 8) + 4L * stride;
    return bound;
}

/* The way that gave the lot's best label. False if it has too many legs. */
static bool trace_way(loading *l, int k, column *c)
{
    const feeders *f = l->f;
    int last = -1, legs[MOST_TRUNK_LEGS], count = 0;
    float least = f->direct[k];
    for (int j = 0; j < l->order_count; j++) {
        float cost = l->labels[j * f->stride + k];
        if (cost < least && (cost += f->to_demand[end_of(l, l->order[j]) * f->stride + k]) < least) {
            least = cost;
            last = j;
        }
    }
    for (int j = last; j >= 0; j = last) {
        if (count == MOST_TRUNK_LEGS)
            return false;
        legs[count++] = l->order[j];
        least = f->from_supply[start_of(l, l->order[j]) * f->stride + k];
        last = -1;
        for (const transfer *a = l->transfers + l->first_transfer[j]; a < l->transfers + l->first_transfer[j + 1]; a++)
            if (l->labels[a->from * f->stride + k] + a->cost < least) {
                least = l->labels[a->from * f->stride + k] + a->cost;
                last = a->from;
            }
    }
    *c = (column){.lot = k, .leg_count = (int16_t)count};
    for (int i = 0; i < count; i++)
        c->slots[i] = (int16_t)legs[count - 1 - i];
    c->cost = cost_of(l, c);
    l->steps += 30 + 4L * l->order_count;
    return true;
}

static void enter_slacks(loading *l)
{
    basis *b = &l->now;
    for (int tries = 0; tries <= b->rows; tries++) {
        column best = {.lot = SLACK};
        double least = -PRICE_EPSILON;
        for (int row = 0; row < b->rows; row++) {
            bool overloads = b->depth > 1 && row % 2 && b->price[row] > l->excess_price;
            double reduced_cost = overloads ? l->excess_price - b->price[row] : b->price[row];
            if (reduced_cost < least) {
                least = reduced_cost;
                best = (column){overloads ? l->excess_price : 0, .lot = SLACK, .slots = {(int16_t)row}};
            }
        }
        if (least == -PRICE_EPSILON)
            return;
        basis_enter(b, best, least);
    }
}

/* Brings in the best way of each lot that gains from it. */
static bool enter_ways(loading *l)
{
    basis *b = &l->now;
    bool entered = false;
    for (int k = 0; k < l->f->lot_count; k++) {
        column c = {.cost = l->best[k], .lot = k};
        double least_gain = GAIN_EPSILON * (1e-3 + l->best[k]);
        if (basis_reduced_cost(b, &c) > -least_gain || !trace_way(l, k, &c))
            continue;
        double reduced_cost = basis_reduced_cost(b, &c);
        if (reduced_cost < -least_gain) {
            basis_enter(b, c, reduced_cost);
            entered = true;
        }
    }
    return entered;
}

double loading_solve(loading *l, double ceiling)
{
    basis *b = &l->now;
    l->solved_since_save = true;
    if (b->depth > 1 && !share_limit(l))
        return INFINITY;
    for (int k = 0; k < b->lot_count; k++)
        recost(l, &b->keys[k]);
    for (int i = 0; i < b->rows; i++)
        recost(l, &b->basics[i]);
    for (int i = 0; i < l->slot_count; i++)
        l->slots[i].costed = l->slots[i].departure;
    connect_trips(l);
    if (find_ways(l) > ceiling) /* the prices of the last optimum often suffice */
        return INFINITY;
    basis_reprice(b);
    enter_ways(l);
    double earlier = INFINITY, last = INFINITY;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        enter_slacks(l);
        double now = basis_objective(b);
        if (now - ceiling > HOPE * fmax(0, earlier - now) || find_ways(l) > ceiling)
            return INFINITY;
        earlier = last;
        last = now;
        if (!enter_ways(l))
            break;
    }
    return basis_objective(b);
}

void loading_weights(const loading *l, double *weights)
{
    const basis *b = &l->now;
    memset(weights, 0, (size_t)l->slot_count * sizeof *weights);
    for (int i = 0; i < b->lot_count + b->rows; i++) {
        const column *c = i < b->lot_count ? &b->keys[i] : &b->basics[i - b->lot_count];
        for (int j = 0; j < c->leg_count; j++)
            weights[c->slots[j]] += c->value;
    }
}

double loading_excess(const loading *l)
{
    double sum = 0;
    for (const column *c = l->now.basics; c < l->now.basics + l->now.rows; c++)
        sum += c->lot == SLACK && c->cost > 0 ? c->value : 0;
    return sum;
}
