/* The second half of a move: each queued commodity takes cheapest paths until it is served. */
#include <stdlib.h>

#include "logistics/search/leg_costs.h"
#include "logistics/search/move.h"

#define SMALLEST_LOT (10 * WEIGHT_EPSILON) /* what plan files can hold */
#define NEARLY 0.9999                      /* a little below what the path finder accepts as enough */
enum { MOST_FAILURES = 4, MOST_PATHS = 2000 };

/* How one commodity is served. */
typedef struct {
    int commodity;
    bool required; /* only what must arrive, at any cost */
    double split;  /* the share of the lot for which spare room is worth taking */
    double company;
    double ceiling; /* the move is lost if the value, less this commodity's hope, passes it */
} service;

void move_enqueue(move *m, int commodity_index)
{
    if (!m->queued[commodity_index])
        m->queue[m->queue_count++] = (errand){commodity_index, 0};
    m->queued[commodity_index] = true;
}

static double whole_items(const commodity *c, double weight)
{
    return c->item_weight > 0 ? c->item_weight * floor((weight + LOAD_SLACK) / c->item_weight) : weight;
}

static double lacking(const draft *d, int demand_index, bool required)
{
    const need *wanted = &d->p->needs[demand_index];
    return (required ? wanted->least : wanted->most) - d->delivered[demand_index];
}

/* Lists the open demands, and returns the size of the next lot: that of one of them and one supply, drawn at random,
 * or else the smallest of all. */
static double choose_lot(move *m, const service *s, bool smallest, request *ask)
{
    const draft *d = m->d;
    const commodity *c = &d->p->data->commodities[s->commodity];
    double least = fmax(NEARLY * SMALLEST_LOT, c->item_weight - LOAD_SLACK), wanted = INFINITY, stock = INFINITY;
    int count = 0, supplies = 0;
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++) {
        double open = lacking(d, i, s->required), worth = s->required ? 0 : d->p->needs[i].shortfall_rate;
        if (open < least || (!s->required && worth <= d->unit_floor[i]))
            continue;
        m->targets[count++] = (path_target){i, worth};
        wanted = smallest ? fmin(wanted, open) : rng_below(&m->random, count) ? wanted : open;
    }
    for (int i = c->first_supply; count && i < c->first_supply + c->supply_count; i++) {
        double left = d->p->stock[i] - d->drawn[i];
        if (left >= least)
            stock = smallest && supplies ? fmin(stock, left) : rng_below(&m->random, ++supplies) ? stock : left;
    }
    *ask = (request){.commodity = s->commodity, .targets = m->targets, .target_count = count};
    return supplies ? whole_items(c, fmin(wanted, stock)) : 0;
}

/* Under the threshold, in weight of the commodity; INFINITY where none applies or there is too little to matter. */
static double leg_headroom(const draft *d, const request *ask, int departure)
{
    double risk = risk_weight(d->p, ask->commodity);
    if (!d->tracks_risk || risk <= 0)
        return INFINITY;
    double headroom = channel_headroom(d, departure / d->p->points, departure_period(d->p, departure)) / risk;
    return headroom >= NEARLY * fmin(ask->sliver, departure_lane(d->p, departure)->capacity) ? headroom : INFINITY;
}

/* The same for the waits of a path, where stock is exposed. */
static double wait_headroom(const draft *d, const request *ask, const parcel *item, const int *legs)
{
    const problem *p = d->p;
    double most = INFINITY, risk = risk_weight(p, ask->commodity);
    for (int i = 0; d->tracks_risk && p->features.on_stock && i <= item->leg_count; i++) {
        parcel_wait wait = parcel_wait_at(p, item, legs, i);
        double periods = fmin(wait.until - wait.from, p->exposure.window);
        for (int t = wait.from; risk > 0 && t < wait.until; t++) {
            double headroom = channel_headroom(d, stock_channel(p, wait.node), t) / (risk * periods);
            most = headroom >= NEARLY * ask->sliver ? fmin(most, headroom) : most;
        }
    }
    return most;
}

static void ban_departure(outlook *view, int departure)
{
    if (view->ban_count < MOST_BANS)
        view->bans[view->ban_count++] = (ban){departure, departure};
}

/* Adds the trips that the path was priced with, and returns the weight that it then takes, up to `most`.
 * On a repeat, only full trips that cost no more than the first are added. */
