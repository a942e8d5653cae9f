/* Vehicles get their numbers from their base: the first node of a type's `available` rows has 1 to n, and so on. One
 * that is handed back stays at its node out of service, and is the first to join when a later loan starts there. */
#include "logistics/plan/roster.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/names.h"
#include "logistics/input/trips.h"

enum { NEVER = INT_MAX, NUMBER_BYTES = 12 /* of a name, kept for "-" and its number */ };

typedef struct {
    named_vehicle known;
    int vehicle, node, since;
    bool in_service;
    const plan_leg *wish, *wishes_end; /* its legs in the earlier plan that are still ahead */
    /* Its rank for the choice at hand: */
    int needed;     /* the point at which the earlier plan takes it from here */
    bool wished;    /* for this very departure */
    double through; /* the weight on board that goes on with this departure, less what goes on with others */
} unit;

/* The vehicles of one type that are at one node, or on their way to it. */
typedef struct {
    unit **units;
    int count, room;
    int unnamed;     /* in service, and yet to move */
    int next_number; /* for them */
} yard;

/* Vehicles join, or are handed back if `count` is negative. */
typedef struct {
    int point, vehicle, node, count;
} fleet_change;

struct roster {
    const replay *r;
    const plan *made, *earlier;
    plan_leg *wishes; /* the earlier legs by name */
    unit *units;
    name_index names;
    yard *yards; /* by type and node */
    fleet_change *changes;
    int unit_count, change_count, change_room, next_change;
};

static yard *yard_at(const roster *all, int vehicle, int node)
{
    return &all->yards[vehicle * all->r->data->node_count + node];
}

static void park(roster *all, unit *u, int node)
{
    yard *y = yard_at(all, u->vehicle, node);
    u->node = node;
    y->units = (unit **)memory_reserve((void *)y->units, &y->room, y->count + 1, sizeof(unit *));
    y->units[y->count++] = u;
}

static unit *enrol(roster *all, vehicle_name name, int vehicle, int node)
{
    unit *u = &all->units[all->unit_count];
    *u = (unit){.known.name = name, .vehicle = vehicle, .node = node};
    names_add(&all->names, u->known.name.text, all->unit_count++);
    return u;
}

static unit *new_unit(roster *all, int vehicle, int node)
{
    const vehicle_type *type = &all->r->data->vehicles[vehicle];
    int *number = &yard_at(all, vehicle, type->hired ? 0 : node)->next_number;
    vehicle_name name;
    do
        snprintf(name.text, sizeof name.text, "%.*s-%d", MOST_NAME_BYTES - NUMBER_BYTES, type->id, ++*number);
    while (names_find(&all->names, name.text) >= 0);
    return enrol(all, name, vehicle, node);
}

static int find_departure(const void *on, const void *departure)
{
    return plan_departure_compare(on, &((const replay_departure *)departure)->on);
}

/* Sets u->needed, passing over the earlier legs that are past or no longer run. */
static void look_ahead(const roster *all, unit *u, int point)
{
    const replay *r = all->r;
    while (u->wish != u->wishes_end &&
           (u->wish->on.period < point ||
            !bsearch(&u->wish->on, r->departures, (size_t)r->departure_count, sizeof *r->departures, find_departure)))
        u->wish++;
    u->needed = u->wish != u->wishes_end ? u->wish->on.period : NEVER;
}

static int by_need(const void *a, const void *b)
{
    const unit *x = *(unit *const *)a, *y = *(unit *const *)b;
    return x->needed != y->needed ? (x->needed > y->needed) - (x->needed < y->needed)
                                  : vehicle_name_compare(&x->known.name, &y->known.name);
}

/* Those that are needed first join, and those that are needed last are handed back. */
static void change_fleet(roster *all, fleet_change change)
{
    yard *y = yard_at(all, change.vehicle, change.node);
    for (int i = 0; i < y->count; i++)
        look_ahead(all, y->units[i], change.point);
    if (y->count > 0)
        qsort((void *)y->units, (size_t)y->count, sizeof(unit *), by_need);
    for (int i = 0; i < y->count && change.count > 0; i++)
        if (!y->units[i]->in_service) {
            y->units[i]->in_service = true;
            change.count--;
        }
    y->unnamed += change.count;
    for (int i = y->count - 1; i >= 0 && y->unnamed < 0; i--)
        if (y->units[i]->in_service && y->units[i]->since <= change.point) {
            y->units[i]->in_service = false;
            y->unnamed++;
        }
}

