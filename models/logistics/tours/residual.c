#include "logistics/tours/residual.h"

#include <stdlib.h>
#include <string.h>

/* In nudges. */
#define LONGEST_CLOSURE 168 /* hours that a stopgap leaves early */
#define RIDING 1.0F
#define UNLOADING 0.5F
#define DAY_OF_WAITING 1.0F
#define FRESH_SUPPLY 0.5F
#define EVICTING 4.0F
enum { MOST_LATER_POINTS = 6, REACH = 20, FAR_REACH = 120 };
/* Past its reach, a search still goes on from a few moments of each node: more for a demand, which must find a way. */
enum { LEAST_PER_NODE = 2, MOST_PER_NODE = 40, MOST_BRIDGES = 2 };

residual residual_create(board *b)
{
    return (residual){b,
                      .visits = NEW(node_visits, b->nodes),
                      .shunned.lane = -1,
                      .most_strain = INFINITY,
                      .stopgaps = NEW(stopgap_lanes, b->p->data->commodity_count),
                      .seen = NEW(sighting, b->nodes * b->points + b->p->data->demand_count)};
}

void residual_free(residual *s)
{
    for (int k = 0; k < s->b->p->data->commodity_count; k++)
        FREE_ALL(s->stopgaps[k].first, s->stopgaps[k].lanes, s->stopgaps[k].rates);
    FREE_ALL(s->visits, s->stopgaps, s->labels, s->open.entries, s->seen);
}

static inline sighting *sighting_of(const residual *s, int node, int point)
{
    return &s->seen[(node == DEMAND ? s->b->nodes : node) * s->b->points + point];
}

static inline bool is_closed(const residual *s, int node, int point)
{
    const sighting *seen = sighting_of(s, node, point);
    return seen->search == s->search && seen->cost == -INFINITY;
}

static inline int add_label(residual *s, const label *l)
{
    if (s->label_count == s->label_room)
        RESERVE(s->labels, s->label_room, s->label_count + 1);
    s->labels[s->label_count] = *l;
    return s->label_count++;
}

static inline void offer(residual *s, label l)
{
    if (l.node != SOURCE) {
        sighting *seen = sighting_of(s, l.node, l.point);
        if (seen->search == s->search && seen->cost <= l.cost)
            return;
        *seen = (sighting){s->search, l.cost};
    }
    heap_push(&s->open, l.cost, add_label(s, &l));
}

/* Per weight: what a step of cargo or stock adds to the features above their threshold, or takes off them. */
static inline float exposure_cost(const residual *s, edit step)
{
    passage way = passage_of(s->b, step);
    if (!tally_taps(&s->b->features, way.channel))
        return 0;
    double crumb = (double)s->kind->crumb;
    double excess = tally_probe(&s->b->features, way, step.change > 0 ? crumb : -crumb).excess;
    return (float)((double)step.change * s->excess_price * excess / s->kind->use[OF_WEIGHT]);
}

static inline bool limits_admit(const residual *s, edit step)
{
    passage way = passage_of(s->b, step);
    return !tally_taps(&s->b->limits, way.channel) ||
           tally_probe(&s->b->limits, way, (double)s->kind->crumb).excess == 0;
}

static inline float eviction_cost(const residual *s, int parent)
{
    return s->labels[parent].evicts ? 0 : EVICTING * (float)s->nudge;
}

static inline float stock_cost(const residual *s, edit step)
{
    float holding = (float)step.change * (float)s->b->p->holding_rate[step.at];
    return (float)(step.until - step.from) * holding + exposure_cost(s, step);
}

static bool others_wait(const residual *s, int node, int point)
{
    for (int k = 0; k < s->b->p->data->commodity_count; k++)
        if (k != s->lack.commodity && stock_at(s->b, k, node)[point] > 0)
            return true;
    return false;
}

static void wait_from_earlier(residual *s, int parent, const label *at)
{
    int earlier = busy_before(s->b, at->node, at->point);
    if (earlier < 0 || is_closed(s, at->node, earlier))
        return;
    edit step = {EDIT_STOCK, s->lack.commodity, at->node, earlier, at->point, 1};
    bool evicts = !limits_admit(s, step);
    if (evicts && !(s->may_evict && others_wait(s, at->node, earlier)))
        return;
    float cost = at->cost + stock_cost(s, step) + s->per_period * (float)(at->point - earlier);
    offer(s, (label){step, parent, at->node, earlier, cost + (evicts ? eviction_cost(s, parent) : 0), evicts});
}

