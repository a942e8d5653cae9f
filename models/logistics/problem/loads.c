#include "logistics/problem/loads.h"

#include <stdlib.h>

#include "base/memory.h"

loads loads_create(const problem *p)
{
    loads all = {p, .items = NEW(double *, p->data->commodity_count), .kinds = NEW(int, p->data->commodity_count)};
    for (int j = 0; j < p->dimension_count; j++)
        all.on_board[j] = NEW(double, p->departure_count);
    return all;
}

void loads_free(loads *all)
{
    for (int j = 0; j < MOST_DIMENSIONS; j++)
        free(all->on_board[j]);
    for (int i = 0; i < all->kind_count; i++)
        free(all->items[all->kinds[i]]);
    free((void *)all->items);
    free(all->kinds);
}

double vehicle_payload(const problem *p, const lane *l, int commodity_index)
{
    const double *use = p->uses[commodity_index].of;
    double most = l->capacity, piece = commodity_piece(&p->data->commodities[commodity_index]);
    for (int j = 1; j < p->dimension_count; j++)
        most = use[j] * most > l->room[j] ? l->room[j] / use[j] : most;
    return piece > 0 ? piece * floor((most + WEIGHT_EPSILON) / piece) : most;
}

void loads_add(loads *all, int commodity_index, int departure, double weight)
{
    const problem *p = all->p;
    for (int j = 0; j < p->dimension_count; j++)
        add_weight(&all->on_board[j][departure], weight * p->uses[commodity_index].of[j]);
    if (commodity_piece(&p->data->commodities[commodity_index]) == 0)
        return;
    if (!all->items[commodity_index]) {
        all->items[commodity_index] = NEW(double, p->departure_count);
        all->kinds[all->kind_count++] = commodity_index;
    }
    all->items[commodity_index][departure] += weight;
}

int loads_trips_needed(const loads *all, int departure)
{
    const problem *p = all->p;
    const lane *l = departure_lane(p, departure);
    if (all->on_board[OF_WEIGHT][departure] <= 0.1 * WEIGHT_EPSILON)
        return 0;
    double needed = 1;
    for (int j = 0; j < p->dimension_count; j++)
        if (all->on_board[j][departure] - LOAD_SLACK > needed * l->room[j])
            needed = ceil((all->on_board[j][departure] - LOAD_SLACK) / l->room[j]);
    /* One vehicle takes whatever fits its dimensions. */
    for (const int *k = all->kinds; needed > 1 && k < all->kinds + all->kind_count; k++) {
        double weight = all->items[*k][departure] - p->data->commodities[*k].item_weight / 2; /* clear of rounding */
        if (weight > 0)
            needed = fmax(needed, ceil(weight / vehicle_payload(p, l, *k)));
    }
    return (int)fmin(needed, MANY_TRIPS);
}

double loads_room(const loads *all, int departure, int trips, int commodity_index)
{
    const problem *p = all->p;
    const lane *l = departure_lane(p, departure);
    const double *use = p->uses[commodity_index].of;
    double room = trips * l->capacity - all->on_board[OF_WEIGHT][departure];
    for (int j = 1; trips > 0 && j < p->dimension_count; j++) {
        double left = trips * l->room[j] - all->on_board[j][departure];
        room = use[j] > 0 && use[j] * room > left ? left / use[j] : room;
    }
    if (trips > 1 && commodity_piece(&p->data->commodities[commodity_index]) > 0)
        room = fmin(room,
                    trips * vehicle_payload(p, l, commodity_index) - loads_of_items(all, commodity_index, departure));
    return room;
}
