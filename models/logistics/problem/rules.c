#include "logistics/problem/rules.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/names.h"

static double volume_use(const commodity *c)
{
    return c->volume_per_weight;
}

static double volume_room(const vehicle_type *v)
{
    return v->volume;
}

static double value_use(const commodity *c)
{
    return c->value_per_weight;
}

static double value_room(const vehicle_type *v)
{
    return v->max_value;
}

/* In money, the solvers' tolerances would be finer than their weights. Nothing needs value where nothing limits it. */
static double value_unit(const dataset *data)
{
    bool is_limited = false;
    for (int v = 0; v < data->vehicle_count; v++)
        is_limited |= !isinf(data->vehicles[v].max_value);
    for (int n = 0; n < data->node_count; n++)
        is_limited |= !isinf(data->nodes[n].max_value);
    return is_limited && data->top_value > 0 ? data->top_value : INFINITY;
}

/* Those besides weight. */
static const struct {
    const char *name;
    double (*use)(const commodity *c); /* per weight */
    double (*room)(const vehicle_type *v);
    double (*unit)(const dataset *data); /* in which both are counted; NULL for 1 */
} dimensions[] = {
    {"volume", volume_use, volume_room, NULL},
    {"value", value_use, value_room, value_unit},
};

cargo_use cargo_use_of(const commodity *c)
{
    cargo_use use = {{[OF_WEIGHT] = 1}};
    for (int row = 0; row < LENGTH(dimensions); row++)
        use.of[1 + row] = dimensions[row].use(c);
    return use;
}

/* A dimension that no cargo uses is left out. */
void rules_add_dimensions(problem *p)
{
    const dataset *data = p->data;
    p->dimension_names[p->dimension_count++] = "weight";
    for (int k = 0; k < data->commodity_count; k++) {
        p->uses[k].of[OF_WEIGHT] = 1;
        p->uses[k].of[OF_RISK] = weighting_factor(p->exposure.by, &data->commodities[k]);
    }
    for (int row = 0; row < LENGTH(dimensions); row++) {
        int j = p->dimension_count;
        bool is_used = false;
        double unit = dimensions[row].unit ? dimensions[row].unit(data) : 1;
        for (int k = 0; k < data->commodity_count; k++)
            is_used |= (p->uses[k].of[j] = dimensions[row].use(&data->commodities[k]) / unit) > 0;
        for (lane *l = p->lanes; is_used && l < p->lanes + p->lane_count; l++)
            l->room[j] = dimensions[row].room(&data->vehicles[l->vehicle]) / unit;
        p->dimension_names[j] = dimensions[row].name;
        p->dimension_count += is_used;
    }
}

/* A limit at each point. Returns its series. */
static int add_limit(problem *p, const limit_rule *rule, int place, int what, double bound, const double *taken)
{
    return sums_add_series(&p->limits, (series){what, 0, p->points - 1, false, bound, taken, rule, place, 1});
}

static void limit_storage(problem *p, const limit_rule *rule)
{
    for (int n = 0; n < p->nodes; n++) {
        const site *node = &p->data->nodes[n];
        if (isinf(node->storage))
            continue;
        int s = add_limit(p, rule, n, OF_WEIGHT, node->storage, node->stocked);
        sums_add_tap(&p->limits, (tap){s, stock_channel(p, n), 0, 0, 1});
    }
}

static void limit_stock_value(problem *p, const limit_rule *rule)
{
    int value = 1;
    while (value < p->dimension_count && strcmp(p->dimension_names[value], "value") != 0)
        value++;
    for (int n = 0; value < p->dimension_count && n < p->nodes; n++) {
        const site *node = &p->data->nodes[n];
        if (isinf(node->max_value))
            continue;
        int s = add_limit(p, rule, n, value, node->max_value / p->data->top_value, node->stocked_value);
        p->limits.series[s].unit = p->data->top_value;
        sums_add_tap(&p->limits, (tap){s, stock_channel(p, n), 0, 0, 1});
    }
}

static void limit_handling(problem *p, const limit_rule *rule)
{
    for (int n = 0; n < p->nodes; n++) {
        const site *node = &p->data->nodes[n];
        if (isinf(node->handling))
            continue;
        int s = add_limit(p, rule, n, OF_WEIGHT, node->handling, node->booked);
        for (int i = p->first_lane[n]; i < p->first_lane[n + 1]; i++)
            sums_add_tap(&p->limits, (tap){s, i, 0, 0, 1});
        for (const int *i = p->lanes_in + p->first_lane_in[n]; i < p->lanes_in + p->first_lane_in[n + 1]; i++)
            sums_add_tap(&p->limits, (tap){s, *i, p->lanes[*i].periods, p->lanes[*i].periods, 1});
    }
}

