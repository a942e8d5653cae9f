#include "logistics/search/precedent.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "logistics/search/quad.h"

#define RELOADING 0.25     /* of a changed trip, for a whole load: only a loading list changes */
enum { MOST_KINDS = 128 }; /* further commodities share accounts, which bounds the memory */

static int account_of(const precedent *old, int departure, int commodity_index)
{
    return old->first_load[departure] + commodity_index % old->kinds;
}

precedent precedent_create(const problem *p, const plan *rows)
{
    int count = p->departure_count, kinds = (int)fmin(p->data->commodity_count, MOST_KINDS);
    precedent old = {p, NEW(int, count), NEW(int, count), NEW(float, count + QUAD), NEW(int, count), .kinds = kinds};
    for (int i = 0; i < rows->trip_count; i++) {
        int departure = routing_departure(p, rows->trips[i].on);
        if (departure < 0 || rows->trips[i].count <= 0)
            continue;
        old.trips[departure] += rows->trips[i].count;
        old.first_load[departure] = old.load_count;
        old.load_count += kinds;
    }
    old.planned = NEW(double, old.load_count);
    old.aboard = NEW(double, old.load_count);
    for (const plan_load *load = rows->loads; load && load < rows->loads + rows->load_count; load++) {
        int departure = routing_departure(p, load->on);
        if (departure < 0 || !old.trips[departure])
            continue;
        old.loaded[departure] = old.trips[departure];
        old.planned[account_of(&old, departure, load->commodity)] += load->weight;
    }
    for (int i = 0; i < count; i++)
        old.is_new[i] = old.trips[i] ? 0 : 1;
    return old;
}

void precedent_free(precedent *old)
{
    FREE_ALL(old->trips, old->loaded, old->is_new, old->first_load, old->planned, old->aboard);
}

static int trips_off(const precedent *old, int departure, int count)
{
    if (count > old->trips[departure])
        return count - old->trips[departure];
    return count < old->loaded[departure] ? old->loaded[departure] - count : 0;
}

double precedent_recount(const precedent *old, int departure, int from, int change)
{
    return trips_off(old, departure, from + change) - trips_off(old, departure, from);
}

double precedent_reload(precedent *old, int departure, int commodity_index, double weight)
{
    if (!old->trips[departure])
        return 0;
    int i = account_of(old, departure, commodity_index);
    double before = fabs(old->aboard[i] - old->planned[i]);
    old->aboard[i] += weight;
    return RELOADING * (fabs(old->aboard[i] - old->planned[i]) - before) / departure_lane(old->p, departure)->capacity;
}

void precedent_unload(precedent *old)
{
    memset(old->aboard, 0, (size_t)old->load_count * sizeof *old->aboard);
}

int precedent_count_changes(const precedent *old, const routing *r)
{
    int changes = 0;
    for (int i = 0; i < old->p->departure_count; i++)
        changes += old->trips[i];
    for (int i = 0; i < r->trip_count; i++) {
        int before = old->trips[r->trips[i].departure];
        changes += abs((int)lround(r->trips[i].count) - before) - before;
    }
    return changes;
}
