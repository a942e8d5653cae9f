#include "logistics/tours/residual.h"

#include <stdlib.h>

/* In nudges. */
#define RIDING 1.0F
#define UNLOADING 0.5F
#define ASTRAY 2.0F /* a label at a node without a source is looked at later */
#define DAY_OF_WAITING 0.05F
#define FRESH_SUPPLY 0.5F
#define EVICTING 2.0F
#define ONE_SPAN 1.0F /* the most that stock costs within a span */

#define SLIVER 0.1 /* of the lack */
/* In spans. */
#define REACH 30
#define FAR_REACH 300
#define BRIDGE_REACH 6 /* what a search has left, at least, beyond a stopgap */
enum { MOST_BRIDGES = 2, MOST_DEAR_RUNS = 3, MOST_GIVERS = 3, LONGEST_WAIT = 500 };

residual residual_create(board *b)
{
    const problem *p = b->p;
    residual s = {b,
                  .shunned.lane = -1,
                  .shunned_way = -1,
                  .most_strain = INFINITY,
                  .stopgaps = NEW(stopgap_lanes, p->data->commodity_count),
                  .stores = NEW(stock_terms, b->nodes),
                  .asked = NEW(long, p->data->demand_count),
                  .known.nodes = NEW(node_labels, b->nodes)};
    for (int node = 0; node < b->nodes; node++) {
        bool is_priced = p->holding_rate[node] > 0 || tally_taps(&b->features, stock_channel(p, node));
        s.stores[node] = is_priced ? STOCK_PRICED : stock_matters(p, node, false) ? STOCK_LIMITED : STOCK_FREE;
    }
    return s;
}

void residual_free(residual *s)
{
    for (int k = 0; k < s->b->p->data->commodity_count; k++)
        stopgap_lanes_free(&s->stopgaps[k]);
    FREE_ALL(s->stopgaps, s->stores, s->asked, s->found.steps);
    FREE_ALL(s->known.nodes, s->known.items, s->known.spans, s->known.open.entries);
}

static inline void offer(residual *s, label l)
{
    if (l.cost >= s->ask.most_cost)
        return;
    float key = l.cost;
    if (l.node >= 0) {
        node_labels *here = labels_at(&s->known, l.node);
        if (l.point > here->latest && s->stores[l.node] == STOCK_FREE) {
            here->latest = l.point;
            here->cost = l.cost - (RIDING + ONE_SPAN) * s->nudge;
        }
        bool has_source = here->has_surplus || s->b->undrawn_at[s->ask.lack.commodity * s->b->nodes + l.node] > 0;
        key += has_source ? 0 : ASTRAY * s->nudge;
    }
    labels_add(&s->known, key, l);
}

/* Cargo for a demand need not wait once it is wanted. */
static inline int wanted_from(const residual *s, const label *l)
{
    return l->kind == EDIT_HANDOVER ? s->b->p->needs[l->at].first : l->point;
}

/* The stock that it takes for cargo that comes at the point to serve the label. */
static inline edit stock_for(const residual *s, const label *l, int point)
{
    int from = wanted_from(s, l);
    return stock_between(s->ask.lack.commodity, l->node, point,
                         point < from       ? from
                         : point < l->point ? point
                                            : l->point);
}

/* Per weight: what a step of cargo or stock adds to the features above their threshold, or takes off them. */
static inline float exposure_cost(const residual *s, edit step)
{
    passage way = passage_of(s->b, step);
    if (!tally_taps(&s->b->features, way.channel))
        return 0;
    double excess = tally_probe(&s->b->features, way, step.change > 0 ? s->sliver : -(double)s->kind->crumb).excess;
    return (float)((double)step.change * s->excess_price * excess / way.use[OF_WEIGHT]);
}

static inline bool limits_admit(const residual *s, edit step)
{
    passage way = passage_of(s->b, step);
    return step.change <= 0 || !tally_taps(&s->b->limits, way.channel) ||
           tally_probe(&s->b->limits, way, s->sliver).excess == 0;
}

static inline float stock_cost(const residual *s, edit step)
{
    if (s->stores[step.at] != STOCK_PRICED || !step.change)
        return 0;
    float holding = (float)step.change * (float)s->b->p->holding_rate[step.at];
    return (float)(step.until - step.from) * holding + exposure_cost(s, step);
}

static inline float strain_on(const residual *s, int lane_index, int point)
{
    double strain = s->b->strain[strain_index(s->b, lane_index, point)];
    return (float)(strain < s->most_strain ? strain : s->most_strain);
}

