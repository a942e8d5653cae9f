#include "logistics/plan/repack.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/plan/pack.h"

enum { MOST_ROUNDS = 8 }; /* of one vehicle or item for each departure; a plan that needs more is left to the search */

static bool mixes_items(const dataset *data)
{
    bool has_items = false;
    for (int c = 0; c < data->commodity_count; c++)
        has_items |= commodity_piece(&data->commodities[c]) > 0;
    return has_items && data->commodity_count > 1;
}

/* Judged on the rows as they would be written, since those are what is packed in the end. The caller frees. */
static int *list_unpackable(const problem *p, const routing *r, int *count)
{
    plan rows = {0};
    routing_to_plan(p, p->data, r, &rows);
    int *departures = NEW(int, rows.trip_count);
    *count = 0;
    for (int i = 0, first = 0, end = 0; i < rows.trip_count; i++, first = end) {
        while (end < rows.load_count && plan_departure_compare(&rows.loads[end].on, &rows.trips[i].on) <= 0)
            end++;
        if (end > first && !departure_packs(p->data, &rows.trips[i], &rows.loads[first], end - first))
            departures[(*count)++] = routing_departure(p, rows.trips[i].on);
    }
    plan_free(&rows);
    return departures;
}

bool routing_packs(const problem *p, const routing *r)
{
    int count = 0;
    if (mixes_items(p->data))
        free(list_unpackable(p, r, &count));
    return count == 0;
}

static void add_trip(routing *r, int departure)
{
    int i = 0;
    while (i + 1 < r->trip_count && r->trips[i].departure != departure)
        i++;
    r->trips[i].count++;
}

static void take_off_item(const problem *p, routing *r, int departure)
{
    int cheapest = -1;
    double least = INFINITY, piece = 0;
    for (int i = 0; i < r->parcel_count; i++) {
        const parcel *item = &r->parcels[i];
        const need *wanted = &p->needs[item->demand];
        double weight = commodity_piece(&p->data->commodities[p->data->demands[item->demand].commodity]);
        if (weight == 0 || wanted->least >= wanted->most || wanted->shortfall_rate * weight >= least)
            continue;
        for (int leg = 0; leg < item->leg_count; leg++)
            if (r->legs[item->first_leg + leg] == departure) {
                cheapest = i;
                least = wanted->shortfall_rate * weight;
                piece = weight;
            }
    }
    if (cheapest < 0)
        return;
    r->parcels[cheapest].weight -= piece;
    if (r->parcels[cheapest].weight < piece / 2)
        r->parcels[cheapest] = r->parcels[--r->parcel_count];
}

bool repack(const problem *p, routing *r, repack_way way)
{
    int count = 1;
    for (int round = 0; count > 0 && round < MOST_ROUNDS; round++) {
        int *departures = list_unpackable(p, r, &count);
        for (int i = 0; i < count; i++)
            if (way == REPACK_MORE_TRIPS)
                add_trip(r, departures[i]);
            else
                take_off_item(p, r, departures[i]);
        free(departures);
    }
    return count == 0;
}
