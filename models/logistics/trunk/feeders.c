#include "logistics/trunk/feeders.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/search/quad.h"

#define TRUNK_SPREAD 6 /* a type whose trips cost this many times less than the dearest type's is a feeder */
#define MOST_TRUNK_TRIPS 400
#define MOST_PLACES 8000 /* the table of transfers grows with the square */
#define MOST_CELLS 2e7
#define DEAREST_JOURNEY 5 /* in trips of the dearest lane: the price of leaving what must arrive */

double feeders_choose_trunk(const problem *p, const routing *point, bool *is_trunk)
{
    int types = p->data->vehicle_count;
    double *cost = NEW(double, 2 * types), *lanes = cost + types, dearest = 0, trips = 0;
    for (const lane *l = p->lanes; l < p->lanes + p->lane_count; l++) {
        cost[l->vehicle] += l->trip_cost;
        lanes[l->vehicle]++;
    }
    for (int i = 0; i < point->trip_count; i++) {
        int v = departure_lane(p, point->trips[i].departure)->vehicle;
        dearest = fmax(dearest, cost[v] / lanes[v]);
    }
    for (int v = 0; v < types; v++)
        is_trunk[v] = p->fleet_size[v] && lanes[v] > 0 && TRUNK_SPREAD * cost[v] / lanes[v] > dearest;
    for (int i = 0; i < point->trip_count; i++)
        trips += is_trunk[departure_lane(p, point->trips[i].departure)->vehicle] ? point->trips[i].count : 0;
    free(cost);
    double places = (double)p->nodes * p->points;
    bool pays = trips > 0 && trips <= MOST_TRUNK_TRIPS && places <= MOST_PLACES &&
                (places + p->lane_count) * (p->data->demand_count + p->data->supply_count) <= MOST_CELLS;
    for (int v = 0; v < types; v++)
        is_trunk[v] &= pays;
    return pays ? trips : 0;
}

static void add_to_lot(feeders *f, int *room, lot more)
{
    for (int i = 0; i < f->lot_count; i++)
        if (f->lots[i].supply == more.supply && f->lots[i].demand == more.demand) {
            f->lots[i].weight += more.weight;
            return;
        }
    *APPEND(f->lots, f->lot_count, *room) = more;
}

/* What the point leaves undelivered joins whatever stock is left. */
static void list_lots(feeders *f, const routing *point)
{
    const dataset *data = f->p->data;
    double *left = COPY(f->p->stock, data->supply_count), *delivered = NEW(double, data->demand_count);
    int room = 0;
    routing_delivered(f->p, point, delivered);
    for (const parcel *item = point->parcels; item < point->parcels + point->parcel_count; item++) {
        add_to_lot(f, &room, (lot){item->supply, item->demand, item->weight});
        left[item->supply] -= item->weight;
    }
    for (int i = 0; i < data->demand_count; i++) {
        const commodity *c = &data->commodities[data->demands[i].commodity];
        for (int s = c->first_supply; s < c->first_supply + c->supply_count; s++) {
            double weight = fmin(left[s], f->p->needs[i].most - delivered[i]);
            if (weight <= 10 * WEIGHT_EPSILON)
                continue;
            add_to_lot(f, &room, (lot){s, i, weight});
            left[s] -= weight;
            delivered[i] += weight;
        }
    }
    free(left);
    free(delivered);
}

feeders *feeders_create(const problem *p, const bool *is_trunk, const routing *point)
{
    feeders *f = NEW(feeders, 1);
    *f = (feeders){.p = p, .is_trunk = is_trunk};
    list_lots(f, point);
    int places = p->nodes * p->points, stride = f->stride = (f->lot_count + QUAD - 1) / QUAD * QUAD;
    f->ride = NEW(float, p->lane_count *stride);
    f->risk = NEW(float, stride);
    f->from_supply = NEW(float, places *stride);
    f->to_demand = NEW(float, places *stride);
    f->direct = NEW(float, stride);
    f->price = NEW(float, p->departure_count);
    f->transfers = (float **)memory_new((size_t)places, sizeof(void *));
    for (int k = 0; k < f->lot_count; k++) {
        int c = p->data->demands[f->lots[k].demand].commodity;
        f->risk[k] = (float)risk_weight(p, c);
        for (int i = 0; i < p->lane_count; i++)
            f->ride[i * stride + k] = lane_takes(p, &p->lanes[i], c) ? (float)p->lanes[i].weight_cost : INFINITY;
    }
    return f;
}

static void forget_transfers(feeders *f)
{
    for (int i = 0; i < f->p->nodes * f->p->points; i++) {
        free(f->transfers[i]);
        f->transfers[i] = NULL;
    }
}

void feeders_free(feeders *f)
{
    if (!f)
        return;
    forget_transfers(f);
    FREE_ALL(f->lots, f->ride, f->risk, f->from_supply, f->to_demand, f->direct, f->price, (void *)f->transfers, f);
}

