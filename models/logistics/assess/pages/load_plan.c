/* One plan as a dispatcher reads it, day by day. */
#include <stdlib.h>

#include "base/text.h"
#include "logistics/assess/pages/pages.h"

const char *say_cargo(words *w, const replay *r, const replay_departure *d)
{
    text_buffer list = {0};
    for (int i = 0; i < d->load_count; i++) {
        const plan_load *load = &r->loads[d->first_load + i];
        text_add(&list, "%s%s %s", i ? "; " : "", say_weight(w, load->weight), say_item(w, load->commodity));
    }
    const char *text = list.bytes ? say(w, "%s", list.bytes) : "Empty";
    free(list.bytes);
    return text;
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

void describe_load_plan(const writer *out, int side)
{
    words *w = out->w;
    const dataset *data = out->data;
    const replay *r = out->a->pair[side]->replay;
    table *t = document_table(out->doc, say(w, "%s-by-day", SIDE[side].key), "Load plan by day");
    table_columns(t, (table_heading[]){{"Leaves", COLUMN_TEXT},
                                       {"Route", COLUMN_TEXT},
                                       {"Arrives", COLUMN_TEXT},
                                       {"Vehicle", COLUMN_TEXT},
                                       {"Count", COLUMN_NUMBER},
                                       {titled(w, "Load", data->weight_unit), COLUMN_NUMBER},
                                       {"Fill", COLUMN_PERCENT},
                                       {titled(w, "Money", data->currency), COLUMN_NUMBER},
                                       {"Cargo", COLUMN_LIST},
                                       {0}});
    for (int i = 0; i < r->departure_count; i++) {
        const replay_departure *d = &r->departures[i];
        if (i == 0 || day_of(data, d->on.period) != day_of(data, d[-1].on.period))
            start_day(out, t, r, i);
        table_text(t, "%s", say_time(w, d->on.period));
        table_text(t, "%s", say_route(w, d->on.link, d->on.reverse));
        table_text(t, "%s", say_time(w, d->arrival));
        table_text(t, "%s", say_vehicle(w, d->on.vehicle));
        table_number(t, d->count);
        table_number(t, d->weight);
        table_number(t, d->weight / d->capacity);
        table_number(t, d->money);
        table_text(t, "%s", say_cargo(w, r, d));
    }
    const char *totals =
        say(w, "It makes %s, %s of them empty, for %s%s. Its vehicles run %s full, and its %s is %s.",
            figure_count((double)r->trips, "trip").text, r->empty_trips ? figure((double)r->empty_trips).text : "none",
            say_money(w, r->money),
            r->holding > 0 ? say(w, ", of which %s is for holding stock", say_money(w, r->holding)) : "",
            figure_percent(r->fill).text, out->risk_name,
            with_unit(w, figure(out->a->pair[side]->risk).text, out->risk_unit));
    document_set_json(out->doc, SIDE[side].key,
                      json_pack("{ss so}", "folder", SIDE[side].key, "totals", document_string(totals)));
}
