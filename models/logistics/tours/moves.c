/* The ways in which a move begins. Each lays new ways for tours, or takes cargo off. */
#include <string.h>

#include "logistics/tours/dispatcher.h"

#define REROUTING_SHARE 0.3 /* of the moves against a stopgap: they add no trip */
#define THOROUGH_SHARE 0.5
#define LEAST_YIELD 0.3 /* of the best kind's: what any kind of move is credited with */
#define NEAR_SHARE 0.85 /* of the moves that mend a large plan: they start where others have gained */
#define MOST_URGE 10    /* times their share, for the moves that serve what a broken plan lacks */
enum { FEW_RUNS = 200, MOST_DRAWS = 30, LONGEST_LOOP = 10, SERVING_VISITS = 7 };

/* The legs first … last − 1 of a tour. */
typedef struct {
    int unit, first, last;
} stretch;

static int below(dispatcher *d, int n)
{
    return rng_below(&d->random, n);
}

static bool chance(dispatcher *d, double probability)
{
    return rng_chance(&d->random, probability);
}

static int either_way(dispatcher *d, int most)
{
    return (1 + below(d, most)) * (chance(d, 0.5) ? 1 : -1);
}

static bool is_hired(const dispatcher *d, const run *r)
{
    return d->b->p->data->vehicles[d->b->p->lanes[r->lane].vehicle].hired;
}

/* One of the owned vehicles that make the run. */
static stretch leg_of(dispatcher *d, const run *r)
{
    const board *b = d->b;
    int vehicle = b->p->lanes[r->lane].vehicle;
    for (int n = 0, unit = below(d, b->tour_count); n < b->tour_count;
         n++, unit = unit ? unit - 1 : b->tour_count - 1) {
        const tour *t = &b->tours[unit];
        int i = t->unit.vehicle == vehicle ? tour_find(t, r->leaves) : t->count;
        if (i < t->count && t->legs[i].leaves == r->leaves && t->legs[i].lane == r->lane)
            return (stretch){unit, i, i + 1};
    }
    return (stretch){-1, 0, 0};
}

/* Goes on until the vehicle is back where the stretch began. False if it is not soon. */
static bool close_loop(const dispatcher *d, stretch *s)
{
    const tour *t = &d->b->tours[s->unit];
    int start = tour_node(d->b->p, t, s->first);
    for (int i = s->last; i <= t->count && i <= s->first + LONGEST_LOOP; i++)
        if (tour_node(d->b->p, t, i) == start || (i == t->count && t->home < 0)) {
            s->last = i;
            return true;
        }
    return false;
}

/* A loop that holds the leg, or a few legs from it on. */
static stretch around(dispatcher *d, stretch one)
{
    const tour *t = &d->b->tours[one.unit];
    stretch s = one;
    while (s.first > 0 && chance(d, 0.3))
        s.first--;
    if (chance(d, 0.8) && close_loop(d, &s))
        return s;
    one.last = (int)fmin(t->count, one.last + below(d, 4));
    return one;
}

static stretch with_empties(const dispatcher *d, stretch s)
{
    const tour *t = &d->b->tours[s.unit];
    while (s.first > 0 && leg_is_empty(d->b, t->legs[s.first - 1]))
        s.first--;
    while (s.last < t->count && leg_is_empty(d->b, t->legs[s.last]))
        s.last++;
    return s;
}

static stretch without_empties(const dispatcher *d, stretch s)
{
    const tour *t = &d->b->tours[s.unit];
    while (s.first < s.last && leg_is_empty(d->b, t->legs[s.first]))
        s.first++;
    while (s.first < s.last && leg_is_empty(d->b, t->legs[s.last - 1]))
        s.last--;
    return s;
}

static giving_way any_way(dispatcher *d)
{
    return chance(d, 0.5) ? PUSH : PULL;
}

static bool lay(dispatcher *d, stretch s, giving_way way)
{
    const tour *t = &d->b->tours[s.unit];
    const vehicle_type *type = &d->b->p->data->vehicles[t->unit.vehicle];
    if (s.last == t->count && type->cost_per_day > 0 && chance(d, 0.8))
        reroute_go(&d->way, type->base);
    return reroute_lay(&d->way, s.last,
                       s.last == t->count && d->way.count && way == PULL && chance(d, 0.9) ? PUSH : way);
}

