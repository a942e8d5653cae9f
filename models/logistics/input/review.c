#include "logistics/input/review.h"

#include <math.h>
#include <stdlib.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "logistics/input/ids.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "logistics/input/twins.h"

enum { SHOWN_OF_A_KIND = 3 };
static const double COARSE_STRETCH = 2.5; /* of a trip's length, by rounding it up to periods */
static const double SHORTEST_ROUTE = 0.8; /* of the straight line: nodes are only points, and figures are rough */
static const double EARTH_RADIUS_KM = 6371;

static void coarse_periods(const dataset *data, faults *log)
{
    int count = 0, link = -1, vehicle = -1;
    double shortest = data->period_hours / COARSE_STRETCH;
    for (int l = 0; l < data->link_count; l++) {
        bool stretched = false;
        for (int v = 0; v < data->vehicle_count; v++) {
            double hours = data->links[l].allows[v] ? trip_hours(data, l, v) : INFINITY;
            stretched |= hours <= data->period_hours / COARSE_STRETCH;
            if (hours <= shortest) {
                shortest = hours;
                link = l;
                vehicle = v;
            }
        }
        count += stretched;
    }
    if (count > 0)
        caution(
            log, data->links[link].at,
            "link \"%s\": a trip of \"%s\" takes %.0f minutes, but counts as a whole period of %g hours (links with "
            "such short trips: %d); a shorter period-hours would let vehicles do more",
            data->links[link].id, data->vehicles[vehicle].id, shortest * 60, data->period_hours, count);
}

static void unusable_links(const dataset *data, faults *log)
{
    id_list modes = {0};
    for (int v = 0; v < data->vehicle_count; v++)
        ids_add(&modes, data->vehicles[v].mode);
    for (int l = 0; l < data->link_count; l++) {
        const connection *link = &data->links[l];
        int quickest = 0;
        for (int v = 0; v < data->vehicle_count; v++)
            if (link->allows[v] && (quickest == 0 || trip_periods(data, l, v) < quickest))
                quickest = trip_periods(data, l, v);
        if (ids_find(&modes, link->mode) < 0)
            caution(
                log, link->at, "link \"%s\": no vehicle has its mode \"%s\"%s", link->id, excerpt_of(link->mode).text,
                excerpt_suggestion(link->mode, modes.names, log->count < SHOWN_OF_A_KIND ? modes.count : 0, log).text);
        else if (quickest > data->periods)
            caution(log, link->at, "link \"%s\": the quickest trip takes %d periods, and the plan has only %d",
                    link->id, quickest, data->periods);
    }
    ids_free(&modes);
}

static bool ever_keeps_calendars(const dataset *data, plan_departure on)
{
    for (on.period = 0; on.period < data->periods; on.period++)
        if (trip_arrival(data, on) <= data->periods && !trip_off_calendar(data, on))
            return true;
    return false;
}

static bool is_ever_shut_out(const dataset *data, plan_departure on)
{
    for (on.period = 0; on.period < data->periods; on.period++)
        if (trip_is_shut_out(data, on))
            return true;
    return false;
}

/* In periods, of the stretches in which both are open. */
static int longest_stretch(const dataset *data, opening a, opening b)
{
    int longest = 0;
    for (int t = 0; t < data->periods; t++)
        longest =
            (int)fmax(longest, fmin(data->periods, fmin(a ? a[t] : FARTHEST_POINT, b ? b[t] : FARTHEST_POINT)) - t);
    return longest;
}

static void tell_of_no_stretch(const dataset *data, plan_departure on, faults *log)
{
    const connection *link = &data->links[on.link];
    const vehicle_type *type = &data->vehicles[on.vehicle];
    const char *from = data->nodes[trip_tail(data, on)].id;
    int periods = trip_periods(data, on.link, on.vehicle), longest = longest_stretch(data, link->open, type->open);
    double hours = trip_running_hours(data, on.link, on.vehicle);
    if (periods <= longest && has_daily_limit(type) && hours > type->max_hours_per_day + HOUR_TOLERANCE)
        caution(log, link->at,
                "link \"%s\": a trip of \"%s\" takes %g hours, and its max-hours-per-day is %g; split the link at a "
                "node where it can stop, or raise that limit",
                link->id, type->id, hours, type->max_hours_per_day);
    else if (periods > longest)
        caution(log, link->at,
                "link \"%s\": a trip of \"%s\" from \"%s\" fits no open stretch: it takes %g hours in whole periods, "
                "and the longest "
                "has %g; split the link at a node where it can stop, widen the open hours, or shorten period-hours",
                link->id, type->id, from, periods * data->period_hours, longest * data->period_hours);
    else if (is_ever_shut_out(data, on))
        caution(log, link->at,
                "link \"%s\": a trip of \"%s\" from \"%s\" cannot run, as \"%s\" is closed whenever it would "
                "arrive; " GATE_ADVICE,
                link->id, type->id, from, data->nodes[trip_head(data, on)].id);
    else
        caution(log, link->at,
                "link \"%s\": a trip of \"%s\" from \"%s\" fits no open stretch: at no point do its %g hours suit "
                "%sthe open "
                "hours of the link, the vehicle and both nodes; widen those, or shorten period-hours",
                link->id, type->id, from, periods * data->period_hours, link->departs ? "the timetable and " : "");
}