static void take_from_later(residual *s, int parent, const label *at)
{
    if (stock_at(s->b, s->lack.commodity, at->node)[at->point] <= 0)
        return;
    int later = busy_after(s->b, at->node, at->point);
    if (is_closed(s, at->node, later))
        return;
    edit step = {EDIT_STOCK, s->lack.commodity, at->node, at->point, later, -1};
    float cost = at->cost + stock_cost(s, step) + s->per_period * (float)(later - at->point);
    offer(s, (label){step, parent, at->node, later, cost, false});
}

static inline bool has_room(const residual *s, const run *r)
{
    double crumb = (double)s->kind->crumb * (1 - 1e-6);
    for (int j = 0; j < s->b->p->dimension_count; j++)
        if (r->left[j] < crumb * s->kind->use[j] && s->kind->use[j] > 0)
            return false;
    return true;
}

static bool others_ride(const residual *s, const run *r)
{
    for (int k = 0; k < s->b->p->data->commodity_count; k++)
        if (k != s->lack.commodity && r->cargo[k] > 0)
            return true;
    return false;
}

static inline float strain_on(const residual *s, int lane_index, int point)
{
    double strain = s->b->strain[strain_index(s->b, lane_index, point)];
    return (float)(strain < s->most_strain ? strain : s->most_strain);
}

static bool ever_opens(const problem *p, int lane_index)
{
    bool opens = false;
    for (int t = 0; !opens && t < p->points; t++)
        opens = p->most_trips[lane_index * p->points + t];
    return opens;
}

static void list_stopgap_lanes(residual *s, int k)
{
    const problem *p = s->b->p;
    stopgap_lanes all = {NEW(int, p->nodes + 1), NEW(int, p->lane_count), NEW(float, p->lane_count)};
    for (int node = 0, count = 0; node < p->nodes; all.first[++node] = count)
        for (int i = 0; i < node_degree(p, node, true); i++) {
            int index = node_lane(p, node, true, i);
            if (!lane_takes(p, &p->lanes[index], k) || !ever_opens(p, index))
                continue;
            float rate = (float)(stopgap_rate(s->b, index, k) / s->b->kinds[k].use[OF_WEIGHT]);
            const lane *before = count > all.first[node] ? &p->lanes[all.lanes[count - 1]] : NULL;
            count += !before || before->way != p->lanes[index].way;
            if (!before || before->way != p->lanes[index].way || rate < all.rates[count - 1]) {
                all.lanes[count - 1] = index;
                all.rates[count - 1] = rate;
            }
        }
    s->stopgaps[k] = all;
    s->b->steps += p->lane_count;
}

/* On each way, the last departure that arrives by now. Returns whether no limit stood in the way. */
static bool ride_stopgaps(residual *s, int parent, const label *at)
{
    const problem *p = s->b->p;
    int k = s->lack.commodity, earlier = at->point - (int)(LONGEST_CLOSURE / p->data->period_hours) - 1;
    bool is_clear = true;
    if (!s->stopgaps[k].first)
        list_stopgap_lanes(s, k);
    const stopgap_lanes *all = &s->stopgaps[k];
    for (int i = all->first[at->node]; i < all->first[at->node + 1]; i++) {
        const lane *l = &p->lanes[all->lanes[i]];
        if (at->cost + all->rates[i] >= s->most_cost)
            continue;
        int arrives = at->point, first = earlier >= l->periods ? earlier + 1 : l->periods;
        while (arrives >= first && !p->most_trips[all->lanes[i] * p->points + arrives - l->periods])
            arrives--;
        if (arrives < first || is_closed(s, l->tail, arrives - l->periods))
            continue;
        bool is_new = s->fixed_rate > 0 && !find_run(s->b, (leg){all->lanes[i], arrives - l->periods}, true);
        float rate = all->rates[i] + (is_new ? s->fixed_rate * (float)s->b->round_trip[all->lanes[i]] : 0);
        float cost = at->cost + rate * strain_on(s, all->lanes[i], arrives - l->periods) + (float)l->weight_cost;
        if (cost >= s->most_cost)
            continue;
        edit wait = {EDIT_STOCK, k, at->node, arrives, at->point, arrives < at->point};
        edit step = {EDIT_STOPGAP, k, all->lanes[i], arrives - l->periods, 0, 1};
        if ((wait.change && !limits_admit(s, wait)) || !limits_admit(s, step)) {
            is_clear = false;
            continue;
        }
        cost += exposure_cost(s, step) + RIDING * (float)s->nudge + (wait.change ? stock_cost(s, wait) : 0);
        int onward = wait.change ? add_label(s, &(label){wait, parent, at->node, arrives, cost, false}) : parent;
        offer(s, (label){step, onward, l->tail, step.from, cost, false});
    }
    return is_clear;
}

