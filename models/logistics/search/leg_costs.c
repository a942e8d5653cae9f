#include "logistics/search/leg_costs.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/search/quad.h"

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

double channel_headroom(const draft *d, int channel, int period)
{
    const sums *table = &d->p->features;
    double headroom = INFINITY;
    for (const tap *t = taps_begin(table, channel); t < taps_end(table, channel); t++)
        headroom = fmin(headroom, (d->threshold - tap_fullest(table, t, d->values, period)) / t->coefficient);
    return headroom;
}

/* In weight of the commodity. */
static void fill_headroom(leg_costs *costs, int lane_index, double risk, int first, int last)
{
    const draft *d = costs->d;
    const double *values = d->values + taps_begin(&d->p->features, lane_index)->series * d->p->points;
    bool is_own_feature = d->p->exposes_every_trip && !d->p->ranks_by_window; /* the usual case, and much quicker */
    double per_risk = 1 / risk;
    for (int t = first; t <= last; t++)
        costs->headroom[t] =
            (float)(per_risk * (is_own_feature ? d->threshold - values[t] : channel_headroom(d, lane_index, t)));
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
        bool barred = d->capped && trips_to_spare(&d->runs, base + t) <= 0;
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
    if (d->p->dimension_count == 1 && !d->p->has_items)
        return d->spare + base;
    for (int t = first; t <= last; t++)
        costs->room[t] = d->runs.trips[base + t] ? (float)draft_room(d, base + t, costs->ask->commodity) : 0;
    return costs->room;
}

/* Bars the points at which a limit leaves the channel less than a sliver. */
static void close_at_limits(const leg_costs *costs, int channel, float *row, int first, int last)
{
    const problem *p = costs->d->p;
    for (const tap *t = taps_begin(&p->limits, channel); t < taps_end(&p->limits, channel); t++) {
        const series *s = &p->limits.series[t->series];
        double use = s->what == OF_TRIPS ? 0 : t->coefficient * p->uses[costs->ask->commodity].of[s->what];
        double full = s->bound - NEARLY * costs->ask->sliver * use;
        for (int period = first; use > 0 && period <= last; period++)
            if (tap_fullest(&p->limits, t, costs->d->runs.used, period) > full)
                row[period] = INFINITY;
    }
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
    double risk = risk_weight(p, ask->commodity);
    const commodity *cargo = &p->data->commodities[ask->commodity];
    float payload = (float)lane_payload(p, l, ask->commodity);
    float portion = (float)ask->portion < payload ? (float)ask->portion : payload;
    float sliver = (float)ask->sliver < payload ? (float)ask->sliver : payload;
    float factor = view->type_factor[l->vehicle] * (1 + view->noise * noise[0]), lot = (float)(ask->lot + ask->company);
    if (cargo->in_convoy)
        factor *= (float)ceil(NEARLY * payload / vehicle_payload(p, l, ask->commodity));
    float penalty = (float)(view->excess_price * risk);
    bool risky = costs->d->tracks_risk && sums_tap_channel(&p->features, lane_index) && risk > 0;
    if (risky)
        fill_headroom(costs, lane_index, risk, first, last);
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
    close_at_limits(costs, lane_index, row, first, last);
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
    if (!stock_matters(p, node, d->tracks_risk))
        return NULL;
    const cargo_reach *reach = &p->reach[costs->ask->commodity];
    int channel = stock_channel(p, node), window = p->exposure.window;
    float *row = costs->rows + channel * costs->stride;
    if (costs->state[channel].search == costs->search)
        return row;
    double risk = risk_weight(p, costs->ask->commodity), least = NEARLY * costs->ask->sliver * risk * window;
    for (int t = reach->first[node]; t < reach->last[node]; t++) {
        bool is_hot = d->tracks_risk && channel_headroom(d, channel, t) < least;
        row[t] = (float)(p->holding_rate[node] + (is_hot ? costs->view->excess_price * risk / window : 0));
    }
    close_at_limits(costs, channel, row, reach->first[node], reach->last[node] - 1);
    costs->state[channel].search = costs->search;
    return row;
}
