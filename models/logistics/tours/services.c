#include "logistics/tours/services.h"

#include <stdlib.h>

#include "base/memory.h"

services services_create(const problem *p)
{
    return (services){p, NEW(service *, 2 * p->lane_count), NEW(service_list, p->nodes), NEW(service_list, p->nodes)};
}

void services_free(services *all)
{
    for (int i = 0; i < 2 * all->p->lane_count; i++)
        free(all->of_lane[i]);
    for (int node = 0; node < all->p->nodes; node++)
        FREE_ALL((void *)all->in[node].items, (void *)all->out[node].items);
    FREE_ALL((void *)all->of_lane, all->in, all->out);
}

static void include(service_list *list, service *line, bool is_in)
{
    if (is_in) { /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
        *APPEND(list->items, list->count, list->room) = line;
        return;
    }
    service **at = list->items + --list->count;
    while (*at != line)
        at--;
    *at = list->items[list->count];
}

service *services_count(services *all, int lane_index, bool is_stopgap, int change)
{
    const problem *p = all->p;
    service *line = all->of_lane[2 * lane_index + is_stopgap];
    if (!line) {
        const lane *l = &p->lanes[lane_index];
        int words = p->points / 64 + 1;
        size_t bits = (size_t)(p->data->commodity_count - WITH_ROOM) * (size_t)words * sizeof *line->rows;
        line = all->of_lane[2 * lane_index + is_stopgap] = memory_new(1, sizeof *line + bits);
        *line = (service){lane_index, l->way, l->tail, l->head, l->periods, l->vehicle, (float)l->weight_cost,
                          is_stopgap, 0,      words};
    }
    line->runs += change;
    if (line->runs != (change > 0))
        return line;
    include(&all->out[line->tail], line, change > 0);
    if (!is_stopgap)
        include(&all->in[line->head], line, change > 0);
    return line;
}