static void ride(residual *s, int parent, const label *at, const run *r)
{
    const problem *p = s->b->p;
    const lane *l = &p->lanes[r->lane];
    if (!r->trips || is_closed(s, r->tail, r->leaves) || !p->data->commodities[s->lack.commodity].allows[l->vehicle] ||
        (r->lane == s->shunned.lane && r->leaves == s->shunned.leaves))
        return;
    edit step = {EDIT_CARGO, s->lack.commodity, r->lane, r->leaves, 0, 1};
    bool evicts = !has_room(s, r) || !limits_admit(s, step) ||
                  (r->trips > 1 && p->has_items && board_room(s->b, step) < s->kind->crumb);
    if (evicts && !(s->may_evict && others_ride(s, r) && lane_takes(p, l, s->lack.commodity)))
        return;
    float cost = at->cost + (float)l->weight_cost + exposure_cost(s, step) + RIDING * (float)s->nudge;
    offer(s, (label){step, parent, r->tail, r->leaves, cost + (evicts ? eviction_cost(s, parent) : 0), evicts});
}

static void unload(residual *s, int parent, const label *at, const run *r)
{
    if (r->cargo[s->lack.commodity] <= 0 || is_closed(s, r->head, r->arrives))
        return;
    edit step = edit_aboard(r, s->lack.commodity, -1);
    float cost = at->cost - (float)s->b->p->lanes[r->lane].weight_cost + exposure_cost(s, step);
    if (!r->trips)
        cost -= strain_on(s, r->lane, r->leaves) *
                (float)(stopgap_rate(s->b, r->lane, step.of) / s->kind->use[OF_WEIGHT] * (1 - 1e-3));
    offer(s, (label){step, parent, r->head, r->arrives, cost + UNLOADING * (float)s->nudge, false});
}

/* The latest supply here that has something left. It need not be near in time, so it is reached in one step. */
static void draw_supply(residual *s, int parent, const label *at)
{
    const board *b = s->b;
    int row = s->lack.commodity * b->nodes + at->node;
    for (int i = b->first_supply[row + 1] - 1; b->undrawn_at[row] > 0 && i >= b->first_supply[row]; i--) {
        int supply_index = b->supplies[i], ready = supply_ready(b->p, supply_index);
        if (ready > at->point || b->undrawn[supply_index] == 0)
            continue;
        edit wait = {EDIT_STOCK, s->lack.commodity, at->node, ready, at->point, ready < at->point};
        if (wait.change && !limits_admit(s, wait))
            return;
        float cost = at->cost + FRESH_SUPPLY * (float)s->nudge + (wait.change ? stock_cost(s, wait) : 0);
        int waiting = add_label(s, &(label){wait, parent, at->node, ready, cost, false});
        offer(s, (label){{EDIT_DRAW, supply_index, .change = 1}, waiting, SOURCE, -1, cost, false});
        return;
    }
}

/* Past its reach it only follows the cargo onwards, which is sure to end at a surplus or a demand. */
static void expand_moment(residual *s, int index, const label *at)
{
    const moment *here = moment_at(s->b, at->node, at->point);
    node_visits *visits = &s->visits[at->node];
    *visits = visits->search == s->search ? *visits : (node_visits){s->search, 0, 0, -1};
    bool is_within_reach = s->reach_left-- > 0 || visits->count < LEAST_PER_NODE ||
                           (s->lack.node == DEMAND && at->point > visits->bridged && visits->count < MOST_PER_NODE);
    visits->count++;
    for (int i = 0; i < s->source_count; i++)
        if (s->sources[i]->node == at->node && s->sources[i]->point == at->point)
            offer(s, (label){{0}, index, SOURCE, (int)(s->sources[i] - s->imbalances), at->cost, false});
    if (is_within_reach) {
        draw_supply(s, index, at);
        for (const run *r = here->in; r; r = r->next_in)
            ride(s, index, at, r);
        wait_from_earlier(s, index, at);
        bool may_bridge = s->b->allows_stopgaps || isfinite(s->most_strain);
        if (may_bridge && at->point > visits->bridged &&
            (visits->bridges < MOST_BRIDGES || s->is_thorough || s->lack.node == DEMAND) &&
            ride_stopgaps(s, index, at)) {
            visits->bridged = at->point;
            visits->bridges++;
        }
    } else if (s->can_forgo) {
        return;
    }
    take_from_later(s, index, at);
    for (const run *r = here->out; r; r = r->next_out)
        unload(s, index, at, r);
    for (const handover *h = here->handed; h; h = h->next)
        if (h->commodity == s->lack.commodity) {
            edit step = {EDIT_HANDOVER, h->demand, at->node, at->point, 0, -1};
            float cost = at->cost - (float)late_cost(s->b->p, h->demand, at->point);
            offer(s, (label){step, index, DEMAND, h->demand, cost, false});
        }
}

