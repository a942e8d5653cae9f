/* The solvers keep arrays of nodes × points, so a node that no vehicle, cargo or hazard names is dear to keep. */
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/problem/reduction.h"

typedef struct {
    int **items;
    int count, room;
} references;

static void refer(references *all, int *node)
{
    if (*node >= 0)
        *APPEND(all->items, all->count, all->room) = node;
}

static references list_references(dataset *data)
{
    references all = {0};
    for (int i = 0; i < data->link_count; i++) {
        connection *link = &data->links[i];
        if (link_departures(data, link) == 0)
            link->from = link->to = 0;
        refer(&all, &link->from);
        refer(&all, &link->to);
    }
    for (int v = 0; v < data->vehicle_count; v++) {
        refer(&all, &data->vehicles[v].base);
        for (int i = 0; i < data->vehicles[v].available_count; i++)
            refer(&all, &data->vehicles[v].available[i].node);
        for (int i = 0; i < data->vehicles[v].past_count; i++) {
            refer(&all, &data->vehicles[v].past[i].tail);
            refer(&all, &data->vehicles[v].past[i].head);
        }
    }
    for (int i = 0; i < data->supply_count; i++)
        refer(&all, &data->supplies[i].node);
    for (int i = 0; i < data->demand_count; i++)
        refer(&all, &data->demands[i].node);
    for (int i = 0; i < data->hazard_count; i++)
        refer(&all, &data->hazards[i].node);
    return all;
}

void drop_idle_nodes(dataset *data)
{
    data->nodes = COPY(data->nodes, data->node_count);
    data->hazards = COPY(data->hazards, data->hazard_count);
    data->vehicles = COPY(data->vehicles, data->vehicle_count);
    for (vehicle_type *type = data->vehicles; type < data->vehicles + data->vehicle_count; type++) {
        type->available = COPY(type->available, type->available_count);
        type->past = COPY(type->past, type->past_count);
    }
    references all = list_references(data);
    bool *is_named = NEW(bool, data->node_count);
    int *number = NEW(int, data->node_count), kept = 0;
    for (int i = 0; i < all.count; i++)
        is_named[*all.items[i]] = true;
    for (int n = 0; n < data->node_count; n++)
        if (is_named[n])
            data->nodes[number[n] = kept++] = data->nodes[n];
    data->node_count = kept;
    for (int i = 0; i < all.count; i++)
        *all.items[i] = number[*all.items[i]];
    free(is_named);
    free(number);
    free((void *)all.items);
}