static const stopgap_lanes *stopgaps_of(residual *s)
{
    stopgap_lanes *all = &s->stopgaps[s->ask.lack.commodity];
    if (!all->first)
        *all = stopgap_lanes_create(s->b, s->ask.lack.commodity);
    return all;
}

/* Offers a stopgap on each way into the label's node. */
static void bridge(residual *s, int index)
{
    const label at = s->known.items[index];
    node_labels *here = labels_at(&s->known, at.node);
    interval span = s->known.spans[index].points;
    int by = span.last;
    if (by <= here->bridged || (here->bridges >= MOST_BRIDGES && !s->is_thorough && s->ask.lack.node != DEMAND))
        return;
    const stopgap_lanes *all = stopgaps_of(s);
    bool is_clear = true;
    for (int i = all->first[at.node]; i < all->first[at.node + 1]; i++) {
        const lane *l = &s->b->p->lanes[all->lanes[i]];
        leg on = {all->lanes[i],
                  at.cost + all->rates[i] < s->ask.most_cost ? stopgap_leaves(s->b->p, all->lanes[i], by) : -1};
        if (on.leaves < 0 || on.leaves + l->periods < span.first ||
            labels_dominate(&s->known, l->tail, on.leaves, at.cost + all->rates[i]) ||
            labels_hold(&s->known, l->tail, on.leaves))
            continue;
        bool is_new = s->fixed_rate > 0 && !find_run(s->b, on, true);
        float rate = all->rates[i] + (is_new ? s->fixed_rate * (float)s->b->round_trip[on.lane] : 0);
        float cost = at.cost + rate * strain_on(s, on.lane, on.leaves) + (float)l->weight_cost + RIDING * s->nudge;
        edit stock = stock_for(s, &at, on.leaves + l->periods);
        edit step = {EDIT_STOPGAP, stock.of, on.lane, on.leaves, 0, 1};
        if (cost < s->ask.most_cost && limits_admit(s, stock) && limits_admit(s, step))
            offer(s, (label){index, l->tail, on.leaves, on.leaves + l->periods,
                             cost + exposure_cost(s, step) + stock_cost(s, stock), on.lane, EDIT_STOPGAP, 1, false});
        else
            is_clear &= cost >= s->ask.most_cost;
    }
    here->bridged = is_clear ? by : here->bridged;
    here->bridges += is_clear;
}

static inline bool has_room(const residual *s, const run *r, edit step)
{
    const problem *p = s->b->p;
    for (int j = 0; j < p->dimension_count; j++)
        if (r->left[j] < s->sliver * (1 - 1e-6) * s->kind->use[j] && s->kind->use[j] > 0)
            return false;
    return limits_admit(s, step) && (r->trips == 1 || !p->has_items || board_room(s->b, step) >= s->kind->crumb);
}

/* Offers the last of a row's runs, up to `by`, that arrives in the label's span and can take the cargo. */
static inline void ride_last(residual *s, int index, const label *at, service *line, int row, int by)
{
    const uint64_t *bits = service_row(line, row);
    int first = s->known.spans[index].points.first - line->periods, k = s->ask.lack.commodity;
    for (int t = bit_by(bits, by), left = MOST_DEAR_RUNS; t >= 0 && t >= first && left; t = bit_by(bits, t - 1)) {
        if (labels_dominate(&s->known, line->tail, t, at->cost + line->weight_cost))
            return;
        interval unseen = labels_unseen(&s->known, line->tail, t);
        if (unseen.first > t) {
            t = unseen.last + 1;
            continue;
        }
        const run *r = run_at(s->b, (leg){line->lane, t});
        edit step = {EDIT_CARGO, k, r->lane, t, 0, 1};
        bool evicts = !has_room(s, r, step);
        if ((r->lane == s->shunned.lane && t == s->shunned.leaves) ||
            (evicts &&
             (row == WITH_ROOM || r->kinds == (r->cargo[k] > 0) || !lane_takes(s->b->p, &s->b->p->lanes[r->lane], k))))
            continue;
        float exposure = exposure_cost(s, step), waiting = s->per_period * (float)abs(r->arrives - at->point);
        float nudges = RIDING + (evicts && !at->evicts ? EVICTING : 0);
        offer(s, (label){index, r->tail, t, r->arrives,
                         at->cost + line->weight_cost + exposure + waiting + nudges * s->nudge, r->lane, EDIT_CARGO, 1,
                         evicts});
        left = exposure > 0 ? left - 1 : 0;
    }
}

static inline void ride(residual *s, int index, const label *at, service *line, int by)
{
    if (!s->b->p->data->commodities[s->ask.lack.commodity].allows[line->vehicle] || line->way == s->shunned_way)
        return;
    ride_last(s, index, at, line, WITH_ROOM, by);
    if (s->ask.may_evict)
        ride_last(s, index, at, line, WITH_CARGO, by);
}

