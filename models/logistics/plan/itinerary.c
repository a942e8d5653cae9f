#include "logistics/plan/itinerary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/input/trips.h"

/* Cargo for a request leaves a node. */
typedef struct {
    int commodity, demand, node, period;
} pickup;

static int by_cargo_and_time(const void *a, const void *b)
{
    const pickup *x = a, *y = b;
    if (x->commodity != y->commodity)
        return x->commodity - y->commodity;
    if (x->demand != y->demand)
        return x->demand - y->demand;
    return x->node != y->node ? x->node - y->node : x->period - y->period;
}

static pickup *list_pickups(const itineraries *all)
{
    pickup *list = NEW(pickup, all->rows->parcel_count);
    for (const itinerary_leg *leg = all->legs; leg < all->legs + all->leg_count; leg++)
        for (int i = leg->first_parcel; i < leg->first_parcel + leg->parcel_count; i++) {
            const plan_parcel *row = &all->rows->parcels[i];
            list[i] = (pickup){row->commodity, row->demand, leg->trip->from, row->period};
        }
    qsort(list, (size_t)all->rows->parcel_count, sizeof *list, by_cargo_and_time);
    return list;
}

/* Cargo that arrived at `since` can wait on board for `onward`, unless the plan needs it at the node in between. */
static bool can_wait_on_board(const dataset *data, const pickup *pickups, int count, pickup onward, int since)
{
    if (since == onward.period)
        return true;
    if (onward.demand == NO_DEMAND || data->demands[onward.demand].node == onward.node)
        return false;
    const pickup *found = bsearch(&onward, pickups, (size_t)count, sizeof onward, by_cargo_and_time);
    while (found > pickups && by_cargo_and_time(found - 1, &onward) == 0)
        found--;
    onward.period = since;
    return found == pickups || by_cargo_and_time(found - 1, &onward) < 0;
}

/* Both legs' rows are in the order of commodity and demand. */
static void keep_on_board(itineraries *all, const dataset *data, const itinerary_leg *leg, const pickup *pickups)
{
    const plan_parcel *rows = all->rows->parcels;
    const itinerary_leg *before = leg - 1;
    int old = before->first_parcel, old_end = old + before->parcel_count;
    for (int i = leg->first_parcel; i < leg->first_parcel + leg->parcel_count; i++) {
        pickup onward = {rows[i].commodity, rows[i].demand, leg->trip->from, rows[i].period};
        while (old < old_end && (rows[old].commodity < onward.commodity ||
                                 (rows[old].commodity == onward.commodity && rows[old].demand < onward.demand)))
            old++;
        if (old == old_end || rows[old].commodity != onward.commodity || rows[old].demand != onward.demand ||
            !can_wait_on_board(data, pickups, all->rows->parcel_count, onward, before->trip->arrival))
            continue;
        double kept = fmin(rows[old].weight, rows[i].weight);
        all->unloaded[old] -= kept;
        all->loaded[i] -= kept;
    }
}

static int by_vehicle_and_time(const void *a, const void *b)
{
    const itinerary_leg *x = a, *y = b;
    if (x->trip->on.vehicle != y->trip->on.vehicle)
        return x->trip->on.vehicle - y->trip->on.vehicle;
    int names = strverscmp(x->name, y->name);
    return names ? names : x->trip->on.period - y->trip->on.period;
}

itineraries itineraries_of(const plan *rows, const replay *r)
{
    itineraries all = {r->data, rows, NEW(itinerary_leg, rows->leg_count), .loaded = NEW(double, rows->parcel_count),
                       .unloaded = NEW(double, rows->parcel_count)};
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count; d++) {
        int leg_count = 0, count = 0;
        const plan_leg *legs = plan_legs_of(rows, d->on, &leg_count);
        for (int i = 0; i < leg_count; i++) {
            const plan_parcel *cargo = plan_parcels_of(rows, &legs[i], &count);
            all.legs[all.leg_count++] =
                (itinerary_leg){legs[i].name.text, d, cargo ? (int)(cargo - rows->parcels) : 0, .parcel_count = count};
        }
    }
    qsort(all.legs, (size_t)all.leg_count, sizeof *all.legs, by_vehicle_and_time);
    for (int i = 0; i < rows->parcel_count; i++)
        all.loaded[i] = all.unloaded[i] = rows->parcels[i].weight;
    pickup *pickups = list_pickups(&all);
    for (itinerary_leg *leg = all.legs; leg < all.legs + all.leg_count; leg++) {
        leg->is_first = leg == all.legs || strcmp(leg->name, leg[-1].name) != 0;
        all.vehicle_count += leg->is_first;
        if (!leg->is_first)
            keep_on_board(&all, r->data, leg, pickups);
    }
    free(pickups);
    return all;
}

void itineraries_free(itineraries *all)
{
    free(all->legs);
    free(all->loaded);
    free(all->unloaded);
}

int itinerary_end(const itineraries *all, int first)
{
    int end = first + 1;
    while (end < all->leg_count && !all->legs[end].is_first)
        end++;
    return end;
}
