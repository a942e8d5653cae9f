/* Best fit decreasing over whole requests, which splits one only where no vehicle has room for it. If that leaves
 * something over, stow() settles how much of each commodity each vehicle takes, and best fit keeps to those quotas. */
#include "logistics/plan/convoy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/plan/stow.h"

typedef struct {
    const lading_list *cargo;
    lading_list *loaded;
    int vehicles, kind_count;
    stow_kind *kinds; /* the commodities on board */
    int *kind_of;     /* per row of the cargo */
    int *order;       /* the rows, largest first */
    double *left;     /* per row */
    double (*used)[STOW_DIMENSIONS];
    double *quotas; /* NULL, or as stow() gives them */
} convoy;

static int by_request(const void *a, const void *b)
{
    const lading *x = a, *y = b;
    return x->commodity != y->commodity ? x->commodity - y->commodity : x->demand - y->demand;
}

const lading *lading_find(const lading_list *cargo, int commodity_index, int demand_index)
{
    lading key = {.commodity = commodity_index, .demand = demand_index};
    return cargo->count ? bsearch(&key, cargo->items, (size_t)cargo->count, sizeof key, by_request) : NULL;
}

static double *quota(const convoy *c, int vehicle, int row)
{
    return &c->quotas[(size_t)vehicle * (size_t)c->kind_count + (size_t)c->kind_of[row]];
}

/* How much of what is left of the row the vehicle can take. */
static double room_for(const convoy *c, int vehicle, int row)
{
    if (!c->quotas)
        return stow_room(&c->kinds[c->kind_of[row]], c->used[vehicle], c->left[row]);
    double allowed = *quota(c, vehicle, row);
    if (c->left[row] <= allowed + STOW_SLACK)
        return c->left[row];
    return allowed > STOW_SLACK ? allowed : 0;
}

static double fullness(const convoy *c, int vehicle)
{
    double most = 0;
    for (int j = 0; j < STOW_DIMENSIONS; j++)
        most = fmax(most, c->used[vehicle][j]);
    return most;
}

static void put(convoy *c, int vehicle, int row, double weight)
{
    lading part = c->cargo->items[row];
    part.vehicle = vehicle;
    part.weight = weight;
    *APPEND(c->loaded->items, c->loaded->count, c->loaded->room) = part;
    c->left[row] -= weight;
    for (int j = 0; j < STOW_DIMENSIONS; j++)
        c->used[vehicle][j] += weight * c->kinds[c->kind_of[row]].use[j];
    if (c->quotas)
        *quota(c, vehicle, row) -= weight;
}

/* The fullest of the vehicles that take the most of the row, other than `except`; -1 if none takes any. */
static int best_vehicle(const convoy *c, int row, int except)
{
    int best = -1;
    double most = 0;
    for (int v = 0; v < c->vehicles; v++) {
        double room = v == except ? 0 : room_for(c, v, row);
        if (room > most || (room > 0 && room == most && fullness(c, v) > fullness(c, best))) {
            best = v;
            most = room;
        }
    }
    return best;
}

/* Where the vehicle's fill would leave a crumb for another, that one takes up to half. */
static double without_crumb(const convoy *c, int vehicle, int row)
{
    double fits = room_for(c, vehicle, row), over = c->left[row] - fits, piece = c->kinds[c->kind_of[row]].piece;
    int other = over > 0 && over < CRUMB_SHARE * c->left[row] && !c->quotas ? best_vehicle(c, row, vehicle) : -1;
    if (other < 0)
        return fits;
    double second = fmin(room_for(c, other, row), c->left[row] / 2);
    return c->left[row] - fmax(over, piece > 0 ? piece * floor((second + STOW_SLACK) / piece) : second);
}

static bool place(convoy *c, int row)
{
    int last = -1;
    while (c->left[row] > STOW_SLACK) {
        int vehicle = best_vehicle(c, row, -1);
        if (vehicle < 0 && c->quotas) { /* only rounding is left */
            put(c, last >= 0 ? last : c->vehicles - 1, row, c->left[row]);
            break;
        }
        if (vehicle < 0)
            return false;
        put(c, vehicle, row, without_crumb(c, vehicle, row));
        last = vehicle;
    }
    return true;
}

static bool load_all(convoy *c, const lading_list *wishes)
{
    c->loaded->count = 0;
    memset(c->used, 0, (size_t)c->vehicles * sizeof *c->used);
    for (int row = 0; row < c->cargo->count; row++)
        c->left[row] = c->cargo->items[row].weight;
    for (int i = 0; wishes && i < wishes->count; i++) {
        const lading *wish = &wishes->items[i], *found = lading_find(c->cargo, wish->commodity, wish->demand);
        int row = found ? (int)(found - c->cargo->items) : -1;
        double weight = found ? fmin(wish->weight, room_for(c, wish->vehicle, row)) : 0;
        if (weight > STOW_SLACK)
            put(c, wish->vehicle, row, weight);
    }
    bool fits = true;
    for (int i = 0; i < c->cargo->count; i++)
        fits = place(c, c->order[i]) && fits;
    return fits;
}

