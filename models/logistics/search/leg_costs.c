#include "logistics/search/leg_costs.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/search/quad.h"

#define NEARLY 0.99999F /* room that single precision cannot tell from enough */
#define GIFT_SHARE 0.5F /* of its price: what a gift costs even when full */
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
    float *noise, *headroom;
    float portion, sliver, per_risk, penalty; /* the request's; the last is per weight above the threshold */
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
                         .headroom = NEW(float, stride)};
    rng random = {0};
    for (int i = 0; i < NOISE_OFFSETS + stride; i++)
        costs->noise[i] = (float)rng_unit(&random);
    return costs;
}

void leg_costs_free(leg_costs *costs)
{
    FREE_ALL(costs->rows, costs->state, costs->noise, costs->headroom);
    free(costs);
}

void leg_costs_begin(leg_costs *costs, const outlook *view, const request *ask, rng *random)
{
    costs->view = view;
    costs->ask = ask;
    costs->search++;
    double risk = costs->d->tracks_risk ? risk_weight(costs->d->p, ask->commodity) : 0;
    costs->portion = (float)ask->portion;
    costs->sliver = (float)ask->sliver;
    costs->per_risk = risk > 0 ? (float)(1 / risk) : 0;
    costs->penalty = (float)(view->excess_price * risk);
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
static inline float headroom_at(const leg_costs *costs, int lane_index, int period)
{
    const draft *d = costs->d;
    if (!d->p->exposes_every_trip || d->p->ranks_by_window)
        return costs->per_risk * (float)channel_headroom(d, lane_index, period);
    /* Each departure is a feature by itself, which is the usual case and much quicker. */
    int id = taps_begin(&d->p->features, lane_index)->series * d->p->points + period;
    return costs->per_risk * (float)(d->threshold - d->values[id]);
}

static inline float lesser(float a, float b)
{
    return a < b ? a : b;
}

/* Bars the points at which a limit leaves the channel less than a sliver. The row starts at the point `origin`. */
static void close_at_limits(const leg_costs *costs, int channel, float *row, int origin, interval points)
{
    const problem *p = costs->d->p;
    const sums *limits = &p->limits;
    for (const tap *t = taps_begin(limits, channel); t < taps_end(limits, channel); t++) {
        const series *s = &limits->series[t->series];
        double use = s->what == OF_TRIPS ? 0 : t->coefficient * p->uses[costs->ask->commodity].of[s->what];
        double full = s->bound - NEARLY * costs->ask->sliver * use;
        const double *used = costs->d->runs.used + t->series * p->points;
        int first = points.first + t->from > s->first ? points.first + t->from : s->first;
        int last = points.last + t->to < s->last ? points.last + t->to : s->last, period = points.first;
        for (int at = first; use > 0 && at <= last; at++) {
            if (used[at] + (s->taken ? s->taken[at] : 0) <= full)
                continue;
            period = period > at - t->to ? period : at - t->to;
            while (period <= at - t->from && period <= points.last)
                row[period++ - origin] = INFINITY;
        }
    }
}

static inline float riding_cost(const leg_costs *costs, int lane_index, int period)
{
    const draft *d = costs->d;
    const problem *p = d->p;
    int departure = lane_index * p->points + period;
    float payload = costs->ask->payloads[lane_index], enough = lesser(costs->portion, payload);
    float cost = (float)p->lanes[lane_index].weight_cost;
    if (costs->per_risk > 0 && payload > 0) {
        float headroom = headroom_at(costs, lane_index, period);
        if (headroom >= NEARLY * lesser(costs->sliver, payload))
            enough = lesser(enough, headroom);
        else
            cost += costs->penalty * (headroom > 0 ? 1 - headroom / enough : 1);
    }
    if (payload == 0 || d->spare[departure] < NEARLY * enough)
        return INFINITY;
    bool only_weight = p->dimension_count == 1 && !p->has_items;
    return only_weight || draft_room(d, departure, costs->ask->commodity) >= NEARLY * enough ? cost : INFINITY;
}

float leg_cost_of_riding(const leg_costs *costs, int lane_index, int period)
{
    float cost = riding_cost(costs, lane_index, period);
    if (costs->d->p->limits.on_loads && cost < INFINITY)
        close_at_limits(costs, lane_index, &cost, period, (interval){period, period});
    return cost;
}

/* A new trip's price, as the outlook sees it, is shared over the weight that the trip would carry. */
static void price_new_trips(leg_costs *costs, int lane_index, float *row, int first, int last)
{
    const problem *p = costs->d->p;
    const outlook *view = costs->view;
    const request *ask = costs->ask;
    const lane *l = &p->lanes[lane_index];
    const float *price = fleet_prices(costs->d->vehicles, lane_index);
    const float *noise = costs->noise + ((costs->salt * (unsigned)(lane_index + 1) * 2654435761U) >> 20);
    float payload = ask->payloads[lane_index], factor = view->type_factor[l->vehicle] * (1 + view->noise * noise[0]);
    float portion = lesser(costs->portion, payload), sliver = NEARLY * lesser(costs->sliver, payload);
    float load = lesser((float)(ask->lot + ask->company), payload), per_weight = 1 / load;
    if (p->data->commodities[ask->commodity].in_convoy)
        factor *= (float)ceil(NEARLY * payload / vehicle_payload(p, l, ask->commodity));
    bool risky = costs->per_risk > 0 && sums_tap_channel(&p->features, lane_index);
    for (int t = first; risky && t <= last; t++)
        costs->headroom[t] = headroom_at(costs, lane_index, t);
    const float *is_new = costs->d->old ? &costs->d->old->is_new[(ptrdiff_t)lane_index * p->points] : NULL;
    quad own = quad_of(view->no_empties ? (float)l->trip_cost : INFINITY), never = quad_of(INFINITY);
    for (int t = first; t <= last; t += QUAD) {
        quad cost = quad_of((float)l->weight_cost), share = quad_of(per_weight), trip = quad_load(price + t);
        quad away = quad_count_from(t - view->preferred);
        if (risky) {
            quad headroom = quad_max(quad_load(costs->headroom + t), quad_of(0));
            quad_mask under = headroom >= sliver;
            share = quad_choose(under & (headroom < load), 1 / headroom, share);
            cost += quad_choose(under, quad_of(0), costs->penalty * (1 - headroom / portion));
        }
        quad scale = factor + 0.25F * view->noise * quad_load(noise + t) + view->lean * quad_max(away, -away);
        trip = quad_choose(trip < never, quad_min(trip, own), never);
        if (is_new)
            trip += (float)view->upheaval_price * quad_load(is_new + t);
        quad_store(row + t, cost + trip * scale * share);
    }
}

static void fill_lane(leg_costs *costs, int lane_index, float *row, int first, int last)
{
    const draft *d = costs->d;
    const outlook *view = costs->view;
    int base = lane_index * d->p->points, gift = view->gift - base;
    price_new_trips(costs, lane_index, row, first, last);
    if (first <= gift && gift <= last && row[gift] < INFINITY) {
        const lane *l = &d->p->lanes[lane_index];
        float share = GIFT_SHARE * lesser(1, (float)(costs->ask->lot / l->capacity));
        row[gift] = (float)l->weight_cost + share * (row[gift] - (float)l->weight_cost);
    }
    for (const int *ban = view->bans; ban < view->bans + view->ban_count; ban++)
        if (base + first <= *ban && *ban <= base + last)
            row[*ban - base] = INFINITY;
    for (int t = first; d->is_capped[lane_index] && t <= last; t++)
        if (row[t] < INFINITY && trips_to_spare(&d->runs, base + t) <= 0)
            row[t] = INFINITY;
    for (int t = first; t <= last; t += QUAD)
        for (int i = quad_any(quad_load(d->spare + base + t) > 0) ? t : t + QUAD; i < t + QUAD && i <= last; i++)
            if (d->spare[base + i] > 0)
                row[i] = lesser(row[i], riding_cost(costs, lane_index, i));
    if (d->p->limits.on_loads)
        close_at_limits(costs, lane_index, row, 0, (interval){first, last});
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
    close_at_limits(costs, channel, row, 0, (interval){reach->first[node], reach->last[node] - 1});
    costs->state[channel].search = costs->search;
    return row;
}
