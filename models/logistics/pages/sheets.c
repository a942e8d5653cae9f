/* What a driver's and a storekeeper's sheets say. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/trips.h"
#include "logistics/pages/binder.h"
#include "logistics/plan/stock.h"

enum { MOST_VEHICLE_FILES = 200, MOST_SITE_FILES = 1000 }; /* of a plan; beyond those, several share a file */

static const double NO_WEIGHT = 1e-6;
static const double OVERLOADED = 1.001; /* of a vehicle's room: more than rounding */
static const char DAWN[] = "05:00";     /* nobody comes for a hand-over before */

/* One line of a sheet: all of an item that is bound for one place. */
typedef struct {
    int commodity, node; /* the second is −1 for no request */
    int demand;          /* the first */
    bool has_several;
    double weight;
} lot;

typedef struct {
    lot *items;
    int count, room;
} lots;

static void add_to_lot(lots *all, const dataset *data, int commodity_index, int demand_index, double weight)
{
    int node = demand_index == NO_DEMAND ? -1 : data->demands[demand_index].node, i = 0;
    while (i < all->count && (all->items[i].commodity != commodity_index || all->items[i].node != node))
        i++;
    if (weight == 0)
        return;
    if (i == all->count)
        *APPEND(all->items, all->count, all->room) = (lot){commodity_index, node, .demand = demand_index};
    all->items[i].has_several |= all->items[i].demand != demand_index;
    all->items[i].weight += weight;
}

double task_weight(const itineraries *vehicles, task_kind kind, int parcel)
{
    double weight = kind == LOAD ? vehicles->loaded[parcel] : kind == UNLOAD ? vehicles->unloaded[parcel] : 0;
    return weight > NO_WEIGHT ? weight : 0;
}

static lots lots_of(const load_plan *p, const itinerary_leg *leg, task_kind kind)
{
    lots all = {0};
    for (int i = leg->first_parcel; i < leg->first_parcel + leg->parcel_count; i++) {
        const plan_parcel *row = &p->plan->rows.parcels[i];
        add_to_lot(&all, p->out->data, row->commodity, row->demand, task_weight(&p->vehicles, kind, i));
    }
    return all;
}

static const char *say_consignee(const binder *b, const lot *l)
{
    if (l->node < 0)
        return "for no request";
    const char *place = say(b->w, "for %s", say_node(b->w, l->node));
    return l->has_several ? place : say(b->w, "%s · %s", place, b->data->demands[l->demand].id);
}

/* Frees the lots. */
static void add_lots(binder *b, const char *when, const char *action, const char *detail, bool is_history, lots all)
{
    double total = 0;
    for (int i = 0; i < all.count; i++)
        total += all.items[i].weight;
    if (all.count > 1)
        detail = say(b->w, "%s%s%s in all", detail ? detail : "", detail ? "; " : "", say_weight(b->w, total));
    binder_add_step(b, when, action, detail, is_history);
    for (int i = 0; i < all.count; i++) {
        const lot *l = &all.items[i];
        binder_add_line(b, say_quantity(b->w, l->commodity, l->weight), say_item(b->w, l->commodity),
                        say_consignee(b, l));
    }
    free(all.items);
}

static bool has_task(const itineraries *vehicles, const itinerary_leg *leg, task_kind kind)
{
    bool found = false;
    for (int i = leg->first_parcel; i < leg->first_parcel + leg->parcel_count; i++)
        found = found || task_weight(vehicles, kind, i) > 0;
    return found;
}

static const char *say_on_board(const binder *b, const itinerary_leg *leg)
{
    double weight = 0;
    fullness full = fullness_of_leg(&b->p->vehicles, leg, &weight);
    if (leg->parcel_count == 0)
        return "empty";
    return say(b->w, "%s on board, %s full by %s%s", say_weight(b->w, weight), figure_percent(full.share).text, full.by,
               full.share > OVERLOADED ? ": OVERLOADED" : "");
}

/* The point by which a trip has arrived serves, unless there is a timetable or that point is on a later day. */
static double told_arrival(const dataset *data, const replay_departure *d)
{
    double real = trip_arrives_at(data, d->on);
    return data->links[d->on.link].departs || day_at(data, real) < day_of(data, d->arrival) ? real : d->arrival;
}