static double weight_going_on(const roster *all, const unit *u, const lading_list *cargo)
{
    const dataset *data = all->r->data;
    double through = 0;
    for (int i = 0; i < u->known.parcel_count; i++) {
        const plan_parcel *row = &all->made->parcels[u->known.first_parcel + i];
        const lading *onward = lading_find(cargo, row->commodity, row->demand);
        if (onward)
            through += fmin(row->weight, onward->weight);
        else if (row->demand != NO_DEMAND && data->demands[row->demand].node != u->node)
            through -= row->weight;
    }
    return through;
}

/* The last to come goes first, so that few vehicles are used. */
static int by_fitness(const void *a, const void *b)
{
    const unit *x = *(unit *const *)a, *y = *(unit *const *)b;
    if (x->wished != y->wished)
        return y->wished - x->wished;
    if (x->needed != y->needed)
        return x->needed > y->needed ? -1 : 1;
    if (x->through != y->through)
        return x->through > y->through ? -1 : 1;
    return x->since != y->since ? y->since - x->since : vehicle_name_compare(&x->known.name, &y->known.name);
}

/* A hired vehicle keeps its name only if it goes on at once, or did so in the earlier plan. */
static void gather_hired(roster *all, const replay_departure *d)
{
    yard *y = yard_at(all, d->on.vehicle, d->from);
    int kept = 0, count = 0;
    for (int i = 0; i < y->count; i++) {
        y->units[i]->in_service = y->units[i]->since >= d->on.period;
        if (y->units[i]->in_service)
            y->units[kept++] = y->units[i];
    }
    y->count = kept;
    y->unnamed = d->count;
    const plan_leg *legs = plan_legs_of(all->earlier, d->on, &count);
    for (int i = 0; i < count; i++) {
        unit *u = &all->units[names_find(&all->names, legs[i].name.text)];
        if (!u->in_service && u->vehicle == d->on.vehicle && u->node == d->from) {
            u->in_service = true;
            park(all, u, d->from);
        }
    }
}

/* Moves the yard's vehicles that can leave to its front, the fittest first. Returns how many. */
static int line_up(roster *all, yard *y, const replay_departure *d, const lading_list *cargo)
{
    int ready = 0;
    for (int i = 0; i < y->count; i++) {
        unit *u = y->units[i];
        if (!u->in_service || u->since > d->on.period)
            continue;
        look_ahead(all, u, d->on.period);
        u->wished = u->needed != NEVER && plan_departure_compare(&u->wish->on, &d->on) == 0;
        if (u->needed != NEVER && trip_tail(all->r->data, u->wish->on) != u->node)
            u->needed = NEVER; /* it is off its earlier course already */
        u->through = weight_going_on(all, u, cargo);
        y->units[i] = y->units[ready];
        y->units[ready++] = u;
    }
    if (ready > 0)
        qsort((void *)y->units, (size_t)ready, sizeof(unit *), by_fitness);
    return ready;
}

/* Whether a vehicle that has yet to move should go in its place. */
static bool is_better_spared(const unit *u)
{
    return !u->wished && (u->needed != NEVER || u->through < 0);
}

