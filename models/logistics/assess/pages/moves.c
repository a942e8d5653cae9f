/* What differs between two plans, by route and by departure. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/assess/pages/pages.h"

enum { CHARTED_ROUTES = 10 };

static const replay_departure NOT_RUN = {0};

static bool same_cargo(const replay *const plans[2], const replay_departure *const d[2])
{
    bool same = d[0]->load_count == d[1]->load_count;
    for (int i = 0; same && i < d[0]->load_count; i++) {
        const plan_load *x = &plans[0]->loads[d[0]->first_load + i], *y = &plans[1]->loads[d[1]->first_load + i];
        same = x->commodity == y->commodity && change_between(x->weight, y->weight) == 0;
    }
    return same;
}

static const char *name_change(const replay *const plans[2], const replay_departure *const d[2])
{
    if (d[0]->count != d[1]->count)
        return !d[0]->count                ? "Added"
               : !d[1]->count              ? "Dropped"
               : d[1]->count > d[0]->count ? "More vehicles"
                                           : "Fewer vehicles";
    double change = change_between(d[0]->weight, d[1]->weight);
    return change > 0 ? "Heavier" : change < 0 ? "Lighter" : same_cargo(plans, d) ? NULL : "Other cargo";
}

/* Sets d to the next departure of either plan, as each runs it. Returns it, or NULL after the last. */
static const plan_departure *next_of_either(const replay *const plans[2], int next[2], const replay_departure *d[2])
{
    const plan_departure *first = NULL;
    for (int i = 0; i < 2; i++) {
        d[i] = next[i] < plans[i]->departure_count ? &plans[i]->departures[next[i]] : &NOT_RUN;
        if (d[i] != &NOT_RUN && (!first || plan_departure_compare(&d[i]->on, first) < 0))
            first = &d[i]->on;
    }
    for (int i = 0; i < 2; i++)
        if (d[i] != &NOT_RUN && plan_departure_compare(&d[i]->on, first) == 0)
            next[i]++;
        else
            d[i] = &NOT_RUN;
    return first;
}

int tabulate_changes(const writer *out, const char *id, const char *caption, const replay *const plans[2],
                     const char *const names[2])
{
    words *w = out->w;
    table *t = document_table(out->doc, id, caption);
    table_columns(
        t,
        (table_heading[]){
            {"Leaves", COLUMN_TEXT}, {"Route", COLUMN_TEXT}, {"Vehicle", COLUMN_TEXT}, {"Change", COLUMN_TEXT}, {0}});
    for (int i = 0; i < 4; i++)
        table_column(t, titled(w, names[i % 2], i < 2 ? "vehicles" : out->data->weight_unit), COLUMN_NUMBER);
    int next[2] = {0}, changes = 0, day = -1;
    const replay_departure *d[2];
    for (const plan_departure *on; (on = next_of_either(plans, next, d));) {
        const char *change = name_change(plans, d);
        if (!change)
            continue;
        if (day != day_of(out->data, on->period))
            table_group(t, "%s", say_day(w, on->period));
        day = day_of(out->data, on->period);
        table_text(t, "%s", say_time(w, on->period));
        table_text(t, "%s", say_route(w, on->link, on->reverse));
        table_text(t, "%s", say_vehicle(w, on->vehicle));
        table_text(t, "%s", change);
        for (int i = 0; i < 4; i++)
            table_number(t, i < 2 ? d[i]->count : d[i % 2]->weight);
        changes++;
    }
    return changes;
}

typedef struct {
    double weight[SIDES], trips[SIDES];
} traffic;

/* `kind` is what the rows are: "Route" or "Vehicle". Lists those that changed, the largest change first. */
static void chart_traffic(const writer *out, const traffic *all, int n, bool by_route)
{
    words *w = out->w;
    features ranked = {0};
    for (int i = 0; i < n; i++) {
        double change = fabs(change_between(all[i].weight[NOMINAL], all[i].weight[DERISKED]));
        if (change > 0 || all[i].trips[NOMINAL] != all[i].trips[DERISKED])
            features_add(&ranked, i, change, 0);
    }
    if (ranked.count == 0)
        return;
    features_sort(&ranked);
    const char *id = by_route ? "moved-routes" : "moved-vehicles", *unit = out->data->weight_unit, *finding = NULL;
    const char *title = by_route ? "The routes that changed most" : "The vehicle types that changed most";
    table *t = document_table(out->doc, id, title);
    table_column(t, by_route ? "Route" : "Vehicle", COLUMN_TEXT);
    add_both_columns(w, t, "", unit);
    add_both_columns(w, t, "trips", "");
    for (int rank = 0; rank < ranked.count; rank++) {
        int i = (int)ranked.items[rank].id;
        const char *name = by_route ? say_route(w, i / 2, i % 2) : say_vehicle(w, i);
        table_text(t, "%s", name);
        for (int k = 0; k < 2 * SIDES; k++)
            table_number(t, k < SIDES ? all[i].weight[k] : all[i].trips[k - SIDES]);
        if (rank == 0)
            finding = say(w, "%s: the weight carried %s, and the number of trips %s.", name,
                          say_change(w, all[i].weight[NOMINAL], all[i].weight[DERISKED], unit),
                          say_change(w, all[i].trips[NOMINAL], all[i].trips[DERISKED], ""));
    }
    chart bars = {id,
                  title,
                  finding,
                  CHART_BARS,
                  t,
                  .value_title = titled(w, "Weight carried", unit),
                  .most_rows = CHARTED_ROUTES};
    set_both_series(&bars, 1, MARK_LINE);
    document_chart(out->doc, &bars);
    features_free(&ranked);
}

void describe_moves(const writer *out)
{
    const dataset *data = out->data;
    const replay *plans[SIDES] = {out->a->pair[NOMINAL]->replay, out->a->pair[DERISKED]->replay};
    traffic *routes = NEW(traffic, 2 * data->link_count), *vehicles = NEW(traffic, data->vehicle_count);
    for (int side = 0; side < SIDES; side++)
        for (int i = 0; i < plans[side]->departure_count; i++) {
            const replay_departure *d = &plans[side]->departures[i];
            traffic *accounts[] = {&routes[2 * d->on.link + d->on.reverse], &vehicles[d->on.vehicle]};
            for (int k = 0; k < LENGTH(accounts); k++) {
                accounts[k]->weight[side] += d->weight;
                accounts[k]->trips[side] += d->count;
            }
        }
    chart_traffic(out, routes, 2 * data->link_count, true);
    chart_traffic(out, vehicles, data->vehicle_count, false);
    free(routes);
    free(vehicles);
    int changes = tabulate_changes(out, "moved", "Every departure that differs", plans,
                                   (const char *[]){SIDE[NOMINAL].name, SIDE[DERISKED].name});
    document_set(out->doc, "moves_finding", "%s",
                 changes ? say(out->w, "The two plans differ in %s.", figure_count(changes, "departure").text)
                         : "The two plans have the same departures and loads.");
}
