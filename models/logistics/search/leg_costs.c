#include "logistics/search/leg_costs.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/search/quad.h"
#include "logistics/search/trip_caps.h"

#define NEARLY 0.99999F /* room that single precision cannot tell from enough */
enum { NOISE_OFFSETS = 4096 };

typedef struct {
    long search; /* the search for which the row was worked out */
    int first, last;
} row_state;

struct leg_costs {
    draft *d;
    const outlook *view;
    const request *ask;
    int stride;
    long search;
    unsigned salt;
    float *rows; /* lanes, then waits by node */
    row_state *state;
    float *noise, *room, *price, *headroom;
};

leg_costs *leg_costs_create(draft *d)
{
    const problem *p = d->p;
    int stride = p->points + 2 * QUAD, rows = p->lane_count + p->nodes;
    leg_costs *costs = NEW(leg_costs, 1);
    *costs = (leg_costs){.d = d,
                         .stride = stride,
                         .rows = NEW(float, rows *stride),
                         .state = NEW(row_state, rows),
                         .noise = NEW(float, NOISE_OFFSETS + stride),
                         .room = NEW(float, stride),
                         .price = NEW(float, stride),
                         .headroom = NEW(float, stride)};
    rng random = {0};
    for (int i = 0; i < NOISE_OFFSETS + stride; i++)
        costs->noise[i] = (float)rng_unit(&random);
    return costs;
}

void leg_costs_free(leg_costs *costs)
{
    void *arrays[] = {costs->rows, costs->state, costs->noise, costs->room, costs->price, costs->headroom};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    free(costs);
}

void leg_costs_begin(leg_costs *costs, const outlook *view, const request *ask, rng *random)
{
    costs->view = view;
    costs->ask = ask;
    costs->search++;
    costs->salt = (unsigned)rng_next(random) | 1U;
}

double path_headroom(const draft *d, int track, int period)
{
    feature_span span = features_fed(d->p, track, period);
    double fullest = 0;
    for (int f = span.first; f <= span.last; f++)
        fullest = d->values[f] > fullest ? d->values[f] : fullest;
    return (d->threshold - fullest) / span.share;
}

/* In weight of the commodity. */
static void fill_headroom(leg_costs *costs, int track, double risk_weight, int first, int last)
{
    const draft *d = costs->d;
    const double *values = d->values + track * d->p->points;
    double per_risk = 1 / risk_weight;
    for (int t = first; t <= last; t++)
        costs->headroom[t] =
            (float)(per_risk * (d->p->exposure.window == 1 ? d->threshold - values[t] : path_headroom(d, track, t)));
}

/* The fleet's prices with what the outlook and the caps on trips do to them. */
static const float *trip_prices(leg_costs *costs, int lane_index, int first, int last)
{
    draft *d = costs->d;
    const outlook *view = costs->view;
    const float *price = fleet_prices(d->vehicles, lane_index);
    int base = lane_index * d->p->points;
    bool gift = view->gift_first <= base + last && view->gift_last >= base + first,
         altered = gift || d->capped || view->no_empties;
    for (int i = 0; i < view->ban_count; i++)
        altered |= view->bans[i].first <= base + last && view->bans[i].last >= base + first;
    if (!altered)
        return price;
    float gift_share = (float)fmin(1, costs->ask->lot / d->p->lanes[lane_index].capacity);
    for (int t = first; t <= last; t++) {
        bool barred = d->capped && trips_to_spare(d->p, d->trips, base + t) <= 0;
        for (int i = 0; i < view->ban_count; i++)
            barred |= view->bans[i].first <= base + t && base + t <= view->bans[i].last;
        bool given = view->gift_first <= base + t && base + t <= view->gift_last;
        float own = (float)d->p->lanes[lane_index].trip_cost,
              seen = view->no_empties && own < price[t] && price[t] < INFINITY ? own : price[t];
        costs->price[t] = barred ? INFINITY : given ? seen * gift_share * 0.5F : seen;
    }
    return costs->price;
}

static const float *spare_room(leg_costs *costs, int lane_index, int first, int last)
{
    const draft *d = costs->d;
    int base = lane_index * d->p->points;
    if (!d->p->has_volume && !d->p->has_items)
        return d->spare + base;
    for (int t = first; t <= last; t++)
        costs->room[t] = (float)draft_room(d, base + t, costs->ask->commodity);
    return costs->room;
}

