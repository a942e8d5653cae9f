/* One plan vehicle by vehicle: their legs, their hours, and a timeline. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/trips.h"
#include "logistics/pages/load_plan.h"

enum { MOST_LANES = 48, CARGO_LINES_PER_ROW = 8 /* take as long to write as a row does */ };

fullness fullness_of_leg(const itineraries *vehicles, const itinerary_leg *leg, double *weight)
{
    replay_departure one = {.on = leg->trip->on, .count = 1, .capacity = leg->trip->capacity / leg->trip->count};
    for (int i = leg->first_parcel; i < leg->first_parcel + leg->parcel_count; i++) {
        const plan_parcel *row = &vehicles->rows->parcels[i];
        const commodity *goods = &vehicles->data->commodities[row->commodity];
        one.weight += row->weight;
        one.volume += row->weight * goods->volume_per_weight;
        one.value += row->weight * goods->value_per_weight;
    }
    *weight = one.weight;
    return fullness_of(vehicles->data, &one);
}

static void add_own_cargo(const load_plan *p, table *t, const itinerary_leg *leg)
{
    words *w = p->out->w;
    text_buffer list = {0};
    for (int i = 0; i < leg->parcel_count; i++) {
        const plan_parcel *row = &p->plan->rows.parcels[leg->first_parcel + i];
        text_add(&list, "%s%s %s", i ? "; " : "", say_quantity(w, row->commodity, row->weight),
                 say_item(w, row->commodity));
        if (row->demand != NO_DEMAND) {
            const demand *need = &p->out->data->demands[row->demand];
            text_add(&list, " for %s (%s)", say_node(w, need->node), need->id);
        }
    }
    table_text(t, "%s", list.bytes ? list.bytes : "Empty");
    free(list.bytes);
}

static void tabulate_legs(const load_plan *p)
{
    words *w = p->out->w;
    const itineraries *all = &p->vehicles;
    table *t = document_table(p->out->doc, say(w, "%s-by-vehicle", p->of->folder), "Load plan by vehicle");
    table_columns(t, (table_heading[]){{"Vehicle", COLUMN_GROUP},
                                       {"Leaves", COLUMN_TEXT},
                                       {"Route", COLUMN_TEXT},
                                       {"Arrives", COLUMN_TEXT},
                                       {titled(w, "Load", p->out->data->weight_unit), COLUMN_AMOUNT},
                                       {"Fill", COLUMN_PERCENT},
                                       {"Cargo", COLUMN_LIST},
                                       {0}});
    add_status_column(p, t);
    for (int i = 0, rows = 0; i < all->leg_count && has_time_for_row(p->out, rows); i++) {
        const itinerary_leg *leg = &all->legs[i];
        const replay_departure *d = leg->trip;
        if (leg->is_first)
            table_group(t, "%s (%s): %s", leg->name, say_vehicle(w, d->on.vehicle),
                        figure_count(itinerary_end(all, i) - i, "leg").text);
        add_trip_choices(p, t, d);
        table_choice(t, "Vehicle", leg->name);
        double weight = 0, share = fullness_of_leg(&p->vehicles, leg, &weight).share;
        table_text(t, "%s", leg->name);
        table_text(t, "%s", say_time(w, d->on.period));
        table_text(t, "%s", say_route(w, d->on.link, d->on.reverse));
        table_text(t, "%s", say_time(w, d->arrival));
        table_number(t, weight);
        table_number(t, share);
        add_own_cargo(p, t, leg);
        add_status(p, t, d->on.period);
        rows += 1 + leg->parcel_count / CARGO_LINES_PER_ROW;
    }
}

static void tabulate_types(const load_plan *p)
{
    words *w = p->out->w;
    const replay *r = p->plan->replay;
    const dataset *data = r->data;
    double *trips = NEW(double, data->vehicle_count), *used = NEW(double, data->vehicle_count);
    for (int i = 0; i < r->departure_count; i++)
        trips[r->departures[i].on.vehicle] += r->departures[i].count;
    for (int i = 0; i < p->vehicles.leg_count; i++)
        used[p->vehicles.legs[i].trip->on.vehicle] += p->vehicles.legs[i].is_first;
    table *t = document_table(p->out->doc, say(w, "%s-types", p->of->folder), "Each type of vehicle");
    table_columns(t,
                  (table_heading[]){{"Type", COLUMN_TEXT}, {"Vehicles", COLUMN_NUMBER}, {"Trips", COLUMN_NUMBER}, {0}});
    if (data->dated)
        table_column(t, "Days away", COLUMN_NUMBER);
    table_column(t, "Hours", COLUMN_NUMBER);
    table_column(t, titled(w, "Money", data->currency), COLUMN_NUMBER);
    for (int v = 0; v < data->vehicle_count; v++) {
        table_text(t, "%s", say_vehicle(w, v));
        table_number(t, p->plan->rows.has_legs && !data->vehicles[v].hired ? used[v] : NAN);
        table_number(t, trips[v]);
        if (data->dated)
            table_number(t, r->usage[v].days);
        table_number(t, r->usage[v].hours);
        table_number(t, r->usage[v].money);
    }
    free(trips);
    free(used);
}

/* A line of the timeline: a vehicle or, since hired ones have no itinerary to speak of, a route that they serve. */
typedef struct {
    const itinerary_leg *legs;
    int leg_count;
    double carried; /* weight × periods */
    bool shown;
} timeline_lane;

