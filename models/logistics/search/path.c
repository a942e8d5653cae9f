/* A label-correcting search over sites, each holding a row of labels by point, so that a lane is relaxed for all
 * its departures at once. Single precision is enough to choose a path: the draft books the exact cost. */
#include "logistics/search/path.h"

#include "base/memory.h"
#include "logistics/search/quad.h"
#include "logistics/search/ride.h"

#define AS_CHEAP 1.00001F                /* as the least that a path can cost, in single precision */
enum { WAITED = -1, FIRST_SUPPLY = -2 }; /* where `via` holds no lane; supply s is FIRST_SUPPLY - s */
enum { JOURNEY_SLACK = 2 };              /* periods: even the shortest journey may wait for its vehicle */

typedef struct {
    interval useful; /* the points at which the search looks */
    float key;       /* its least label not yet passed on, plus what is still to pay */
    int changed;     /* the first point whose label may have changed */
    bool touched;    /* nothing else is set until then */
} site_state;

struct path_finder {
    draft *d;
    leg_costs *costs;
    ride_finder *rides;
    int stride;
    float *label; /* per node × stride + point */
    int *via;
    site_state *sites;
    int *touched, touched_count;
    int *legs;
    long steps;
};

typedef struct {
    const request *ask;
    const bool *skips;
    interval window;
    bool waits_freely;
    int goal;    /* a node */
    float best;  /* cost */
    int arrival; /* of the best path at the goal; -1 while there is none */
} quest;

path_finder *path_finder_create(draft *d)
{
    const problem *p = d->p;
    int stride = p->points + 2 * QUAD;
    path_finder *finder = NEW(path_finder, 1);
    *finder = (path_finder){.d = d,
                            .costs = leg_costs_create(d),
                            .stride = stride,
                            .label = NEW(float, p->nodes *stride),
                            .via = NEW(int, p->nodes *stride),
                            .sites = NEW(site_state, p->nodes),
                            .touched = NEW(int, p->nodes),
                            .legs = NEW(int, p->points)};
    finder->rides = ride_finder_create(d, finder->costs);
    return finder;
}

void path_finder_free(path_finder *finder)
{
    ride_finder_free(finder->rides);
    leg_costs_free(finder->costs);
    FREE_ALL(finder->label, finder->via, finder->sites, finder->touched, finder->legs, finder);
}

long path_steps(const path_finder *finder)
{
    return finder->steps;
}

static int lesser(int a, int b)
{
    return a < b ? a : b;
}

static int greater(int a, int b)
{
    return a > b ? a : b;
}

void path_end(path *found, const draft *d, const request *ask, int supply_index)
{
    const problem *p = d->p;
    const commodity *c = &p->data->commodities[ask->commodity];
    bool moves = found->item.leg_count > 0, is_open = supply_index < 0;
    int node = moves ? departure_lane(p, found->legs[0])->tail : p->data->demands[ask->demand].node;
    int leaves = moves ? departure_period(p, found->legs[0]) : found->item.delivered_at, latest = -1;
    for (int i = c->first_supply; is_open && i < c->first_supply + c->supply_count; i++) {
        const supply *s = &p->data->supplies[i];
        if (s->node == node && latest < s->ready && s->ready <= leaves && has_the_lot(d, ask, i)) {
            supply_index = i;
            latest = s->ready;
        }
    }
    found->item.supply = supply_index;
}

static interval useful_points(const problem *p, const quest *q, int node)
{
    const cargo_reach *reach = &p->reach[q->ask->commodity];
    return (interval){greater(reach->first[node], q->window.first),
                      lesser(reach->last[node], q->window.last - q->ask->to->from[node].periods)};
}

static float *labels_at(path_finder *finder, const quest *q, int node)
{
    float *label = finder->label + node * finder->stride;
    site_state *site = &finder->sites[node];
    if (!site->touched) {
        *site = (site_state){useful_points(finder->d->p, q, node), INFINITY, NEVER, true};
        finder->touched[finder->touched_count++] = node;
        for (int t = site->useful.first; t <= site->useful.last + QUAD; t += QUAD)
            quad_store(label + t, quad_of(INFINITY));
    }
    return label;
}

