#include "logistics/problem/sweep.h"

#include <string.h>

#include "base/memory.h"

sweep sweep_create(const problem *p)
{
    return (sweep){.p = p,
                   .nodes = p->nodes,
                   .lanes = NEW(sweep_lane, p->lane_count),
                   .first_lane = NEW(int, p->nodes + 1),
                   .label = NEW(double, p->points * p->nodes),
                   .via = NEW(int, p->points * p->nodes),
                   .legs = NEW(int, p->points)};
}

void sweep_free(sweep *s)
{
    FREE_ALL(s->lanes, s->first_lane, s->label, s->via, s->legs);
}

/* Row by row, as memcpy is several times quicker than a loop over all labels. */
void sweep_clear(sweep *s, interval points)
{
    double *first = s->label + points.first * s->nodes;
    for (int n = 0; n < s->nodes; n++)
        first[n] = INFINITY;
    for (int t = points.first + 1; t <= points.last; t++)
        memcpy(s->label + t * s->nodes, first, (size_t)s->nodes * sizeof *first);
}

sweep_path sweep_trace(sweep *s, int node, int period)
{
    const problem *p = s->p;
    int first = p->points, via;
    while ((via = s->via[period * p->nodes + node]) > STARTED) {
        period = via == WAITED ? period - 1 : departure_period(p, via);
        if (via != WAITED) {
            s->legs[--first] = via;
            node = departure_lane(p, via)->tail;
        }
    }
    return (sweep_path){STARTED - via, p->points - first, s->legs + first};
}
