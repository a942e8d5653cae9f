#include "logistics/problem/loads.h"

#include <stdlib.h>

#include "base/memory.h"
#include "logistics/plan/stow.h"

/* Items that take more of a vehicle than this are packed whenever room is asked for. For smaller ones that would take
 * too long: they are packed once a change is about to be kept. */
static const double BULKY_SHARE = 0.1;
enum { MOST_BULKY_KINDS = 32, MOST_PACKED_TRIPS = 64 }; /* beyond these, packing would slow every move */
_Static_assert((int)MOST_DIMENSIONS <= (int)STOW_DIMENSIONS, "the packer must know every load dimension");

loads loads_create(const problem *p)
{
    loads all = {p, .items = NEW(double *, p->data->commodity_count), .kinds = NEW(int, p->data->commodity_count),
                 .leaves_gaps = NEW(bool, p->has_items ? p->departure_count : 0)};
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
    free(all->leaves_gaps);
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

/* The items on a departure that take more than a share of a vehicle. */
typedef struct {
    double share;
    stow_kind kinds[MOST_BULKY_KINDS];
    int count;
} bulky_load;

/* Returns whether the commodity is bulky on the lane, and so has been added. */
static bool add_if_bulky(bulky_load *load, const problem *p, const lane *l, int commodity_index, double weight)
{
    double piece = commodity_piece(&p->data->commodities[commodity_index]);
    bool is_bulky = false;
    for (int j = 0; j < p->dimension_count; j++)
        is_bulky |= piece * p->uses[commodity_index].of[j] > load->share * l->room[j];
    if (!is_bulky || load->count == MOST_BULKY_KINDS)
        return false;
    stow_kind *kind = &load->kinds[load->count++];
    *kind = (stow_kind){.weight = piece * round(weight / piece), .piece = piece};
    for (int j = 0; j < p->dimension_count; j++)
        kind->use[j] = p->uses[commodity_index].of[j] > 0 ? p->uses[commodity_index].of[j] / l->room[j] : 0;
    return true;
}

static void list_bulky(const loads *all, int departure, int except, bulky_load *load)
{
    load->count = 0;
    for (const int *k = all->kinds; k < all->kinds + all->kind_count; k++)
        if (*k != except && all->items[*k][departure] > all->p->data->commodities[*k].item_weight / 2)
            add_if_bulky(load, all->p, departure_lane(all->p, departure), *k, all->items[*k][departure]);
}

/* From a lower bound up. One kind alone needs no packing: its count per vehicle is in that bound. */
static int trips_to_pack(const loads *all, int departure, int trips)
{
    if (trips < 2 || trips > MOST_PACKED_TRIPS || all->kind_count < 2)
        return trips;
    bulky_load load;
    load.share = BULKY_SHARE;
    list_bulky(all, departure, -1, &load);
    while (load.count > 1 && trips <= MOST_PACKED_TRIPS && !stows_quickly(load.kinds, load.count, trips))
        trips++;
    return trips;
}

/* Cuts `room` down to what can be packed beside the other bulky items. */
static double room_to_pack(const loads *all, int departure, int trips, int commodity_index, double room)
{
    const problem *p = all->p;
    double piece = commodity_piece(&p->data->commodities[commodity_index]);
    double aboard = loads_of_items(all, commodity_index, departure), most = piece * floor((room + LOAD_SLACK) / piece);
    if (most <= 0 || trips > MOST_PACKED_TRIPS || all->kind_count == 0)
        return room;
    bulky_load load;
    load.share = BULKY_SHARE;
    load.count = 0;
    if (!add_if_bulky(&load, p, departure_lane(p, departure), commodity_index, 0))
        return room;
    list_bulky(all, departure, commodity_index, &load);
    if (load.count == 0 || !add_if_bulky(&load, p, departure_lane(p, departure), commodity_index, aboard + most))
        return room;
    stow_kind *own = &load.kinds[load.count - 1];
    while (own->weight > aboard + piece / 2 && !stows_quickly(load.kinds, load.count, trips))
        own->weight -= piece;
    return fmax(0, own->weight - aboard);
}

/* The items on a departure, in one dimension. */
typedef struct {
    double total;
    double gap; /* each vehicle but the last may waste up to the largest item that is not bulky */
} item_load;

/* `also` is a commodity that is about to come on board, or −1. */
static item_load measure_items(const loads *all, int departure, int also, int j)
{
    const problem *p = all->p;
    double bulky = BULKY_SHARE * departure_lane(p, departure)->room[j];
    item_load load = {0};
    for (int i = -1; i < all->kind_count; i++) {
        int k = i < 0 ? also : all->kinds[i];
        if (k < 0 || (i >= 0 && all->items[k][departure] < p->data->commodities[k].item_weight / 2))
            continue;
        double size = commodity_piece(&p->data->commodities[k]) * p->uses[k].of[j];
        load.total += i < 0 ? 0 : all->items[k][departure] * p->uses[k].of[j];
        load.gap = size <= bulky && size > load.gap ? size : load.gap;
    }
    return load;
}

static double trips_with_gaps(const loads *all, int departure, double trips)
{
    const lane *l = departure_lane(all->p, departure);
    for (int j = 0; trips > 1 && j < all->p->dimension_count; j++) {
        if (all->on_board[j][departure] <= (1 - BULKY_SHARE) * trips * l->room[j])
            continue;
        item_load load = measure_items(all, departure, -1, j);
        trips = fmax(trips, ceil((load.total - load.gap - LOAD_SLACK) / (l->room[j] - load.gap)));
    }
    return trips;
}

static double room_with_gaps(const loads *all, int departure, int trips, int commodity_index, double room)
{
    const double *use = all->p->uses[commodity_index].of;
    const lane *l = departure_lane(all->p, departure);
    for (int j = 0; room > 0 && j < all->p->dimension_count; j++) {
        if (use[j] <= 0 || all->on_board[j][departure] + room * use[j] <= (1 - BULKY_SHARE) * trips * l->room[j])
            continue;
        item_load load = measure_items(all, departure, commodity_index, j);
        room = fmin(room, (trips * l->room[j] - (trips - 1) * load.gap - load.total) / use[j]);
    }
    return room;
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
    if (all->kind_count > 1 && all->leaves_gaps[departure])
        needed = trips_with_gaps(all, departure, needed);
    return trips_to_pack(all, departure, (int)fmin(needed, MANY_TRIPS));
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
    if (trips < 2 || commodity_piece(&p->data->commodities[commodity_index]) == 0)
        return room;
    room = fmin(room, trips * vehicle_payload(p, l, commodity_index) - loads_of_items(all, commodity_index, departure));
    if (all->leaves_gaps[departure])
        room = room_with_gaps(all, departure, trips, commodity_index, room);
    return room_to_pack(all, departure, trips, commodity_index, room);
}

bool loads_prove_tight(loads *all, int departure, int trips)
{
    if (trips < 2 || trips > MOST_PACKED_TRIPS || all->kind_count < 2 || all->leaves_gaps[departure] ||
        trips_with_gaps(all, departure, trips) <= trips)
        return false;
    bulky_load every = {.share = 0};
    list_bulky(all, departure, -1, &every);
    return all->leaves_gaps[departure] = !stows_quickly(every.kinds, every.count, trips);
}