static void begin(dispatcher *d, stretch s)
{
    const tour *t = &d->b->tours[s.unit];
    reroute_begin(&d->way, s.unit, s.first,
                  s.first < s.last ? t->legs[s.first].leaves : tour_rest(d->b->p, t, s.first).first);
}

/* The cheapest way in place of the stretch. */
static bool cut(dispatcher *d, stretch s)
{
    s = chance(d, 0.7) ? with_empties(d, s) : s;
    begin(d, s);
    return lay(d, s, any_way(d));
}

/* A hired trip, and at times those that take its cargo on. */
static void drop_hired(dispatcher *d, const run *r)
{
    reroute_note(&d->way, (leg){r->lane, r->leaves}, -1);
}

static bool skip_run(dispatcher *d, const run *r)
{
    if (is_hired(d, r)) {
        for (int i = 0; i < d->way.change_count; i++)
            if (d->way.changes[i].on.lane == r->lane && d->way.changes[i].on.leaves == r->leaves)
                return false;
        drop_hired(d, r);
        return true;
    }
    stretch one = leg_of(d, r);
    return one.unit >= 0 && cut(d, around(d, one));
}

static bool skip(dispatcher *d, const run *r)
{
    d->visits_left = below(d, 3);
    return skip_run(d, r);
}

/* Several visits to one place, so that fewer or larger ones can take their place. */
static bool skip_visits(dispatcher *d, const run *r)
{
    const board *b = d->b;
    int skipped = skip_run(d, r), wanted = 2 + chance(d, 0.3);
    for (int t = r->arrives, looked = 0; skipped < wanted && t >= 0 && looked < 12;
         t = busy_after(b, r->head, t), looked++)
        for (const run *next = moment_at(b, r->head, t)->in; next && skipped < wanted; next = next->next_in)
            if (next != r && next->trips && !leg_is_empty(b, (leg){next->lane, next->leaves}) && chance(d, 0.7))
                skipped += skip_run(d, next);
    d->visits_left = 1 + below(d, skipped + 1);
    return skipped > 1;
}

/* A lane's next few loads, however far apart, so that a larger vehicle can bring them at once. */
static bool skip_loads(dispatcher *d, const run *r)
{
    const uint64_t *loaded = service_row(r->line, WITH_CARGO);
    int skipped = 0, wanted = 2 + below(d, 3);
    for (int t = r->leaves; r->kinds && skipped < wanted && t >= 0; t = bit_after(loaded, d->b->words, t)) {
        if (!skip_run(d, run_at(d->b, (leg){r->lane, t})))
            break;
        skipped++;
        d->loads_until = t;
    }
    d->target = (leg){r->lane, r->leaves};
    d->visits_left = 1 + chance(d, 0.3);
    return skipped > 1;
}

/* Follows other legs, so many points later. */
static void follow(dispatcher *d, const leg *legs, int count, int later)
{
    const problem *p = d->b->p;
    for (const leg *on = legs; on < legs + count; on++) {
        int own = lane_for(p, on->lane, d->way.vehicle), leaves = on->leaves + later;
        reroute_go(&d->way, p->lanes[on->lane].tail);
        if (own >= 0)
            reroute_take(&d->way, (leg){own, leaves < 0 ? 0 : leaves < p->points ? leaves : p->points - 1});
        else
            reroute_go(&d->way, p->lanes[on->lane].head);
    }
}

static int some_delay(dispatcher *d)
{
    int day = d->ways.day;
    return chance(d, 0.5)   ? either_way(d, 2)
           : chance(d, 0.6) ? day * either_way(d, 1 + chance(d, 0.3))
                            : either_way(d, 2 * day);
}

static bool shift(dispatcher *d, const run *r)
{
    int later = some_delay(d);
    if (is_hired(d, r)) {
        drop_hired(d, r);
        reroute_hire(&d->way, d->b->p->lanes[r->lane].vehicle, r->tail, r->leaves);
        follow(d, &(leg){r->lane, r->leaves}, 1, later);
        return reroute_lay(&d->way, 0, later > 0 ? PUSH : PULL);
    }
    stretch s = leg_of(d, r);
    s = chance(d, 0.5) ? around(d, s) : s;
    begin(d, s);
    follow(d, d->b->tours[s.unit].legs + s.first, s.last - s.first, later);
    return reroute_lay(&d->way, s.last, later > 0 ? PUSH : PULL);
}