/* Cargo is handed over as soon as it is there and wanted. */
static void expand_demand(residual *s, int index, const label *at)
{
    const board *b = s->b;
    const need *wanted = &b->p->needs[at->point];
    int node = b->p->data->demands[at->point].node, left = MOST_LATER_POINTS;
    if (at->parent >= 0) {
        float cost = at->cost + (float)board_lack_rate(b, at->point, s->kind->crumb);
        offer(s, (label){{0}, index, SOURCE, -1, cost, false});
        s->can_forgo = true;
    }
    for (int t = wanted->first; t >= 0 && t <= wanted->last && left > 0; t = busy_after(b, node, t)) {
        const moment *then = moment_at(b, node, t);
        if (t > wanted->first && !then->in && !then->has_supply)
            continue;
        float cost = at->cost + (float)late_cost(b->p, at->point, t) + s->per_period * (float)(t - wanted->first);
        offer(s, (label){{EDIT_HANDOVER, at->point, node, t, 0, 1}, index, node, t, cost, false});
        left -= t > b->p->data->demands[at->point].due;
    }
    int ends[] = {b->p->data->demands[at->point].due, wanted->last};
    for (const int *t = ends; t < ends + LENGTH(ends); t++)
        if (wanted->first < *t && *t <= wanted->last) {
            float cost = at->cost + (float)late_cost(b->p, at->point, *t) + s->per_period * (float)(*t - wanted->first);
            offer(s, (label){{EDIT_HANDOVER, at->point, node, *t, 0, 1}, index, node, *t, cost, false});
        }
}

void residual_begin(residual *s, imbalance lack, bool may_evict, const imbalance *imbalances, int count)
{
    if (++s->search == 0) {
        memset(s->seen, 0, (size_t)(s->b->nodes * s->b->points + s->b->p->data->demand_count) * sizeof *s->seen);
        s->search = 1;
    }
    s->lack = lack;
    s->kind = &s->b->kinds[lack.commodity];
    s->may_evict = may_evict;
    s->fixed_rate =
        isinf(s->most_strain) ? (float)(s->b->fixed_share / (-(double)lack.surplus * s->kind->use[OF_WEIGHT])) : 0;
    s->can_forgo = lack.node == DEMAND;
    s->reach_left = s->is_thorough ? FAR_REACH : REACH;
    s->per_period = DAY_OF_WAITING * (float)(s->nudge * s->b->p->data->period_hours / 24);
    s->label_count = s->open.count = s->source_count = 0;
    s->imbalances = imbalances;
    for (const imbalance *i = imbalances; i < imbalances + count && s->source_count < LENGTH(s->sources); i++)
        if (i->commodity == lack.commodity && i->surplus > 0)
            s->sources[s->source_count++] = i;
    offer(s, (label){{0}, -1, lack.node, lack.point, 0, false});
}

int residual_next(residual *s, double most_cost)
{
    s->most_cost = (float)most_cost;
    while (s->open.count && s->open.entries[0].key < most_cost) {
        int index = heap_pop(&s->open).item;
        if (s->labels[index].node == SOURCE)
            return index;
        label at = s->labels[index];
        if (is_closed(s, at.node, at.point))
            continue;
        sighting_of(s, at.node, at.point)->cost = -INFINITY;
        s->b->steps += 2;
        (at.node == DEMAND ? expand_demand : expand_moment)(s, index, &at);
    }
    return -1;
}