static int compare_lanes(const dataset *data, const itinerary_leg *x, const itinerary_leg *y)
{
    plan_departure a = x->trip->on, b = y->trip->on;
    if (a.vehicle != b.vehicle)
        return a.vehicle - b.vehicle;
    a.period = b.period = 0;
    return data->vehicles[a.vehicle].hired ? plan_departure_compare(&a, &b) : strverscmp(x->name, y->name);
}

static int by_lane_and_time(const void *a, const void *b, void *data)
{
    const itinerary_leg *x = a, *y = b;
    int order = compare_lanes(data, x, y);
    return order ? order : x->trip->on.period - y->trip->on.period;
}

/* Sorts `legs`, a copy of the plan's. `lanes` has room for as many. Returns how many it gets. */
static int list_lanes(const load_plan *p, itinerary_leg *legs, timeline_lane *lanes)
{
    const dataset *data = p->out->data;
    int count = 0;
    qsort_r(legs, (size_t)p->vehicles.leg_count, sizeof *legs, by_lane_and_time, (void *)data);
    for (const itinerary_leg *leg = legs; leg < legs + p->vehicles.leg_count; leg++) {
        if (leg == legs || compare_lanes(data, leg - 1, leg) != 0)
            lanes[count++].legs = leg;
        double weight = 0;
        fullness_of_leg(&p->vehicles, leg, &weight);
        lanes[count - 1].leg_count++;
        lanes[count - 1].carried += weight * (leg->trip->arrival - leg->trip->on.period);
    }
    return count;
}

/* The types take turns to add their busiest lane, so that a few ships are not crowded out by many trucks. */
static void choose_lanes(timeline_lane *lanes, int count, int types)
{
    for (int turn = 0, shown = 0; shown < count && shown < MOST_LANES; turn++) {
        timeline_lane *busiest = NULL;
        for (timeline_lane *one = lanes; one < lanes + count; one++)
            if (one->legs->trip->on.vehicle == turn % types && !one->shown &&
                (!busiest || one->carried > busiest->carried))
                busiest = one;
        if (busiest) {
            busiest->shown = true;
            shown++;
        }
    }
}

static void add_lane(const load_plan *p, table *t, const timeline_lane *one)
{
    words *w = p->out->w;
    plan_departure on = one->legs->trip->on;
    const char *name = p->out->data->vehicles[on.vehicle].hired
                           ? say(w, "%s, %s", say_vehicle(w, on.vehicle), say_route(w, on.link, on.reverse))
                           : one->legs->name;
    for (int first = 0, end = 0; first < one->leg_count; first = end) {
        const replay_departure *d = one->legs[first].trip;
        int loaded = 0;
        for (; end < one->leg_count && one->legs[end].trip == d; end++)
            loaded += one->legs[end].parcel_count > 0;
        table_text(t, "%s", name);
        table_number(t, d->on.period);
        table_number(t, d->arrival);
        table_number(t, loaded);
        table_number(t, end - first - loaded);
    }
}

static void chart_timeline(const load_plan *p, const timeline_lane *lanes, int count)
{
    words *w = p->out->w;
    const replay *r = p->plan->replay;
    const char *id = say(w, "%s-timeline", p->of->folder);
    table *t = document_table(p->out->doc, id, "The fleet over time");
    table_columns(t, (table_heading[]){{"Vehicles", COLUMN_TEXT},
                                       {"Leaves at point", COLUMN_NUMBER},
                                       {"Arrives at point", COLUMN_NUMBER},
                                       {"Loaded", COLUMN_NUMBER},
                                       {"Empty", COLUMN_NUMBER},
                                       {0}});
    for (int i = 0; i < count; i++)
        if (lanes[i].shown)
            add_lane(p, t, &lanes[i]);
    int last = 0;
    for (int i = 0; i < r->departure_count; i++)
        last = r->departures[i].arrival > last ? r->departures[i].arrival : last;
    const char *some =
        count > MOST_LANES
            ? say(w, " These are the %d busiest of %d itineraries; the load plan by vehicle has them all.", MOST_LANES,
                  count)
            : "";
    chart timeline = {id,
                      "The fleet over time",
                      say(w, "The last trip ends at %s, and %s of trips carry cargo.%s", say_time(w, last),
                          figure_percent(1 - (double)r->empty_trips / (double)r->trips).text, some),
                      CHART_TIMELINE,
                      t,
                      .x = 1,
                      .x_end = 2,
                      .most_rows = MOST_LANES,
                      .series = {{"Loaded", 3, p->of->ink, MARK_LINE}, {"Empty", 4, INK_LIGHT, MARK_LINE}}};
    set_time_axis(w, &timeline);
    document_chart(p->out->doc, &timeline);
}

void describe_fleet(const load_plan *p)
{
    tabulate_types(p);
    tabulate_legs(p);
    if (p->vehicles.leg_count == 0)
        return;
    itinerary_leg *legs = COPY(p->vehicles.legs, p->vehicles.leg_count);
    timeline_lane *lanes = NEW(timeline_lane, p->vehicles.leg_count);
    int count = list_lanes(p, legs, lanes);
    choose_lanes(lanes, count, p->out->data->vehicle_count);
    chart_timeline(p, lanes, count);
    free(lanes);
    free(legs);
}
