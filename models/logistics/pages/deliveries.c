/* What each demand gets, when, and by which route. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/pages/pages.h"
#include "logistics/plan/consign.h"

static const double SHOWN_GRAIN = 1e-4; /* else 315.5 and 315.499999 would read as 316 and 315 */

static const char *say_state(const dataset *data, const replay *r, int d)
{
    bool is_short = r->delivered[d] < data->demands[d].weight - SAME_WEIGHT;
    bool is_late = r->delivered_late[d] > SAME_WEIGHT;
    return is_short && is_late ? "short, late" : is_short ? "short" : is_late ? "late" : "";
}

static void add_demand_choices(const writer *out, table *t, int d)
{
    table_choice(t, "Site", say_node(out->w, out->data->demands[d].node));
    table_choice(t, "Item", say_item(out->w, out->data->demands[d].commodity));
}

static void tabulate_demands(const writer *out)
{
    words *w = out->w;
    const dataset *data = out->data;
    const char **complete = NEW(const char *, data->demand_count);
    const replay *r = out->use->plan->replay;
    bool in_items = has_items(w);
    table *t = document_table(out->doc, "demands", "Each demand");
    table_columns(t, (table_heading[]){{"Demand", COLUMN_TEXT},
                                       {"Request", COLUMN_GROUP},
                                       {titled(w, "Asked", data->weight_unit), in_items ? COLUMN_GROUP : COLUMN_AMOUNT},
                                       {0}});
    if (in_items)
        table_column(t, "Quantity asked", COLUMN_TEXT);
    table_column(t, "Due", COLUMN_TEXT);
    double *so_far = NEW(double, data->demand_count);
    if (data->frozen > 0)
        table_columns(t, (table_heading[]){{titled(w, "Delivered so far", data->weight_unit), COLUMN_AMOUNT},
                                           {titled(w, "Still planned", data->weight_unit), COLUMN_AMOUNT},
                                           {0}});
    table_columns(t, (table_heading[]){
                         {titled(w, "Delivered", data->weight_unit), data->frozen > 0 ? COLUMN_GROUP : COLUMN_AMOUNT},
                         {"Last hand-over", COLUMN_TEXT},
                         {"Fault", COLUMN_FLAG},
                         {0}});
    for (const plan_delivery *row = r->deliveries; row < r->deliveries + r->delivery_count; row++) {
        complete[row->demand] = say_time(w, row->period);
        so_far[row->demand] += row->period < data->frozen ? row->weight : 0;
    }
    for (int d = 0; d < data->demand_count && has_time_for_row(out, d); d++) {
        add_demand_choices(out, t, d);
        table_text(t, "%s", say_demand(w, d));
        table_text(t, "%s", data->demands[d].id);
        table_number(t, data->demands[d].weight);
        if (in_items)
            table_text(t, "%s", say_quantity(w, data->demands[d].commodity, data->demands[d].weight));
        table_text(t, "%s", say_time(w, data->demands[d].due < data->periods ? data->demands[d].due : data->periods));
        const double parts[] = {so_far[d], r->delivered[d] - so_far[d], r->delivered[d]};
        for (int i = data->frozen > 0 ? 0 : 2; i < LENGTH(parts); i++)
            table_number(t, round(parts[i] / SHOWN_GRAIN) * SHOWN_GRAIN);
        table_text(t, "%s", complete[d] ? complete[d] : "");
        table_text(t, "%s", say_state(data, r, d));
    }
    FREE_ALL((void *)complete, so_far);
}