/* A leg stands whole on the day on which it leaves. */
static void add_leg(binder *b, const itinerary_leg *leg, int day)
{
    words *w = b->w;
    const replay_departure *d = leg->trip;
    double arrival = told_arrival(b->data, d);
    const char *leaves = say_clock(w, trip_leaves_at(b->data, d->on)), *arrives = say_clock(w, arrival);
    if (day_at(b->data, arrival) != day)
        arrives = say(w, "%s, %s", say_calendar_day(w, day_at(b->data, arrival)), arrives);
    bool has_left = d->on.period < b->data->frozen;
    if (has_task(&b->p->vehicles, leg, LOAD))
        add_lots(b, leaves, say(w, "Load at %s", say_node(w, d->from)), NULL, has_left, lots_of(b->p, leg, LOAD));
    binder_add_step(b, leaves, say_route(w, d->on.link, d->on.reverse),
                    say(w, "arrives %s; %s", arrives, say_on_board(b, leg)), has_left);
    if (has_task(&b->p->vehicles, leg, UNLOAD))
        add_lots(b, arrives, say(w, "Unload at %s", say_node(w, d->to)), NULL, d->arrival < b->data->frozen,
                 lots_of(b->p, leg, UNLOAD));
}

static void add_vehicle(binder *b, int first, int end)
{
    const itinerary_leg *legs = b->p->vehicles.legs;
    const char *type = say_vehicle(b->w, legs[first].trip->on.vehicle);
    binder_start_entry(b, legs[first].name, type);
    for (int i = first, next = first; i < end;) {
        int day = day_of(b->data, legs[i].trip->on.period);
        double hours = 0;
        for (; next < end && day_of(b->data, legs[next].trip->on.period) == day; next++)
            hours += trip_hours_run(b->data, legs[next].trip->on);
        binder_start_sheet(b, legs[first].name,
                           hours > 0 ? say(b->w, "%s · %s under way", type, figure_count(hours, "hour").text) : type,
                           day);
        for (; i < next; i++)
            add_leg(b, &legs[i], day);
        binder_end_sheet(b);
    }
}

static int by_site_and_time(const void *a, const void *b)
{
    const site_task *x = a, *y = b;
    if (x->node != y->node)
        return x->node - y->node;
    if (x->moment != y->moment)
        return x->moment < y->moment ? -1 : 1;
    return x->kind != y->kind ? (int)x->kind - (int)y->kind : x->index - y->index;
}

/* Cargo is unloaded on the day on which the stock counts it, which may be the one after its vehicle came. */
static int add_leg_tasks(const itineraries *vehicles, int index, site_task *tasks)
{
    const dataset *data = vehicles->data;
    const itinerary_leg *leg = &vehicles->legs[index];
    const replay_departure *d = leg->trip;
    double comes = told_arrival(data, d);
    bool unloads = has_task(vehicles, leg, UNLOAD), waits = day_at(data, comes) < day_of(data, d->arrival);
    tasks[0] = (site_task){d->from, d->on.period, trip_leaves_at(data, d->on),
                           has_task(vehicles, leg, LOAD) ? LOAD : LEAVE, index};
    tasks[1] = (site_task){d->to, d->arrival, comes, unloads && !waits ? UNLOAD : ARRIVE, index};
    tasks[2] = (site_task){d->to, d->arrival, d->arrival, UNLOAD, index};
    return unloads && waits ? 3 : 2;
}

site_task *site_tasks_of(const itineraries *vehicles, int *count)
{
    const plan *rows = vehicles->rows;
    site_task *tasks = NEW(site_task, 3 * vehicles->leg_count + rows->delivery_count);
    *count = 0;
    for (int i = 0; i < vehicles->leg_count; i++)
        *count += add_leg_tasks(vehicles, i, &tasks[*count]);
    for (int i = 0; i < rows->delivery_count; i++) {
        const plan_delivery *row = &rows->deliveries[i];
        tasks[(*count)++] =
            (site_task){vehicles->data->demands[row->demand].node, row->period, row->period, HAND_OVER, i};
    }
    qsort(tasks, (size_t)*count, sizeof *tasks, by_site_and_time);
    return tasks;
}

/* Whether two vehicles of one departure have the same to load or unload. */
static bool is_same_task(const load_plan *p, const site_task *a, const site_task *b)
{
    if (a->kind != b->kind || a->moment != b->moment)
        return false;
    if (a->kind == HAND_OVER)
        return true;
    const itinerary_leg *x = &p->vehicles.legs[a->index], *y = &p->vehicles.legs[b->index];
    if (x->trip != y->trip)
        return false;
    lots one = lots_of(p, x, a->kind), other = lots_of(p, y, a->kind);
    bool same = one.count == other.count;
    for (int i = 0; same && i < one.count; i++) {
        const lot *l = &one.items[i], *m = &other.items[i];
        same = l->commodity == m->commodity && l->node == m->node && l->has_several == m->has_several &&
               (l->has_several || l->demand == m->demand) && fabs(l->weight - m->weight) < NO_WEIGHT;
    }
    FREE_ALL(one.items, other.items);
    return same;
}

static void add_hand_over(binder *b, const site_task *tasks, int count)
{
    const char *when = say_clock(b->w, tasks->moment);
    lots all = {0};
    for (int i = 0; i < count; i++) {
        const plan_delivery *row = &b->p->plan->rows.deliveries[tasks[i].index];
        add_to_lot(&all, b->data, b->data->demands[row->demand].commodity, row->demand, row->weight);
    }
    add_lots(b, strcmp(when, DAWN) < 0 ? "First thing" : when, "Hand over", NULL, tasks->point < b->data->frozen, all);
}

