/* What follows from the facts. The issued plans are run, point by point, on these assumptions:
 *
 * - A late vehicle makes its trips in their order, each as soon as it can. One that a closure or the end of a loan
 *   holds up until its next trip from that place is due skips the trips between.
 * - A vehicle whose trip is cancelled, or that is out, waits where it is, until its plan starts from there again.
 * - No vehicle waits for cargo. What misses its trip stays where it is; what reaches its request late is delivered
 *   then, if the request still takes it.
 * - What was overdue when a plan was issued without it has lapsed. */
#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "base/memory.h"
#include "logistics/input/outages.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "logistics/plan/fingerprint.h"
#include "logistics/record/holdings.h"
#include "logistics/record/logbook.h"
#include "logistics/record/moments.h"
#include "logistics/record/stocktake.h"
#include "logistics/replay/rules.h"

static const double CRUMB = 1e-7; /* the rounding of a difference of weights */

typedef struct {
    log_entry *next;
    int node, free_at;
    bool is_held_up; /* it was ready for an overdue trip, which could not run */
    bool is_short;
    const log_entry *last; /* that it has made, or NULL */
} vehicle_state;

typedef struct {
    plan_delivery row;
    claim cargo;
    int lapses;
} open_delivery;

typedef struct {
    const dataset *data;
    logbook *book;
    holdings stock, fleet;
    holdings consigned; /* the part of the stock that has come for a request, by consignee */
    vehicle_state *vehicles;
    open_delivery *deliveries; /* those of the history */
    availability *loans;       /* with the count that is still to be handed back */
    int *loan_types;
    int vehicle_count, delivery_count, loan_count;
    double *room; /* per demand: what it can still take */
    const breakdowns *lost;
    plan *out;
    news *told;
    faults *log;
} rerun;

static int consignee(const dataset *data, const claim *c)
{
    return c->demand == NO_DEMAND ? data->demand_count + c->commodity : c->demand;
}

static bool is_stated(const log_entry *leg)
{
    return leg->row.file != NULL;
}

/* Takes over `what`. */
static void assume(const rerun *s, const log_entry *leg, char *what)
{
    char *trip = leg_in_words(s->data, leg->planned.on, time_in_words);
    path_list_take(&s->told->assumed, text_format("%s, on its %s, %s.", leg->planned.name.text, trip, what));
    free(trip);
    free(what);
}

/* Takes over `cause`. */
static void contradict(const rerun *s, const log_entry *leg, char *cause)
{
    char *trip = leg_in_words(s->data, leg->planned.on, time_label);
    char *row = leg->row.line ? text_format("row %ld", leg->row.line) : text_copy("by an earlier row of actuals");
    reject(s->log, leg->row, "%s: %s cannot have made its %s like that: %s", row, leg->planned.name.text, trip, cause);
    free(row);
    free(trip);
    free(cause);
}

static bool is_replanned_at(const rerun *s, int t)
{
    const json_t *points = record_list(s->book->rec, "replans");
    for (size_t i = 0; i < json_array_size(points); i++)
        if (json_number_value(json_array_get(points, i)) == t)
            return true;
    return false;
}

/* These name a trip and a delivery among those that have lapsed. The caller frees. */
static char *key_of_leg(const log_entry *leg)
{
    return text_format("%d by %s", leg->planned.on.period, leg->planned.name.text);
}

static char *key_of_delivery(const dataset *data, const plan_delivery *row)
{
    const demand *need = &data->demands[row->demand];
    return text_format("%d to %s of %s", row->period, need->id, data->commodities[need->commodity].id);
}

/* These take over the key. */
static int lapse_of(const rerun *s, char *key)
{
    double point = json_figure_at(record_map(s->book->rec, "lapsed"), key, FARTHEST_POINT);
    free(key);
    return (int)fmax(0, fmin(point, FARTHEST_POINT));
}

static void let_lapse(const rerun *s, char *key)
{
    json_object_set_new(record_map(s->book->rec, "lapsed"), key, json_integer(s->data->frozen));
    free(key);
}

