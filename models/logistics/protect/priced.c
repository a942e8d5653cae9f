#include "logistics/protect/priced.h"

#include <stdlib.h>

static const forewarning *warning_for(const reduction *reduced, const harm_prices *prices, int demand_index)
{
    return &prices->warnings[reduced->first_member[demand_index]];
}

static void price_links(dataset *data, const harm_prices *prices, double scale)
{
    data->links = COPY(data->links, data->link_count);
    for (int l = 0; l < data->link_count; l++) {
        data->links[l].cost_per_trip += scale * prices->per_trip[l];
        data->links[l].cost_per_weight += scale * prices->per_weight[l];
    }
}

static void price_stores(dataset *data, const harm_prices *prices, double scale)
{
    data->nodes = COPY(data->nodes, data->node_count);
    for (int i = 0; i < data->hazard_count; i++)
        if (data->hazards[i].node >= 0)
            data->nodes[data->hazards[i].node].holding_cost += scale * prices->per_stock[i] * 24 / data->period_hours;
}

static int arrival_of(const problem *p, const routing *r, const parcel *item)
{
    return parcel_wait_at(p, item, r->legs + item->first_leg, item->leg_count).from;
}

/* The plan that the search starts from, which must still fit the stores. */
typedef struct {
    const problem *p;
    const routing *r;
    int *first_parcel, *next_parcel; /* per demand, as a list that ends in -1 */
    double set_aside;
    double *stock; /* per node × points + point */
} outset;

static outset outset_of(const problem *p, const routing *r, double set_aside)
{
    outset s = {p,
                r,
                memory_filled_ints(p->data->demand_count, -1),
                NEW(int, r->parcel_count),
                set_aside,
                NEW(double, p->nodes * p->points)};
    for (int i = 0; i < r->parcel_count; i++) {
        const parcel *item = &r->parcels[i];
        s.next_parcel[i] = s.first_parcel[item->demand];
        s.first_parcel[item->demand] = i;
        for (int k = 0; k <= item->leg_count; k++) {
            parcel_wait wait = parcel_wait_at(p, item, r->legs + item->first_leg, k);
            for (int t = wait.from; isfinite(p->data->nodes[wait.node].storage) && t < wait.until; t++)
                s.stock[wait.node * p->points + t] += item->weight;
        }
    }
    return s;
}

static double still_to_come(const outset *s, int demand_index, int point)
{
    double weight = s->p->needs[demand_index].most;
    for (int i = s->first_parcel[demand_index]; i >= 0; i = s->next_parcel[i])
        weight -= arrival_of(s->p, s->r, &s->r->parcels[i]) <= point ? s->r->parcels[i].weight : 0;
    return weight;
}

/* Lets the node's threatened demands take their cargo earlier, each by a period in turn, while there is room for it. */
static void open_early(const outset *s, site *store, const double *stock, need *needs, const int *own, int count)
{
    int points = s->p->points;
    double *taken = store->stocked ? COPY(store->stocked, points) : NEW(double, points), *room = NEW(double, points);
    for (int t = 0; t < points; t++)
        room[t] = s->set_aside * fmax(0, store->storage - taken[t] - stock[t]) + WEIGHT_EPSILON;
    for (bool has_moved = isinf(store->max_value); has_moved;) {
        has_moved = false;
        for (const int *i = own; i < own + count; i++) {
            need *wanted = &needs[*i];
            int t = wanted->first - 1;
            if (t < wanted->ahead.first || still_to_come(s, *i, t) > room[t])
                continue;
            room[t] -= still_to_come(s, *i, t);
            taken[t] += wanted->most;
            wanted->first = t;
            has_moved = true;
        }
    }
    for (const int *i = own; i < own + count; i++) {
        need *wanted = &needs[*i];
        wanted->ahead.first = (int)fmax(wanted->ahead.first, wanted->first);
        if (wanted->ahead.first < wanted->ahead.last)
            continue;
        for (; wanted->first < s->p->needs[*i].first; wanted->first++) /* it cannot come soon enough to gain */
            taken[wanted->first] -= wanted->most;
        wanted->ahead_rate = 0;
    }
    store->stocked = taken;
    free(room);
}