/* Of a few vehicles, the one that is nearest to the node at the point. -1 if none can get there. */
static int unit_near(dispatcher *d, int node, int point, int vehicle)
{
    const board *b = d->b;
    int nearest = -1;
    double least = INFINITY;
    for (int i = 0; i < 2 + b->tour_count / 4 && i < 16; i++) {
        int unit = below(d, b->tour_count);
        const tour *t = &b->tours[unit];
        if ((vehicle >= 0 && t->unit.vehicle != vehicle) || point < t->unit.period - d->ways.day || point >= t->until)
            continue;
        road way = roads_to(&d->ways, t->unit.vehicle, node, point)[tour_node(b->p, t, tour_find(t, point))];
        if (isfinite(way.money) && way.periods < least) {
            least = way.periods;
            nearest = unit;
        }
    }
    return nearest;
}

/* Each takes the loaded part of the other's stretch, `later` and as much earlier. */
static bool trade_stretches(dispatcher *d, stretch a, stretch b, int later)
{
    if (a.unit == b.unit && a.first < b.first)
        return trade_stretches(d, b, a, -later);
    stretch gives[] = {without_empties(d, a), without_empties(d, b)};
    int counts[] = {gives[0].last - gives[0].first, gives[1].last - gives[1].first};
    if (counts[0] + counts[1] == 0 || (a.unit == b.unit && b.last >= a.first))
        return false;
    RESERVE(d->kept, d->kept_room, counts[0] + 1);
    memcpy(d->kept, d->b->tours[a.unit].legs + gives[0].first, (size_t)counts[0] * sizeof *d->kept);
    begin(d, a);
    follow(d, d->b->tours[b.unit].legs + gives[1].first, counts[1], -later);
    if (!lay(d, a, chance(d, 0.7) ? PUSH : PULL))
        return false;
    begin(d, b);
    follow(d, d->kept, counts[0], later);
    return lay(d, b, chance(d, 0.7) ? PUSH : PULL);
}

/* Another vehicle, or the same at another time, makes a loop; it may give one of its own in return. */
static bool trade_loops(dispatcher *d, const run *r)
{
    const problem *p = d->b->p;
    if (is_hired(d, r))
        return false;
    stretch a = around(d, leg_of(d, r));
    const tour *own = &d->b->tours[a.unit];
    int start = tour_node(p, own, a.first), leaves = own->legs[a.first].leaves;
    int point = leaves + (chance(d, 0.4) ? 0 : either_way(d, 2 * d->ways.day));
    int unit = unit_near(d, start, point, -1);
    if (unit < 0)
        return false;
    const tour *other = &d->b->tours[unit];
    int first = tour_find(other, point);
    for (int i = 1; i <= 6 && tour_node(p, other, first) != start; i++) {
        int near = first + (i % 2 ? -(i + 1) / 2 : i / 2);
        first = near >= 0 && near <= other->count && tour_node(p, other, near) == start ? near : first;
    }
    stretch b = {unit, first, first};
    interval rest = tour_rest(p, other, first);
    point = (int)fmax(rest.first, fmin(point, rest.last));
    if (first < other->count && chance(d, 0.5)) {
        b.last++;
        b = close_loop(d, &b) ? b : around(d, b);
        point = other->legs[b.first].leaves;
    }
    bool widens = a.unit != b.unit && chance(d, 0.7);
    return trade_stretches(d, widens ? with_empties(d, a) : a, widens ? with_empties(d, b) : b, point - leaves);
}

/* Two vehicles do each other's work for some days. */
static bool trade_days(dispatcher *d, const run *r)
{
    if (is_hired(d, r))
        return false;
    stretch a = leg_of(d, r);
    const tour *own = &d->b->tours[a.unit];
    int unit = unit_near(d, r->tail, r->leaves, chance(d, 0.7) ? own->unit.vehicle : -1);
    if (unit < 0 || unit == a.unit)
        return false;
    const tour *other = &d->b->tours[unit];
    bool is_alike = other->unit.vehicle == own->unit.vehicle;
    int until = r->leaves + 1 + below(d, (is_alike && chance(d, 0.5) ? 24 : 4) * d->ways.day);
    stretch b = {unit, tour_find(other, r->leaves), tour_find(other, until)};
    a.last = tour_find(own, until);
    return trade_stretches(d, with_empties(d, a), with_empties(d, b), 0);
}