/* Goes through the plans as they were, to see which cargo depends on earlier legs. A new plan has counted on what was
 * really there or under way. */
static void trace_inbound(rerun *s)
{
    const dataset *data = s->data;
    holdings held = holdings_create(data);
    open_delivery *d = s->deliveries;
    log_entry *leg = s->book->legs;
    for (int t = 0; t <= data->periods; t++) {
        if (is_replanned_at(s, t)) {
            holdings_free(&held);
            held = holdings_create(data);
        }
        for (; d < s->deliveries + s->delivery_count && d->row.period <= t; d++)
            d->cargo.inbound = holdings_take(&held, data->demands[d->row.demand].node, d->row.demand, t, d->row.weight);
        for (; leg < s->book->legs + s->book->count && leg->planned.on.period <= t; leg++)
            for (int i = 0; i < leg->cargo_count; i++) {
                plan_departure on = leg->planned.on;
                claim *c = &leg->cargo[i];
                c->inbound = holdings_take(&held, trip_tail(data, on), consignee(data, c), t, c->planned);
                holdings_give(&held, trip_head(data, on), consignee(data, c), trip_arrival(data, on), c->planned);
            }
    }
    holdings_free(&held);
}

/* Takes what is there of the claim, and leaves in it what is still wanted. */
static double draw(rerun *s, claim *c, int node, int t)
{
    double come = holdings_take(&s->consigned, node, consignee(s->data, c), t, fmin(c->inbound, c->wanted));
    double wanted = c->is_stated ? c->wanted : c->wanted - (c->inbound - come);
    double got = holdings_take(&s->stock, node, c->commodity, t, wanted);
    const commodity *goods = &s->data->commodities[c->commodity];
    if (commodity_piece(goods) > 0) {
        double whole = goods->item_weight * floor(got / goods->item_weight + REPLAY_SLACK);
        holdings_give(&s->stock, node, c->commodity, t, got - whole > CRUMB ? got - whole : 0);
        got = whole;
    }
    c->inbound -= come;
    c->wanted -= got;
    return got;
}

static void deliver(rerun *s, int t)
{
    for (open_delivery *d = s->deliveries; d < s->deliveries + s->delivery_count && d->row.period <= t; d++) {
        const demand *need = &s->data->demands[d->row.demand];
        d->cargo.wanted = t >= d->lapses ? 0 : d->cargo.wanted;
        if (exceeds(d->cargo.wanted, s->room[d->row.demand]))
            d->cargo.wanted = s->room[d->row.demand];
        if (d->cargo.wanted <= CRUMB || (t > d->row.period && t > need->latest))
            continue;
        plan_delivery made = {d->row.at, t, d->row.demand, draw(s, &d->cargo, need->node, t)};
        s->room[made.demand] = fmax(0, s->room[made.demand] - made.weight);
        *APPEND(s->out->deliveries, s->out->delivery_count, s->out->delivery_room) = made;
        if (t == d->row.period || made.weight <= CRUMB)
            continue;
        char *cargo = cargo_in_words(s->data, need->commodity, made.weight);
        path_list_take(&s->told->assumed,
                       text_format("Request %s at %s got %s at %s, not at %s.", need->id,
                                   s->data->nodes[need->node].name, cargo, time_in_words(s->data, t).text,
                                   time_in_words(s->data, d->row.period).text));
        free(cargo);
    }
}