static void trips_without_hours(const dataset *data, faults *log)
{
    bool has_calendars = data->calendar_count > 0 || has_daily_limits(data);
    for (int l = 0; has_calendars && l < data->link_count; l++)
        for (int v = 0; v < data->vehicle_count; v++)
            for (int reverse = 0; data->links[l].allows[v] && reverse <= data->links[l].both_ways; reverse++) {
                plan_departure on = {0, l, v, .reverse = reverse};
                if (trip_periods(data, l, v) <= data->periods && !ever_keeps_calendars(data, on)) {
                    tell_of_no_stretch(data, on, log);
                    break;
                }
            }
}

static void idle_closures(const dataset *data, faults *log)
{
    for (const connection *link = data->links; link < data->links + data->link_count; link++)
        for (const closure *c = link->closures; c < link->closures + link->closure_count; c++)
            if (c->until <= 0 || c->from >= data->periods)
                caution(log, c->at, "link \"%s\": this closure lies outside the plan, which runs from %s to %s",
                        link->id, time_label(data, 0).text, time_label(data, data->periods).text);
}

static double straight_km(const site *a, const site *b)
{
    double radian = M_PI / 180, north = sin((b->lat - a->lat) * radian / 2), east = sin((b->lon - a->lon) * radian / 2);
    double h = north * north + cos(a->lat * radian) * cos(b->lat * radian) * east * east;
    return 2 * EARTH_RADIUS_KM * asin(sqrt(fmin(1, h)));
}

static void short_links(const dataset *data, faults *log)
{
    for (const connection *link = data->links; link < data->links + data->link_count; link++) {
        const site *from = &data->nodes[link->from], *to = &data->nodes[link->to];
        if (from->located && to->located && link->km > 0 && link->km + 5 < SHORTEST_ROUTE * straight_km(from, to))
            caution(log, link->at, "link \"%s\": km=\"%g\", but its ends lie %.0f km apart; check km, lat and lon",
                    link->id, link->km, straight_km(from, to));
    }
}

static void doubled_links(const dataset *data, faults *log)
{
    int *twin = twin_links(data);
    for (int l = 0; l < data->link_count; l++)
        if (twin[l] >= 0) {
            char *sentence = twin_sentence(data, l, twin[l]);
            caution(log, data->links[l].at, "%s", sentence);
            free(sentence);
        }
    free(twin);
}

static void lone_nodes(const dataset *data, faults *log)
{
    bool *linked = NEW(bool, data->node_count);
    for (const connection *link = data->links; link < data->links + data->link_count; link++)
        linked[link->from] = linked[link->to] = true;
    for (int n = 0; n < data->node_count; n++)
        if (!linked[n])
            caution(log, data->nodes[n].at, "node \"%s\": no link leads to it or from it", data->nodes[n].id);
    free(linked);
}

static void idle_vehicles(const dataset *data, faults *log)
{
    for (int v = 0; v < data->vehicle_count; v++) {
        const vehicle_type *type = &data->vehicles[v];
        bool *can_leave = NEW(bool, data->node_count), has_link = false;
        for (const connection *link = data->links; link < data->links + data->link_count; link++) {
            has_link |= link->allows[v];
            can_leave[link->from] |= link->allows[v];
            can_leave[link->to] |= link->allows[v] && link->both_ways;
        }
        if (!has_link)
            caution(log, type->at, "vehicle \"%s\": no link is open to it; its mode is \"%s\"", type->id,
                    excerpt_of(type->mode).text);
        else if (type->capacity == 0)
            caution(log, type->at, "vehicle \"%s\": its capacity is 0, so it carries nothing", type->id);
        else if (!type->hired && type->available_count == 0)
            caution(log, type->at, "vehicle \"%s\": there are none; add <available>, or hired=\"true\"", type->id);
        for (int i = 0; has_link && i < type->available_count; i++)
            if (!can_leave[type->available[i].node] && !type->available[i].return_only)
                caution(log, type->available[i].at,
                        "vehicle \"%s\": no link that it may use leaves \"%s\"; is both-ways=\"true\" missing?",
                        type->id, data->nodes[type->available[i].node].id);
        free(can_leave);
    }
}