static bool starts_way(const problem *p, int lane_index)
{
    return lane_index == 0 || p->lanes[lane_index].way != p->lanes[lane_index - 1].way;
}

static void limit_trips(problem *p, const limit_rule *rule)
{
    for (int i = 0, s = 0; i < p->lane_count; i++) {
        double most = floor(p->data->links[p->lanes[i].link].max_trips);
        if (isinf(most))
            continue;
        s = starts_way(p, i) ? add_limit(p, rule, i, OF_TRIPS, most, NULL) : s;
        sums_add_tap(&p->limits, (tap){s, i, 0, 0, 1});
    }
}

/* One sum over the whole horizon, named for point 0. */
static void limit_hours(problem *p, const limit_rule *rule)
{
    for (int v = 0; v < p->data->vehicle_count; v++) {
        if (isinf(p->data->vehicles[v].max_hours))
            continue;
        int s = add_limit(p, rule, v, OF_TRIPS, p->data->vehicles[v].max_hours, NULL);
        p->limits.series[s].last = 0;
        for (int i = 0; i < p->lane_count; i++)
            if (p->lanes[i].vehicle == v && p->lanes[i].hours > 0)
                sums_add_tap(&p->limits, (tap){s, i, -p->points, 0, p->lanes[i].hours});
    }
}

static void limit_at_once(problem *p, const limit_rule *rule)
{
    for (int v = 0; v < p->data->vehicle_count; v++) {
        const vehicle_type *type = &p->data->vehicles[v];
        if (isinf(type->max_at_once))
            continue;
        int s = add_limit(p, rule, v, OF_TRIPS, type->max_at_once, type->under_way);
        for (int i = 0; i < p->lane_count; i++)
            if (p->lanes[i].vehicle == v)
                sums_add_tap(&p->limits, (tap){s, i, 0, p->lanes[i].periods - 1, 1});
    }
}

static void limit_losses(problem *p, const limit_rule *rule);

static const limit_rule limit_rules[] = {
    {"storage", AT_NODE, limit_storage, "storage", "Storage", "hold", "at once"},
    {"handling", AT_NODE, limit_handling, "handling", "Handling", "handle", "at once"},
    {"max_trips", AT_LANE, limit_trips, "trip_cap", "The cap on trips", "take", "at once"},
    {"stock_value", AT_NODE, limit_stock_value, "max_value", "The limit on value", "hold a value of", "at once"},
    {"max_hours", AT_VEHICLE, limit_hours, "max_hours", "The limit on hours", "run", "hours in all"},
    {"max_at_once", AT_VEHICLE, limit_at_once, "max_at_once", "The number for hire", "make", "trips at once"},
    {"guard", AT_NODE, limit_losses, "guard", "The guard", "lose", "at most"},
};

void rules_add_limits(problem *p)
{
    for (const limit_rule *rule = limit_rules; rule < limit_rules + LENGTH(limit_rules); rule++)
        rule->add(p, rule);
}

/* A hired vehicle is away while under way. Of an owned type, those are away that have left its base and not come back.
 */
void rules_add_hire(problem *p)
{
    for (int v = 0; v < p->data->vehicle_count; v++) {
        const vehicle_type *type = &p->data->vehicles[v];
        if (type->cost_per_day == 0)
            continue;
        int s = sums_add_series(&p->hire, (series){OF_TRIPS, 0, p->points - 2, .place = v});
        for (int i = 0; i < p->lane_count; i++) {
            const lane *l = &p->lanes[i];
            if (l->vehicle == v && type->hired)
                sums_add_tap(&p->hire, (tap){s, i, 0, l->periods - 1, 1});
            else if (l->vehicle == v && l->tail == type->base)
                sums_add_tap(&p->hire, (tap){s, i, 0, p->points, 1});
            else if (l->vehicle == v && l->head == type->base)
                sums_add_tap(&p->hire, (tap){s, i, l->periods, p->points, -1});
        }
    }
}

/* A sum for each window, named for its first point. */
static int add_windows(const problem *p, sums *table, int window, int place)
{
    return sums_add_series(table, (series){OF_RISK, 0, p->points - 1 - window, .bound = INFINITY, .place = place});
}

