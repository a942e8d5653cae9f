/* What opens a re-plan's page: what happened, and what each vehicle is to do differently. */
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "logistics/assess/orders.h"
#include "logistics/input/times.h"
#include "logistics/pages/pages.h"

static const char *const KINDS[] = {
    [ORDER_CANCEL] = "Cancel", [ORDER_ADD] = "Add", [ORDER_RELOAD] = "Load differently"};
static const char *const GROUNDS[] = {
    [FOR_CHOICE] = "Optional",
    [FOR_WAY] = "The trip can no longer run",
    [FOR_VEHICLE] = "The vehicle will not be there",
    [FOR_CARGO] = "Cargo will not be there, or is no longer wanted",
    [FOR_REQUEST] = "A request would otherwise go short",
    [FOR_ROUND] = "It follows from this vehicle's other changes",
    [FOR_EARLIER] = "An earlier run of this day ordered it",
};

typedef enum { TODAY_FORCED, TODAY_OPTIONAL, LATER, PARTS } part;

static const struct {
    const char *id, *caption;
} TABLES[PARTS] = {
    {"replan-forced", "Forced changes"},
    {"replan-optional", "Optional changes"},
    {"replan-later", "Changes on later days"},
};

/* "12 t Water; 120 bags Rice", or "Empty". */
static const char *say_leg_cargo(words *w, const plan *p, const plan_leg *leg)
{
    int count = 0;
    const plan_parcel *rows = plan_parcels_of(p, leg, &count);
    const char *text = NULL;
    double weight = 0;
    for (int i = 0; i < count; i++) {
        weight += rows[i].weight;
        if (i + 1 < count && rows[i + 1].commodity == rows[i].commodity)
            continue;
        text = say(w, "%s%s%s %s", text ? text : "", text ? "; " : "", say_count(w, rows[i].commodity, weight),
                   say_item(w, rows[i].commodity));
        weight = 0;
    }
    return text ? text : "Empty";
}

static table *start_table(const writer *out, part which)
{
    table *t = document_table(out->doc, TABLES[which].id, TABLES[which].caption);
    table_columns(t, (table_heading[]){{"Vehicle", COLUMN_GROUP},
                                       {"Change", COLUMN_FLAG},
                                       {"Leaves", COLUMN_TEXT},
                                       {"Route", COLUMN_TEXT},
                                       {"Previous cargo", COLUMN_LIST},
                                       {"New cargo", COLUMN_LIST},
                                       {0}});
    if (which != TODAY_OPTIONAL)
        table_column(t, "Why", COLUMN_TEXT);
    return t;
}

static part part_of(const change_order *order, int tomorrow)
{
    if (order->leg->on.period >= tomorrow)
        return LATER;
    return order->ground == FOR_CHOICE ? TODAY_OPTIONAL : TODAY_FORCED;
}

/* Returns how many rows it has. */
static int tabulate_orders(const writer *out, const change_orders *all, part which, int tomorrow)
{
    words *w = out->w;
    const plan_leg *last = NULL;
    table *t = NULL;
    int rows = 0;
    for (const change_order *order = all->items; order && order < all->items + all->count; order++) {
        const plan_leg *leg = order->leg;
        if (part_of(order, tomorrow) != which)
            continue;
        t = t ? t : start_table(out, which);
        if (!last || vehicle_name_compare(&last->name, &leg->name) != 0)
            table_group(t, "%s", leg->name.text);
        last = leg;
        rows++;
        table_text(t, "%s", leg->name.text);
        table_text(t, "%s", KINDS[order->kind]);
        table_text(t, "%s", say_time(w, leg->on.period));
        table_text(t, "%s", say_route(w, leg->on.link, leg->on.reverse));
        table_text(t, "%s", order->kind == ORDER_ADD ? "" : say_leg_cargo(w, order->was, leg));
        table_text(t, "%s", order->kind == ORDER_CANCEL ? "" : say_leg_cargo(w, order->is, leg));
        if (which != TODAY_OPTIONAL)
            table_text(t, "%s", GROUNDS[order->ground]);
    }
    return rows;
}

/* Of the vehicle's first sheet that is not history; NULL if it has none. */
static const char *sheet_address(const json_t *sheets, const char *name)
{
    const json_t *list = json_object_get(sheets, "vehicle_sheets");
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *days = json_object_get(json_array_get(list, i), "days");
        for (size_t k = 0; strcmp(text_at(json_array_get(list, i), "who"), name) == 0 && k < json_array_size(days); k++)
            if (!json_is_true(json_object_get(json_array_get(days, k), "is_history")))
                return text_at(json_array_get(days, k), "address");
    }
    return NULL;
}