static void odd_commodities(const dataset *data, faults *log)
{
    for (const commodity *goods = data->commodities; goods < data->commodities + data->commodity_count; goods++) {
        bool fits = goods->item_weight == 0, limits_volume = goods->volume_per_weight == 0;
        for (int v = 0; v < data->vehicle_count; v++) {
            const vehicle_type *type = &data->vehicles[v];
            fits |= goods->allows[v] && commodity_piece(goods) <= type->capacity &&
                    commodity_piece(goods) * goods->volume_per_weight <= type->volume &&
                    commodity_piece(goods) * goods->value_per_weight <= type->max_value;
            limits_volume |= isfinite(type->volume) != 0;
        }
        if (goods->priority == 0)
            caution(log, goods->at, "commodity \"%s\": with priority 0 it counts for nothing, in penalties or in risk",
                    goods->id);
        else if (goods->shortfall_penalty == 0)
            caution(log, goods->at, "commodity \"%s\": with shortfall-penalty 0 it is cheapest not to deliver it",
                    goods->id);
        if (!fits)
            caution(log, goods->at, "commodity \"%s\": one item of %g %s fits no vehicle that may carry it", goods->id,
                    goods->item_weight, data->weight_unit);
        if (!limits_volume)
            caution(log, goods->at, "commodity \"%s\": volume-per-weight has no effect, as no vehicle has a volume",
                    goods->id);
    }
}

static void idle_value_limits(const dataset *data, faults *log)
{
    const char *cause = "max-value has no effect, as no commodity has a value-per-weight";
    for (const site *node = data->nodes; node < data->nodes + data->node_count; node++)
        if (data->top_value == 0 && isfinite(node->max_value))
            caution(log, node->at, "node \"%s\": %s", node->id, cause);
    for (const vehicle_type *type = data->vehicles; type < data->vehicles + data->vehicle_count; type++)
        if (data->top_value == 0 && isfinite(type->max_value))
            caution(log, type->at, "vehicle \"%s\": %s", type->id, cause);
}

static void broken_items(const dataset *data, faults *log)
{
    for (const supply *s = data->supplies; s < data->supplies + data->supply_count; s++) {
        const commodity *goods = &data->commodities[s->commodity];
        if (goods->item_weight > 0 && fabs(remainder(s->weight, goods->item_weight)) > 1e-6)
            caution(log, s->at,
                    "supply: the stock of \"%s\" at \"%s\" is not a whole number of items of %g; the last %g cannot be "
                    "used",
                    goods->id, data->nodes[s->node].id, goods->item_weight, fmod(s->weight, goods->item_weight));
    }
}

static void (*const slips[])(const dataset *data, faults *log) = {
    coarse_periods, unusable_links,  idle_closures, short_links,       doubled_links,       lone_nodes,
    idle_vehicles,  odd_commodities, broken_items,  idle_value_limits, trips_without_hours,
};

static const char *why_not(const dataset *data, const trip_rule *pin)
{
    plan_departure on = trip_of_rule(pin);
    if (trip_is_forbidden(data, on))
        return "it is also forbidden";
    if (on.period < 0 || trip_arrival(data, on) > data->periods)
        return "it does not lie within the plan's periods";
    if (pin->least > data->links[on.link].max_trips)
        return "its count is above the link's max-trips";
    if (pin->least > data->vehicles[on.vehicle].max_at_once)
        return "its count is above the vehicle's max-at-once";
    if (pin->least * trip_running_hours(data, on.link, on.vehicle) >
        data->vehicles[on.vehicle].max_hours + HOUR_TOLERANCE)
        return "it takes more than the vehicle's max-hours";
    return trip_closure(data, on) ? "the link is closed then" : trip_off_calendar(data, on);
}

static void check_pins(const dataset *data, faults *log)
{
    for (int i = 0; i < data->rule_count; i++) {
        const trip_rule *rule = &data->rules[i];
        plan_departure on = trip_of_rule(rule);
        bool is_history = data->frozen > 0 && on.period < data->frozen;
        const char *cause = rule->least > 0 && !is_history ? why_not(data, rule) : NULL;
        if (cause)
            reject(log, rule->at, "pin: %s cannot run: %s", trip_name(data, on).text, cause);
    }
}

bool dataset_review(const dataset *data, faults *log)
{
    for (int kind = 0; kind < LENGTH(slips); kind++) {
        faults found = {0};
        slips[kind](data, &found);
        for (int i = 0; i < found.count && i <= SHOWN_OF_A_KIND; i++) {
            const fault *f = &found.items[i];
            if (i < SHOWN_OF_A_KIND || found.count == i + 1)
                caution(log, (origin){f->file, f->line}, "%s", f->text);
            else
                caution(log, (origin){f->file, f->line}, "%s (and %d more like it)", f->text, found.count - i - 1);
        }
        faults_free(&found);
    }
    int errors = log->errors;
    check_pins(data, log);
    return log->errors == errors;
}