/* Offers the cargo of the last run, up to `by`, that leaves in the label's span with some. */
static inline void unload(residual *s, int index, const label *at, service *line, int by)
{
    int k = s->ask.lack.commodity;
    const uint64_t *bits = service_row(line, k);
    for (int t = bit_by(bits, by); t >= s->known.spans[index].points.first; t = bit_by(bits, t - 1)) {
        edit step = {line->is_stopgap ? EDIT_STOPGAP : EDIT_CARGO, k, line->lane, t, 0, -1};
        float cost = at->cost - line->weight_cost + exposure_cost(s, step) + UNLOADING * s->nudge +
                     s->per_period * (float)abs(t - at->point);
        if (line->is_stopgap)
            cost -= strain_on(s, line->lane, t) *
                    (float)(stopgap_rate(s->b, line->lane, k) / s->kind->use[OF_WEIGHT] * (1 - 1e-3));
        int arrives = t + line->periods;
        if (labels_dominate(&s->known, line->head, arrives, cost))
            return;
        interval unseen = labels_unseen(&s->known, line->head, arrives);
        if (unseen.first <= arrives) {
            offer(s, (label){index, line->head, arrives, t, cost, line->lane, (uint8_t)step.kind, -1, false});
            return;
        }
        t = unseen.last + 1 - line->periods;
    }
}

/* Where cargo cannot always wait, an earlier run may serve though the last one did not. */
static void try_earlier_run(residual *s, const label *child)
{
    if (!child->sign || (child->kind == EDIT_STOPGAP && child->sign > 0))
        return;
    label at = s->known.items[child->parent];
    service *line = s->b->lines.of_lane[2 * child->at + (child->kind == EDIT_STOPGAP)];
    if (child->sign > 0)
        ride(s, child->parent, &at, line, child->point - 1);
    else
        unload(s, child->parent, &at, line, child->via - 1);
}

/* Offers what the demands here get in the span, if they could get it at another time or go without. */
static void ask_demands(residual *s, int index, const label *at, interval span)
{
    const board *b = s->b;
    const int *row = &b->first_demand[s->ask.lack.commodity * b->nodes + at->node];
    for (int i = row[1] - 1, givers = 0; i >= row[0]; i--) {
        int asked = b->demands[i];
        const need *wanted = &b->p->needs[asked];
        const handover *h = wanted->first <= span.last ? b->accounts[asked].handed : NULL;
        while (h && h->point > span.last)
            h = h->next;
        if (!h || h->point < span.first || s->asked[asked] == s->known.search)
            continue;
        float cost = at->cost - (float)late_cost(b->p, asked, h->point);
        bool can_wait = wanted->last > span.last && cost + late_cost(b->p, asked, span.last + 1) < s->ask.most_cost;
        if (can_wait || cost < at->cost || (cost + wanted->shortfall_rate < s->ask.most_cost && givers++ < MOST_GIVERS))
            offer(s, (label){index, DEMAND, asked, h->point, cost, asked, EDIT_HANDOVER, -1, false});
    }
}

/* Past its reach a search only follows the cargo onwards, which is sure to end at a surplus or a demand. */
static void go_on(residual *s, int index)
{
    const board *b = s->b;
    const label at = s->known.items[index];
    interval span = s->known.spans[index].points;
    if ((b->allows_stopgaps || isfinite(s->most_strain)) && span.last > labels_at(&s->known, at.node)->bridged)
        offer(s, (label){index, BRIDGE, .cost = at.cost + stopgaps_of(s)->least[at.node]});
    if (s->reach_left < 0 && s->can_forgo)
        return;
    const service_list *in = &b->lines.in[at.node], *out = &b->lines.out[at.node];
    for (int i = 0; s->reach_left >= 0 && i < in->count; i++)
        ride(s, index, &at, in->items[i], span.last - in->items[i]->periods);
    for (int i = 0; i < out->count; i++)
        unload(s, index, &at, out->items[i], span.last);
    ask_demands(s, index, &at, span);
    s->b->steps += 1 + (in->count + out->count) / 4;
}