static double make_room(move *m, const request *ask, const parcel *item, const int *legs, double most, bool repeat)
{
    draft *d = m->d;
    const commodity *c = &d->p->data->commodities[ask->commodity];
    double amount = fmin(most, draft_limit_room(d, item, legs)), headroom = wait_headroom(d, ask, item, legs);
    for (int i = 0; i < item->leg_count; i++) {
        const lane *l = departure_lane(d->p, legs[i]);
        double payload = lane_payload(d->p, l, ask->commodity), under = leg_headroom(d, ask, legs[i]),
               before = draft_cost(d);
        if (repeat && d->tracks_risk && d->p->exposes_every_trip && (under < payload || isinf(under)))
            return 0;
        m->paid[i] = repeat ? m->paid[i] : -1;
        if (draft_room(d, legs[i], ask->commodity) < NEARLY * fmin(fmin(ask->portion, most), fmin(payload, under))) {
            if (repeat && (m->paid[i] < 0 || most < payload))
                return 0;
            do
                if (!draft_add_trip(d, legs[i])) {
                    ban_departure(&m->view, legs[i]);
                    return 0;
                }
            while (draft_room(d, legs[i], ask->commodity) < c->item_weight - LOAD_SLACK);
            if (repeat && draft_cost(d) - before > m->paid[i] + 1e-6)
                return 0;
            m->paid[i] = draft_cost(d) - before;
        }
        amount = fmin(amount, draft_room(d, legs[i], ask->commodity));
        headroom = fmin(headroom, under);
    }
    amount = fmin(amount, floor(headroom / SMALLEST_LOT) * SMALLEST_LOT);
    return amount > most - LOAD_SLACK ? whole_items(c, most) : whole_items(c, amount);
}

/* A lot that fills very many hired vehicles goes at once. Returns the weight sent. */
static double send_in_bulk(move *m, parcel item, const int *legs, double most, double each)
{
    draft *d = m->d;
    const problem *p = d->p;
    if (most < MOST_PATHS * each || d->capped || d->tracks_risk || p->limits.tap_count)
        return 0;
    for (int i = 0; i < item.leg_count; i++)
        if (!p->data->vehicles[departure_lane(p, legs[i])->vehicle].hired || most / each > MANY_TRIPS / 4.0)
            return 0;
    item.weight = each * floor(most / each);
    draft_add(d, item, legs);
    for (int i = 0; i < item.leg_count; i++)
        draft_cover(d, legs[i]);
    return item.weight;
}

/* False if the path could take nothing. */
static bool send(move *m, const service *s, const request *ask, parcel item, const int *legs)
{
    draft *d = m->d;
    double most = fmin(lacking(d, item.demand, s->required), d->p->stock[item.supply] - d->drawn[item.supply]);
    bool sent = false;
    while (most >= NEARLY * SMALLEST_LOT) {
        int edits = d->journal_count;
        item.weight = make_room(m, ask, &item, legs, most, sent);
        if (item.weight < NEARLY * SMALLEST_LOT) {
            for (int i = edits, count = d->journal_count; i < count; i++)
                draft_trim(d, d->journal[i].departure);
            break;
        }
        draft_add(d, item, legs);
        m->steps += 40 + d->piece_count / 2;
        most -= item.weight;
        most -= send_in_bulk(m, item, legs, most, item.weight);
        sent = true;
    }
    return sent;
}

/* The most by which serving the commodity can lower the value; negative where it must raise it. */
static double hope_for(const draft *d, int commodity_index)
{
    const commodity *c = &d->p->data->commodities[commodity_index];
    double hope = 0;
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++) {
        double missing = fmax(0, lacking(d, i, true)), optional = lacking(d, i, false) - missing;
        hope += fmax(0, d->p->needs[i].shortfall_rate - d->unit_floor[i]) * optional - d->unit_floor[i] * missing;
    }
    return hope;
}

