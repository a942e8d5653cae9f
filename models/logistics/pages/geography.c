/* Where and when the large departures leave: a map, and a heat map of routes against time. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/pages/pages.h"

enum { HEAT_LANES = 18, MOST_HEAT_CELLS = 64 };

static void chart_map(const writer *out, const losses both[SIDES])
{
    words *w = out->w;
    const dataset *data = out->data;
    double(*largest)[SIDES] = memory_new((size_t)data->link_count, sizeof *largest);
    for (int side = 0; side < SIDES; side++)
        for (int i = both[side].count - 1; i >= 0; i--)
            largest[first_link_between(w, both[side].items[i].at.place)][side] = both[side].items[i].value;
    table *t = document_table(out->doc, "map", "The largest departure between each two places");
    table_columns(t, (table_heading[]){{"Between", COLUMN_TEXT}, {"And", COLUMN_TEXT}, {0}});
    add_both_columns(out, t, "", out->loss_unit);
    int used[SIDES] = {0};
    for (int l = 0; l < data->link_count; l++) {
        if (largest[l][NOMINAL] + largest[l][SAFER] <= 0)
            continue;
        table_text(t, "%s", say_node(w, data->links[l].from));
        table_text(t, "%s", say_node(w, data->links[l].to));
        for (int side = 0; side < SIDES; side++) {
            table_number(t, largest[l][side]);
            used[side] += largest[l][side] > 0;
        }
    }
    chart_place *places = NEW(chart_place, data->node_count);
    for (int n = 0; n < data->node_count; n++)
        places[n] = (chart_place){say_node(w, n), data->nodes[n].located, data->nodes[n].lat, data->nodes[n].lon};
    chart map = {"map",
                 "Both plans on one scale",
                 say(w, "Cargo travels on %s in the cheapest plan and on %d in the %s; the largest departure %s.",
                     figure_count(used[NOMINAL], "connection").text, used[SAFER], out->side[SAFER]->in_words,
                     say_change(w, losses_top(&both[NOMINAL], 1), losses_top(&both[SAFER], 1), out->loss_unit)),
                 CHART_MAP,
                 t,
                 .x = 0,
                 .x_end = 1,
                 .value_title = titled(w, "Largest departure between two places", out->loss_unit),
                 .places = places,
                 .place_count = data->node_count};
    set_both_series(out, &map, 2, MARK_LINE);
    document_chart(out->doc, &map);
    free(places);
    free(largest);
}

typedef struct {
    replay_spot way;
    double cells[MOST_HEAT_CELLS][SIDES];
} heat_lane;

static int find_lane(const heat_lane *lanes, int n, replay_spot at)
{
    int i = 0;
    while (i < n && (lanes[i].way.place != at.place || lanes[i].way.reverse != at.reverse))
        i++;
    return i;
}

/* Going down both rankings at once gives a lane to the routes with the largest departures of either plan. */
static int fill_lanes(const losses both[SIDES], int periods_per_cell, heat_lane *lanes)
{
    int n = 0;
    for (int next[SIDES] = {0}; next[NOMINAL] < both[NOMINAL].count || next[SAFER] < both[SAFER].count;) {
        int side = next[NOMINAL] == both[NOMINAL].count ||
                   (next[SAFER] < both[SAFER].count &&
                    both[SAFER].items[next[SAFER]].value > both[NOMINAL].items[next[NOMINAL]].value);
        const loss *one = &both[side].items[next[side]++];
        int i = find_lane(lanes, n, one->at);
        if (i == HEAT_LANES)
            continue;
        n += i == n;
        lanes[i].way = one->at;
        double *cell = &lanes[i].cells[one->at.period / periods_per_cell][side];
        *cell = fmax(*cell, one->value);
    }
    return n;
}

static int count_above(const losses *list, double level)
{
    int n = 0;
    while (n < list->count && change_between(level, list->items[n].value) > 0)
        n++;
    return n;
}

static void chart_heat(const writer *out, const losses both[SIDES])
{
    words *w = out->w;
    int span = (out->data->periods + MOST_HEAT_CELLS - 1) / MOST_HEAT_CELLS;
    heat_lane *lanes = NEW(heat_lane, HEAT_LANES);
    int n = fill_lanes(both, span, lanes);
    table *t = document_table(out->doc, "heat", "Departures on the most exposed routes");
    table_columns(t, (table_heading[]){{"Route", COLUMN_TEXT},
                                       {"Time", COLUMN_TEXT},
                                       {"From point", COLUMN_NUMBER},
                                       {"Before point", COLUMN_NUMBER},
                                       {0}});
    add_both_columns(out, t, "", out->loss_unit);
    for (const heat_lane *l = lanes; l < lanes + n; l++)
        for (int i = 0; i < MOST_HEAT_CELLS; i++) {
            if (l->cells[i][NOMINAL] + l->cells[i][SAFER] <= 0)
                continue;
            table_text(t, "%s", say_route(w, l->way.place, l->way.reverse));
            table_text(t, "%s", say_time(w, i * span));
            table_number(t, i * span);
            table_number(t, fmin((i + 1) * span, out->data->periods));
            table_number(t, l->cells[i][NOMINAL]);
            table_number(t, l->cells[i][SAFER]);
        }
    double level = losses_top(&both[SAFER], 1);
    int above = count_above(&both[NOMINAL], level);
    chart heat = {
        "heat",
        "The most exposed routes, over time",
        say(w, "No departure of the %s carries more than %s; the cheapest plan has %s above that.",
            out->side[SAFER]->in_words, with_unit(w, figure(level).text, out->loss_unit),
            above ? figure(above).text : "none"),
        CHART_HEAT,
        t,
        .x = 2,
        .x_end = 3,
        .most_rows = HEAT_LANES,
        .value_title =
            titled(w, span == 1 ? "Departure" : say(w, "Largest departure in %s", say_hours(w, span)), out->loss_unit)};
    set_time_axis(w, &heat);
    set_both_series(out, &heat, 4, MARK_LINE);
    document_chart(out->doc, &heat);
    free(lanes);
}

void describe_geography(const writer *out)
{
    const losses *both = out->a->worst[EXPOSURE_DEPARTURE];
    if (both[NOMINAL].count + both[SAFER].count == 0)
        return;
    document_set_json(out->doc, "has_departures", json_true());
    chart_map(out, both);
    chart_heat(out, both);
}