/* One step for vehicles whose tasks are the same. */
static void add_vehicle_tasks(binder *b, const site_task *tasks, int count)
{
    static const char *const VERBS[] = {
        [ARRIVE] = "Expect", [UNLOAD] = "Unload", [LOAD] = "Load", [LEAVE] = "Send off"};
    const itinerary_leg *leg = &b->p->vehicles.legs[tasks->index];
    bool comes = tasks->kind < HAND_OVER, has_cargo = tasks->kind == LOAD || tasks->kind == UNLOAD;
    text_buffer action = {0};
    text_add(&action, "%s %s", VERBS[tasks->kind], has_cargo && count > 1 ? "each of " : "");
    for (int i = 0; i < count; i++)
        text_add(&action, "%s%s", i ? ", " : "", b->p->vehicles.legs[tasks[i].index].name);
    const char *place = say_node(b->w, comes ? leg->trip->from : leg->trip->to);
    add_lots(b, say_clock(b->w, tasks->moment), action.bytes, say(b->w, "%s %s", comes ? "from" : "to", place),
             tasks->point < b->data->frozen, lots_of(b->p, leg, tasks->kind));
    free(action.bytes);
}

static void add_stock(binder *b, const stock_rows *stock, int node, int day, bool is_opening)
{
    int count = 0, held = 0, point = first_point_of(b->data, day + !is_opening);
    const stock_row *rows = stock_rows_of(stock, day, node, &count);
    for (int i = 0; i < count; i++)
        held += (is_opening ? rows[i].opening : rows[i].weight) > 0;
    if (!stock->is_cut || count > 0)
        binder_add_step(b, NULL, is_opening ? "Opening stock" : "Closing stock", held ? NULL : "none",
                        b->data->frozen > 0 && point <= b->data->frozen);
    for (int i = 0; i < count; i++) {
        double weight = is_opening ? rows[i].opening : rows[i].weight;
        bool runs_out = !is_opening && rows[i].unmet != NO_DEMAND;
        if (weight != 0)
            binder_add_line(b, say_quantity(b->w, rows[i].commodity, weight), say_item(b->w, rows[i].commodity),
                            runs_out ? say(b->w, "covers %s", figure_count(rows[i].cover, "day").text) : "");
    }
}

static void add_site(binder *b, const stock_rows *stock, const site_task *tasks, int count)
{
    const char *name = say_node(b->w, tasks->node);
    binder_start_entry(b, name, NULL);
    for (int i = 0; i < count;) {
        int day = day_at(b->data, tasks[i].moment);
        binder_start_sheet(b, name, NULL, day);
        add_stock(b, stock, tasks->node, day, true);
        for (int end = i; i < count && day_at(b->data, tasks[i].moment) == day; i = end) {
            while (end < count && is_same_task(b->p, &tasks[i], &tasks[end]))
                end++;
            (tasks[i].kind == HAND_OVER ? add_hand_over : add_vehicle_tasks)(b, &tasks[i], end - i);
        }
        add_stock(b, stock, tasks->node, day, false);
        binder_end_sheet(b);
    }
}

/* Each returns whether all had room. */
static bool add_vehicles(binder *b)
{
    const itineraries *all = &b->p->vehicles;
    int first = 0;
    binder_start_list(b, "vehicle", "Vehicles", 1 + (all->vehicle_count - 1) / MOST_VEHICLE_FILES);
    for (; first < all->leg_count && binder_has_room(b); first = itinerary_end(all, first))
        add_vehicle(b, first, itinerary_end(all, first));
    return first >= all->leg_count;
}

static bool add_sites(binder *b)
{
    int count = 0, first = 0, changes = 0;
    site_task *tasks = site_tasks_of(&b->p->vehicles, &count);
    stock_rows stock = stock_by_day(b->p->plan->replay, &b->p->plan->rows);
    for (int i = 1; i < count; i++)
        changes += tasks[i].node != tasks[i - 1].node;
    binder_start_list(b, "site", "Sites", 1 + changes / MOST_SITE_FILES);
    for (int end = 0; first < count && binder_has_room(b); first = end) {
        while (end < count && tasks[end].node == tasks[first].node)
            end++;
        add_site(b, &stock, &tasks[first], end - first);
    }
    FREE_ALL(tasks, stock.items);
    return first >= count;
}

void describe_sheets(const load_plan *p, json_t *values)
{
    binder b = binder_open(p, values);
    bool has_vehicles = add_vehicles(&b), has_sites = add_sites(&b);
    json_object_set_new(values, "lacks_sheets", json_boolean(!has_vehicles || !has_sites));
    binder_close(&b);
}