static void expose_departures(const problem *p, sums *table, int window)
{
    for (int i = 0, s = 0; i < p->lane_count; i++) {
        s = starts_way(p, i) ? add_windows(p, table, window, i) : s;
        sums_add_tap(table, (tap){s, i, 0, 0, 1});
    }
}

/* A link without a corridor is one by itself. */
static void expose_corridors(const problem *p, sums *table, int window)
{
    name_index named = {0};
    int *series_of = NEW(int, p->data->link_count); /* plus 1, per link that comes first in its corridor */
    for (int i = 0; i < p->lane_count; i++) {
        int link = p->lanes[i].link;
        const char *corridor = p->data->links[link].corridor;
        if (corridor && !names_add(&named, corridor, link))
            link = names_find(&named, corridor);
        if (!series_of[link])
            series_of[link] = 1 + add_windows(p, table, window, i);
        sums_add_tap(table, (tap){series_of[link] - 1, i, 1 - window, 0, 1});
    }
    names_free(&named);
    free(series_of);
}

static void expose_sites(const problem *p, sums *table, int window)
{
    for (int n = 0; n < p->nodes; n++)
        sums_add_tap(table, (tap){add_windows(p, table, window, n), stock_channel(p, n), 1 - window, 0, 1.0 / window});
}

/* A series for each hazard, with a sum for each strike. Where the links close for good and no stock is lost, the first
 * strike takes all that a later one does. */
static void expose_hazards(const problem *p, sums *table, int window)
{
    (void)window;
    const dataset *data = p->data;
    for (int k = 0; k < data->hazard_count; k++) {
        const hazard *h = &data->hazards[k];
        double factor = hazard_odds(h) * exposure_scale(data, p->exposure);
        int first = h->first > data->now ? h->first : data->now;
        if (first > h->last || factor == 0)
            continue;
        bool loses_stock = h->destroys && h->share > 0 && h->node >= 0;
        int last = first + h->periods >= data->periods && !loses_stock ? first : h->last;
        int s = sums_add_series(table, (series){OF_RISK, first, last, .bound = INFINITY, .place = k});
        for (int i = 0; i < p->lane_count; i++) {
            int last_hit = h->destroys && h->share > 0 ? p->lanes[i].periods - 1 : 0;
            tap in_full = {s, i, 1 - h->periods, h->share == 1 ? last_hit : 0, factor};
            tap in_part = {s, i, in_full.to + 1, last_hit, factor * h->share};
            if (h->closes[p->lanes[i].link] && in_full.from <= in_full.to)
                sums_add_tap(table, in_full);
            if (h->closes[p->lanes[i].link] && in_part.from <= in_part.to)
                sums_add_tap(table, in_part);
        }
        if (loses_stock)
            sums_add_tap(table, (tap){s, stock_channel(p, h->node), 0, 0, factor * h->share});
    }
    table->peaks_only = true;
}

static void (*const exposures[])(const problem *p, sums *table, int window) = {
    [EXPOSURE_DEPARTURE] = expose_departures,
    [EXPOSURE_CORRIDOR] = expose_corridors,
    [EXPOSURE_SITE] = expose_sites,
    [EXPOSURE_HAZARD] = expose_hazards,
};

/* The guard bounds what would otherwise be features. */
static void limit_losses(problem *p, const limit_rule *rule)
{
    for (int i = 0; i < GUARD_KINDS; i++) {
        int first = p->limits.series_count;
        exposure_kind kind = guard_exposure(&p->guard, i, p->exposure).kind;
        if (p->guard.kinds[i])
            exposures[kind](p, &p->limits, p->guard.window);
        for (series *s = p->limits.series + first; first < p->limits.series_count; s++, first++) {
            s->bound = p->guard.most[i];
            s->once = kind == EXPOSURE_CORRIDOR;
            s->rule = rule;
            s->place = s->once ? p->lanes[s->place].tail : s->place;
        }
    }
}

void rules_add_features(problem *p)
{
    exposures[p->exposure.kind](p, &p->features, p->exposure.window);
    p->features.stock_from = p->data->now; /* history carries no risk */
    p->ranks_by_window = p->exposure.kind == EXPOSURE_CORRIDOR || p->exposure.kind == EXPOSURE_SITE;
    p->exposes_every_trip = p->exposure.kind == EXPOSURE_DEPARTURE || p->exposure.kind == EXPOSURE_CORRIDOR;
}
