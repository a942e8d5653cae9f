#include "logistics/search/ride.h"

#include <stdlib.h>

#include "base/memory.h"

/* One way to be at a node. */
typedef struct {
    int arrival;
    float cost, whim;      /* the second settles ties at random, and in favour of few legs */
    int departure, before; /* the last leg and the label that it left from; -1 at a supply */
    int next;              /* at the same node */
} label;

struct ride_finder {
    const draft *d;
    leg_costs *costs;
    label *labels;
    int count, room;
    int *earliest, *first_label; /* per node; the second only where the first is not NEVER */
};

ride_finder *ride_finder_create(const draft *d, leg_costs *costs)
{
    ride_finder *finder = NEW(ride_finder, 1);
    *finder = (ride_finder){d, costs, .earliest = NEW(int, d->p->nodes), .first_label = NEW(int, d->p->nodes)};
    return finder;
}

void ride_finder_free(ride_finder *finder)
{
    free(finder->labels);
    free(finder->earliest);
    free(finder->first_label);
    free(finder);
}

static bool is_better(const label *a, const label *b)
{
    return a->cost != b->cost ? a->cost < b->cost : a->whim < b->whim;
}

/* The best label that is at the node by the point; -1 if there is none. */
static int best_by(const ride_finder *finder, int node, int period)
{
    int best = -1;
    for (int i = finder->earliest[node] <= period ? finder->first_label[node] : -1; i >= 0; i = finder->labels[i].next)
        if (finder->labels[i].arrival <= period && (best < 0 || is_better(&finder->labels[i], &finder->labels[best])))
            best = i;
    return best;
}

static void offer(ride_finder *finder, int node, label offered)
{
    int rival = best_by(finder, node, offered.arrival);
    if (rival >= 0 && !is_better(&offered, &finder->labels[rival]))
        return;
    offered.next = finder->earliest[node] == NEVER ? -1 : finder->first_label[node];
    finder->first_label[node] = finder->count;
    finder->earliest[node] = offered.arrival < finder->earliest[node] ? offered.arrival : finder->earliest[node];
    *APPEND(finder->labels, finder->count, finder->room) = offered;
}

static void take_best(const ride_finder *finder, const request *ask, path *best)
{
    const problem *p = finder->d->p;
    int node = p->data->demands[ask->demand].node, last = -1;
    label end = {.cost = best->cost, .whim = -1};
    for (int i = finder->earliest[node] < NEVER ? finder->first_label[node] : -1; i >= 0; i = finder->labels[i].next) {
        label here = finder->labels[i];
        here.arrival = here.arrival > p->needs[ask->demand].first ? here.arrival : p->needs[ask->demand].first;
        here.cost += (float)late_cost(p, ask->demand, here.arrival);
        if (here.arrival <= p->needs[ask->demand].last && is_better(&here, &end)) {
            end = here;
            last = i;
        }
    }
    if (last < 0)
        return;
    path_begin(best, ask, end.arrival, end.cost);
    for (; finder->labels[last].before >= 0; last = finder->labels[last].before)
        path_prepend(best, finder->labels[last].departure);
    path_end(best, finder->d, ask, -1);
}

long ride_find(ride_finder *finder, const request *ask, rng *random, path *best)
{
    const draft *d = finder->d;
    const problem *p = d->p;
    const commodity *c = &p->data->commodities[ask->commodity];
    int last = p->needs[ask->demand].last, goal = p->data->demands[ask->demand].node;
    finder->count = 0;
    for (int n = 0; n < p->nodes; n++)
        finder->earliest[n] = NEVER;
    for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++)
        if (has_the_lot(d, ask, i))
            offer(finder, p->data->supplies[i].node, (label){p->data->supplies[i].ready, 0, 0, -1, -1, -1});
    const running_trip *trip = d->running;
    long looks = 0;
    for (; trip < d->running + d->running_count && trip->leaves < last; trip++) {
        const distance *ahead = &ask->to->from[trip->head];
        if (finder->earliest[trip->tail] > trip->leaves || trip->arrives + ahead->periods > last ||
            trip->tail == goal || d->spare[trip->departure] <= 0)
            continue;
        looks++;
        float cost = leg_cost_of_riding(finder->costs, trip->lane, trip->leaves);
        if (cost + ahead->pay >= best->cost)
            continue;
        int before = best_by(finder, trip->tail, trip->leaves);
        const label *from = &finder->labels[before];
        offer(finder, trip->head,
              (label){trip->arrives, from->cost + cost, from->whim + (float)rng_unit(random), trip->departure, before,
                      -1});
    }
    take_best(finder, ask, best);
    return 40 + p->nodes + 2 * (trip - d->running) + 12 * looks;
}
