/* A label-correcting search over sites, each holding a row of labels by point, so that a lane is relaxed for all
 * its departures at once. Single precision is enough to choose a path: the draft books the exact cost. */
#include "logistics/search/path.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/search/leg_costs.h"
#include "logistics/search/quad.h"

enum { WAITED = -1, FIRST_SUPPLY = -2 }; /* where `via` holds no lane; supply s is FIRST_SUPPLY - s */

struct path_finder {
    draft *d;
    leg_costs *costs;
    int stride;
    float *label; /* per node × stride + point */
    int *via;
    float *key;   /* per node: its least label not yet passed on, plus what is still to pay */
    int *changed; /* per node: the first point whose label may have changed; NEVER if the node is untouched */
    bool *touched;
    float *to_pay;           /* per commodity × nodes + node: the least cost per weight to one of its demands */
    int *to_travel;          /* ... and the fewest periods */
    int *first_lane, *lanes; /* per commodity × nodes + node: the lanes out that are of use to it */
    int lane_count, lane_room;
    int *legs, leg_room;
    long steps;
};

typedef struct {
    const request *ask;
    const cargo_reach *reach;
    const bool *skips;
    const float *to_pay;
    const int *to_travel;
    double top_worth;
    float best; /* cost, plus what the target is worth less than the top one */
    int target, period;
} quest;

static bool is_useful(const problem *p, const lane *l, int k)
{
    const cargo_reach *reach = &p->reach[k];
    return p->fleet_size[l->vehicle] && lane_takes(p, l, k) &&
           reach->first[l->tail] + l->periods <= reach->last[l->head];
}

static void measure_distances(path_finder *finder, int k)
{
    const problem *p = finder->d->p;
    const commodity *c = &p->data->commodities[k];
    float *to_pay = finder->to_pay + k * p->nodes;
    int *to_travel = finder->to_travel + k * p->nodes, first = finder->first_lane[k * p->nodes];
    for (int n = 0; n < p->nodes; n++) {
        to_pay[n] = INFINITY;
        to_travel[n] = NEVER;
    }
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++) {
        to_pay[p->data->demands[i].node] = 0;
        to_travel[p->data->demands[i].node] = 0;
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (int i = first; i < finder->lane_count; i++) {
            const lane *l = &p->lanes[finder->lanes[i]];
            float pay = to_pay[l->head] + (float)l->weight_cost;
            int travel = to_travel[l->head] + l->periods;
            changed |= pay < to_pay[l->tail] || travel < to_travel[l->tail];
            to_pay[l->tail] = fminf(pay, to_pay[l->tail]);
            to_travel[l->tail] = travel < to_travel[l->tail] ? travel : to_travel[l->tail];
        }
    }
    float least = INFINITY;
    for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++)
        least = fminf(least, to_pay[p->data->supplies[i].node]);
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++)
        finder->d->unit_floor[i] = isinf(least) ? 0 : 0.99999 * least;
}

path_finder *path_finder_create(draft *d)
{
    const problem *p = d->p;
    int stride = p->points + 2 * QUAD, pairs = p->data->commodity_count * p->nodes;
    path_finder *finder = NEW(path_finder, 1);
    *finder = (path_finder){.d = d,
                            .costs = leg_costs_create(d),
                            .stride = stride,
                            .label = NEW(float, p->nodes *stride),
                            .via = NEW(int, p->nodes *stride),
                            .key = NEW(float, p->nodes),
                            .changed = NEW(int, p->nodes),
                            .touched = NEW(bool, p->nodes),
                            .to_pay = NEW(float, pairs),
                            .to_travel = NEW(int, pairs),
                            .first_lane = NEW(int, pairs + 1)};
    RESERVE(finder->lanes, finder->lane_room, 1);
    for (int k = 0; k < p->data->commodity_count; k++) {
        for (int n = 0; n < p->nodes; n++) {
            for (int i = p->first_lane[n]; i < p->first_lane[n + 1]; i++)
                if (is_useful(p, &p->lanes[i], k))
                    *APPEND(finder->lanes, finder->lane_count, finder->lane_room) = i;
            finder->first_lane[k * p->nodes + n + 1] = finder->lane_count;
        }
        measure_distances(finder, k);
    }
    return finder;
}