/* The vehicles of a departure that carry something for the demand; or their type, in a plan without names. */
static const char *say_carriers(const writer *out, const replay_departure *d, int demand_index)
{
    const plan *rows = &out->use->plan->rows;
    const char *names = "";
    int count = 0;
    const plan_leg *legs = plan_legs_of(rows, d->on, &count);
    for (int i = 0, aboard = 0; i < count; i++) {
        const plan_parcel *parcels = plan_parcels_of(rows, &legs[i], &aboard);
        while (aboard > 0 && parcels[aboard - 1].demand != demand_index)
            aboard--;
        if (aboard > 0)
            names = say(out->w, "%s%s%s", names, *names ? " and " : "", legs[i].name.text);
    }
    return *names ? names : say_vehicle(out->w, d->on.vehicle);
}

static void add_route(const writer *out, table *t, const journeys *all, const journey *j)
{
    words *w = out->w;
    const replay *r = out->use->plan->replay;
    text_buffer places = {0}, legs = {0};
    text_add(&places, "%s", say_node(w, j->origin));
    for (int i = 0; i < j->leg_count; i++) {
        const replay_departure *d = journey_leg(r, all, j, i);
        text_add(&places, " → %s", say_node(w, d->to));
        text_add(&legs, "%s%s at %s", i ? ", then " : "", say_carriers(out, d, j->demand), say_time(w, d->on.period));
    }
    int late = j->end - out->data->demands[j->demand].due;
    add_demand_choices(out, t, j->demand);
    table_text(t, "%s", say_demand(w, j->demand));
    table_number(t, j->amount);
    if (has_items(w))
        table_text(t, "%s", say_quantity(w, j->thing, j->amount));
    table_text(t, "%s", places.bytes);
    table_text(t, "%s", legs.bytes ? legs.bytes : "From stock on the spot");
    table_text(t, "%s", j->leg_count ? say_time(w, journey_leg(r, all, j, j->leg_count - 1)->arrival) : "");
    table_text(t, "%s", say_time(w, j->end));
    table_text(t, "%s", late > 0 ? say_hours(w, late) : "");
    if (out->data->frozen > 0)
        table_text(t, "%s", j->end < out->data->frozen ? "Delivered" : "Planned");
    free(places.bytes);
    free(legs.bytes);
}

static void tabulate_routes(const writer *out)
{
    table *t = document_table(out->doc, "routes", "How each demand is served");
    table_columns(t, (table_heading[]){{"Demand", COLUMN_GROUP},
                                       {titled(out->w, "Weight", out->data->weight_unit), COLUMN_AMOUNT},
                                       {0}});
    if (has_items(out->w))
        table_column(t, "Quantity", COLUMN_TEXT);
    table_columns(t, (table_heading[]){{"Route", COLUMN_TEXT},
                                       {"Legs", COLUMN_TEXT},
                                       {"Arrives", COLUMN_TEXT},
                                       {"Handed over", COLUMN_TEXT},
                                       {"Late by", COLUMN_FLAG},
                                       {0}});
    if (out->data->frozen > 0)
        table_column(t, "Status", COLUMN_TEXT);
    journeys all = consignments_of(out->use->plan->replay, &out->use->plan->rows); /* as its manifest has them */
    for (int i = 0; i < all.count && has_time_for_row(out, i); i++) {
        const journey *j = &all.items[i];
        if (j->demand == NO_DEMAND)
            continue;
        if (i == 0 || j[-1].demand != j->demand)
            table_group(t, "%s", say_demand(out->w, j->demand));
        add_route(out, t, &all, j);
    }
    journeys_free(&all);
}

