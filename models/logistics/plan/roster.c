/* A vehicle that is handed back stays at its node out of service, and is the first to join when a later loan starts
 * there. */
#include "logistics/plan/roster.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/fleet_names.h"
#include "logistics/plan/yards.h"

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
        name = fleet_name(type, ++*number);
    while (names_find(&all->names, name.text) >= 0);
    return enrol(all, name, vehicle, node);
}

/* Sets u->needed, passing over the earlier legs that are past or no longer run. */
static void look_ahead(const roster *all, unit *u, int point)
{
    while (u->wish != u->wishes_end && (u->wish->on.period < point || !replay_departure_of(all->r, u->wish->on)))
        u->wish++;
    u->needed = u->wish != u->wishes_end ? u->wish->on.period : NEVER;
    if (point < u->due && u->due < u->needed)
        u->needed = u->due;
}

static int by_need(const void *a, const void *b)
{
    const unit *x = *(unit *const *)a, *y = *(unit *const *)b;
    return x->needed != y->needed ? (x->needed > y->needed) - (x->needed < y->needed)
                                  : vehicle_name_compare(&x->known.name, &y->known.name);
}

/* Under a daily limit, and unless the history goes on with it. */
static bool is_tired(const roster *all, const unit *u, int point)
{
    const dataset *data = all->r->data;
    return has_daily_limit(&data->vehicles[u->vehicle]) && u->needed >= data->frozen && unit_hours(all, u, point) > 0;
}

/* Returns how many remain to be handed back. */
static int hand_back_tired(roster *all, const yard *y, int point, int count)
{
    for (; count > 0; count--) {
        unit *most = NULL;
        for (unit **u = y->units; u && u < y->units + y->count; u++)
            if ((*u)->in_service && (*u)->since <= point && is_tired(all, *u, point) &&
                (!most || unit_hours(all, *u, point) >= unit_hours(all, most, point)))
                most = *u;
        if (!most)
            break;
        most->in_service = false;
    }
    return count;
}

/* The day's way to keep the hours counts on the most tired being handed back, unless the history has settled which. */
static bool may_go_out(const roster *all, const yard *y, fleet_change change)
{
    bool may = change.is_settled || change.who->since <= change.point;
    for (unit **u = y->units; !change.is_settled && u < y->units + y->count; u++)
        may &= !(*u)->in_service || (*u)->since > change.point || !is_tired(all, *u, change.point) ||
               unit_hours(all, *u, change.point) <= unit_hours(all, change.who, change.point);
    return may;
}

/* False if the vehicle is not there to go out or to come back, so that another must. */
static bool change_by_name(roster *all, yard *y, fleet_change change)
{
    unit *u = change.who;
    if (u->node != change.node || (change.count > 0 ? u->in_service : !may_go_out(all, y, change)))
        return false;
    if (change.count < 0 && !u->in_service) { /* one that has yet to move has joined in its place */
        if (y->unnamed == 0)
            return false;
        y->unnamed--;
    }
    u->in_service = change.count > 0;
    return true;
}

static bool may_join(const roster *all, const unit *u, int point)
{
    return !u->in_service && u->since <= point && !is_tired(all, u, point) && !unit_is_out(all, u, point);
}

/* Those that are needed first join, and those that are needed last are handed back. But a loan brings rested vehicles,
 * and takes the most tired. */