static json_t *order_line(const writer *out, const change_order *order)
{
    words *w = out->w;
    plan_departure on = order->leg->on;
    const char *clock = say_clock(w, on.period);
    bool is_today = day_of(out->data, on.period) == day_of(out->data, out->data->frozen);
    return json_pack("{so ss so so ss}", "when",
                     document_string(is_today ? clock : say(w, "%s %s", say_short_day(w, on.period), clock)), "action",
                     KINDS[order->kind], "route", document_string(say_route(w, on.link, on.reverse)), "cargo",
                     document_string(order->kind == ORDER_CANCEL ? "" : say_leg_cargo(w, order->is, order->leg)),
                     "remark", order->ground == FOR_CHOICE ? "optional" : "");
}

/* For the printout, which a dispatcher reads out vehicle by vehicle. */
static void list_by_vehicle(const writer *out, const change_orders *all, int tomorrow, const json_t *sheets)
{
    const plan_leg *last = NULL;
    json_t *lines = NULL;
    for (const change_order *order = all->items; order && order < all->items + all->count; order++) {
        const char *name = order->leg->name.text;
        if (part_of(order, tomorrow) == LATER)
            continue;
        if (!last || strcmp(last->name.text, name) != 0)
            document_append_json(out->doc, "orders",
                                 json_pack("{so ss? so}", "who", document_string(name), "sheet",
                                           sheet_address(sheets, name), "changes", lines = json_array()));
        json_array_append_new(lines, order_line(out, order));
        last = order->leg;
    }
}

static void describe_orders(const writer *out, const json_t *sheets)
{
    const replan *r = out->a->job->replan;
    const plan *fresh = &out->use->plan->rows;
    if (!r->held.has_legs || !fresh->has_legs)
        return;
    int tomorrow = out->data->frozen + time_round_up(24 / out->data->period_hours), rows[PARTS];
    change_orders all = orders_between(r, fresh);
    for (part which = 0; which < PARTS; which++)
        rows[which] = tabulate_orders(out, &all, which, tomorrow);
    list_by_vehicle(out, &all, tomorrow, sheets);
    free(all.items);
    const char *until = say_time(out->w, tomorrow);
    if (rows[TODAY_FORCED] + rows[TODAY_OPTIONAL] == 0)
        document_set(out->doc, "replan_today", "Nothing changes for any vehicle before %s.", until);
    else
        document_set(out->doc, "replan_today", "Before %s, events force %s, and %s optional.", until,
                     figure_count(rows[TODAY_FORCED], "change").text,
                     say(out->w, "%d more %s", rows[TODAY_OPTIONAL], rows[TODAY_OPTIONAL] == 1 ? "is" : "are"));
    document_set_json(out->doc, "replan_has_optional", json_boolean(rows[TODAY_OPTIONAL] > 0));
}

const char *say_margin(const writer *out)
{
    return say(out->w, "the margin of %s", figure_percent(option_number(out->a->job->run->options, "margin")).text);
}

const char *say_best_new_plan(const writer *out)
{
    const score *best = &out->a->judged->best_new->score;
    return say(out->w, "a cost of %s and a risk of %s", say_money(out->w, best->cost),
               with_unit(out->w, figure(best->risk).text, out->risk_unit));
}

static void describe_calm(const writer *out)
{
    words *w = out->w;
    const assessment *a = out->a;
    trip_tally trips = tally_trips(a->rivals[RIVAL_PREVIOUS].plan.replay, out->use->plan->replay);
    const char *choice = "";
    if (is_calmed(a->judged))
        choice = say(w, " The best plan found has %s; this one is within %s of it, and changes less.",
                     say_best_new_plan(out), say_margin(out));
    document_set(out->doc, "replan_trips", "Trips that were still to come: %s, of which %s stand. New trips: %s.%s",
                 figure(trips.planned).text, figure(trips.kept).text, figure(trips.added).text, choice);
}

void describe_replan(const writer *out, const json_t *sheets)
{
    const replan *r = out->a->job->replan;
    for (int i = 0; i < r->past.told.happened.count; i++)
        document_append(out->doc, "happened", "%s", r->past.told.happened.items[i]);
    for (int i = 0; i < r->past.told.assumed.count; i++)
        document_append(out->doc, "assumed", "%s", r->past.told.assumed.items[i]);
    document_set(out->doc, "assumed_count", "%s", figure_count(r->past.told.assumed.count, "assumption").text);
    if (r->thaw > out->data->frozen)
        document_set(out->doc, "frozen_until", "%s", say_time(out->w, r->thaw));
    describe_orders(out, sheets);
    describe_calm(out);
}