/* The last point to which the label's stock lasts at next to no cost. A further label goes on from there. */
static int span_end(residual *s, int index, const label *at, int most)
{
    const grains *stock = stock_at(s->b, s->ask.lack.commodity, at->node);
    int point = at->point;
    for (float cost = 0; s->stores[at->node] == STOCK_PRICED && point < most && stock[point] > 0;) {
        int later = busy_after(s->b, at->node, point);
        cost += stock_cost(s, stock_between(s->ask.lack.commodity, at->node, later, point));
        if (later > most || fabsf(cost) > ONE_SPAN * s->nudge) {
            offer(s, (label){index, at->node, later, later, .cost = at->cost + cost});
            return point;
        }
        point = later;
    }
    while (point < most && stock[point] > 0)
        point++;
    return point;
}

static bool others_wait(const residual *s, int node, int point)
{
    for (int k = 0; k < s->b->p->data->commodity_count; k++)
        if (k != s->ask.lack.commodity && stock_at(s->b, k, node)[point] > 0)
            return true;
    return false;
}

/* Likewise, the first point from which cargo can wait. */
static int span_start(residual *s, int index, const label *at, int least)
{
    const board *b = s->b;
    int point = wanted_from(s, at), open = least;
    if (point <= least || s->stores[at->node] == STOCK_FREE)
        return least;
    passage wait = {s->kind->use, stock_channel(b->p, at->node), (int)fmax(least, point - LONGEST_WAIT), point};
    if (tally_taps(&b->limits, wait.channel))
        open = tally_open_from(&b->limits, wait, s->sliver);
    float cost = 0;
    for (int earlier; s->stores[at->node] == STOCK_PRICED && (earlier = busy_before(b, at->node, point)) >= open;
         point = earlier)
        if ((cost += stock_cost(s, stock_between(s->ask.lack.commodity, at->node, earlier, point))) >
            ONE_SPAN * s->nudge) {
            offer(s, (label){index, at->node, earlier, earlier, .cost = at->cost + cost});
            return point;
        }
    int earlier = open > least && s->ask.may_evict ? busy_before(b, at->node, open) : -1;
    if (earlier >= least && others_wait(s, at->node, earlier))
        offer(s, (label){index, at->node, earlier, open, at->cost + EVICTING * s->nudge, .evicts = true});
    return open;
}

/* The surpluses in the span, and the latest supply that has something left. That may be older than the span. */
static void offer_sources(residual *s, int index, const label *at, interval span)
{
    const board *b = s->b;
    for (const imbalance **i = s->sources;
         labels_at(&s->known, at->node)->has_surplus && i < s->sources + s->source_count; i++)
        if ((*i)->node == at->node && span.first <= (*i)->point && (*i)->point <= span.last)
            offer(s, (label){index, SOURCE, (int)(*i - s->ask.imbalances), (*i)->point,
                             .cost = at->cost + s->per_period * (float)abs((*i)->point - at->point)});
    int row = s->ask.lack.commodity * b->nodes + at->node;
    for (int i = b->first_supply[row + 1] - 1; b->undrawn_at[row] > 0 && i >= b->first_supply[row]; i--) {
        int supply_index = b->supplies[i], ready = supply_ready(b->p, supply_index);
        if (ready > span.last || b->undrawn[supply_index] == 0)
            continue;
        edit stock = stock_for(s, at, ready);
        float cost = at->cost + FRESH_SUPPLY * s->nudge + stock_cost(s, stock);
        if (limits_admit(s, stock))
            offer(s, (label){index, SOURCE, -1, ready, cost, supply_index, EDIT_DRAW, 1, false});
        return;
    }
}

/* Offers to hand the demand over after that point: by its due point, or else when the next trip has come. */
static void offer_handover(residual *s, int index, int after)
{
    const board *b = s->b;
    label at = s->known.items[index];
    const need *wanted = &b->p->needs[at.point];
    int node = b->p->data->demands[at.point].node, point = wanted_by(b->p, at.point);
    point = point > wanted->first ? point : wanted->first;
    point = at.parent < 0 && s->settles_for > point ? s->settles_for : point;
    bool is_new = point > after && !labels_hold(&s->known, node, point);
    while (!is_new && point < wanted->last) {
        point = busy_after(b, node, point);
        point = point < 0 || point > wanted->last ? wanted->last : point;
        const moment *then = moment_at(b, node, point);
        is_new = point > after && (then->in || then->has_supply || point == wanted->last) &&
                 !labels_hold(&s->known, node, point);
    }
    if (is_new && point <= wanted->last)
        offer(s, (label){index, node, point, point, at.cost + (float)late_cost(b->p, at.point, point), at.point,
                         EDIT_HANDOVER, 1, false});
}

