#include "logistics/tours/stopgaps.h"

#include <stdlib.h>

#define LONGEST_CLOSURE 168 /* hours that a stopgap leaves early */

static bool ever_opens(const problem *p, int lane_index)
{
    bool opens = false;
    for (int t = 0; !opens && t < p->points; t++)
        opens = p->most_trips[lane_index * p->points + t];
    return opens;
}

stopgap_lanes stopgap_lanes_create(board *b, int commodity_index)
{
    const problem *p = b->p;
    stopgap_lanes all = {NEW(int, p->nodes + 1), NEW(int, p->lane_count), NEW(float, p->lane_count),
                         NEW(float, p->nodes)};
    for (int node = 0, count = 0; node < p->nodes; all.first[++node] = count) {
        all.least[node] = INFINITY;
        for (int i = 0; i < node_degree(p, node, true); i++) {
            int index = node_lane(p, node, true, i);
            if (!lane_takes(p, &p->lanes[index], commodity_index) || !ever_opens(p, index))
                continue;
            float rate = (float)(stopgap_rate(b, index, commodity_index) / b->kinds[commodity_index].use[OF_WEIGHT]);
            bool is_new_way = count == all.first[node] || p->lanes[all.lanes[count - 1]].way != p->lanes[index].way;
            count += is_new_way;
            if (is_new_way || rate < all.rates[count - 1]) {
                all.lanes[count - 1] = index;
                all.rates[count - 1] = rate;
            }
            all.least[node] = fminf(all.least[node], rate);
        }
    }
    b->steps += p->lane_count;
    return all;
}

void stopgap_lanes_free(stopgap_lanes *all)
{
    FREE_ALL(all->first, all->lanes, all->rates, all->least);
}

int stopgap_leaves(const problem *p, int lane_index, int by)
{
    int last = by - p->lanes[lane_index].periods, first = last - (int)(LONGEST_CLOSURE / p->data->period_hours);
    for (int t = last; t >= first && t >= 0; t--)
        if (p->most_trips[lane_index * p->points + t])
            return t;
    return -1;
}