static void change_fleet(roster *all, fleet_change change)
{
    yard *y = yard_at(all, change.vehicle, change.node);
    if (change.who && change_by_name(all, y, change))
        return;
    for (int i = 0; i < y->count; i++)
        look_ahead(all, y->units[i], change.point);
    if (y->count > 0)
        qsort((void *)y->units, (size_t)y->count, sizeof(unit *), by_need);
    for (int i = 0; i < y->count && change.count > 0; i++)
        if (may_join(all, y->units[i], change.point)) {
            y->units[i]->in_service = true;
            change.count--;
        }
    y->unnamed += change.count > 0 ? change.count : -hand_back_tired(all, y, change.point, -change.count);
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
    for (int i = 0; all->made && i < u->known.parcel_count; i++) {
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
    if (x->duty != y->duty)
        return y->duty - x->duty;
    if (x->wished != y->wished)
        return y->wished - x->wished;
    if (x->needed != y->needed)
        return x->needed > y->needed ? -1 : 1;
    if (x->through != y->through)
        return x->through > y->through ? -1 : 1;
    return x->since != y->since ? y->since - x->since : vehicle_name_compare(&x->known.name, &y->known.name);
}

bool unit_is_on_hire(const roster *all, const unit *u, int point)
{
    const dataset *data = all->r->data;
    if (!is_hired_by_day(&data->vehicles[u->vehicle]))
        return u->since >= point;
    int first, last;
    time_spans(data, point, point + 1, &first, &last);
    return first > last || u->since > data->days[first].first;
}

/* The next of the vehicles that the earlier plan gave the departure, if it stands there out of service. */
static unit *hired_again(const roster *all, const replay_departure *d)
{
    int count = 0;
    const plan_leg *legs = plan_legs_of(all->earlier, d->on, &count);
    for (int i = 0; i < count; i++) {
        unit *u = &all->units[names_find(&all->names, legs[i].name.text)];
        if (!u->in_service && u->vehicle == d->on.vehicle && u->node == d->from && u->since <= d->on.period)
            return u;
    }
    return NULL;
}

/* A hired vehicle keeps its name while it is paid for or goes on at once, and where it did so in the earlier plan.
 * By the day, no other is hired while one that is paid for stands by. */
static void gather_hired(roster *all, const replay_departure *d, bool is_settled)
{
    yard *y = yard_at(all, d->on.vehicle, d->from);
    int kept = 0;
    for (int i = 0; i < y->count; i++) {
        y->units[i]->in_service = unit_is_on_hire(all, y->units[i], d->on.period);
        if (y->units[i]->in_service)
            y->units[kept++] = y->units[i];
    }
    y->count = kept;
    y->unnamed = is_settled || !is_hired_by_day(&all->r->data->vehicles[d->on.vehicle]) ? d->count : 0;
    for (unit *u; y->unnamed > 0 && (u = hired_again(all, d));) {
        u->in_service = true;
        park(all, u, d->from);
    }
}

/* A trip of a type that is hired by the trip can always have a vehicle of its own. */
static bool is_spent(const roster *all, const unit *u, const replay_departure *d)
{
    const dataset *data = all->r->data;
    const vehicle_type *type = &data->vehicles[u->vehicle];
    if (!type->hired || is_hired_by_day(type) || !has_daily_limit(type))
        return false;
    day_time leaves = time_of_day(data, d->on.period);
    double hours = run_hours_on(leaves, trip_hours_run(data, d->on), leaves.day);
    return !hours_fit(unit_hours(all, u, d->on.period) + hours, type->max_hours_per_day);
}

static int duty_of(const roster *all, const unit *u, const replay_departure *d)
{
    if (d->on.period < u->due)
        return u->takes[d - all->r->departures] ? 1 : -1;
    return unit_is_out(all, u, d->on.period) ? -1 : 0;
}

/* Moves the yard's vehicles that can leave to its front, the fittest first. Returns how many. */
static int line_up(roster *all, yard *y, const replay_departure *d, const lading_list *cargo, bool is_settled)
{
    int ready = 0;
    for (int i = 0; i < y->count; i++) {
        unit *u = y->units[i];
        if (!u->in_service || u->since > d->on.period || (!is_settled && is_spent(all, u, d)))
            continue;
        look_ahead(all, u, d->on.period);
        bool has_wish = u->wish != u->wishes_end;
        u->wished = has_wish && plan_departure_compare(&u->wish->on, &d->on) == 0;
        if (has_wish && trip_tail(all->r->data, u->wish->on) != u->node)
            u->needed = NEVER; /* it is off its earlier course already */
        u->duty = duty_of(all, u, d);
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
    return u->duty ? u->duty < 0 : !u->wished && (u->needed != NEVER || u->through < 0);
}

/* Takes the picked vehicles to the departure's end, and names those that had yet to move. */
static void send_off(roster *all, const replay_departure *d, unit **picked)
{
    const dataset *data = all->r->data;
    yard *y = yard_at(all, d->on.vehicle, d->from);
    for (int i = 0; i < d->count; i++) {
        y->unnamed -= !picked[i];
        if (!picked[i] && data->vehicles[d->on.vehicle].hired)
            picked[i] = hired_again(all, d);
        unit *u = picked[i] = picked[i] ? picked[i] : new_unit(all, d->on.vehicle, d->from);
        u->in_service = true;
        u->since = d->arrival;
        u->worked = work_after(u->worked, time_of_day(data, d->on.period), trip_hours_run(data, d->on));
        park(all, u, d->to);
    }
    int kept = 0;
    for (int i = 0; i < y->count; i++)
        if (y->units[i]->node == d->from)
            y->units[kept++] = y->units[i];
    y->count = kept;
}

bool roster_dispatch(roster *all, const replay_departure *d, const lading_list *cargo, named_vehicle **chosen)
{
    if (all->made && !all->has_appointments && d->on.period >= all->r->data->frozen) {
        keep_appointments(all);
        all->has_appointments = true;
    }
    while (all->next_change < all->change_count && all->changes[all->next_change].point <= d->on.period)
        change_fleet(all, all->changes[all->next_change++]);
    int named = 0;
    bool is_past = d->on.period < all->r->data->frozen;
    bool is_settled = is_past && plan_legs_of(all->earlier, d->on, &named);
    if (all->r->data->vehicles[d->on.vehicle].hired)
        gather_hired(all, d, is_settled);
    yard *y = yard_at(all, d->on.vehicle, d->from);
    unit **picked = NEW(unit *, d->count);
    int ready = line_up(all, y, d, cargo, is_settled);
    for (int i = 0, taken = 0; i < d->count; i++)
        if (taken < ready && !(y->unnamed > i - taken && is_better_spared(y->units[taken])))
            picked[i] = y->units[taken++];
    bool keeps_hours = is_settled || rota_approve(all, d, ready, picked);
    send_off(all, d, picked);
    for (int i = 0; i < d->count; i++)
        chosen[i] = &picked[i]->known;
    free((void *)picked);
    return keeps_hours || is_past;
}

/* Where its first leg started. But one that has yet to move, as its first legs were dropped, is still at its base. */
static int first_place(const dataset *data, const plan_leg *first)
{
    for (int i = 0; i < data->outage_count; i++)
        if (vehicle_name_compare(&data->outages[i].name, &first->name) == 0)
            return data->outages[i].base;
    const vehicle_type *type = &data->vehicles[first->on.vehicle];
    int tail = trip_tail(data, first->on), rank = 0;
    if (data->frozen == 0 || first->on.period < data->frozen || type->hired || type->available_count == 0)
        return tail;
    vehicle_name name = first->name;
    int base = fleet_base_of(data, first->on.vehicle, &name, &rank);
    return base >= 0 ? base : fleet_base_size(type, tail) > 0 ? tail : type->available->node;
}

/* Each earlier name waits out of service. */
static void enrol_earlier(roster *all)
{
    const dataset *data = all->r->data;
    int count = all->earlier->leg_count;
    all->wishes = plan_legs_by_name(all->earlier);
    for (const plan_leg *leg = all->wishes; leg < all->wishes + count;) {
        unit *u = enrol(all, leg->name, leg->on.vehicle, first_place(data, leg));
        u->wish = leg;
        while (leg < all->wishes + count && vehicle_name_compare(&leg->name, &u->known.name) == 0)
            leg++;
        u->wishes_end = leg;
        if (!data->vehicles[u->vehicle].hired)
            park(all, u, u->node);
    }
}

/* At one point, those that join come first; and of those that join or go, the ones by name. */
static int by_point(const void *a, const void *b)
{
    const fleet_change *x = a, *y = b;
    if (x->point != y->point)
        return x->point - y->point;
    return (x->count > 0) == (y->count > 0) && !x->who != !y->who ? !x->who - !y->who : y->count - x->count;
}

/* One that is lost by name has that name even if it has never moved, and then joins with its own row. */
static void enrol_outages(roster *all)
{
    const dataset *data = all->r->data;
    for (int i = 0; i < data->outage_count; i++) {
        const outage *o = &data->outages[i];
        const vehicle_type *type = &data->vehicles[o->vehicle];
        if (names_find(&all->names, o->name.text) < 0)
            park(all, enrol(all, o->name, o->vehicle, o->base), o->base);
        unit *u = &all->units[names_find(&all->names, o->name.text)];
        int count = 0, *rows = fleet_rows_of(type, o->base, o->rank, &count);
        if (count > 0 && (!u->wish || u->wish->on.period >= data->frozen))
            u->since = type->available[rows[0]].from;
        free(rows);
    }
}

static void list_changes(roster *all, int vehicle)
{
    const dataset *data = all->r->data;
    const vehicle_type *type = &data->vehicles[vehicle];
    for (int i = 0; i < type->available_count; i++) {
        const availability *a = &type->available[i];
        unit *who = a->count == 1 ? unit_of_row(all, a) : NULL;
        if (!a->return_only)
            *APPEND(all->changes, all->change_count, all->change_room) =
                (fleet_change){a->from, vehicle, a->node, a->count, .who = who};
        if (a->until <= data->periods)
            *APPEND(all->changes, all->change_count, all->change_room) =
                (fleet_change){a->settled ? a->settled : a->until, vehicle,       a->node, -a->count,
                               a->return_only ? who : NULL,        a->settled > 0};
    }
    int *numbers = fleet_numbers_before(data, vehicle);
    for (int node = 0; node < data->node_count; node++)
        yard_at(all, vehicle, node)->next_number = numbers[node];
    free(numbers);
}

roster *roster_create(const replay *r, const plan *made, const plan *earlier, const plan *guesses)
{
    const dataset *data = r->data;
    roster *all = NEW(roster, 1);
    *all = (roster){r,
                    made,
                    earlier,
                    .units = NEW(unit, r->trips + earlier->leg_count + data->outage_count),
                    .yards = NEW(yard, data->vehicle_count * data->node_count),
                    .hours = rota_create(r, guesses)};
    enrol_earlier(all);
    enrol_outages(all);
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
    for (int i = 0; i < all->unit_count; i++)
        free(all->units[i].takes);
    names_free(&all->names);
    rota_free(all->hours);
    free(all->yards);
    free(all->changes);
    free(all->units);
    free(all->wishes);
    free(all);
}