void path_finder_free(path_finder *finder)
{
    leg_costs_free(finder->costs);
    void *arrays[] = {finder->label,  finder->via,       finder->key,        finder->changed, finder->touched,
                      finder->to_pay, finder->to_travel, finder->first_lane, finder->lanes,   finder->legs};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    free(finder);
}

long path_steps(const path_finder *finder)
{
    return finder->steps;
}

static float *labels_at(path_finder *finder, const quest *q, int node)
{
    float *label = finder->label + node * finder->stride;
    if (!finder->touched[node]) {
        finder->touched[node] = true;
        for (int t = q->reach->first[node]; t <= q->reach->last[node] + QUAD; t += QUAD)
            quad_store(label + t, quad_of(INFINITY));
    }
    return label;
}

static void enqueue(path_finder *finder, int node, int period, float key)
{
    finder->key[node] = key < finder->key[node] ? key : finder->key[node];
    finder->changed[node] = period < finder->changed[node] ? period : finder->changed[node];
}

static void start_at_supplies(path_finder *finder, const quest *q)
{
    const problem *p = finder->d->p;
    const commodity *c = &p->data->commodities[q->ask->commodity];
    for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++) {
        const supply *s = &p->data->supplies[i];
        int ready = s->ready > 0 ? s->ready : 0;
        if (p->stock[i] - finder->d->drawn[i] < q->ask->lot - 0.5 * WEIGHT_EPSILON || ready > q->reach->last[s->node] ||
            ready < q->reach->first[s->node])
            continue;
        labels_at(finder, q, s->node)[ready] = 0;
        finder->via[s->node * finder->stride + ready] = FIRST_SUPPLY - i;
        enqueue(finder, s->node, ready, q->to_pay[s->node]);
    }
}

/* Carries labels forward in time. Where waiting is as good as arriving, the earlier arrival stands. */
static void wait_at(path_finder *finder, int node, int first, int last)
{
    float *label = finder->label + node * finder->stride, held = label[first];
    int *via = finder->via + node * finder->stride;
    const float *cost = leg_costs_of_waiting(finder->costs, node);
    for (int t = first + 1; t <= last; t++) {
        held += cost ? cost[t - 1] : 0;
        bool waits = held <= label[t] && (held < label[t] || via[t] > FIRST_SUPPLY);
        via[t] = waits ? WAITED : via[t];
        label[t] = held = waits ? held : label[t];
    }
}

static void try_targets(path_finder *finder, quest *q, int node, int first)
{
    const problem *p = finder->d->p;
    const float *label = finder->label + node * finder->stride;
    for (int i = 0; i < q->ask->target_count; i++) {
        const path_target *aim = &q->ask->targets[i];
        const need *wanted = &p->needs[aim->demand];
        if (p->data->demands[aim->demand].node != node)
            continue;
        for (int t = first > wanted->first ? first : wanted->first; t <= wanted->last; t++) {
            float fixed = (float)(late_cost(p, aim->demand, t) + q->top_worth - aim->worth);
            if (fixed >= q->best)
                break;
            if (label[t] + fixed < q->best) {
                q->best = label[t] + fixed;
                q->target = aim->demand;
                q->period = t;
            }
        }
    }
}

/* The last point at which a delivery can still beat the best, for cargo that has already cost `spent`. */
static int last_useful_point(const problem *p, const quest *q, float spent)
{
    double last = 0;
    for (int i = 0; i < q->ask->target_count; i++) {
        int index = q->ask->targets[i].demand;
        const need *wanted = &p->needs[index];
        double worthwhile =
            wanted->late_rate > 0 ? p->data->demands[index].due + (q->best - spent) / wanted->late_rate : NEVER;
        worthwhile = worthwhile < wanted->last ? worthwhile : wanted->last;
        last = worthwhile > last ? worthwhile : last;
    }
    return (int)last;
}

