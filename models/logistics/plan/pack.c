/* Goes through the departures in the order of time: each gets its requests, then its vehicles, then their loads. */
#include "logistics/plan/pack.h"

#include <math.h>
#include <stdlib.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/outages.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "logistics/plan/consign.h"
#include "logistics/plan/roster.h"

static const double SAME_WEIGHT = 1e-5; /* the rounding of a few rows */

typedef struct {
    const replay *r;
    const plan *earlier;
    plan made;
    roster *fleet;
} packer;

static int by_request(const void *a, const void *b)
{
    const lading *x = a, *y = b;
    return x->commodity != y->commodity ? x->commodity - y->commodity : x->demand - y->demand;
}

/* Per departure, its cargo by request. The caller frees each, and the array. */
static lading_list *cargo_by_departure(const replay *r, const plan *earlier)
{
    lading_list *all = NEW(lading_list, r->departure_count);
    journeys found = consignments_of(r, earlier);
    for (int i = 0; i < found.count; i++)
        for (int leg = 0; leg < found.items[i].leg_count; leg++) {
            const journey *j = &found.items[i];
            lading_list *cargo = &all[found.legs[j->first_leg + leg]];
            *APPEND(cargo->items, cargo->count, cargo->room) = (lading){0, j->thing, j->demand, j->amount};
        }
    journeys_free(&found);
    for (lading_list *cargo = all; cargo < all + r->departure_count; cargo++) {
        if (!cargo->items)
            continue;
        qsort(cargo->items, (size_t)cargo->count, sizeof *cargo->items, by_request);
        int last = 0;
        for (int i = 1; i < cargo->count; i++)
            if (by_request(&cargo->items[last], &cargo->items[i]) == 0)
                cargo->items[last].weight += cargo->items[i].weight;
            else
                cargo->items[++last] = cargo->items[i];
        cargo->count = last + 1;
    }
    return all;
}

static void add_wishes(lading_list *wishes, int vehicle, const plan_parcel *rows, int count)
{
    for (int i = 0; rows && i < count; i++)
        *APPEND(wishes->items, wishes->count, wishes->room) =
            (lading){vehicle, rows[i].commodity, rows[i].demand, rows[i].weight};
}

static int find_name(const void *name, const void *leg)
{
    return vehicle_name_compare(name, &((const plan_leg *)leg)->name);
}

/* What the earlier plan gave these vehicles on this departure. */
static lading_list earlier_loads(const packer *k, const replay_departure *d, named_vehicle *const *chosen)
{
    lading_list wishes = {0};
    int leg_count = 0, count = 0;
    const plan_leg *legs = plan_legs_of(k->earlier, d->on, &leg_count);
    for (int v = 0; legs && v < d->count; v++) {
        const plan_leg *leg = bsearch(&chosen[v]->name, legs, (size_t)leg_count, sizeof *legs, find_name);
        const plan_parcel *rows = leg ? plan_parcels_of(k->earlier, leg, &count) : NULL;
        add_wishes(&wishes, v, rows, count);
    }
    return wishes;
}

static bool adds_up(const replay *r, const replay_departure *d, const lading_list *rows)
{
    double total = 0;
    for (int i = 0; i < rows->count; i++)
        total += rows->items[i].weight;
    bool same = fabs(total - d->weight) < SAME_WEIGHT;
    for (int l = d->first_load; same && l < d->first_load + d->load_count; l++) {
        double weight = 0;
        for (int i = 0; i < rows->count; i++)
            weight += rows->items[i].commodity == r->loads[l].commodity ? rows->items[i].weight : 0;
        same = fabs(weight - r->loads[l].weight) < SAME_WEIGHT;
    }
    return same;
}

static int by_vehicle(const void *a, const void *b)
{
    const lading *x = a, *y = b;
    return x->vehicle != y->vehicle ? x->vehicle - y->vehicle : by_request(a, b);
}

static void write_down(plan *made, const replay_departure *d, named_vehicle *const *chosen, lading_list *loaded)
{
    if (loaded->items)
        qsort(loaded->items, (size_t)loaded->count, sizeof *loaded->items, by_vehicle);
    for (int v = 0, i = 0; v < d->count; v++) {
        *APPEND(made->legs, made->leg_count, made->leg_room) = (plan_leg){NOWHERE, chosen[v]->name, d->on};
        chosen[v]->first_parcel = made->parcel_count;
        for (; loaded->items && i < loaded->count && loaded->items[i].vehicle == v; i++) {
            const lading *part = &loaded->items[i];
            *APPEND(made->parcels, made->parcel_count, made->parcel_room) =
                (plan_parcel){NOWHERE, chosen[v]->name, d->on.period, part->commodity, part->demand, part->weight};
        }
        chosen[v]->parcel_count = made->parcel_count - chosen[v]->first_parcel;
    }
}