static void load(rerun *s, vehicle_state *v, log_entry *leg)
{
    const dataset *data = s->data;
    int head = trip_head(data, leg->ran), arrival = trip_arrival(data, leg->ran);
    text_buffer lacking = {0};
    double gap = 0;
    for (int i = 0; i < leg->cargo_count; i++) {
        claim *c = &leg->cargo[i];
        double got = draw(s, c, v->node, leg->ran.period);
        holdings_give(&s->stock, head, c->commodity, arrival, got);
        holdings_give(&s->consigned, head, consignee(data, c), arrival, got);
        v->is_short |= exceeds(c->planned, got);
        gap += c->wanted;
        c->wanted = got;
        if (i + 1 < leg->cargo_count && c[1].commodity == c->commodity)
            continue;
        char *cargo = cargo_in_words(data, c->commodity, gap);
        if (exceeds(gap, 0) && c->is_stated)
            contradict(s, leg,
                       text_format("%s of that load was not at %s; if it was, say when it came, or give a count", cargo,
                                   data->nodes[v->node].name));
        else if (exceeds(gap, 0))
            text_add(&lacking, "%s%s", lacking.length ? " and " : "", cargo);
        free(cargo);
        gap = 0;
    }
    if (lacking.length)
        assume(s, leg, text_format("left without %s, which had not come", lacking.bytes));
    free(lacking.bytes);
}

/* Several short trips may fall into one period, and then take a period each. */
static void check_times(const rerun *s, const vehicle_state *v, const log_entry *leg, int t)
{
    time_text leaves = time_label(s->data, t);
    bool overlaps = !v->last || leg->left < v->last->ended - SAME_MOMENT || leg->left <= v->last->began;
    if (t > leg->left && t > time_round_up(leg->left) && overlaps)
        contradict(s, leg, text_format("it is busy until %s; say when its trip before arrived", leaves.text));
    else if (isnan(leg->left) && leg->arrived <= t)
        contradict(s, leg, text_format("it leaves at %s, and cannot have arrived by then", leaves.text));
}

static void run(rerun *s, vehicle_state *v, int t)
{
    const dataset *data = s->data;
    log_entry *leg = v->next;
    *leg = leg_leaving_at(s->book, leg, t);
    leg->outcome = LEG_RAN;
    int arrival = trip_arrival(data, leg->ran);
    time_text arrives = time_in_words(data, arrival);
    check_times(s, v, leg, t);
    if (isnan(leg->left) && t != leg->planned.on.period)
        assume(s, leg, text_format("left at %s, as soon as it could", time_in_words(data, t).text));
    if (!isnan(leg->left) && isnan(leg->arrived))
        assume(s, leg, text_format("took the usual time, and is there by %s", arrives.text));
    if (arrival > data->periods)
        assume(s, leg, text_copy("is still under way when the plan ends"));
    else if (leg->arrived > data->frozen)
        assume(s, leg, text_format("is still under way, and will be there by %s", arrives.text));
    load(s, v, leg);
    *v = (vehicle_state){leg->next, trip_head(data, leg->ran), arrival, .is_short = v->is_short, .last = leg};
    holdings_give(&s->fleet, v->node, leg->ran.vehicle, arrival, !data->vehicles[leg->ran.vehicle].hired);
}

static void drop(rerun *s, vehicle_state *v)
{
    log_entry *leg = v->next;
    const char *place = s->data->nodes[v->node].name;
    leg->outcome = LEG_DROPPED;
    v->next = leg->next;
    if (is_stated(leg) && !leg->cancelled)
        contradict(s, leg, text_format("its earlier trips leave it at %s", place));
    else if (!leg->cancelled)
        assume(s, leg, text_format("did not go, as it was waiting at %s", place));
}

static void catch_up(rerun *s, vehicle_state *v, int t)
{
    const log_entry *resumed = v->next;
    for (const log_entry *leg = v->next; leg && due_at(leg) <= t; leg = leg->next)
        resumed = trip_tail(s->data, leg->planned.on) == v->node ? leg : resumed;
    while (v->next != resumed)
        drop(s, v);
}

/* Returns whether the vehicle is out. */
static bool sit_out(rerun *s, vehicle_state *v, int t)
{
    const outage *o = v->next ? outage_at(s->lost->items, s->lost->count, &v->next->planned.name, t) : NULL;
    for (; o && v->next && due_at(v->next) <= t; v->next = v->next->next) {
        log_entry *leg = v->next;
        leg->outcome = LEG_DROPPED;
        if (is_stated(leg) && !leg->cancelled)
            contradict(s, leg,
                       text_format("it is out from %s, by line %ld of %s", time_label(s->data, o->from).text,
                                   o->at.line, o->at.file));
        else if (!leg->cancelled)
            assume(s, leg, text_format("did not go, as it was out at %s", s->data->nodes[v->node].name));
    }
    return o;
}