static void expand_demand(residual *s, int index, const label *at)
{
    if (s->asked[at->point] == s->known.search)
        return;
    s->asked[at->point] = s->known.search;
    s->can_forgo = true;
    if (at->parent >= 0 && at->cost + s->b->p->needs[at->point].shortfall_rate < s->ask.most_cost)
        offer(s,
              (label){index, SOURCE, -1, .cost = at->cost + (float)board_lack_rate(s->b, at->point, s->kind->crumb)});
    offer_handover(s, index, -1);
}

static void expand_node(residual *s, int index, const label *at)
{
    interval unseen = labels_unseen(&s->known, at->node, at->point);
    if (at->kind == EDIT_STOPGAP && at->sign > 0 && s->reach_left < BRIDGE_REACH)
        s->reach_left = BRIDGE_REACH;
    if (unseen.first <= at->point) {
        interval span = {span_start(s, index, at, unseen.first), span_end(s, index, at, unseen.last)};
        labels_span(&s->known, index, span);
        s->reach_left--;
        int count = s->known.count;
        offer_sources(s, index, at, span);
        if (s->known.count > count)
            labels_add(&s->known, at->cost + (ASTRAY + ONE_SPAN) * s->nudge, (label){index, .node = ONWARD});
        else
            go_on(s, index);
    }
    if (at->kind == EDIT_HANDOVER && (s->reach_left >= 0 || at->parent == 0))
        offer_handover(s, at->parent, at->point);
    else if (s->stores[at->node] != STOCK_FREE && s->reach_left >= 0)
        try_earlier_run(s, at);
}

void residual_begin(residual *s, inquiry ask)
{
    const board *b = s->b;
    s->known.search++;
    s->known.count = s->known.open.count = s->source_count = 0;
    s->ask = ask;
    s->kind = &b->kinds[ask.lack.commodity];
    s->sliver = fmax((double)s->kind->crumb, floor(-SLIVER * (double)ask.lack.surplus));
    double weight = -(double)ask.lack.surplus * s->kind->use[OF_WEIGHT];
    s->fixed_rate = isinf(s->most_strain) ? (float)(b->fixed_share / weight) : 0;
    s->can_forgo = false;
    s->reach_left = s->is_thorough ? FAR_REACH : REACH;
    s->per_period = DAY_OF_WAITING * s->nudge * (float)b->p->data->period_hours / 24;
    for (const imbalance *i = ask.imbalances; i < ask.imbalances + ask.imbalance_count; i++)
        if (i->surplus > 0 && i->commodity == ask.lack.commodity && s->source_count < LENGTH(s->sources)) {
            s->sources[s->source_count++] = i;
            labels_at(&s->known, i->node)->has_surplus = true;
        }
    labels_add(&s->known, -INFINITY, (label){-1, ask.lack.node, .point = ask.lack.point});
}

static inline void add_step(cargo_path *path, edit step, bool evicts)
{
    if (path->count == path->room)
        RESERVE(path->steps, path->room, path->count + 1);
    path->steps[path->count] = (path_step){step, evicts};
    path->count += step.change != 0;
}

static const cargo_path *trace(residual *s, const label *l)
{
    const label *items = s->known.items;
    cargo_path *path = &s->found;
    int k = s->ask.lack.commodity, since = l->via; /* when the cargo came to the node at which it is */
    int giver = items[l->parent].node == DEMAND ? items[l->parent].point : -1;
    *path = (cargo_path){path->steps, 0, path->room, l->point, giver, l->cost};
    for (; l->parent >= 0; l = &items[l->parent]) {
        if (!l->sign && !l->evicts)
            continue;
        edit step = {l->kind, l->kind >= EDIT_DRAW ? l->at : k, l->at, l->sign > 0 ? l->point : l->via, 0, l->sign};
        if (l->node >= 0) {
            edit stock = stock_for(s, l, since);
            add_step(path, stock, false);
            step.from = l->kind != EDIT_HANDOVER ? step.from : stock.change < 0 ? stock.from : stock.until;
        }
        add_step(path, l->sign ? step : stock_between(k, l->node, l->point, l->via), l->evicts);
        since = l->via;
    }
    if (l->node >= 0)
        add_step(path, stock_for(s, l, since), false);
    return path;
}

const cargo_path *residual_next(residual *s, double most_cost)
{
    heap *open = &s->known.open;
    while (open->count && open->entries[0].key < most_cost + ASTRAY * s->nudge) {
        int index = heap_pop(open).item;
        label at = s->known.items[index];
        s->b->steps++;
        if (at.node >= 0)
            expand_node(s, index, &at);
        else if (at.node == DEMAND)
            expand_demand(s, index, &at);
        else if (at.node == SOURCE)
            return trace(s, &at);
        else
            (at.node == BRIDGE ? bridge : go_on)(s, at.parent);
    }
    return NULL;
}
