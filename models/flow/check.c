#include "flow/check.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"

static const double SLACK = 1e-7, DUST = 1e-13; /* of the amount */

/* Edge 2a is arc a, and edge 2a + 1 undoes it. */
typedef struct {
    const flow_network *net;
    double *room;
    int *first, *next;       /* the edges that leave each node, as lists that end in -1 */
    int *reached_by, *queue; /* by node: the edge of a shortest path, or -1 */
} residual;

static int head_of(const flow_network *net, int edge)
{
    return edge % 2 ? net->arcs[edge / 2].from : net->arcs[edge / 2].to;
}

static bool find_path(residual *r)
{
    const flow_network *net = r->net;
    for (int v = 0; v < net->node_count; v++)
        r->reached_by[v] = -1;
    int count = 0;
    r->queue[count++] = net->source;
    for (int i = 0; i < count && r->reached_by[net->sink] < 0; i++)
        for (int edge = r->first[r->queue[i]]; edge >= 0; edge = r->next[edge]) {
            int head = head_of(net, edge);
            if (r->room[edge] > DUST * net->amount && head != net->source && r->reached_by[head] < 0) {
                r->reached_by[head] = edge;
                r->queue[count++] = head;
            }
        }
    return r->reached_by[net->sink] >= 0;
}

static double augment(residual *r)
{
    const flow_network *net = r->net;
    double sent = INFINITY;
    for (int v = net->sink; v != net->source; v = head_of(net, r->reached_by[v] ^ 1))
        sent = fmin(sent, r->room[r->reached_by[v]]);
    for (int v = net->sink; v != net->source; v = head_of(net, r->reached_by[v] ^ 1)) {
        r->room[r->reached_by[v]] -= sent;
        r->room[r->reached_by[v] ^ 1] += sent;
    }
    return sent;
}

double most_flow(const flow_network *net, const double *capacities, bool *near)
{
    int n = net->node_count, edges = 2 * net->arc_count;
    residual r = {net, NEW(double, edges), memory_filled_ints(n, -1), NEW(int, edges), NEW(int, n), NEW(int, n)};
    for (int edge = 0; edge < edges; edge++) {
        int tail = head_of(net, edge ^ 1);
        r.room[edge] = edge % 2 ? 0 : capacities[edge / 2];
        r.next[edge] = r.first[tail];
        r.first[tail] = edge;
    }
    double total = 0;
    while (find_path(&r))
        total += augment(&r);
    for (int v = 0; near && v < n; v++)
        near[v] = v == net->source || r.reached_by[v] >= 0;
    FREE_ALL(r.room, r.first, r.next, r.reached_by, r.queue);
    return total;
}

char *name_cut(const flow_network *net, const bool *near, const char *quote)
{
    text_buffer words = {0};
    int count = 0;
    for (const flow_arc *arc = net->arcs; arc < net->arcs + net->arc_count; arc++)
        if (near[arc->from] && !near[arc->to])
            text_add(&words, "%s%s%s%s", count++ ? ", " : "", quote, arc->id, quote);
    return text_take(&words);
}

bool check_amount(const flow_network *net, faults *log)
{
    double *capacities = NEW(double, net->arc_count);
    bool *near = NEW(bool, net->node_count);
    for (int a = 0; a < net->arc_count; a++)
        capacities[a] = net->arcs[a].capacity;
    double most = most_flow(net, capacities, near);
    bool fits = most >= net->amount * (1 - 1e-10);
    if (!fits) {
        char *cause = name_cut(net, near, "\"");
        fail_with(log, EXIT_IMPOSSIBLE, xml_find(net->root, "amount")->at,
                  "the model is infeasible: the amount is %.12g, but at most %.12g can flow: %s%s", net->amount, most,
                  *cause ? "it must all pass through " : "no path leads from the source to the sink", cause);
        free(cause);
    }
    free(capacities);
    free(near);
    return fits;
}

char *check_flow(const flow_network *net, const double *x, double *cost)
{
    double *surplus = NEW(double, net->node_count), slack = SLACK * net->amount;
    char *wrong = NULL;
    surplus[net->source] = net->amount;
    surplus[net->sink] = -net->amount;
    *cost = 0;
    for (int a = 0; a < net->arc_count && !wrong; a++) {
        const flow_arc *arc = &net->arcs[a];
        if (!(x[a] >= 0 && x[a] <= arc->capacity))
            wrong = text_format("arc \"%s\" carries %.12g, but its capacity is %.12g", arc->id, x[a], arc->capacity);
        surplus[arc->from] -= x[a];
        surplus[arc->to] += x[a];
        *cost += arc->cost * x[a];
    }
    for (int v = 0; v < net->node_count && !wrong; v++)
        if (fabs(surplus[v]) > slack)
            wrong = text_format("the flow at node \"%s\" is out of balance by %.12g", net->labels[v], surplus[v]);
    free(surplus);
    return wrong;
}