static void close_busy_sites(const leg_costs *costs, const lane *l, float *row, int first, int last)
{
    const problem *p = costs->d->p;
    const double *out = costs->d->handled + l->tail * p->points, *in = costs->d->handled + l->head * p->points;
    double least = NEARLY * costs->ask->sliver;
    for (int t = first; t <= last; t++)
        if (site_handling(&p->data->nodes[l->tail], t) - out[t] < least ||
            site_handling(&p->data->nodes[l->head], t + l->periods) - in[t + l->periods] < least)
            row[t] = INFINITY;
}

static void fill_lane(leg_costs *costs, int lane_index, float *row, int first, int last)
{
    const problem *p = costs->d->p;
    const outlook *view = costs->view;
    const request *ask = costs->ask;
    const lane *l = &p->lanes[lane_index];
    const float *price = trip_prices(costs, lane_index, first, last),
                *room = spare_room(costs, lane_index, first, last);
    const float *noise = costs->noise + ((costs->salt * (unsigned)(lane_index + 1) * 2654435761U) >> 20);
    double risk_weight = p->reach[ask->commodity].risk_weight;
    const commodity *cargo = &p->data->commodities[ask->commodity];
    float payload = (float)lane_payload(l, cargo);
    float portion = (float)ask->portion < payload ? (float)ask->portion : payload;
    float sliver = (float)ask->sliver < payload ? (float)ask->sliver : payload;
    float factor = view->type_factor[l->vehicle] * (1 + view->noise * noise[0]), lot = (float)(ask->lot + ask->company);
    if (cargo->in_convoy)
        factor *= (float)ceil(NEARLY * payload / vehicle_payload(l, cargo));
    float penalty = (float)(view->excess_price * risk_weight);
    bool risky = costs->d->tracks_risk && l->track >= 0 && risk_weight > 0;
    if (risky)
        fill_headroom(costs, l->track, risk_weight, first, last);
    for (int t = first; t <= last; t += QUAD) {
        quad spare = quad_load(room + t), cost = quad_of((float)l->weight_cost), enough = quad_of(portion);
        quad carried = quad_min(quad_of(lot), spare + payload), away = quad_count_from(t - view->preferred);
        if (risky) {
            quad headroom = quad_max(quad_load(costs->headroom + t), quad_of(0));
            quad_mask under = headroom >= NEARLY * sliver;
            carried = quad_choose(under, quad_min(carried, headroom), carried);
            enough = quad_choose(under, quad_min(enough, headroom), enough);
            cost += quad_choose(under, quad_of(0), penalty * (1 - headroom / portion));
        }
        quad scale = factor + 0.25F * view->noise * quad_load(noise + t) + view->lean * quad_max(away, -away);
        cost += quad_choose(spare >= NEARLY * enough, quad_of(0), quad_load(price + t) * scale / carried);
        quad_store(row + t, cost);
    }
    if (p->has_handling)
        close_busy_sites(costs, l, row, first, last);
}

const float *leg_costs_of_lane(leg_costs *costs, int lane_index, int first, int last)
{
    row_state *state = &costs->state[lane_index];
    float *row = costs->rows + lane_index * costs->stride;
    if (state->search != costs->search || first < state->first || last > state->last) {
        *state = (row_state){costs->search, first, last};
        fill_lane(costs, lane_index, row, first, last);
    }
    return row;
}

const float *leg_costs_of_waiting(leg_costs *costs, int node)
{
    const draft *d = costs->d;
    const problem *p = d->p;
    const cargo_reach *reach = &p->reach[costs->ask->commodity];
    bool risky = d->tracks_risk && p->exposure.kind == EXPOSURE_SITE;
    if (!risky && !p->has_storage && !p->has_holding)
        return NULL;
    row_state *state = &costs->state[p->lane_count + node];
    float *row = costs->rows + (p->lane_count + node) * costs->stride;
    double least = NEARLY * costs->ask->sliver;
    for (int t = reach->first[node]; state->search != costs->search && t < reach->last[node]; t++) {
        double cost = p->holding_rate[node];
        if (risky && path_headroom(d, node, t) < least * reach->risk_weight * p->exposure.window)
            cost += costs->view->excess_price * reach->risk_weight / p->exposure.window;
        row[t] = p->data->nodes[node].storage - d->stored[node * p->points + t] < least ? INFINITY : (float)cost;
    }
    state->search = costs->search;
    return row;
}