void roster_dispatch(roster *all, const replay_departure *d, const lading_list *cargo, named_vehicle **chosen)
{
    while (all->next_change < all->change_count && all->changes[all->next_change].point <= d->on.period)
        change_fleet(all, all->changes[all->next_change++]);
    if (all->r->data->vehicles[d->on.vehicle].hired)
        gather_hired(all, d);
    yard *y = yard_at(all, d->on.vehicle, d->from);
    int ready = line_up(all, y, d, cargo), taken = 0;
    for (int i = 0; i < d->count; i++) {
        bool fresh = taken == ready || (y->unnamed > 0 && is_better_spared(y->units[taken]));
        unit *u = fresh ? new_unit(all, d->on.vehicle, d->from) : y->units[taken++];
        y->unnamed -= fresh;
        chosen[i] = &u->known;
    }
    y->count -= taken;
    for (int i = 0; i < y->count; i++)
        y->units[i] = y->units[i + taken];
    for (int i = 0; i < d->count; i++) {
        unit *u = (unit *)chosen[i];
        u->in_service = true;
        u->since = d->arrival;
        park(all, u, d->to);
    }
}

static int by_name(const void *a, const void *b)
{
    const plan_leg *x = a, *y = b;
    int first = vehicle_name_compare(&x->name, &y->name);
    return first ? first : plan_departure_compare(&x->on, &y->on);
}

/* Each earlier name waits out of service where its first leg started. */
static void enrol_earlier(roster *all)
{
    const dataset *data = all->r->data;
    int count = all->earlier->leg_count;
    all->wishes = count ? COPY(all->earlier->legs, count) : NEW(plan_leg, 0);
    qsort(all->wishes, (size_t)count, sizeof *all->wishes, by_name);
    for (const plan_leg *leg = all->wishes; leg < all->wishes + count;) {
        unit *u = enrol(all, leg->name, leg->on.vehicle, trip_tail(data, leg->on));
        u->wish = leg;
        while (leg < all->wishes + count && vehicle_name_compare(&leg->name, &u->known.name) == 0)
            leg++;
        u->wishes_end = leg;
        if (!data->vehicles[u->vehicle].hired)
            park(all, u, u->node);
    }
}

/* At one point, those that join come first. */
static int by_point(const void *a, const void *b)
{
    const fleet_change *x = a, *y = b;
    return x->point != y->point ? x->point - y->point : y->count - x->count;
}

/* The most vehicles that the type's rows have at that node at once. */
static int base_size(const vehicle_type *type, int node)
{
    int most = 0;
    for (const availability *a = type->available; a < type->available + type->available_count; a++) {
        int count = 0;
        for (const availability *b = type->available; a->node == node && b < type->available + type->available_count;
             b++)
            count += b->node == node && !b->return_only && b->from <= a->from && a->from < b->until ? b->count : 0;
        most = count > most ? count : most;
    }
    return most;
}

static void list_changes(roster *all, int vehicle)
{
    const dataset *data = all->r->data;
    const vehicle_type *type = &data->vehicles[vehicle];
    bool *numbered = NEW(bool, data->node_count);
    for (int i = 0, numbers = 0; i < type->available_count; i++) {
        const availability *a = &type->available[i];
        if (!a->return_only)
            *APPEND(all->changes, all->change_count, all->change_room) =
                (fleet_change){a->from, vehicle, a->node, a->count};
        if (a->until <= data->periods)
            *APPEND(all->changes, all->change_count, all->change_room) =
                (fleet_change){a->until, vehicle, a->node, -a->count};
        if (!numbered[a->node]) {
            numbered[a->node] = true;
            yard_at(all, vehicle, a->node)->next_number = numbers;
            numbers += base_size(type, a->node);
        }
    }
    free(numbered);
}

roster *roster_create(const replay *r, const plan *made, const plan *earlier)
{
    const dataset *data = r->data;
    roster *all = NEW(roster, 1);
    *all = (roster){r, made, earlier, .units = NEW(unit, r->trips + earlier->leg_count),
                    .yards = NEW(yard, data->vehicle_count * data->node_count)};
    enrol_earlier(all);
    for (int v = 0; v < data->vehicle_count; v++)
        list_changes(all, v);
    if (all->changes)
        qsort(all->changes, (size_t)all->change_count, sizeof *all->changes, by_point);
    return all;
}

void roster_free(roster *all)
{
    for (int i = 0; i < all->r->data->vehicle_count * all->r->data->node_count; i++)
        free((void *)all->yards[i].units);
    names_free(&all->names);
    free(all->yards);
    free(all->changes);
    free(all->units);
    free(all->wishes);
    free(all);
}
