/* The second half of a move: each queued demand takes cheapest paths until it is served. */
#include <stdlib.h>

#include "logistics/search/leg_costs.h"
#include "logistics/search/move.h"

#define SMALLEST_LOT (10 * WEIGHT_EPSILON) /* what plan files can hold */
#define NEARLY 0.9999                      /* a little below what the path finder accepts as enough */
#define SECOND_LOOK 0.25                   /* the chance that a move which looks lost tries harder */
#define PRICE_NOISE 1.5                    /* the most by which an outlook overstates a path's cost */
#define OPTIMISM 0.9 /* the chance that a move counts on the rest of its queue to share new trips */
enum { MOST_FAILURES = 4, MOST_PATHS = 2000 };

/* How one demand is served. */
typedef struct {
    int demand;
    bool required; /* only what must arrive, at any cost */
    double split;  /* the share of the lot for which spare room is worth taking */
    double company;
    double ceiling;   /* the move is lost if the value, less this demand's hope, passes it */
    double held_back; /* weight that it goes on lacking for now */
} service;

void move_enqueue(move *m, int demand_index)
{
    if (!m->queued[demand_index])
        m->queue[m->queue_count++] = (errand){demand_index, 0};
    m->queued[demand_index] = true;
}

static double whole_items(const commodity *c, double weight)
{
    return c->item_weight > 0 ? c->item_weight * floor((weight + LOAD_SLACK) / c->item_weight) : weight;
}

static double lacking(const draft *d, int demand_index, bool required)
{
    const need *wanted = &d->p->needs[demand_index];
    double weight = (required ? wanted->least : wanted->most) - d->delivered[demand_index];
    return weight > WEIGHT_EPSILON ? weight : 0;
}

/* No path to the demand costs less per weight. */
static double unit_floor(move *m, int demand_index)
{
    float least = distances_to(&m->known, demand_index)->nearest.pay;
    return least < INFINITY ? NEARLY * least : 0;
}

/* What the demand lacks, as far as one supply has it: one drawn at random, or else the smallest. */
static double choose_lot(move *m, const service *s, const commodity *c, bool smallest)
{
    const draft *d = m->d;
    double least = fmax(NEARLY * SMALLEST_LOT, c->item_weight - LOAD_SLACK), stock = 0;
    double wanted = lacking(d, s->demand, s->required) - s->held_back;
    for (int i = c->first_supply, seen = 0; wanted >= least && i < c->first_supply + c->supply_count; i++) {
        double left = d->p->stock[i] - d->drawn[i];
        if (left >= least && (++seen == 1 || (smallest ? left < stock : !rng_below(&m->random, seen))))
            stock = left;
    }
    return whole_items(c, fmin(wanted, stock));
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
        view->bans[view->ban_count++] = departure;
}

/* Adds the trips that the path was priced with, and returns the weight that it then takes, up to `most`.
 * On a repeat, only full trips that cost no more than the first are added. */
static double make_room(move *m, const request *ask, const parcel *item, const int *legs, double most, bool repeat)
{
    draft *d = m->d;
    const commodity *c = &d->p->data->commodities[ask->commodity];
    double amount = fmin(most, draft_limit_room(d, item, legs)), headroom = wait_headroom(d, ask, item, legs);
    for (int i = 0; i < item->leg_count; i++) {
        double payload = ask->payloads[legs[i] / d->p->points], under = leg_headroom(d, ask, legs[i]),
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
    if (most < MOST_PATHS * each || d->tracks_risk || p->limits.tap_count)
        return 0;
    for (int i = 0; i < item.leg_count; i++)
        if (!departure_is_hired(p, legs[i]) || d->is_capped[legs[i] / p->points] || most / each > MANY_TRIPS / 4.0)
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
    double most =
        fmin(lacking(d, item.demand, s->required) - s->held_back, d->p->stock[item.supply] - d->drawn[item.supply]);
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
        m->steps += 150 + 100 * item.leg_count;
        most -= item.weight;
        most -= send_in_bulk(m, item, legs, most, item.weight);
        sent = true;
    }
    return sent;
}

/* The most by which serving the demand can lower the value; negative where it must raise it. */
static double hope_for(move *m, int demand_index)
{
    double missing = lacking(m->d, demand_index, true), optional = lacking(m->d, demand_index, false) - missing;
    double least = unit_floor(m, demand_index),
           gain = shortfall_margin(&m->d->p->needs[demand_index], optional) - least;
    return (gain > 0 ? gain * optional : 0) - least * missing;
}