/* False if it gave up because the move is lost. */
static bool serve(move *m, const service *s)
{
    const draft *d = m->d;
    const commodity *c = &d->p->data->commodities[s->commodity];
    bool careful = false; /* a plain try found nothing: take any scrap of stock or room */
    for (int paths = 0, failures = 0; paths < MOST_PATHS && failures < MOST_FAILURES; paths++) {
        request ask;
        double lot = choose_lot(m, s, careful, &ask), scrap = fmax(SMALLEST_LOT, c->item_weight), worth = 0;
        if (lot <= 0)
            break;
        for (int i = 0; i < ask.target_count; i++)
            worth = fmax(worth, s->required ? INFINITY : ask.targets[i].worth);
        double slack = s->ceiling - move_value(m) + hope_for(d, s->commodity);
        double affordable = 1.5 * (d->unit_floor[c->first_demand] + slack / lot) + 1e-6;
        bool simple = c->supply_count == 1 && c->demand_count == 1;
        ask.lot = lot;
        ask.company = s->company;
        ask.portion = careful ? scrap : fmax(scrap, lot * s->split);
        ask.sliver = careful ? scrap : fmax(scrap, lot * fmin(s->split, 0.1));
        ask.limit = fmin(worth, simple ? affordable : INFINITY);
        ask.thorough = careful && s->required;
        parcel item;
        const int *legs = slack < 0 ? NULL : path_find(m->finder, &m->view, &ask, &m->random, &item);
        if (!legs && (slack < 0 || ask.limit < worth))
            return false;
        if (!legs && (careful || (simple && !s->required && s->split < 1)))
            break;
        careful |= !legs;
        failures += legs && !send(m, s, &ask, item, legs);
    }
    return true;
}

static double open_weight(const draft *d, int commodity_index, bool required)
{
    const commodity *c = &d->p->data->commodities[commodity_index];
    double weight = 0;
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++)
        weight += lacking(d, i, required) > WEIGHT_EPSILON ? lacking(d, i, required) : 0;
    return weight;
}

static int by_rank(const void *left, const void *right)
{
    const errand *a = left, *b = right;
    return a->rank != b->rank ? (a->rank > b->rank) - (a->rank < b->rank) : a->commodity - b->commodity;
}

/* At random, or roughly by weight, by deadline, by priority or by when the cargo is ready. */
static void order_queue(move *m)
{
    const dataset *data = m->d->p->data;
    int order = rng_below(&m->random, 8);
    for (errand *e = m->queue; e < m->queue + m->queue_count; e++) {
        const commodity *c = &data->commodities[e->commodity];
        double jitter = 1 + 0.5 * rng_unit(&m->random), due = fmin(data->demands[c->first_demand].due, data->periods);
        e->rank = order < 3    ? jitter
                  : order < 5  ? -jitter * open_weight(m->d, e->commodity, false)
                  : order == 5 ? due + 4 * jitter
                  : order == 6 ? -jitter * c->priority
                               : -data->supplies[c->first_supply].ready + 4 * jitter;
    }
    qsort(m->queue, (size_t)m->queue_count, sizeof *m->queue, by_rank);
}

/* About the most that dropping the emptied trips would save. */
static double idle_cost(move *m)
{
    const draft *d = m->d;
    double cost = 0;
    for (int i = 0; i < d->running.count; i++) {
        int departure = d->running.items[i];
        const lane *l = departure_lane(d->p, departure);
        cost += d->spare[departure] >= NEARLY * l->capacity
                    ? 2 * l->trip_cost * floor(d->spare[departure] / (NEARLY * l->capacity))
                    : 0;
    }
    m->steps += 4L * d->running.count;
    return cost;
}

bool move_rebuild(move *m, double ceiling, double most_missing)
{
    const draft *d = m->d;
    double hope = 0, open = 0, missing = d->totals.missing;
    double optimism = rng_chance(&m->random, 0.5) ? rng_unit(&m->random) : 0;
    bool splits = rng_chance(&m->random, 0.1), going = true;
    order_queue(m);
    ceiling += m->keeps_trips ? idle_cost(m) : 0;
    for (int i = 0; i < m->queue_count; i++) {
        hope += hope_for(d, m->queue[i].commodity);
        open += open_weight(d, m->queue[i].commodity, false);
        missing -= open_weight(d, m->queue[i].commodity, true);
    }
    for (int i = 0; i < m->queue_count; i++) {
        int k = m->queue[i].commodity;
        m->queued[k] = false;
        if (!going)
            continue;
        double chance = rng_unit(&m->random);
        hope -= hope_for(d, k);
        open -= open_weight(d, k, false);
        service s = {k, true, splits ? fmax(0.02, chance * chance) : 1, optimism * fmax(0, open), ceiling + hope};
        going = serve(m, &s);
        s.required = false;
        going = going && serve(m, &s);
        missing += open_weight(d, k, true);
        going = going && missing <= most_missing && move_value(m) - hope <= ceiling;
    }
    m->queue_count = 0;
    return going;
}
