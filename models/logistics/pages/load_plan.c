/* One plan as a dispatcher reads it, day by day. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/pages/load_plan.h"

static const double SHEET_LINES_PER_SECOND = 90000; /* roughly, at 20,000 demands, through to the finished files */
static const double SHARE_OF_TIME = 0.8;            /* the deliveries' tables are still to come */

const char *say_cargo(words *w, const replay *r, const replay_departure *d)
{
    text_buffer list = {0};
    for (int i = 0; i < d->load_count; i++) {
        const plan_load *load = &r->loads[d->first_load + i];
        text_add(&list, "%s%s %s", i ? "; " : "", say_quantity(w, load->commodity, load->weight),
                 say_item(w, load->commodity));
    }
    const char *text = list.bytes ? say(w, "%s", list.bytes) : "Empty";
    free(list.bytes);
    return text;
}

fullness fullness_of(const dataset *data, const replay_departure *d)
{
    const vehicle_type *type = &data->vehicles[d->on.vehicle];
    fullness all[] = {{d->weight > 0 ? d->weight / d->capacity : 0, "weight"},
                      {d->volume > 0 ? d->volume / (d->count * type->volume) : 0, "volume"},
                      {d->value > 0 ? d->value / (d->count * type->max_value) : 0, "value"}};
    fullness most = all[0];
    for (int i = 1; i < LENGTH(all); i++)
        most = all[i].share > most.share + 1e-9 ? all[i] : most;
    return most;
}

void add_status_column(const load_plan *p, table *t)
{
    if (p->out->data->frozen > 0)
        table_column(t, "Status", COLUMN_TEXT);
}

void add_status(const load_plan *p, table *t, int point)
{
    if (p->out->data->frozen > 0)
        table_text(t, "%s", point < p->out->data->frozen ? "History" : "Planned");
}

void add_trip_choices(const load_plan *p, table *t, const replay_departure *d)
{
    table_choice(t, "Day", say_day(p->out->w, d->on.period));
    table_choice(t, "Site", say_node(p->out->w, d->from));
    table_choice(t, "Site", say_node(p->out->w, d->to));
}

static void start_day(const writer *out, table *t, const replay *r, int first)
{
    int day = day_of(out->data, r->departures[first].on.period);
    double trips = 0, weight = 0;
    int end = first;
    for (; end < r->departure_count && day_of(out->data, r->departures[end].on.period) == day; end++) {
        trips += r->departures[end].count;
        weight += r->departures[end].weight;
    }
    bool has_left = r->departures[end - 1].on.period < out->data->frozen;
    table_group(t, "%s: %s, %s%s", say_day(out->w, r->departures[first].on.period), figure_count(trips, "trip").text,
                say_weight(out->w, weight), has_left ? " (history)" : "");
}

/* Also lets the row be chosen by each of them. */
static const char *say_names(const load_plan *p, table *t, const replay_departure *d)
{
    int count = 0;
    const plan_leg *legs = plan_legs_of(&p->plan->rows, d->on, &count);
    text_buffer list = {0};
    for (int i = 0; i < count; i++) {
        table_choice(t, "Vehicle", legs[i].name.text);
        text_add(&list, "%s%s", i ? ", " : "", legs[i].name.text);
    }
    const char *text = say(p->out->w, "%s", list.bytes ? list.bytes : "");
    free(list.bytes);
    return text;
}

/* Whether anything but weight fills a vehicle of the plan. */
static bool has_other_limits(const replay *r)
{
    bool found = false;
    for (int i = 0; i < r->departure_count; i++)
        found = found || strcmp(fullness_of(r->data, &r->departures[i]).by, "weight") != 0;
    return found;
}

