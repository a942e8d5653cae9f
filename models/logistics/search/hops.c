#include "logistics/search/hops.h"

#include <stdlib.h>

#include "base/memory.h"

#define MOST_BYTES ((size_t)192 << 20)

typedef struct {
    int node;
    hop way;
} label;

struct hop_table {
    const problem *p;
    hop_set **rows; /* by direction, vehicle, node and point */
    size_t row_count, bytes;
    hop_set *anywhere;
    hop at_the_end;
    label *open, *kept;
    int open_count, open_room, kept_count, kept_room;
    double *cheapest;
};

hop_table *hops_create(const problem *p)
{
    hop_table *table = NEW(hop_table, 1);
    table->p = p;
    table->row_count = (size_t)2 * (size_t)p->data->vehicle_count * (size_t)p->nodes * (size_t)p->points;
    table->rows = (hop_set **)memory_new(table->row_count, sizeof(void *));
    table->cheapest = NEW(double, p->nodes);
    table->anywhere = NEW(hop_set, p->nodes);
    table->at_the_end = (hop){1 - p->points, 0};
    for (int n = 0; n < p->nodes; n++)
        table->anywhere[n] = (hop_set){table->at_the_end.time, 1, &table->at_the_end};
    return table;
}

static label take_quickest(hop_table *table)
{
    int best = 0;
    for (int i = 1; i < table->open_count; i++) {
        hop a = table->open[i].way, b = table->open[best].way;
        if (a.time < b.time || (a.time == b.time && a.cost < b.cost))
            best = i;
    }
    label taken = table->open[best];
    table->open[best] = table->open[--table->open_count];
    return taken;
}

/* Offers the first open trip on the lane that continues the label. */
static void extend(hop_table *table, label from, int lane_index, bool back)
{
    const problem *p = table->p;
    const lane *l = &p->lanes[lane_index];
    int node = back ? l->tail : l->head, t = back ? -from.way.time - l->periods : from.way.time;
    double cost = from.way.cost + l->trip_cost;
    if (cost >= table->cheapest[node])
        return;
    for (; t >= 0 && t + l->periods < p->points; t += back ? -1 : 1)
        if (p->most_trips[lane_index * p->points + t]) {
            *APPEND(table->open, table->open_count, table->open_room) =
                (label){node, {back ? -t : t + l->periods, cost}};
            return;
        }
}

/* Labels are taken in order of time, so each that is cheaper than all before it is undominated. */
static void find_hops(hop_table *table, int vehicle, label start, bool back)
{
    const problem *p = table->p;
    for (int n = 0; n < p->nodes; n++)
        table->cheapest[n] = INFINITY;
    table->kept_count = 0;
    *APPEND(table->open, table->open_count, table->open_room) = start;
    while (table->open_count) {
        label at = take_quickest(table);
        if (at.way.cost >= table->cheapest[at.node])
            continue;
        table->cheapest[at.node] = at.way.cost;
        *APPEND(table->kept, table->kept_count, table->kept_room) = at;
        for (int i = 0; i < node_degree(p, at.node, back); i++) {
            int lane_index = node_lane(p, at.node, back, i);
            if (p->lanes[lane_index].vehicle == vehicle)
                extend(table, at, lane_index, back);
        }
    }
}

/* One block: the sets, then their hops. */
static hop_set *pack_hops(hop_table *table)
{
    int nodes = table->p->nodes;
    size_t bytes = (size_t)nodes * sizeof(hop_set) + (size_t)table->kept_count * sizeof(hop);
    hop_set *row = memory_new(bytes, 1);
    hop *hops = (hop *)(row + nodes);
    table->bytes += bytes;
    for (int i = 0; i < table->kept_count; i++)
        row[table->kept[i].node].count++;
    for (int n = 0, used = 0; n < nodes; n++) {
        int count = row[n].count;
        row[n] = (hop_set){NEVER, 0, hops + used};
        used += count;
    }
    for (int i = 0; i < table->kept_count; i++) {
        hop_set *set = &row[table->kept[i].node];
        if (!set->count)
            set->quickest = table->kept[i].way.time;
        hops[set->hops - hops + set->count++] = table->kept[i].way;
    }
    return row;
}

static const hop_set *row_at(hop_table *table, int vehicle, int node, int period, bool back)
{
    const problem *p = table->p;
    hop_set **row = &table->rows[(((size_t)vehicle * 2 + back) * (size_t)p->nodes + (size_t)node) * (size_t)p->points +
                                 (size_t)period];
    if (!*row) {
        find_hops(table, vehicle, (label){node, {back ? -period : period, 0}}, back);
        *row = pack_hops(table);
    }
    return *row;
}

const hop_set *hops_from(hop_table *table, int vehicle, int node, int period)
{
    return row_at(table, vehicle, node, period, false);
}

const hop_set *hops_to(hop_table *table, int vehicle, int node, int period)
{
    return node < 0 ? table->anywhere : row_at(table, vehicle, node, period, true);
}

static void drop_rows(hop_table *table)
{
    for (size_t i = 0; table->bytes && i < table->row_count; i++)
        if (table->rows[i]) {
            free(table->rows[i]);
            table->rows[i] = NULL;
        }
    table->bytes = 0;
}

void hops_forget(hop_table *table)
{
    if (table->bytes > MOST_BYTES)
        drop_rows(table);
}

void hops_free(hop_table *table)
{
    drop_rows(table);
    free(table->rows);
    free(table->anywhere);
    free(table->open);
    free(table->kept);
    free(table->cheapest);
    free(table);
}