static void enqueue(path_finder *finder, int node, int period, float key)
{
    site_state *site = &finder->sites[node];
    site->key = key < site->key ? key : site->key;
    site->changed = lesser(period, site->changed);
}

static void start_at_supplies(path_finder *finder, const quest *q)
{
    const problem *p = finder->d->p;
    const commodity *c = &p->data->commodities[q->ask->commodity];
    for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++) {
        const supply *s = &p->data->supplies[i];
        interval useful = useful_points(p, q, s->node);
        int ready = greater(s->ready, q->window.first);
        if (!has_the_lot(finder->d, q->ask, i) || ready < useful.first || ready > useful.last)
            continue;
        labels_at(finder, q, s->node)[ready] = 0;
        finder->via[s->node * finder->stride + ready] = FIRST_SUPPLY - i;
        enqueue(finder, s->node, ready, q->ask->to->from[s->node].pay);
    }
}

/* Carries labels forward in time. Where waiting is as good as arriving, the earlier arrival stands. */
static void wait_at(path_finder *finder, const quest *q, int node, int first, int last)
{
    float *label = finder->label + node * finder->stride, held = label[first];
    int *via = finder->via + node * finder->stride;
    const float *cost = q->waits_freely ? NULL : leg_costs_of_waiting(finder->costs, node);
    for (int t = first + 1; t <= last; t++) {
        held += cost ? cost[t - 1] : 0;
        bool waits = held <= label[t] && (held < label[t] || via[t] > FIRST_SUPPLY);
        via[t] = waits ? WAITED : via[t];
        label[t] = held = waits ? held : label[t];
    }
    finder->steps += 20 + last - first;
}

static void try_delivery(path_finder *finder, quest *q, int first, int last)
{
    const problem *p = finder->d->p;
    const float *label = finder->label + q->goal * finder->stride;
    int opens = p->needs[q->ask->demand].first;
    for (int t = greater(first, lesser(opens, last)); t <= last && (t >= opens || q->waits_freely); t++) {
        float late = (float)late_cost(p, q->ask->demand, greater(t, opens));
        if (late >= q->best)
            break;
        if (label[t] + late < q->best) {
            q->best = label[t] + late;
            q->arrival = t;
        }
    }
}

/* The last point at which a delivery can still beat the best, for cargo that has already cost `spent`. */
static int last_useful_point(const problem *p, const quest *q, float spent)
{
    double rate = p->needs[q->ask->demand].late_rate;
    double worthwhile = rate > 0 ? p->data->demands[q->ask->demand].due + (q->best - spent) / rate : NEVER;
    return worthwhile < q->window.last ? (int)worthwhile : q->window.last;
}

static void relax_lane(path_finder *finder, const quest *q, int lane_index, int first, int last)
{
    const lane *l = &finder->d->p->lanes[lane_index];
    const float *from = finder->label + l->tail * finder->stride;
    const float *cost = leg_costs_of_lane(finder->costs, lane_index, first, last);
    float *to = labels_at(finder, q, l->head) + l->periods, to_pay = q->ask->to->from[l->head].pay;
    int *via = finder->via + l->head * finder->stride + l->periods;
    quad least = quad_of(INFINITY), bound = quad_of(q->best - to_pay);
    for (int t = first; t <= last; t += QUAD) {
        quad offer = quad_load(from + t) + quad_load(cost + t), old = quad_load(to + t);
        quad_mask better = (offer < quad_min(old, bound)) & (quad_count_from(t) <= (float)last);
        quad_store(to + t, quad_choose(better, offer, old));
        quad_store_ints(via + t, better, lane_index);
        least = quad_choose(better, quad_min(offer, least), least);
    }
    finder->steps += 40 + last - first;
    float lowest = quad_least(least);
    if (lowest < INFINITY)
        enqueue(finder, l->head, first + l->periods, lowest + to_pay);
}