static void chart_arrivals(const writer *out)
{
    enum { DUE = SIDES, LINES };
    words *w = out->w;
    const dataset *data = out->data;
    double(*added)[LINES] = memory_new((size_t)data->periods + 1, sizeof *added), sums[LINES] = {0};
    for (int side = 0; side < SIDES; side++)
        for (int i = 0; i < out->cargo[side].count; i++)
            added[out->cargo[side].items[i].end][side] += out->cargo[side].items[i].amount;
    for (int d = 0; d < data->demand_count; d++)
        added[(int)fmax(0, fmin(data->demands[d].due, data->periods))][DUE] += data->demands[d].weight;
    table *t = document_table(out->doc, "arrivals", "Deliveries over time");
    table_columns(t, (table_heading[]){{"Point", COLUMN_NUMBER}, {"Time", COLUMN_TEXT}, {0}});
    add_both_columns(out, t, "", data->weight_unit);
    table_column(t, titled(w, "Due", data->weight_unit), COLUMN_NUMBER);
    for (int point = 0; point <= data->periods; point++) {
        table_number(t, point);
        table_text(t, "%s", say_time(w, point));
        for (int line = 0; line < LINES; line++)
            table_number(t, sums[line] += added[point][line]);
    }
    double behind = out->use->plan->replay->late;
    const char *late = behind > SAME_WEIGHT ? say(w, "%s of it is late", say_weight(w, behind)) : "nothing is late";
    const char *so_far = data->frozen == 0 ? ""
                                           : say(w, " Only the %s before %s has been delivered.",
                                                 say_weight(w, delivered_before(&out->use->plan->rows, data->frozen)),
                                                 say_time(w, data->frozen));
    chart lines = {"arrivals",
                   "Deliveries over time",
                   say(w, "The %s delivers %s of the %s asked for; %s.%s", out->use->in_words,
                       say_weight(w, sums[out->a->in_use]), say_weight(w, sums[DUE]), late, so_far),
                   CHART_PLOT,
                   t,
                   .value_title = titled(w, "Weight", data->weight_unit)};
    set_time_axis(w, &lines);
    set_both_series(out, &lines, 2, MARK_LINE);
    lines.series[DUE] = (chart_series){"Due", 2 + DUE, INK_DARK, MARK_LINE};
    document_chart(out->doc, &lines);
    free(added);
}

static void chart_service(const writer *out)
{
    words *w = out->w;
    const dataset *data = out->data;
    enum { MOST_PLACES = 8 };
    double(*missed)[SIDES] = memory_new((size_t)data->node_count, sizeof *missed);
    for (int d = 0; d < data->demand_count; d++)
        for (int side = 0; side < SIDES; side++) {
            const replay *r = out->a->pair[side]->replay;
            missed[data->demands[d].node][side] +=
                change_between(r->delivered[d] - r->delivered_late[d], data->demands[d].weight);
        }
    features ranked = {0};
    for (int n = 0; n < data->node_count; n++)
        if (fmax(missed[n][NOMINAL], missed[n][SAFER]) > SAME_WEIGHT)
            features_add(&ranked, n, missed[n][out->a->in_use], 0);
    features_sort(&ranked);
    if (ranked.count > 0) {
        table *t = document_table(out->doc, "missed", "Late or undelivered, by place");
        table_column(t, "Place", COLUMN_TEXT);
        add_both_columns(out, t, "", data->weight_unit);
        for (const feature *f = ranked.items; f < ranked.items + ranked.count; f++) {
            table_text(t, "%s", say_node(w, (int)f->id));
            table_number(t, missed[f->id][NOMINAL]);
            table_number(t, missed[f->id][SAFER]);
        }
        const double *worst = missed[ranked.items->id];
        chart bars = {
            "missed",
            "Late or undelivered, by place",
            say(w, "%s is %s: %s comes late or never in the %s.", say_node(w, (int)ranked.items->id),
                ranked.count > 1 ? say(w, "the worst served of %d places", ranked.count) : "the only place affected",
                say_weight(w, worst[out->a->in_use]), out->use->in_words),
            CHART_BARS,
            t,
            .value_title = titled(w, "Late or undelivered", data->weight_unit),
            .most_rows = MOST_PLACES};
        set_both_series(out, &bars, 1, MARK_LINE);
        document_chart(out->doc, &bars);
    }
    features_free(&ranked);
    free(missed);
}

void describe_deliveries(const writer *out)
{
    chart_arrivals(out);
    chart_service(out);
    tabulate_demands(out);
    tabulate_routes(out);
}