/* A new plan may give the name of a hired vehicle that never came to another. */
static void start_new_plan(const rerun *s, vehicle_state *v, int t)
{
    for (; v->next && v->next->planned.on.period < t; v->next = v->next->next) {
        if ((is_stated(v->next) && !v->next->cancelled) || lapse_of(s, key_of_leg(v->next)) > t)
            return;
        v->next->outcome = LEG_DROPPED;
        v->is_held_up = false;
    }
    if (v->next && !v->last && s->data->vehicles[v->next->planned.on.vehicle].hired && is_replanned_at(s, t))
        v->node = trip_tail(s->data, v->next->planned.on);
}

static void move_on(rerun *s, vehicle_state *v, int t)
{
    const dataset *data = s->data;
    if (v->free_at > t || sit_out(s, v, t))
        return;
    if (v->is_held_up)
        catch_up(s, v, t);
    while (v->next && due_at(v->next) <= t && (v->next->cancelled || trip_tail(data, v->next->planned.on) != v->node))
        drop(s, v);
    const log_entry *leg = v->next;
    if (!leg || due_at(leg) > t)
        return;
    int type = leg->planned.on.vehicle;
    bool is_certain = t == leg->planned.on.period || !isnan(leg->left) || !isnan(leg->arrived);
    bool is_open = is_certain || trip_can_run(data, leg_leaving_at(s->book, leg, t).ran);
    bool in_service = is_open && (data->vehicles[type].hired || holdings_take(&s->fleet, v->node, type, t, 1) > 0);
    v->is_held_up = !is_certain && !in_service;
    if (!v->is_held_up)
        run(s, v, t);
}

static void hand_back(rerun *s, int t)
{
    for (int i = 0; i < s->loan_count; i++)
        if (s->loans[i].until <= t && s->loans[i].count > 0)
            s->loans[i].count -=
                (int)holdings_take(&s->fleet, s->loans[i].node, s->loan_types[i], t, s->loans[i].count);
}

/* A load that is stated comes first. Of a convoy with cargo for one request, the vehicle that came short goes on short.
 */
static int turn_of(const vehicle_state *v)
{
    for (int i = 0; v->next && i < v->next->cargo_count; i++)
        if (v->next->cargo[i].is_stated && v->next->cargo[i].wanted > 0)
            return 0;
    return 1 + v->is_short;
}

static void move_all(rerun *s, int t)
{
    enum { TURNS = 3 };
    for (vehicle_state *v = s->vehicles; v < s->vehicles + s->vehicle_count; v++)
        start_new_plan(s, v, t);
    for (int turn = 0; turn < TURNS; turn++)
        for (vehicle_state *v = s->vehicles; v < s->vehicles + s->vehicle_count; v++)
            if (turn_of(v) == turn)
                move_on(s, v, t);
}

static void tell_of_overdue(rerun *s)
{
    const dataset *data = s->data;
    for (log_entry *leg = s->book->legs; leg < s->book->legs + s->book->count; leg++) {
        if (leg->outcome != LEG_PENDING || (leg->planned.on.period >= data->frozen && !is_stated(leg)))
            continue;
        leg->outcome = LEG_DROPPED;
        let_lapse(s, key_of_leg(leg));
        if (is_stated(leg) && !leg->cancelled)
            contradict(s, leg, text_copy("its earlier trips keep it from leaving before now; say when they arrived"));
        else if (!leg->cancelled)
            assume(s, leg, text_copy("has not left yet, and that trip is planned anew"));
    }
    for (const open_delivery *d = s->deliveries; d < s->deliveries + s->delivery_count; d++) {
        const demand *need = &data->demands[d->row.demand];
        if (!exceeds(d->cargo.wanted, 0))
            continue;
        s->told->is_behind[d->row.demand] = true;
        let_lapse(s, key_of_delivery(data, &d->row));
        char *cargo = cargo_in_words(data, need->commodity, d->cargo.wanted);
        path_list_take(&s->told->assumed,
                       text_format("Request %s at %s has not had %s that it was to get at %s.", need->id,
                                   data->nodes[need->node].name, cargo, time_in_words(data, d->row.period).text));
        free(cargo);
    }
}

