/* What differs between two plans, by route and by departure. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/pages/pages.h"

enum { CHARTED_ROUTES = 10 };

static const compared_plan *end_of(const comparison *c, int end)
{
    return &c->sides[end ? c->count - 1 : 0];
}

static void add_end_columns(words *w, table *t, const comparison *c, const char *unit)
{
    for (int end = 0; end < 2; end++)
        table_column(t, titled(w, end_of(c, end)->name, unit), COLUMN_NUMBER);
}

static int tabulate_changes(const writer *out, const comparison *c)
{
    words *w = out->w;
    const replay *after = end_of(c, 1)->plan->replay;
    changes all = changes_between(c->sides->plan->replay, after);
    table *t = document_table(out->doc, c->id, "Every departure that differs");
    table_columns(
        t,
        (table_heading[]){
            {"Leaves", COLUMN_TEXT}, {"Route", COLUMN_TEXT}, {"Vehicle", COLUMN_TEXT}, {"Change", COLUMN_TEXT}, {0}});
    add_end_columns(w, t, c, "vehicles");
    add_end_columns(w, t, c, out->data->weight_unit);
    table_column(t, say(w, "%s cargo", end_of(c, 1)->name), COLUMN_LIST);
    for (int i = 0; i < all.count; i++) {
        const departure_change *one = &all.items[i];
        if (i == 0 || day_of(out->data, one->on.period) != day_of(out->data, one[-1].on.period))
            table_group(t, "%s", say_day(w, one->on.period));
        table_text(t, "%s", say_time(w, one->on.period));
        table_text(t, "%s", say_route(w, one->on.link, one->on.reverse));
        table_text(t, "%s", say_vehicle(w, one->on.vehicle));
        table_text(t, "%s", one->what);
        for (int k = 0; k < 4; k++)
            table_number(t, k < 2 ? one->in[k]->count : one->in[k % 2]->weight);
        table_text(t, "%s", one->in[1]->count ? say_cargo(w, after, one->in[1]) : "");
    }
    free(all.items);
    return all.count;
}

typedef struct {
    double weight[2], trips[2];
} traffic;

/* A route's index is 2 × link + reverse. The caller frees. */
static traffic *sum_traffic(const comparison *c, int n, bool by_route)
{
    traffic *all = NEW(traffic, n);
    for (int end = 0; end < 2; end++) {
        const replay *r = end_of(c, end)->plan->replay;
        for (int i = 0; i < r->departure_count; i++) {
            const replay_departure *d = &r->departures[i];
            traffic *account = &all[by_route ? 2 * d->on.link + d->on.reverse : d->on.vehicle];
            account->weight[end] += d->weight;
            account->trips[end] += d->count;
        }
    }
    return all;
}

static void chart_ranked(const writer *out, const comparison *c, const traffic *all, const features *ranked,
                         bool by_route)
{
    words *w = out->w;
    const char *unit = out->data->weight_unit;
    chart bars = {say(w, "%s-%s", c->id, by_route ? "routes" : "vehicles"),
                  by_route ? "The routes that changed most" : "The vehicle types that changed most", .kind = CHART_BARS,
                  .value_title = titled(w, "Weight carried", unit)};
    table *t = document_table(out->doc, bars.id, bars.title);
    table_column(t, by_route ? "Route" : "Vehicle", COLUMN_TEXT);
    add_end_columns(w, t, c, unit);
    add_end_columns(w, t, c, "trips");
    for (int rank = 0; rank < ranked->count; rank++) {
        int i = (int)ranked->items[rank].id;
        const char *name = by_route ? say_route(w, i / 2, i % 2) : say_vehicle(w, i);
        table_text(t, "%s", name);
        for (int k = 0; k < 4; k++)
            table_number(t, k < 2 ? all[i].weight[k] : all[i].trips[k % 2]);
        if (rank < CHARTED_ROUTES && ranked->items[rank].value > 0) /* a change in empty trips alone draws no bar */
            bars.most_rows++;
        if (rank == 0)
            bars.finding = say(w, "%s: the weight carried %s, and the number of trips %s.", name,
                               say_change(w, all[i].weight[0], all[i].weight[1], unit),
                               say_change(w, all[i].trips[0], all[i].trips[1], ""));
    }
    bars.table = t;
    bars.most_rows = bars.most_rows ? bars.most_rows : CHARTED_ROUTES;
    for (int end = 0; end < 2; end++)
        bars.series[end] = (chart_series){end_of(c, end)->name, 1 + end, end_of(c, end)->ink, MARK_LINE};
    document_chart(out->doc, &bars);
}

/* The routes or the vehicle types that changed, the largest change first. */
static void chart_traffic(const writer *out, const comparison *c, bool by_route)
{
    int n = by_route ? 2 * out->data->link_count : out->data->vehicle_count;
    traffic *all = sum_traffic(c, n, by_route);
    features ranked = {0};
    for (int i = 0; i < n; i++) {
        double change = fabs(change_between(all[i].weight[0], all[i].weight[1]));
        if (change > 0 || all[i].trips[0] != all[i].trips[1])
            features_add(&ranked, i, change, 0);
    }
    features_sort(&ranked);
    if (ranked.count > 0)
        chart_ranked(out, c, all, &ranked, by_route);
    features_free(&ranked);
    free(all);
}

int describe_differences(const writer *out, const comparison *c)
{
    chart_traffic(out, c, true);
    chart_traffic(out, c, false);
    return tabulate_changes(out, c);
}

void describe_moves(const writer *out)
{
    comparison both = compare_pair(out, "moved");
    int differing = describe_differences(out, &both);
    document_set(out->doc, "moves_finding", "%s",
                 differing ? say(out->w, "The two plans differ in %s.", figure_count(differing, "departure").text)
                           : "The two plans have the same departures and loads.");
}