/* The stretch's calls in another order: backwards, or with one of them moved. */
static bool reorder(dispatcher *d, const run *r)
{
    const problem *p = d->b->p;
    if (is_hired(d, r))
        return false;
    stretch s = around(d, leg_of(d, r));
    const tour *t = &d->b->tours[s.unit];
    if (chance(d, 0.5) && s.last < t->count) { /* what follows goes first */
        stretch next = around(d, (stretch){s.unit, s.last, s.last + 1});
        next.first = s.last;
        begin(d, s);
        follow(d, t->legs + next.first, next.last - next.first, t->legs[s.first].leaves - t->legs[next.first].leaves);
        follow(d, t->legs + s.first, s.last - s.first,
               leg_arrives(p, t->legs[next.last - 1]) - leg_arrives(p, t->legs[s.last - 1]));
        return reroute_lay(&d->way, next.last, any_way(d));
    }
    if (s.last - s.first < 3)
        return false;
    begin(d, s);
    for (int i = s.last - 1; i > s.first; i--) {
        reroute_go(&d->way, tour_node(p, t, i));
        if (i == s.last - 1)
            reroute_arrive_by(&d->way, d->way.when);
    }
    return lay(d, s, PUSH);
}

/* By way of a neighbour, or on another link. */
static bool divert(dispatcher *d, const run *r)
{
    const problem *p = d->b->p;
    int vehicle = p->lanes[r->lane].vehicle, other = -1;
    bool rehires = is_hired(d, r);
    for (int tries = 0; tries < 8 && other < 0; tries++) {
        int i = node_lane(p, r->tail, false, below(d, node_degree(p, r->tail, false))), own = p->lanes[i].vehicle;
        other = i != r->lane && (rehires ? p->data->vehicles[own].hired : own == vehicle) ? i : -1;
    }
    if (other < 0)
        return false;
    if (rehires) {
        drop_hired(d, r);
        reroute_hire(&d->way, p->lanes[other].vehicle, r->tail, r->leaves);
        reroute_take(&d->way, (leg){other, r->leaves});
        reroute_go(&d->way, r->head);
        return reroute_lay(&d->way, 0, PUSH);
    }
    stretch s = leg_of(d, r);
    s.last = (int)fmin(d->b->tours[s.unit].count, s.last + below(d, 3));
    begin(d, s);
    reroute_take(&d->way, (leg){other, r->leaves});
    return lay(d, s, any_way(d));
}

static int some_cargo(dispatcher *d, const run *r)
{
    int count = d->b->p->data->commodity_count, k = below(d, count);
    for (int i = 0; i < count && !r->cargo[k]; i++)
        k = (k + 1) % count;
    return k;
}

static grains part_of(dispatcher *d, grains amount)
{
    return chance(d, 0.4) ? amount : (grains)ceil(rng_unit(&d->random) * (double)amount);
}

static bool reload(dispatcher *d, const run *r)
{
    int k = some_cargo(d, r);
    d->flow.finder.shunned = chance(d, 0.7) ? (leg){r->lane, r->leaves} : (leg){-1, 0};
    d->visits_left = d->b->features.over.count ? below(d, 3) : 0;
    cargo_unload(&d->flow, r, k, part_of(d, r->cargo[k]));
    return d->flow.imbalance_count;
}

/* Where no vehicle can be there when the cargo is wanted, one may still beat the time at which it comes now. */
static int point_to_settle_for(dispatcher *d, int demand_index)
{
    const board *b = d->b;
    const need *wanted = &b->p->needs[demand_index];
    int first = wanted_by(b->p, demand_index);
    int last = is_short(b, demand_index) || !b->accounts[demand_index].handed
                   ? wanted->last
                   : b->accounts[demand_index].handed->point - 1;
    bool settles = (wanted->ahead_rate > 0 || d->is_mending) && first < last && chance(d, 0.7);
    return settles ? first + 1 + below(d, last - first) : 0;
}

