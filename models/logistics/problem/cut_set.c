#include "logistics/problem/cut_set.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

#define ROUNDING 1e-6 /* of weight: what a plan may deliver less */

double cut_set_weight(cut_set cut, int commodity_index)
{
    const dataset *data = cut.p->data;
    const commodity *c = &data->commodities[commodity_index];
    double lacking = 0;
    for (int i = c->first_demand; i < c->first_demand + c->demand_count; i++)
        lacking += (data->demands[i].node == cut.node) == cut.inward ? cut.wanted[i] : 0;
    for (int i = c->first_supply; i < c->first_supply + c->supply_count; i++)
        lacking -= (data->supplies[i].node == cut.node) == cut.inward ? cut.p->stock[i] : 0;
    return fmax(0, lacking);
}

/* `useful` is per lane of the cut-set × points + point. */
static void mark_useful(cut_set cut, int k, bool *useful)
{
    const problem *p = cut.p;
    for (int i = 0; i < node_degree(p, cut.node, cut.inward); i++) {
        int index = node_lane(p, cut.node, cut.inward, i);
        const lane *l = &p->lanes[index];
        if (!lane_takes(p, l, k))
            continue;
        for (int t = p->reach[k].first[l->tail]; t + l->periods <= p->reach[k].last[l->head]; t++)
            useful[i * p->points + t] |= p->most_trips[index * p->points + t] > 0;
    }
}

/* In the order of time, each departure that is not yet covered takes the last feature that it feeds. */
static int count_features(cut_set cut, const bool *useful)
{
    const problem *p = cut.p;
    int count = 0, *uncovered_from = NEW(int, p->features.series_count); /* an id */
    for (int t = 0; t < p->points; t++)
        for (int i = 0; i < node_degree(p, cut.node, cut.inward); i++) {
            const tap *on = taps_begin(&p->features, node_lane(p, cut.node, cut.inward, i));
            interval ids = tap_feeds(&p->features, on, t);
            if (useful[i * p->points + t] && uncovered_from[on->series] <= ids.first && ids.first <= ids.last) {
                uncovered_from[on->series] = ids.last + 1;
                count++;
            }
        }
    free(uncovered_from);
    return count;
}

crossing cut_set_crossing(cut_set cut, interval commodities)
{
    const problem *p = cut.p;
    bool *useful = NEW(bool, node_degree(p, cut.node, cut.inward) * p->points);
    crossing all = {0};
    for (int k = commodities.first; k <= commodities.last; k++) {
        double weight = cut_set_weight(cut, k);
        if (weight <= cut.trifle)
            continue;
        all.weight += weight;
        all.risk += weight * risk_weight(p, k);
        all.item_risk = fmax(all.item_risk, p->data->commodities[k].item_weight * risk_weight(p, k));
        mark_useful(cut, k, useful);
    }
    all.features = all.weight > 0 ? count_features(cut, useful) : 0;
    free(useful);
    return all;
}

double least_peak(const problem *p)
{
    double peak = 0, *wanted = NEW(double, p->data->demand_count);
    for (int i = 0; i < p->data->demand_count; i++)
        wanted[i] = fmax(0, p->needs[i].least - ROUNDING);
    for (int side = 0; p->exposes_every_trip && side < 2 * p->nodes; side++) {
        cut_set cut = {p, .node = side / 2, .inward = side % 2, .wanted = wanted};
        crossing all = cut_set_crossing(cut, (interval){0, p->data->commodity_count - 1});
        if (all.features > 0)
            peak = fmax(peak, fmax(all.item_risk, all.risk / all.features));
    }
    free(wanted);
    return peak;
}
