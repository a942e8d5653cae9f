#include "logistics/tours/tangles.h"

#include <stdlib.h>

#define CRUMB 0.02 /* of a vehicle */

typedef struct {
    leg on;
    int commodity;
} tangle;

typedef struct {
    tangle *items;
    int count, room;
} tangles;

static bool is_hauled_back(const board *b, const run *r, int commodity_index)
{
    const service_list *back = &b->lines.out[r->head];
    for (int i = 0; i < back->count; i++)
        if (back->items[i]->way == (r->line->way ^ 1) &&
            bit_by(service_row(back->items[i], commodity_index), r->leaves) >= 0)
            return true;
    return false;
}

static void list_tangles(board *b, tangles *backhauls, tangles *crumbs)
{
    for (int i = 0; i < b->runs.count; i++) {
        const run *r = b->runs.items[i];
        double crumb = CRUMB * b->p->lanes[r->lane].capacity;
        for (int k = 0; r->kinds && k < b->p->data->commodity_count; k++) {
            if (!r->cargo[k])
                continue;
            bool is_crumb = (double)r->cargo[k] * b->kinds[k].use[OF_WEIGHT] < crumb;
            tangles *list = is_hauled_back(b, r, k) ? backhauls : is_crumb ? crumbs : NULL;
            if (list)
                *APPEND(list->items, list->count, list->room) = (tangle){{r->lane, r->leaves}, k};
        }
    }
    b->steps += b->runs.count / 2;
}

bool dispatcher_untangle(dispatcher *d, int most_tries)
{
    tangles lists[2] = {0};
    bool has_changed = false;
    list_tangles(d->b, &lists[0], &lists[1]);
    for (tangles *list = lists; list < lists + LENGTH(lists); list++) {
        for (int tries = 0; list->count && tries < most_tries; tries++) {
            tangle *drawn = &list->items[rng_below(&d->random, list->count)];
            has_changed |= dispatcher_send_otherwise(d, drawn->on, drawn->commodity);
            *drawn = list->items[--list->count];
        }
        free(list->items);
    }
    return has_changed;
}