/* Cargo that is taken early is no stock to the solvers, so what holding it would cost comes off its price. */
static need *price_needs(dataset *data, const outset *from, const reduction *reduced, const harm_prices *prices,
                         double scale)
{
    need *needs = COPY(from->p->needs, data->demand_count);
    int *own = NEW(int, data->demand_count);
    for (int node = 0; node < data->node_count; node++) {
        int count = 0;
        for (int i = 0; i < data->demand_count; i++) {
            if (data->demands[i].node != node || needs[i].most <= 0 || needs[i].first > needs[i].last)
                continue;
            const forewarning *w = warning_for(reduced, prices, i);
            double days = fmax(0, needs[i].first - fmax(w->first, data->now)) * data->period_hours / 24;
            double rate = (scale * w->price - days * data->nodes[node].holding_cost) / fmax(1, w->last - w->first);
            if (w->price > 0 && rate > 0) {
                needs[i].ahead = (interval){(int)fmax(w->first, data->now), w->last};
                needs[i].ahead_rate = rate;
                own[count++] = i;
            }
        }
        if (count)
            open_early(from, &data->nodes[node], &from->stock[(ptrdiff_t)node * from->p->points], needs, own, count);
    }
    free(own);
    return needs;
}

void priced_open(priced_problem *q, const problem *base, const reduction *reduced, const harm_prices *prices,
                 double scale, double set_aside, routing *start)
{
    *q = (priced_problem){base, .data = *base->data};
    price_links(&q->data, prices, scale);
    price_stores(&q->data, prices, scale);
    outset from = outset_of(base, start, set_aside);
    need *needs = price_needs(&q->data, &from, reduced, prices, scale);
    q->p = problem_variant(base, &q->data, needs);
    for (parcel *item = start->parcels; item && item < start->parcels + start->parcel_count; item++)
        item->delivered_at = (int)fmax(arrival_of(base, start, item), needs[item->demand].first);
    FREE_ALL(needs, from.first_parcel, from.next_parcel, from.stock);
}

void priced_close(priced_problem *q)
{
    problem_free(q->p);
    for (int n = 0; n < q->data.node_count; n++)
        if (q->data.nodes[n].stocked != q->base->data->nodes[n].stocked)
            free(q->data.nodes[n].stocked);
    FREE_ALL(q->data.links, q->data.nodes);
}

void priced_leave(const priced_problem *q, routing *r)
{
    for (parcel *item = r->parcels; item && item < r->parcels + r->parcel_count; item++)
        item->delivered_at = (int)fmax(arrival_of(q->base, r, item), q->base->needs[item->demand].first);
}

double priced_harm(const problem *base, const reduction *reduced, const harm_prices *prices, const routing *r)
{
    const dataset *data = base->data;
    double *per_stock = NEW(double, base->nodes), harm = 0;
    for (int i = 0; i < data->hazard_count; i++)
        if (data->hazards[i].node >= 0)
            per_stock[data->hazards[i].node] += prices->per_stock[i];
    for (int i = 0; i < r->trip_count; i++)
        harm += r->trips[i].count * prices->per_trip[departure_lane(base, r->trips[i].departure)->link];
    for (const parcel *item = r->parcels; item && item < r->parcels + r->parcel_count; item++) {
        const int *legs = r->legs + item->first_leg;
        const forewarning *w = warning_for(reduced, prices, item->demand);
        double caught = (arrival_of(base, r, item) - w->first) / fmax(1, w->last - w->first);
        double each = w->price * fmax(0, fmin(1, caught));
        for (int i = 0; i <= item->leg_count; i++) {
            parcel_wait wait = parcel_wait_at(base, item, legs, i);
            each += per_stock[wait.node] * (wait.until - wait.from);
            each += i < item->leg_count ? prices->per_weight[departure_lane(base, legs[i])->link] : 0;
        }
        harm += item->weight * each;
    }
    free(per_stock);
    return harm;
}
