/* Cut-set bounds around each node. What must leave a node, or enter it, does so on the departures that can take it.
 * If n features cover those departures, one of them holds an n-th of it. And one departure holds all of an item. */
#include "logistics/relax/least_peak.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

#define ROUNDING 1e-6 /* of weight: what a plan may deliver less */

/* The lanes out of a node, or into it. */
typedef struct {
    const problem *p;
    int node;
    bool inward;
    interval *useful; /* per lane: the points at which cargo that must cross can leave on it */
    int *counted_for; /* per feature: the last cut-set that counted it, plus 1 */
} cut_set;

static int lane_count(const cut_set *cut)
{
    const int *first = (cut->inward ? cut->p->first_lane_in : cut->p->first_lane) + cut->node;
    return first[1] - first[0];
}

static int lane_at(const cut_set *cut, int i)
{
    const problem *p = cut->p;
    return cut->inward ? p->lanes_in[p->first_lane_in[cut->node] + i] : p->first_lane[cut->node] + i;
}

/* What the far side needs and does not have. */
static double must_cross(const cut_set *cut, const commodity *c)
{
    const problem *p = cut->p;
    double lacking = 0;
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++)
        lacking += (p->data->demands[i].node == cut->node) == cut->inward ? fmax(0, p->needs[i].least - ROUNDING) : 0;
    for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++)
        lacking -= (p->data->supplies[i].node == cut->node) == cut->inward ? p->stock[i] : 0;
    return lacking;
}

static void widen_useful(cut_set *cut, int k)
{
    const problem *p = cut->p;
    for (int i = 0; i < lane_count(cut); i++) {
        const lane *l = &p->lanes[lane_at(cut, i)];
        interval own = {p->reach[k].first[l->tail], p->reach[k].last[l->head] - l->periods}, *all = &cut->useful[i];
        if (own.first > own.last || !lane_takes(p, l, k))
            continue;
        all->first = own.first < all->first ? own.first : all->first;
        all->last = own.last > all->last ? own.last : all->last;
    }
}

/* Takes for each departure the last feature that it feeds, unless the lane's last one covers it too. */
static int count_features(cut_set *cut)
{
    const problem *p = cut->p;
    int count = 0, mark = 2 * cut->node + cut->inward + 1;
    for (int i = 0; i < lane_count(cut); i++) {
        int l = lane_at(cut, i);
        for (int t = cut->useful[i].first, id = -1; t <= cut->useful[i].last; t++) {
            interval ids = tap_feeds(&p->features, taps_begin(&p->features, l), t);
            if (!p->most_trips[l * p->points + t] || id >= ids.first || ids.first > ids.last)
                continue;
            id = ids.last;
            count += cut->counted_for[id] != mark;
            cut->counted_for[id] = mark;
        }
    }
    return count;
}

static double peak_across(cut_set *cut)
{
    const problem *p = cut->p;
    double crossing = 0, item = 0;
    for (int i = 0; i < lane_count(cut); i++)
        cut->useful[i] = (interval){NEVER, -1};
    for (int k = 0; k < p->data->commodity_count; k++) {
        double weight = must_cross(cut, &p->data->commodities[k]);
        if (weight <= 0)
            continue;
        crossing += weight * risk_weight(p, k);
        item = fmax(item, p->data->commodities[k].item_weight * risk_weight(p, k));
        widen_useful(cut, k);
    }
    int count = count_features(cut);
    return count > 0 ? fmax(item, crossing / count) : 0;
}

double least_peak(const problem *p)
{
    if (!p->exposes_every_trip)
        return 0;
    cut_set cut = {.p = p, .useful = NEW(interval, p->lane_count), .counted_for = NEW(int, p->features.size)};
    double peak = 0;
    for (int side = 0; side < 2 * p->nodes; side++) {
        cut.node = side / 2;
        cut.inward = side % 2;
        peak = fmax(peak, peak_across(&cut));
    }
    free(cut.useful);
    free(cut.counted_for);
    return peak;
}
