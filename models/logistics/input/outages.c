#include "logistics/input/outages.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "base/names.h"
#include "logistics/input/fleet_losses.h"
#include "logistics/input/fleet_names.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"

enum { MOST_SUGGESTED = 200 }; /* names of one type */

static bool may_be_meant(const adjustment *loss, int vehicle)
{
    return loss->vehicle < 0 || loss->vehicle == vehicle;
}

static const plan_leg *first_leg_of(const adjustment *loss, const plan *rows)
{
    const plan_leg *alike = NULL;
    for (int i = 0; i < rows->leg_count; i++) {
        const plan_leg *leg = &rows->legs[i];
        if (!may_be_meant(loss, leg->on.vehicle) || strcasecmp(leg->name.text, loss->name.text) != 0)
            continue;
        if (strcmp(leg->name.text, loss->name.text) == 0)
            return leg;
        alike = alike ? alike : leg;
    }
    return alike;
}

static bool find_in_fleet(const dataset *data, int vehicle, outage *o)
{
    int base = fleet_base_of(data, vehicle, &o->name, &o->rank);
    if (base >= 0)
        *o = (outage){o->at, o->name, vehicle, base, .rank = o->rank};
    return base >= 0;
}

/* Then no vehicle is left that has yet to move, and to get a name of ours. */
static bool all_have_names(const dataset *data, const outage *o, const plan *rows)
{
    name_index seen = {0};
    int count = 0;
    for (int i = 0; i < rows->leg_count; i++) {
        const plan_leg *leg = &rows->legs[i];
        count +=
            leg->on.vehicle == o->vehicle && names_add(&seen, leg->name.text, i) && trip_tail(data, leg->on) == o->base;
    }
    names_free(&seen);
    return count >= fleet_base_size(&data->vehicles[o->vehicle], o->base);
}

static bool reject_unknown(const dataset *data, const adjustment *loss, const plan *rows, faults *log)
{
    path_list names = {0};
    name_index seen = {0};
    for (int i = 0; i < rows->leg_count; i++)
        if (may_be_meant(loss, rows->legs[i].on.vehicle) && names_add(&seen, rows->legs[i].name.text, i))
            path_list_take(&names, text_copy(rows->legs[i].name.text));
    for (int v = 0; v < data->vehicle_count; v++)
        for (int number = 1; may_be_meant(loss, v) && number <= MOST_SUGGESTED; number++) {
            outage o = {.name = fleet_name(&data->vehicles[v], number)};
            if (!find_in_fleet(data, v, &o))
                break;
            if (!all_have_names(data, &o, rows))
                path_list_take(&names, text_copy(o.name.text));
        }
    excerpt hint = excerpt_suggestion(loss->name.text, (const char *const *)names.items, names.count, log);
    if (!*hint.text && names.count > 0)
        snprintf(hint.text, sizeof hint.text, "; they have names such as \"%s\"", names.items[0]);
    reject(log, loss->at, "lose: name=\"%s\" is none of the vehicles%s%s", excerpt_of(loss->name.text).text,
           loss->vehicle < 0 ? "" : " of that type", hint.text);
    names_free(&seen);
    path_list_free(&names);
    return false;
}

bool outage_identify(const dataset *data, const adjustment *loss, const plan *rows, outage *o, faults *log)
{
    const plan_leg *leg = first_leg_of(loss, rows);
    *o = (outage){loss->at, .name = loss->name};
    if (!leg) {
        for (int v = 0; v < data->vehicle_count; v++)
            if (may_be_meant(loss, v) && find_in_fleet(data, v, o) && !all_have_names(data, o, rows))
                return true;
        return reject_unknown(data, loss, rows, log);
    }
    int base = trip_tail(data, leg->on);
    bool is_ours = find_in_fleet(data, leg->on.vehicle, o) && o->base == base;
    *o = (outage){loss->at, leg->name, leg->on.vehicle, base, .rank = is_ours ? o->rank : 0};
    return !data->vehicles[o->vehicle].hired ||
           reject(log, loss->at, "lose: name=\"%s\" is hired, so there are as many as a plan needs",
                  excerpt_of(loss->name.text).text);
}

/* A trip that has left just before is under way. For a time ahead the solvers may hand back any vehicle, so under a
 * daily limit it goes out when all are rested. */
void outage_schedule(const dataset *data, const adjustment *loss, double from, int now, outage *o)
{
    from = fmax(0, from);
    o->from = time_round_up(from) <= now ? time_round_up(from) : time_round_down(from);
    o->until = loss_end(data, loss);
    if (o->from <= now || o->from > data->periods || o->from >= o->until)
        return;
    int day = time_of_day(data, o->from).day;
    while (has_daily_limit(&data->vehicles[o->vehicle]) && o->from > now && time_of_day(data, o->from - 1).day == day)
        o->from--;
}

/* Where and from when the vehicle stands still. */
typedef struct {
    int node, since;
} halt;

static halt halt_of(const dataset *data, const outage *o, const plan *rows)
{
    halt found = {o->base, 0};
    for (int i = 0; i < rows->leg_count && rows->legs[i].on.period < o->from; i++)
        if (strcmp(rows->legs[i].name.text, o->name.text) == 0)
            found = (halt){trip_head(data, rows->legs[i].on), trip_arrival(data, rows->legs[i].on)};
    return found;
}

/* The rows that it serves in. Any vehicle may settle a loan, so one that is seen to have stayed on after its own row
 * has taken the place of another. The caller frees. */