bool move_to_serve(dispatcher *d, int demand_index)
{
    d->flow.finder.settles_for = point_to_settle_for(d, demand_index);
    d->hope = d->b->totals.lack + d->b->totals.shortfall + d->b->totals.lateness;
    d->visits_left = below(d, SERVING_VISITS);
    d->flow.finder.is_thorough = !d->visits_left && chance(d, THOROUGH_SHARE);
    cargo_want(&d->flow, demand_index);
    return true;
}

/* By a visit, or by the room on other trips. */
static bool replace_stopgap(dispatcher *d, const run *stopgap)
{
    d->target = (leg){stopgap->lane, stopgap->leaves};
    d->hope = d->b->totals.lack;
    if (chance(d, REROUTING_SHARE)) {
        int k = some_cargo(d, stopgap);
        d->flow.finder.is_thorough = chance(d, THOROUGH_SHARE);
        d->hope = 0;
        cargo_unload(&d->flow, stopgap, k, stopgap->cargo[k]);
    } else {
        d->visits_left = 1 + chance(d, 0.3);
    }
    return true;
}

static bool pin(dispatcher *d)
{
    const problem *p = d->b->p;
    int departure = d->pins[below(d, d->pin_count)];
    leg on = {departure / p->points, departure % p->points};
    const lane *l = &p->lanes[on.lane];
    const run *r = run_at(d->b, on);
    if (r && r->trips >= p->least_trips[departure])
        return false;
    if (p->data->vehicles[l->vehicle].hired) {
        reroute_note(&d->way, on, 1);
        return true;
    }
    int unit = d->b->tour_count ? unit_near(d, l->tail, on.leaves, l->vehicle) : -1;
    if (unit < 0)
        return false;
    const tour *t = &d->b->tours[unit];
    int margin = below(d, 1 + 2 * d->ways.day);
    stretch s =
        with_empties(d, (stretch){unit, tour_find(t, on.leaves - margin), tour_find(t, on.leaves + margin + 1)});
    begin(d, s);
    follow(d, &on, 1, 0);
    d->visits_left = 2;
    return lay(d, s, any_way(d));
}

/* A moment or a run that counts in a feature above the threshold. Stock is taken off at once. */
static const run *exposed_run(dispatcher *d, bool *has_unstocked)
{
    const board *b = d->b;
    const sums *table = b->features.table;
    int id = b->features.over.items[below(d, b->features.over.count)], s = id / b->points;
    for (int tries = 0; tries < 40; tries++) {
        const tap *at = table->series_taps + table->first_in_series[s] +
                        below(d, table->first_in_series[s + 1] - table->first_in_series[s]);
        interval when = tap_points(table, at, id);
        when = (interval){when.first > 0 ? when.first : 0, when.last < b->points ? when.last : b->points - 1};
        int point = when.first + below(d, when.last - when.first + 1), node = at->channel - b->p->lane_count;
        int k = below(d, b->p->data->commodity_count);
        if (node >= 0 && stock_at(b, k, node)[point] > 0 && chance(d, 0.5)) {
            cargo_unstock(&d->flow, k, node, point, part_of(d, stock_at(b, k, node)[point]));
            d->visits_left = below(d, 3);
            *has_unstocked = true;
            return NULL;
        }
        int tail = node >= 0 ? node : b->p->lanes[at->channel].tail;
        for (int t = point; t >= 0 && (node >= 0 || t >= when.first); t = busy_before(b, tail, t))
            for (const run *r = node >= 0 ? moment_at(b, tail, t)->in : moment_at(b, tail, t)->out; r;
                 r = node >= 0 ? r->next_in : r->next_out)
                if (r->trips && (node >= 0 || r->lane == at->channel) && !leg_is_empty(b, (leg){r->lane, r->leaves}))
                    return r;
    }
    return NULL;
}

/* Of two demands, the one with more to gain. One that must have more is not lost among those that are only late. */
static bool serve_some(dispatcher *d, const run *unused)
{
    (void)unused;
    const board *b = d->b;
    int one = b->unmet.items[below(d, b->unmet.count)], other = b->unmet.items[below(d, b->unmet.count)];
    for (int tries = 0; b->totals.missing && tries < MOST_DRAWS && !is_short(b, one); tries++)
        one = b->unmet.items[below(d, b->unmet.count)];
    return move_to_serve(d, board_stake(b, one) > board_stake(b, other) ? one : other);
}