static void relax_lane(path_finder *finder, const quest *q, int lane_index, int first, int last)
{
    const lane *l = &finder->d->p->lanes[lane_index];
    const float *from = finder->label + l->tail * finder->stride;
    const float *cost = leg_costs_of_lane(finder->costs, lane_index, first, last);
    float *to = labels_at(finder, q, l->head) + l->periods;
    int *via = finder->via + l->head * finder->stride + l->periods;
    quad least = quad_of(INFINITY), bound = quad_of(q->best - q->to_pay[l->head]);
    for (int t = first; t <= last; t += QUAD) {
        quad offer = quad_load(from + t) + quad_load(cost + t), old = quad_load(to + t);
        quad_mask better = (offer < old) & (offer < bound) & (quad_count_from(t) <= (float)last);
        quad_store(to + t, quad_choose(better, offer, old));
        quad_store_ints(via + t, better, lane_index);
        least = quad_choose(better, quad_min(offer, least), least);
    }
    finder->steps += 12 + last - first;
    float lowest = quad_least(least);
    if (lowest < INFINITY)
        enqueue(finder, l->head, first + l->periods, lowest + q->to_pay[l->head]);
}

static void leave_site(path_finder *finder, quest *q, int node)
{
    const problem *p = finder->d->p;
    const float *label = finder->label + node * finder->stride;
    int first = finder->changed[node], last = q->reach->last[node];
    float spent = finder->key[node] - q->to_pay[node];
    finder->key[node] = INFINITY;
    finder->changed[node] = NEVER;
    wait_at(finder, node, first > q->reach->first[node] ? first - 1 : first, last);
    try_targets(finder, q, node, first);
    while (first <= last && label[first] + q->to_pay[node] >= q->best)
        first++;
    int horizon = last_useful_point(p, q, spent);
    const int *range = finder->first_lane + q->ask->commodity * p->nodes + node;
    for (int i = range[0]; i < range[1]; i++) {
        if (q->skips && q->skips[finder->lanes[i]])
            continue;
        const lane *l = &p->lanes[finder->lanes[i]];
        int opens = q->reach->first[l->head] - l->periods, closes = horizon - q->to_travel[l->head];
        closes = (closes < q->reach->last[l->head] ? closes : q->reach->last[l->head]) - l->periods;
        opens = opens > first ? opens : first;
        closes = closes < last ? closes : last;
        if (opens <= closes && spent + (float)l->weight_cost + q->to_pay[l->head] < q->best)
            relax_lane(finder, q, finder->lanes[i], opens, closes);
    }
}

static const int *trace_back(path_finder *finder, const quest *q, parcel *found)
{
    const problem *p = finder->d->p;
    int node = p->data->demands[q->target].node, t = q->period, count = 0, via;
    RESERVE(finder->legs, finder->leg_room, 1);
    while ((via = finder->via[node * finder->stride + t]) > FIRST_SUPPLY) {
        if (via == WAITED) {
            t--;
            continue;
        }
        node = p->lanes[via].tail;
        t -= p->lanes[via].periods;
        *APPEND(finder->legs, count, finder->leg_room) = via * p->points + t;
    }
    for (int i = 0; i < count / 2; i++) {
        int leg = finder->legs[i];
        finder->legs[i] = finder->legs[count - 1 - i];
        finder->legs[count - 1 - i] = leg;
    }
    *found = (parcel){.supply = FIRST_SUPPLY - via, .demand = q->target, .delivered_at = q->period, .leg_count = count};
    return finder->legs;
}

const int *path_find(path_finder *finder, const outlook *view, const request *ask, rng *random, parcel *found)
{
    const problem *p = finder->d->p;
    int k = ask->commodity;
    quest q = {ask,
               &p->reach[k],
               ask->thorough ? NULL : view->skips,
               finder->to_pay + k * p->nodes,
               finder->to_travel + k * p->nodes,
               .target = -1};
    for (int i = 0; i < ask->target_count; i++)
        q.top_worth = fmax(q.top_worth, ask->targets[i].worth);
    q.best = (float)ask->limit;
    for (int n = 0; n < p->nodes; n++) {
        finder->key[n] = INFINITY;
        finder->changed[n] = NEVER;
        finder->touched[n] = false;
    }
    leg_costs_begin(finder->costs, view, ask, random);
    start_at_supplies(finder, &q);
    for (;;) {
        int next = 0;
        for (int n = 1; n < p->nodes; n++)
            next = finder->key[n] < finder->key[next] ? n : next;
        finder->steps += 2L * p->nodes;
        if (finder->key[next] >= q.best)
            break;
        leave_site(finder, &q, next);
    }
    return q.target < 0 ? NULL : trace_back(finder, &q, found);
}