static int *rows_served(const vehicle_type *type, const outage *o, halt stop, int *count)
{
    int *own = fleet_rows_of(type, o->base, o->rank, count), left = 0;
    for (int i = 0; i < *count && type->available[own[i]].from <= o->from; i++)
        left = type->available[own[i]].until;
    bool has_stayed = left <= o->from && (o->rank == 0 || stop.node != o->base || stop.since > left);
    for (int rank = 1, size = has_stayed ? fleet_base_size(type, o->base) : 0; rank <= size; rank++) {
        int n = 0, *other = fleet_rows_of(type, o->base, rank, &n);
        for (int i = 0; i < n; i++)
            if (type->available[other[i]].from <= o->from && o->from < type->available[other[i]].until) {
                free(own);
                *count = n;
                return other;
            }
        free(other);
    }
    return own;
}

/* A vehicle that is out when its loan ends need not be brought back. */
static void lift_loan(vehicle_type *type, const availability *loan, int point)
{
    for (int i = type->available_count - 1; i >= 0; i--) {
        availability lifted = type->available[i];
        if (lifted.return_only || lifted.node != loan->node || lifted.until != loan->until || lifted.from > point ||
            lifted.count == 0)
            continue;
        type->available[i].count--;
        type->available[i].taken_by_name++;
        lifted.count = 1;
        lifted.until = LOST_ELSEWHERE;
        lifted.is_known = true;
        fleet_add_row(type, lifted);
        return;
    }
}

/* A vehicle that is out when its row begins joins late, or never. */
static void join_late(dataset *data, const outage *o, int index)
{
    vehicle_type *type = &data->vehicles[o->vehicle];
    const availability own = type->available[index];
    for (int i = index; i < type->available_count; i++) { /* lift_loan may have moved it */
        availability *row = &type->available[i];
        if (row->return_only || row->node != own.node || row->from != own.from || row->count == 0)
            continue;
        row->count--;
        row->taken_by_name++;
        if (o->until < row->until && o->until <= data->periods)
            fleet_add_row(type, (availability){o->at, row->node, 1, o->until, row->until, .is_known = true,
                                               .outage = data->outage_count});
        return;
    }
}

static void interrupt(dataset *data, const outage *o, availability row, halt stop, int now)
{
    vehicle_type *type = &data->vehicles[o->vehicle];
    int stops = stop.since > o->from ? stop.since : o->from;
    if (stops >= o->until || stops > data->periods)
        return;
    availability out = {o->at, stop.node, 1, 0, stops, .return_only = true, .outage = data->outage_count};
    availability back = {o->at, stop.node, 1, o->until, data->periods + 1, .is_known = true, .outage = out.outage};
    out.settled = o->from <= now ? o->from : 0;
    fleet_add_row(type, out);
    if (o->until < row.until && o->until <= data->periods)
        fleet_add_row(type, back);
    else if (row.until <= data->periods)
        lift_loan(type, &row, stops);
}

static void add_stretch(dataset *data, outage o, const plan *rows, int now)
{
    const vehicle_type *type = &data->vehicles[o.vehicle];
    halt stop = halt_of(data, &o, rows);
    if (o.from > now && stop.since > o.from && stop.since < o.until)
        o.until = rested_return(data, o.vehicle, stop.since, o.until);
    int room = data->outage_count, count = 0, *served = rows_served(type, &o, stop, &count);
    *APPEND(data->outages, data->outage_count, room) = o;
    for (int i = 0; i < count; i++) {
        availability row = type->available[served[i]];
        if (row.from < o.from && o.from < row.until)
            interrupt(data, &o, row, stop, now);
        else if (o.from <= row.from && row.from < o.until)
            join_late(data, &o, served[i]);
    }
    free(served);
}

/* Only the stretches in which it is not out already. */
static void add_outage(dataset *data, outage o, const plan *rows, int now)
{
    while (o.from < o.until && o.from <= data->periods) {
        const outage *known = outage_at(data->outages, data->outage_count, &o.name, o.from);
        outage stretch = o;
        stretch.until = known ? known->until : o.until;
        for (int i = 0; !known && i < data->outage_count; i++) {
            const outage *later = &data->outages[i];
            if (later->from > o.from && later->from < stretch.until && strcmp(later->name.text, o.name.text) == 0)
                stretch.until = later->from;
        }
        if (!known)
            add_stretch(data, stretch, rows, now);
        o.from = stretch.until;
    }
}

/* Outages that meet become one, or the solvers could use the vehicle in between. */
void outages_add(dataset *data, const outage *all, int count, const plan *rows, int now)
{
    for (int i = 0; i < count; i++) {
        outage o = all[i];
        if (o.from >= o.until)
            continue;
        for (const outage *earlier; (earlier = outage_at(all, count, &o.name, o.from - 1));)
            o.from = earlier->from;
        for (const outage *later; (later = outage_at(all, count, &o.name, o.until));)
            o.until = later->until;
        add_outage(data, o, rows, now);
    }
}

void lose_by_name(dataset *data, const adjustment *changes, int count, const plan *rows, int now, faults *log)
{
    outage *all = NEW(outage, count);
    int found = 0;
    for (int i = 0; i < count; i++)
        if (is_named_loss(&changes[i]) && outage_identify(data, &changes[i], rows, &all[found], log))
            outage_schedule(data, &changes[i], fmax(changes[i].from, now), now, &all[found++]);
    outages_add(data, all, found, rows, now);
    free(all);
}

const outage *outage_at(const outage *all, int count, const vehicle_name *name, int point)
{
    for (int i = 0; i < count; i++)
        if (all[i].from <= point && point < all[i].until && strcmp(all[i].name.text, name->text) == 0)
            return &all[i];
    return NULL;
}

bool outage_is_broken(const outage *o, const plan *rows, int point)
{
    for (int i = 0; i < rows->leg_count; i++)
        if (rows->legs[i].on.period < point && outage_at(o, 1, &rows->legs[i].name, rows->legs[i].on.period))
            return true;
    return false;
}