static void pack_departure(packer *k, const replay_departure *d, const lading_list *cargo)
{
    const dataset *data = k->r->data;
    named_vehicle **chosen = NEW(named_vehicle *, d->count);
    roster_dispatch(k->fleet, d, cargo, chosen);
    lading_list wishes = earlier_loads(k, d, chosen), loaded = {0};
    bool has_left = d->on.period < data->frozen;
    if (has_left && adds_up(k->r, d, &wishes)) {
        write_down(&k->made, d, chosen, &wishes);
    } else {
        for (int v = 0; v < d->count; v++)
            if (chosen[v]->parcel_count > 0) /* what is on board may stay there */
                add_wishes(&wishes, v, &k->made.parcels[chosen[v]->first_parcel], chosen[v]->parcel_count);
        load_convoy(data, d->on, d->count, cargo, &wishes, &loaded);
        write_down(&k->made, d, chosen, &loaded);
    }
    free(wishes.items);
    free(loaded.items);
    free((void *)chosen);
}

static void pack_all(packer *k, const plan *guesses)
{
    const replay *r = k->r;
    lading_list *cargo = cargo_by_departure(r, k->earlier);
    k->fleet = roster_create(r, &k->made, k->earlier, guesses);
    for (int i = 0; i < r->departure_count; i++) {
        if (r->departures[i].count > 0)
            pack_departure(k, &r->departures[i], &cargo[i]);
        free(cargo[i].items);
    }
    free(cargo);
    roster_free(k->fleet);
    k->made.has_legs = k->made.has_manifest = true;
}

static void warn_of_outages(const dataset *data, const plan *made, faults *log)
{
    for (const outage *o = data->outages; o && o < data->outages + data->outage_count; o++)
        if (outage_is_broken(o, made, o->until))
            caution(log, o->at,
                    "lose: a plan has another vehicle of its type out in the place of \"%s\", which it needs elsewhere "
                    "at %s; plan again at that time",
                    excerpt_of(o->name.text).text, time_mention(data, o->from).text);
}

void plan_pack(const dataset *data, plan *p, const plan *earlier, faults *log)
{
    faults ignored = {0};
    plan bare = *p, none = {0};
    plan_unpack(&bare);
    replay *r = replay_plan(data, &bare, &ignored);
    packer k = {r, earlier ? earlier : &none, .fleet = NULL};
    if (r->trips <= MOST_LEGS)
        pack_all(&k, p);
    else
        caution(log, NOWHERE, "a plan of more than %d trips gets no legs.csv, manifest.csv or sheets", MOST_LEGS);
    warn_of_outages(data, &k.made, log);
    plan_unpack(p);
    plan_append(p, &k.made);
    plan_tidy(p);
    plan_free(&k.made);
    replay_free(r);
    faults_free(&ignored);
}

bool departure_packs(const dataset *data, const plan_trip *trip, const plan_load *loads, int load_count)
{
    bool has_items = false;
    for (int i = 0; i < load_count; i++)
        has_items |= commodity_piece(&data->commodities[loads[i].commodity]) > 0;
    if (!has_items || trip->count < 2 || trip->count > MOST_LEGS || load_count < 2)
        return true;
    lading_list cargo = {NEW(lading, load_count), .count = load_count};
    for (int i = 0; i < load_count; i++)
        cargo.items[i] = (lading){0, loads[i].commodity, NO_DEMAND, loads[i].weight};
    bool fits = convoy_fits(data, trip->on, trip->count, &cargo);
    free(cargo.items);
    return fits;
}

int reject_unpackable(const replay *r, faults *log)
{
    int errors = log->errors;
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count; d++)
        if (d->on.period >= r->data->frozen &&
            !departure_packs(r->data, &(plan_trip){d->at, d->on, d->count}, &r->loads[d->first_load], d->load_count))
            reject(log, d->at,
                   "%s has room for its cargo in all, but no way was found to fit the whole items on its %d vehicles",
                   trip_name(r->data, d->on).text, d->count);
    return log->errors - errors;
}

int reject_overtime(const replay *r, const plan *rows, faults *log)
{
    if (!has_daily_limits(r->data) || r->trips > MOST_LEGS)
        return 0;
    plan past = {0}, ahead = {0};
    plan_split(&(plan){.legs = rows->legs, .leg_count = rows->leg_count}, r->data->frozen, &past, &ahead);
    plan_sort(&past);
    roster *fleet = roster_create(r, NULL, &past, rows);
    int errors = log->errors;
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count && log->errors == errors;
         d++) {
        named_vehicle **chosen = NEW(named_vehicle *, d->count);
        const vehicle_type *type = &r->data->vehicles[d->on.vehicle];
        if (d->count > 0 && has_daily_limit(type) && !roster_dispatch(fleet, d, &(lading_list){0}, chosen))
            reject(log, d->at,
                   "from %s on, no way was found to share out that day's trips among the vehicles%s within their "
                   "max-hours-per-day of %.10g",
                   trip_name(r->data, d->on).text, type->hired ? " that it pays for" : "", type->max_hours_per_day);
        free((void *)chosen);
    }
    roster_free(fleet);
    plan_free(&past);
    plan_free(&ahead);
    return log->errors - errors;
}