/* What is over goes on the vehicles that have the least. */
static void overload(convoy *c)
{
    for (int row = 0; row < c->cargo->count; row++) {
        double piece = c->kinds[c->kind_of[row]].piece;
        double step = piece > 0 ? piece * ceil(c->left[row] / piece / c->vehicles - STOW_SLACK) : c->left[row];
        while (c->left[row] > STOW_SLACK) {
            int emptiest = 0;
            for (int v = 1; v < c->vehicles; v++)
                emptiest = fullness(c, v) < fullness(c, emptiest) ? v : emptiest;
            put(c, emptiest, row, fmin(c->left[row], fmax(step, piece)));
        }
    }
}

static double bulk(const convoy *c, int row)
{
    double most = 0;
    for (int j = 0; j < STOW_DIMENSIONS; j++)
        most = fmax(most, c->kinds[c->kind_of[row]].use[j]);
    return most * c->cargo->items[row].weight;
}

static int by_falling_bulk(const void *a, const void *b, void *c)
{
    int x = *(const int *)a, y = *(const int *)b;
    double larger = bulk(c, x) - bulk(c, y);
    return larger != 0 ? (larger < 0) - (larger > 0) : x - y;
}

static double share_of(double amount, double room)
{
    return amount > 0 ? amount / fmax(room, STOW_SLACK) : 0;
}

/* The replay lets a departure pass its room by a rounding error, so the vehicles are stretched by as much. */
static void list_kinds(convoy *c, const dataset *data, plan_departure on)
{
    const vehicle_type *type = &data->vehicles[on.vehicle];
    double total[STOW_DIMENSIONS] = {0};
    for (int row = 0; row < c->cargo->count; row++) {
        const lading *part = &c->cargo->items[row];
        const commodity *goods = &data->commodities[part->commodity];
        if (row == 0 || part->commodity != part[-1].commodity)
            c->kinds[c->kind_count++] =
                (stow_kind){.piece = commodity_piece(goods),
                            .use = {share_of(1, fmin(type->capacity, data->links[on.link].max_load)),
                                    share_of(goods->volume_per_weight, type->volume),
                                    share_of(goods->value_per_weight, type->max_value)}};
        stow_kind *kind = &c->kinds[c->kind_count - 1];
        kind->weight += part->weight;
        for (int j = 0; j < STOW_DIMENSIONS; j++)
            total[j] += part->weight * kind->use[j];
        c->kind_of[row] = c->kind_count - 1;
        c->order[row] = row;
    }
    for (int k = 0; k < c->kind_count; k++)
        for (int j = 0; j < STOW_DIMENSIONS; j++)
            c->kinds[k].use[j] /= fmax(1, total[j] / c->vehicles);
    qsort_r(c->order, (size_t)c->cargo->count, sizeof *c->order, by_falling_bulk, c);
}

static bool load_by_quotas(convoy *c, const lading_list *wishes)
{
    c->quotas = NEW(double, (size_t)c->vehicles *(size_t)c->kind_count);
    bool fits = stow(c->kinds, c->kind_count, c->vehicles, c->quotas) && load_all(c, wishes);
    free(c->quotas);
    c->quotas = NULL;
    return fits;
}

static convoy convoy_open(const dataset *data, plan_departure on, int vehicles, const lading_list *cargo)
{
    int rows = cargo->count;
    convoy c = {cargo,
                .vehicles = vehicles,
                .kinds = NEW(stow_kind, rows),
                .kind_of = NEW(int, rows),
                .order = NEW(int, rows),
                .left = NEW(double, rows)};
    list_kinds(&c, data, on);
    return c;
}

static void convoy_close(convoy *c)
{
    free(c->kinds);
    free(c->kind_of);
    free(c->order);
    free(c->left);
    free(c->used);
}

bool convoy_fits(const dataset *data, plan_departure on, int vehicles, const lading_list *cargo)
{
    convoy c = convoy_open(data, on, vehicles, cargo);
    bool fits = stow(c.kinds, c.kind_count, vehicles, NULL);
    convoy_close(&c);
    return fits;
}

void load_convoy(const dataset *data, plan_departure on, int vehicles, const lading_list *cargo,
                 const lading_list *wishes, lading_list *loaded)
{
    convoy c = convoy_open(data, on, vehicles, cargo);
    c.loaded = loaded;
    c.used = memory_new((size_t)vehicles, sizeof *c.used);
    if (!load_all(&c, wishes) && !load_all(&c, NULL) && !load_by_quotas(&c, wishes))
        overload(&c);
    convoy_close(&c);
}
