#include "flow/risk.h"

#include <stdlib.h>

#include "base/memory.h"
#include "flow/adversary.h"

int solution_size(const flow_network *net)
{
    return net->arc_count + (net->attacked ? net->node_count + 1 : 0);
}

double queueing_delay(const flow_network *net, int arc, double flow)
{
    double u = net->arcs[arc].capacity;
    return net->arcs[arc].is_safe || u == 0 ? 0 : u / (net->headroom * u + (u - flow));
}

void set_worst_set(const flow_network *net, double *x, const bool *near, bool is_proven)
{
    for (int v = 0; v < net->node_count; v++)
        x[net->arc_count + v] = near[v];
    x[net->arc_count + net->node_count] = is_proven;
}

bool *worst_set(const flow_network *net, const double *x)
{
    bool *near = NEW(bool, net->node_count);
    for (int v = 0; v < net->node_count; v++)
        near[v] = x[net->arc_count + v] == 1;
    return near;
}

bool worst_set_is_proven(const flow_network *net, const double *x)
{
    return x[net->arc_count + net->node_count] == 1;
}

double *flow_after_attack(const flow_network *net, const double *x)
{
    bool *near = worst_set(net, x), *hit = NEW(bool, net->arc_count);
    double *left = NEW(double, net->arc_count);
    loss_at(net, near, x, hit);
    for (int a = 0; a < net->arc_count; a++)
        left[a] = hit[a] ? capacity_left(net, a) : x[a];
    free(near);
    free(hit);
    return left;
}