/* A run where a move has lately gained, or one that meets it. */
static const run *run_near_gain(dispatcher *d, const run *otherwise)
{
    const board *b = d->b;
    for (int tries = 0; tries < 8; tries++) {
        leg on = d->gains[below(d, (int)fmin((double)d->gain_count, MOST_GAINS))];
        const run *r = run_at(b, on);
        if (r && chance(d, 0.6))
            return r;
        int node = chance(d, 0.5) ? b->p->lanes[on.lane].tail : b->p->lanes[on.lane].head;
        int point = busy_after(b, node, (int)fmin(b->points - 1, fmax(0, on.leaves + either_way(d, 2 * d->ways.day))));
        r = point < 0 ? NULL : chance(d, 0.5) ? moment_at(b, node, point)->in : moment_at(b, node, point)->out;
        if (r && r->trips)
            return r;
    }
    return otherwise;
}

enum { FOR_STOPGAP, FOR_DEMAND, FOR_RUN };

static const struct {
    bool (*begin)(dispatcher *d, const run *r);
    int subject;
    double share; /* of the work */
} kinds[MOVE_KINDS] = {{replace_stopgap, FOR_STOPGAP, 3},
                       {serve_some, FOR_DEMAND, 1},
                       {skip, FOR_RUN, 3},
                       {skip_visits, FOR_RUN, 1.5},
                       {skip_loads, FOR_RUN, 1.5},
                       {shift, FOR_RUN, 1.5},
                       {trade_loops, FOR_RUN, 1},
                       {trade_days, FOR_RUN, 0.3},
                       {reorder, FOR_RUN, 0.5},
                       {divert, FOR_RUN, 0.5},
                       {reload, FOR_RUN, 0.1}};

/* A kind gets its share of the work, and more the more changes it has lately made for that. -1 if none applies. */
static int draw_kind(dispatcher *d)
{
    int subjects[] = {d->b->stopgaps.count, d->b->unmet.count, d->b->runs.count};
    double yields[MOVE_KINDS], weights[MOVE_KINDS], best = 0;
    for (int i = 0; i < MOVE_KINDS; i++) {
        yields[i] = subjects[kinds[i].subject] ? (d->records[i].changes + 1e-6) / d->records[i].steps : 0;
        best = yields[i] > best ? yields[i] : best;
    }
    const board_totals *sum = &d->b->totals;
    double urge = 1 + (d->is_mending ? MOST_URGE * fmin(1, (sum->lack + sum->shortfall) / (1 + sum->money)) : 0);
    for (int i = 0; i < MOVE_KINDS; i++)
        weights[i] = yields[i] > 0 ? (kinds[i].subject == FOR_RUN ? 1 : urge) * kinds[i].share *
                                         (LEAST_YIELD * best + yields[i]) / (d->records[i].steps + 20)
                                   : 0;
    return best > 0 ? rng_weighted(&d->random, weights, MOVE_KINDS, sizeof *weights) : -1;
}

bool move_at_random(dispatcher *d)
{
    const board *b = d->b;
    d->kind = -1;
    if (b->totals.unpinned && chance(d, 0.2))
        return pin(d);
    if ((d->kind = draw_kind(d)) < 0)
        return false;
    if (kinds[d->kind].subject == FOR_DEMAND)
        return serve_some(d, NULL);
    const run_list *all = kinds[d->kind].subject == FOR_RUN ? &b->runs : &b->stopgaps;
    const run *r = all->items[below(d, all->count)];
    if (r->trips && d->gain_count && chance(d, NEAR_SHARE * (1 - (double)FEW_RUNS / b->runs.count)))
        r = run_near_gain(d, r);
    if (r->trips && b->features.over.count && chance(d, 0.3)) {
        bool has_unstocked = false;
        d->hope += d->flow.finder.excess_price * b->features.excess;
        if (!(r = exposed_run(d, &has_unstocked)))
            return has_unstocked;
        if (chance(d, 0.5))
            return reload(d, r);
    }
    d->own_scale = b->round_trip[r->lane] / 2;
    return kinds[d->kind].begin(d, r);
}