static void write_leg(plan *out, const log_entry *leg)
{
    plan_departure on = leg->outcome == LEG_RAN ? leg->ran : leg->planned.on;
    *APPEND(out->legs, out->leg_count, out->leg_room) = (plan_leg){leg->row, leg->planned.name, on};
    for (int i = 0; i < leg->cargo_count; i++) {
        const claim *c = &leg->cargo[i];
        *APPEND(out->parcels, out->parcel_count, out->parcel_room) =
            (plan_parcel){leg->row, leg->planned.name, on.period, c->commodity, c->demand, c->wanted};
    }
}

static void list_work(rerun *s)
{
    const dataset *data = s->data;
    const plan *previous = &s->book->rec->issued;
    s->room = NEW(double, data->demand_count);
    for (int i = 0; i < data->demand_count; i++)
        s->room[i] = news_most_asked(s->book->rec, data, &data->demands[i]);
    s->vehicles = NEW(vehicle_state, s->book->count);
    for (log_entry *leg = s->book->legs; leg < s->book->legs + s->book->count; leg++)
        if (leg->is_first)
            s->vehicles[s->vehicle_count++] = (vehicle_state){leg, .node = trip_tail(data, leg->planned.on)};
    s->deliveries = NEW(open_delivery, previous->delivery_count);
    for (int i = 0; i < previous->delivery_count; i++) {
        plan_delivery row = previous->deliveries[i];
        if (row.period < data->frozen)
            s->deliveries[s->delivery_count++] = (open_delivery){
                row,
                {data->demands[row.demand].commodity, row.demand, .planned = row.weight, .wanted = row.weight},
                lapse_of(s, key_of_delivery(data, &row))};
        else
            *APPEND(s->out->deliveries, s->out->delivery_count, s->out->delivery_room) = row;
    }
    for (int v = 0, room = 0, type_count = 0, type_room = 0; v < data->vehicle_count; v++)
        for (int i = 0; i < data->vehicles[v].available_count; i++) {
            *APPEND(s->loans, s->loan_count, room) = data->vehicles[v].available[i];
            *APPEND(s->loan_types, type_count, type_room) = v;
        }
}

bool logbook_follow(logbook *book, const breakdowns *lost, plan *out, news *told, faults *log)
{
    const dataset *data = book->data;
    int errors = log->errors;
    rerun s = {data,
               book,
               holdings_of_cargo(data),
               holdings_of_vehicles(data),
               holdings_create(data),
               .out = out,
               .lost = lost,
               .told = told,
               .log = log};
    list_work(&s);
    trace_inbound(&s);
    stocktake shelves = stocktake_open(book, &s.stock, &told->said);
    for (int t = 0; t < data->frozen; t++) {
        hand_back(&s, t);
        stocktake_at(&shelves, t);
        deliver(&s, t);
        move_all(&s, t);
    }
    stocktake_at(&shelves, data->frozen);
    stocktake_close(&shelves);
    tell_of_overdue(&s);
    for (const log_entry *leg = book->legs; leg < book->legs + book->count; leg++)
        if (leg->outcome != LEG_DROPPED)
            write_leg(out, leg);
    out->has_legs = out->has_manifest = out->sealed = true; /* the legs ahead need no longer fit */
    plan_add_up_legs(out);
    holdings_free(&s.stock);
    holdings_free(&s.fleet);
    holdings_free(&s.consigned);
    FREE_ALL(s.vehicles, s.deliveries, s.loans, s.loan_types, s.room);
    return log->errors == errors;
}