/* to = min(to, from + ride + price) for every lot; `ride` may be NULL. */
static void relax_row(feeders *f, float *to, const float *from, const float *ride, float price)
{
    for (int k = 0; k < f->stride; k += QUAD) {
        quad offer = quad_load(from + k) + price + (ride ? quad_load(ride + k) : quad_of(0));
        quad_store(to + k, quad_min(offer, quad_load(to + k)));
    }
    f->steps += f->stride / 2;
}

/* Forward in time for the way from the supplies, backward for the way to the demands. */
static void spread(feeders *f, float *rows, bool forward)
{
    const problem *p = f->p;
    for (int step = 0; step + 1 < p->points; step++) {
        int t = forward ? step : p->points - 2 - step;
        for (int i = -p->nodes; i < p->lane_count; i++) {
            bool waits = i < 0;
            float price = waits ? (float)p->holding_rate[-1 - i] : f->price[i * p->points + t];
            if (isinf(price))
                continue;
            int tail = (waits ? -1 - i : p->lanes[i].tail) * p->points + t;
            int head = waits ? tail + 1 : p->lanes[i].head * p->points + t + p->lanes[i].periods;
            relax_row(f, rows + (forward ? head : tail) * f->stride, rows + (forward ? tail : head) * f->stride,
                      waits ? NULL : f->ride + i * f->stride, price);
        }
    }
}

static double cost_of_leaving(const problem *p, const lot *cargo)
{
    const need *wanted = &p->needs[cargo->demand];
    double dearest = 0;
    for (const lane *l = p->lanes; wanted->least > 0 && l < p->lanes + p->lane_count; l++)
        if (l->capacity > 0)
            dearest = fmax(dearest, l->trip_cost / fmin(cargo->weight, l->capacity) + l->weight_cost);
    return wanted->shortfall_rate +
           (wanted->least > 0 ? DEAREST_JOURNEY * dearest + late_cost(p, cargo->demand, wanted->last) : 0);
}

void feeders_set_prices(feeders *f, const double *trip_prices)
{
    const problem *p = f->p;
    forget_transfers(f);
    for (int i = 0; i < p->departure_count; i++) {
        const lane *l = departure_lane(p, i);
        bool runs = p->most_trips[i] && !f->is_trunk[l->vehicle] && l->capacity > 0;
        f->price[i] = runs ? (float)(fmax(0, trip_prices[i]) / l->capacity) : INFINITY;
    }
    for (int i = 0; i < p->nodes * p->points * f->stride; i++)
        f->from_supply[i] = f->to_demand[i] = INFINITY;
    for (int k = 0; k < f->lot_count; k++) {
        const supply *s = &p->data->supplies[f->lots[k].supply];
        int index = f->lots[k].demand, node = p->data->demands[index].node;
        if (s->ready < p->points)
            f->from_supply[(s->node * p->points + s->ready) * f->stride + k] = 0;
        for (int t = p->needs[index].first; t <= p->needs[index].last; t++)
            f->to_demand[(node * p->points + t) * f->stride + k] = (float)late_cost(p, index, t);
    }
    spread(f, f->from_supply, true);
    spread(f, f->to_demand, false);
    for (int k = 0; k < f->lot_count; k++) {
        const supply *s = &p->data->supplies[f->lots[k].supply];
        f->direct[k] = (float)cost_of_leaving(p, &f->lots[k]);
        if (s->ready < p->points)
            f->direct[k] = fminf(f->direct[k], f->to_demand[(s->node * p->points + s->ready) * f->stride + k]);
    }
}

const float *feeders_transfers(feeders *f, int place)
{
    const problem *p = f->p;
    if (f->transfers[place])
        return f->transfers[place];
    float *cost = f->transfers[place] = NEW(float, p->nodes * p->points);
    for (int i = 0; i < p->nodes * p->points; i++)
        cost[i] = i == place ? 0 : INFINITY;
    for (int t = place % p->points; t + 1 < p->points; t++)
        for (int n = 0; n < p->nodes; n++) {
            float here = cost[n * p->points + t], *next = &cost[n * p->points + t + 1];
            if (isinf(here))
                continue;
            *next = fminf(*next, here + (float)p->holding_rate[n]);
            for (int i = p->first_lane[n]; i < p->first_lane[n + 1]; i++) {
                const lane *l = &p->lanes[i];
                float offer = here + f->price[i * p->points + t] + (float)l->weight_cost;
                if (offer < INFINITY && offer < cost[l->head * p->points + t + l->periods])
                    cost[l->head * p->points + t + l->periods] = offer;
            }
            f->steps += 2L * (p->first_lane[n + 1] - p->first_lane[n]);
        }
    return cost;
}