static void leave_site(path_finder *finder, quest *q, int node)
{
    const problem *p = finder->d->p;
    const distance *ahead = q->ask->to->from;
    const int *earliest = p->reach[q->ask->commodity].first, *latest = p->reach[q->ask->commodity].last;
    const float *label = finder->label + node * finder->stride;
    site_state *site = &finder->sites[node];
    int first = site->changed, last = site->useful.last;
    float spent = site->key - ahead[node].pay;
    site->key = INFINITY;
    site->changed = NEVER;
    wait_at(finder, q, node, first > site->useful.first ? first - 1 : first, last);
    if (node == q->goal)
        try_delivery(finder, q, first, last);
    if (node == q->goal && q->waits_freely)
        return;
    while (first <= last && label[first] + ahead[node].pay >= q->best)
        first++;
    int horizon = last_useful_point(p, q, spent + ahead[node].pay);
    for (int i = p->first_lane[node]; i < p->first_lane[node + 1]; i++) {
        if (q->ask->payloads[i] == 0 || (q->skips && q->skips[i]))
            continue;
        const lane *l = &p->lanes[i];
        int opens = greater(first, earliest[l->head] - l->periods);
        int closes = lesser(last, lesser(horizon - ahead[l->head].periods, latest[l->head]) - l->periods);
        if (opens <= closes && spent + (float)l->weight_cost + ahead[l->head].pay < q->best)
            relax_lane(finder, q, i, opens, closes);
    }
    finder->steps += p->first_lane[node + 1] - p->first_lane[node];
}

static void trace_back(const path_finder *finder, const quest *q, path *found)
{
    const problem *p = finder->d->p;
    int node = q->goal, t = q->arrival, via;
    path_begin(found, q->ask, greater(t, p->needs[q->ask->demand].first), q->best);
    while ((via = finder->via[node * finder->stride + t]) > FIRST_SUPPLY) {
        t -= via == WAITED ? 1 : p->lanes[via].periods;
        if (via != WAITED) {
            node = p->lanes[via].tail;
            path_prepend(found, via * p->points + t);
        }
    }
    path_end(found, finder->d, q->ask, q->waits_freely ? -1 : FIRST_SUPPLY - via);
}

/* A search costs as much as its window is long, and most new trips belong near the old ones or near the deadline. */
static interval choose_window(const problem *p, const outlook *view, const request *ask)
{
    int last = p->needs[ask->demand].last, due = wanted_by(p, ask->demand);
    int width = (int)fminf((float)p->points, view->reach * (float)(ask->to->nearest.periods + JOURNEY_SLACK));
    int earliest = p->reach[ask->commodity].first[p->data->demands[ask->demand].node];
    int centre = greater(earliest, view->stays_near ? lesser(view->preferred, due) : due);
    return (interval){greater(0, centre - width), lesser(last, centre + width)};
}

static int nearest_site(const path_finder *finder, float below)
{
    int next = -1;
    for (const int *n = finder->touched; n < finder->touched + finder->touched_count; n++)
        if (finder->sites[*n].key < below)
            below = finder->sites[next = *n].key;
    return next;
}

path path_find(path_finder *finder, const outlook *view, const request *ask, rng *random)
{
    const problem *p = finder->d->p;
    path found = {.cost = (float)ask->limit, .room_end = finder->legs + p->points};
    quest q = {ask,
               ask->thorough ? NULL : view->skips,
               {0, p->needs[ask->demand].last},
               .waits_freely =
                   !p->has_holding && !p->limits.on_stock && !(finder->d->tracks_risk && p->features.on_stock),
               .goal = p->data->demands[ask->demand].node,
               .arrival = -1};
    if (p->needs[ask->demand].first > q.window.last)
        return found;
    leg_costs_begin(finder->costs, view, ask, random);
    if (q.waits_freely)
        finder->steps += ride_find(finder->rides, ask, random, &found);
    if (found.cost <= AS_CHEAP * ask->to->nearest.pay)
        return found;
    if (q.waits_freely && !ask->thorough)
        q.window = choose_window(p, view, ask);
    q.best = found.cost / AS_CHEAP;
    while (finder->touched_count)
        finder->sites[finder->touched[--finder->touched_count]].touched = false;
    start_at_supplies(finder, &q);
    for (int next; (next = nearest_site(finder, q.best)) >= 0; finder->steps += finder->touched_count)
        leave_site(finder, &q, next);
    if (q.arrival >= 0)
        trace_back(finder, &q, &found);
    return found;
}
