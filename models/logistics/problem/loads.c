#include "logistics/problem/loads.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/plan/stow.h"

/* Items that take more of a vehicle than this are packed whenever room is asked for. For smaller ones that would take
 * too long: they are packed once a change is about to be kept. */
static const double BULKY_SHARE = 0.1;
enum { MOST_BULKY_KINDS = 32, MOST_PACKED_TRIPS = 64 }; /* beyond these, packing would slow every move */
_Static_assert((int)MOST_DIMENSIONS <= (int)STOW_DIMENSIONS, "the packer must know every load dimension");

loads loads_create(const problem *p)
{
    loads all = {p, .list_of = NEW(int, p->departure_count), NEW(item_list, 1), 1, 1};
    for (int j = 0; j < p->dimension_count; j++)
        all.on_board[j] = NEW(double, p->departure_count);
    return all;
}

void loads_free(loads *all)
{
    for (int j = 0; j < MOST_DIMENSIONS; j++)
        free(all->on_board[j]);
    for (int i = 0; i < all->list_count; i++)
        free(all->lists[i].lots);
    FREE_ALL(all->lists, all->list_of);
}

static item_list *items_on(const loads *all, int departure)
{
    return &all->lists[all->list_of[departure]];
}

/* Where the commodity stands, or would stand. */
static int place_in(const item_list *list, int commodity_index)
{
    int place = 0;
    while (place < list->count && list->lots[place].commodity < commodity_index)
        place++;
    return place;
}

double loads_of_items(const loads *all, int commodity_index, int departure)
{
    const item_list *list = items_on(all, departure);
    int place = place_in(list, commodity_index);
    return place < list->count && list->lots[place].commodity == commodity_index ? list->lots[place].weight : 0;
}

static void add_items(item_list *list, int commodity_index, double weight, double item_weight)
{
    int place = place_in(list, commodity_index);
    if (place == list->count || list->lots[place].commodity != commodity_index) {
        RESERVE(list->lots, list->room, list->count + 1);
        memmove(list->lots + place + 1, list->lots + place, (size_t)(list->count++ - place) * sizeof *list->lots);
        list->lots[place] = (item_lot){commodity_index, 0};
    }
    list->lots[place].weight += weight;
    if (list->lots[place].weight < 1e-3 * item_weight)
        memmove(list->lots + place, list->lots + place + 1, (size_t)(--list->count - place) * sizeof *list->lots);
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
    if (!all->list_of[departure]) {
        all->list_of[departure] = all->list_count;
        *APPEND(all->lists, all->list_count, all->list_room) = (item_list){0};
    }
    add_items(items_on(all, departure), commodity_index, weight, p->data->commodities[commodity_index].item_weight);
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
    const item_list *list = items_on(all, departure);
    const lane *l = departure_lane(all->p, departure);
    for (int i = 0; i < list->count; i++)
        if (list->lots[i].commodity != except)
            add_if_bulky(load, all->p, l, list->lots[i].commodity, list->lots[i].weight);
}

/* From a lower bound up. One kind alone needs no packing: its count per vehicle is in that bound. */
static int trips_to_pack(const loads *all, int departure, int trips)
{
    if (trips < 2 || trips > MOST_PACKED_TRIPS || items_on(all, departure)->count < 2)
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
    if (most <= 0 || trips > MOST_PACKED_TRIPS || items_on(all, departure)->count == 0)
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
    const item_list *list = items_on(all, departure);
    for (int i = also < 0 ? 0 : -1; i < list->count; i++) {
        int k = i < 0 ? also : list->lots[i].commodity;
        double size = commodity_piece(&p->data->commodities[k]) * p->uses[k].of[j];
        load.total += i < 0 ? 0 : list->lots[i].weight * p->uses[k].of[j];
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
    const item_list *list = items_on(all, departure);
    for (int i = 0; needed > 1 && i < list->count; i++) {
        int k = list->lots[i].commodity;
        double weight = list->lots[i].weight - p->data->commodities[k].item_weight / 2; /* clear of rounding */
        needed = fmax(needed, ceil(weight / vehicle_payload(p, l, k)));
    }
    if (list->leaves_gaps)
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
    if (items_on(all, departure)->leaves_gaps)
        room = room_with_gaps(all, departure, trips, commodity_index, room);
    return room_to_pack(all, departure, trips, commodity_index, room);
}

bool loads_prove_tight(loads *all, int departure, int trips)
{
    item_list *list = items_on(all, departure);
    if (trips < 2 || trips > MOST_PACKED_TRIPS || list->count < 2 || list->leaves_gaps ||
        trips_with_gaps(all, departure, trips) <= trips)
        return false;
    bulky_load every = {.share = 0};
    list_bulky(all, departure, -1, &every);
    return list->leaves_gaps = !stows_quickly(every.kinds, every.count, trips);
}
