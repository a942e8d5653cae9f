#include "logistics/input/ids.h"

#include <stdlib.h>

#include "base/memory.h"

int ids_find(const id_list *ids, const char *id)
{
    return names_find(&ids->index, id);
}

int ids_add(id_list *ids, const char *id)
{
    bool is_new = names_add(&ids->index, id, ids->count);
    *APPEND(ids->names, ids->count, ids->room) = id;
    return is_new ? -1 : ids_find(ids, id);
}

void ids_free(id_list *ids)
{
    names_free(&ids->index);
    free(ids->names);
    *ids = (id_list){0};
}

network_ids network_ids_of(const dataset *data)
{
    network_ids ids = {0};
    for (int i = 0; i < data->node_count; i++)
        ids_add(&ids.nodes, data->nodes[i].id);
    for (int i = 0; i < data->link_count; i++)
        ids_add(&ids.links, data->links[i].id);
    for (int i = 0; i < data->vehicle_count; i++)
        ids_add(&ids.vehicles, data->vehicles[i].id);
    return ids;
}

void network_ids_free(network_ids *ids)
{
    ids_free(&ids->nodes);
    ids_free(&ids->links);
    ids_free(&ids->vehicles);
}