static void tabulate_days(const load_plan *p)
{
    words *w = p->out->w;
    const dataset *data = p->out->data;
    const replay *r = p->plan->replay;
    bool names_limit = has_other_limits(r);
    table *t = document_table(p->out->doc, say(w, "%s-by-day", p->of->folder), "Load plan by day");
    table_columns(t, (table_heading[]){{"Leaves", COLUMN_TEXT},
                                       {"Route", COLUMN_TEXT},
                                       {"Arrives", COLUMN_TEXT},
                                       {"Vehicle", COLUMN_GROUP},
                                       {"Names", COLUMN_TEXT},
                                       {"Count", p->plan->rows.has_legs ? COLUMN_GROUP : COLUMN_NUMBER},
                                       {titled(w, "Load", data->weight_unit), COLUMN_AMOUNT},
                                       {"Fill", COLUMN_PERCENT},
                                       {0}});
    if (names_limit)
        table_column(t, "Fill by", COLUMN_TEXT);
    table_column(t, titled(w, "Money", data->currency), COLUMN_NUMBER);
    table_column(t, "Cargo", COLUMN_LIST);
    add_status_column(p, t);
    for (int i = 0; i < r->departure_count; i++) {
        const replay_departure *d = &r->departures[i];
        if (i == 0 || day_of(data, d->on.period) != day_of(data, d[-1].on.period))
            start_day(p->out, t, r, i);
        add_trip_choices(p, t, d);
        const char *names = say_names(p, t, d);
        table_text(t, "%s", say_time(w, d->on.period));
        table_text(t, "%s", say_route(w, d->on.link, d->on.reverse));
        table_text(t, "%s", say_time(w, d->arrival));
        table_text(t, "%s", say_vehicle(w, d->on.vehicle));
        table_text(t, "%s", *names ? names : say_vehicle(w, d->on.vehicle));
        table_number(t, d->count);
        table_number(t, d->weight);
        table_number(t, fullness_of(data, d).share);
        if (names_limit)
            table_text(t, "%s", d->load_count ? fullness_of(data, d).by : "");
        table_number(t, d->money);
        table_text(t, "%s", say_cargo(w, r, d));
        add_status(p, t, d->on.period);
    }
}

static const char *say_totals(const load_plan *p)
{
    words *w = p->out->w;
    const replay *r = p->plan->replay;
    double taken = 0, room = 0;
    for (const replay_departure *d = r->departures; d < r->departures + r->departure_count; d++) {
        taken += d->capacity * fullness_of(r->data, d).share;
        room += d->capacity;
    }
    return say(w, "It makes %s, %s of them empty, for %s%s. Its vehicles run %s full%s, and its %s is %s.",
               figure_count((double)r->trips, "trip").text,
               r->empty_trips ? figure((double)r->empty_trips).text : "none", say_money(w, r->money),
               r->holding > 0 ? say(w, ", of which %s is for holding stock", say_money(w, r->holding)) : "",
               figure_percent(room > 0 ? taken / room : 0).text,
               has_other_limits(r) ? " by whichever of their limits is nearest" : "", p->out->risk_name,
               with_unit(w, figure(p->plan->score.risk).text, p->out->risk_unit));
}

/* The plan to use gets its sheets however long they take. */
static bool spend_on_sheets(const load_plan *p, double *seconds_left)
{
    const plan *rows = &p->plan->rows;
    /* What is carried is loaded and unloaded, on a driver's sheet and on a site's. */
    double seconds = (4.0 * (rows->parcel_count + rows->leg_count) + rows->delivery_count) / SHEET_LINES_PER_SECOND;
    bool affordable = rows->has_legs && (seconds <= *seconds_left || p->of == p->out->use);
    *seconds_left -= affordable ? seconds : 0;
    return affordable;
}

/* Returns what the templates of its pages see. */
static json_t *describe_load_plan(load_plan *p, double *seconds_left)
{
    const plan *rows = &p->plan->rows;
    bool has_sheets = spend_on_sheets(p, seconds_left), has_workbook = p->out->books.has[p->of - p->out->choices];
    p->vehicles = itineraries_of(rows, p->plan->replay);
    tabulate_days(p);
    describe_fleet(p);
    const char *page = say(p->out->w, p->of < p->out->choices + SIDES ? "%s.html" : "%s-plan.html", p->of->folder);
    json_t *values = json_pack("{sb ss ss so so ss ss sb sb sb}", "is_in_use", p->of->is_in_use, "id", p->of->folder,
                               "folder", p->of->folder, "title", document_string(p->of->title), "totals",
                               document_string(say_totals(p)), "plan_page", page, "list_page", p->list_page,
                               "has_names", rows->has_legs, "has_sheets", has_sheets, "has_workbook", has_workbook);
    if (has_sheets)
        describe_sheets(p, values);
    itineraries_free(&p->vehicles);
    return values;
}

/* The plan to use is the first to get the time. */
void describe_load_plans(const writer *out, json_t *values[MOST_LISTED_PLANS])
{
    const stage_context *run = out->a->job->run;
    double seconds_left = fmax(run->overtime, SHARE_OF_TIME * meter_left(run->meter));
    for (int turn = -1; turn < out->choice_count; turn++) {
        int i = turn < 0 ? out->a->judged->use : turn;
        const choice *one = &out->choices[i];
        load_plan p = {out, one, one->plan, .list_page = say(out->w, "%s-sheets.html", one->folder)};
        if (one->shown_as == one && !values[i])
            values[i] = describe_load_plan(&p, &seconds_left);
    }
}