/* False if it gave up because the move is lost. */
static bool serve(move *m, const service *s)
{
    const problem *p = m->d->p;
    int k = p->data->demands[s->demand].commodity;
    const commodity *c = &p->data->commodities[k];
    double worth = s->required ? INFINITY : shortfall_margin(&p->needs[s->demand], lacking(m->d, s->demand, false));
    double least = unit_floor(m, s->demand);
    bool careful = false; /* a plain try found nothing: take any scrap of stock or room, at any time */
    for (int paths = 0, failures = 0; worth > least && paths < MOST_PATHS && failures < MOST_FAILURES; paths++) {
        double lot = choose_lot(m, s, c, careful), scrap = fmax(SMALLEST_LOT, c->item_weight);
        if (lot <= 0)
            break;
        double slack = s->ceiling - move_value(m) + hope_for(m, s->demand);
        if (slack < 0)
            return false;
        request ask = {s->demand,
                       k,
                       distances_to(&m->known, s->demand),
                       distances_payloads(&m->known, k),
                       .lot = lot,
                       .company = s->company,
                       .portion = careful ? scrap : fmax(scrap, lot * s->split),
                       .sliver = careful ? scrap : fmax(scrap, lot * fmin(s->split, 0.1)),
                       .limit = fmin(worth, PRICE_NOISE * (least + slack / lot) + 1e-6),
                       .thorough = careful && (s->required || isinf(slack) || rng_chance(&m->random, SECOND_LOOK))};
        path found = path_find(m->finder, &m->view, &ask, &m->random);
        if (!found.legs && careful)
            return ask.limit >= worth;
        if (!found.legs && ask.limit < worth && !rng_chance(&m->random, SECOND_LOOK))
            return false;
        careful |= !found.legs;
        failures += found.legs && !send(m, s, &ask, found.item, found.legs);
    }
    return true;
}

static int by_rank(const void *left, const void *right)
{
    const errand *a = left, *b = right;
    return a->rank != b->rank ? (a->rank > b->rank) - (a->rank < b->rank) : a->demand - b->demand;
}

/* At random, or roughly by weight, by deadline, by priority, or the farthest first. */
static void order_queue(move *m)
{
    const dataset *data = m->d->p->data;
    int order = rng_below(&m->random, 9);
    for (errand *e = m->queue; e < m->queue + m->queue_count; e++) {
        const demand *d = &data->demands[e->demand];
        double jitter = 1 + 0.5 * rng_unit(&m->random);
        e->rank = order < 2    ? jitter
                  : order < 4  ? -jitter * lacking(m->d, e->demand, false)
                  : order < 6  ? wanted_by(m->d->p, e->demand) + 4 * jitter
                  : order == 6 ? -jitter * d->priority
                               : -jitter * distances_to(&m->known, e->demand)->nearest.periods;
    }
    qsort(m->queue, (size_t)m->queue_count, sizeof *m->queue, by_rank);
}

/* About the most that dropping the emptied trips would save. */
static double idle_cost(move *m)
{
    const draft *d = m->d;
    double cost = 0;
    for (int i = 0; i < d->running_count; i++) {
        int departure = d->running[i].departure;
        const lane *l = departure_lane(d->p, departure);
        cost += d->spare[departure] >= NEARLY * l->capacity
                    ? 2 * l->trip_cost * floor(d->spare[departure] / (NEARLY * l->capacity))
                    : 0;
    }
    m->steps += 4L * d->running_count;
    return cost;
}

/* Served one by one, the first of several demands takes all that is scarce. So half of the moves first bring each fair
 * demand up to one share, drawn at random. */
static void share_out(move *m)
{
    const need *needs = m->d->p->needs;
    for (int i = 0, steps = -1; i < m->queue_count && steps != 0; i++) {
        int q = m->queue[i].demand;
        if (needs[q].step == 0 || needs[q].shortfall_rate == 0)
            continue;
        if (steps < 0)
            steps = rng_chance(&m->random, 0.5) ? 1 + rng_below(&m->random, FAIR_STEPS - 1) : 0;
        if (steps > 0)
            serve(m, &(service){q, false, 1, m->company, INFINITY, steps * needs[q].step});
    }
}

bool move_rebuild(move *m, double ceiling, double most_missing)
{
    const draft *d = m->d;
    double optimism = rng_chance(&m->random, OPTIMISM) ? rng_unit(&m->random) : 0;
    bool splits = rng_chance(&m->random, 0.1), going = true;
    order_queue(m);
    share_out(m);
    double hope = 0, open = 0, missing = d->totals.missing;
    ceiling += m->keeps_trips ? idle_cost(m) : 0;
    for (int i = 0; i < m->queue_count; i++) {
        hope += hope_for(m, m->queue[i].demand);
        open += lacking(d, m->queue[i].demand, false);
        missing -= lacking(d, m->queue[i].demand, true);
    }
    for (int i = 0; i < m->queue_count; i++) {
        int q = m->queue[i].demand;
        m->queued[q] = false;
        if (!going)
            continue;
        double chance = rng_unit(&m->random);
        hope -= hope_for(m, q);
        open -= lacking(d, q, false);
        service s = {
            q, true, splits ? fmax(0.02, chance * chance) : 1, m->company + optimism * fmax(0, open), ceiling + hope,
            0};
        going = serve(m, &s);
        s.required = false;
        going = going && serve(m, &s);
        missing += lacking(d, q, true);
        going = going && missing <= most_missing && move_value(m) - hope <= ceiling;
    }
    m->queue_count = 0;
    return going;
}
