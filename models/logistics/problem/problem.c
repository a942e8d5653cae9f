#include "logistics/problem/problem.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/problem/days.h"
#include "logistics/problem/reach.h"
#include "logistics/problem/rules.h"

#define PERIOD_EPSILON 1e-6 /* of a period: the format's allowance in rounding a trip's length */

#define SHARE_ROUNDING 5e-7 /* weight: half of the sixth decimal */

static int whole_periods(const dataset *data, double hours)
{
    return (int)fmin(NEVER, fmax(1, ceil(hours / data->period_hours - PERIOD_EPSILON)));
}

static int clamp(int value, int low, int high)
{
    return value < low ? low : value > high ? high : value;
}

lane lane_of(const dataset *data, int link, int vehicle, bool reverse)
{
    const connection *c = &data->links[link];
    const vehicle_type *v = &data->vehicles[vehicle];
    double hours = isnan(c->hours) ? c->km / v->speed_kmh : c->hours;
    return (lane){.link = link,
                  .vehicle = vehicle,
                  .reverse = reverse,
                  .way = 2 * link + reverse,
                  .tail = reverse ? c->to : c->from,
                  .head = reverse ? c->from : c->to,
                  .periods = whole_periods(data, hours + v->turnaround_hours),
                  .hours = hours,
                  .capacity = fmin(v->capacity, c->max_load),
                  .trip_cost = v->cost_per_trip + v->cost_per_km * c->km + v->cost_per_hour * hours + c->cost_per_trip,
                  .weight_cost = c->cost_per_weight};
}

bool lane_has_point(const problem *p, const lane *l, int period)
{
    const double *departs = p->data->links[l->link].departs;
    double wait = departs && !isnan(departs[period]) ? departs[period] : 0;
    return !departs ||
           l->periods == whole_periods(p->data, l->hours + p->data->vehicles[l->vehicle].turnaround_hours + wait);
}

static void add_timetabled_lanes(problem *p, int *room)
{
    for (int i = 0, count = p->lane_count; i < count; i++) {
        lane later = p->lanes[i];
        later.periods++;
        bool is_used = false;
        for (int t = 0; p->data->links[later.link].departs && t < p->points; t++)
            is_used |= lane_has_point(p, &later, t);
        if (is_used)
            *APPEND(p->lanes, p->lane_count, *room) = later;
    }
}

static int by_tail(const void *left, const void *right)
{
    const lane *a = left, *b = right;
    if (a->way == b->way && a->vehicle == b->vehicle)
        return a->periods - b->periods;
    return a->tail != b->tail ? a->tail - b->tail : a->way != b->way ? a->way - b->way : a->vehicle - b->vehicle;
}

static void build_lanes(problem *p)
{
    const dataset *data = p->data;
    int room = 0;
    RESERVE(p->lanes, room, 1);
    for (int i = 0; i < data->link_count; i++)
        for (int v = 0; v < data->vehicle_count; v++)
            for (int reverse = 0; data->links[i].allows[v] && reverse <= data->links[i].both_ways; reverse++)
                *APPEND(p->lanes, p->lane_count, room) = lane_of(data, i, v, reverse);
    add_timetabled_lanes(p, &room);
    p->departure_count = p->lane_count * p->points;
    qsort(p->lanes, (size_t)p->lane_count, sizeof *p->lanes, by_tail);
}

static void index_lanes(problem *p)
{
    p->first_lane = NEW(int, p->nodes + 1);
    p->first_lane_in = NEW(int, p->nodes + 1);
    p->lanes_in = NEW(int, p->lane_count);
    for (int i = 0; i < p->lane_count; i++) {
        p->first_lane[p->lanes[i].tail + 1]++;
        p->first_lane_in[p->lanes[i].head + 1]++;
    }
    for (int n = 0; n < p->nodes; n++) {
        p->first_lane[n + 1] += p->first_lane[n];
        p->first_lane_in[n + 1] += p->first_lane_in[n];
    }
    int *next = COPY(p->first_lane_in, p->nodes);
    for (int i = 0; i < p->lane_count; i++)
        p->lanes_in[next[p->lanes[i].head]++] = i;
    free(next);
}

static void build_fleets(problem *p)
{
    const dataset *data = p->data;
    int room = 0;
    p->fleet_size = NEW(int, data->vehicle_count);
    RESERVE(p->fleet_events, room, 1);
    for (int v = 0; v < data->vehicle_count; v++) {
        const vehicle_type *type = &data->vehicles[v];
        p->fleet_size[v] = type->hired ? MANY_TRIPS : 0;
        for (int i = 0; !type->hired && i < type->available_count; i++) {
            const availability *a = &type->available[i];
            int from = a->from > 0 ? a->from : 0;
            if (a->count <= 0 || from >= a->until || from > data->periods)
                continue;
            if (!a->return_only) {
                p->fleet_size[v] = (int)fmin(MANY_TRIPS - 1, (double)p->fleet_size[v] + a->count);
                *APPEND(p->fleet_events, p->fleet_event_count, room) =
                    (fleet_event){v, a->node, from, a->count, a->worked, .is_loan = a->until <= data->periods};
            }
            if (a->until <= data->periods)
                *APPEND(p->fleet_events, p->fleet_event_count, room) =
                    (fleet_event){v, a->node, a->until, .count = -a->count};
        }
    }
}

static void apply_rule(problem *p, const trip_rule *rule)
{
    const connection *link = &p->data->links[rule->link];
    int tail = rule->reverse ? link->to : link->from;
    if (rule->period < p->data->now || rule->period >= p->points)
        return;
    for (int i = p->first_lane[tail]; i < p->first_lane[tail + 1]; i++) {
        const lane *l = &p->lanes[i];
        if (l->link != rule->link || l->reverse != rule->reverse || l->vehicle != rule->vehicle ||
            !lane_has_point(p, l, rule->period))
            continue;
        int departure = i * p->points + rule->period;
        p->least_trips[departure] = (int)fmax(p->least_trips[departure], rule->least);
        p->most_trips[departure] = (int)fmin(p->most_trips[departure], rule->most);
    }
}

static bool keeps_calendars(const problem *p, const lane *l, int leaves)
{
    const dataset *data = p->data;
    const connection *link = &data->links[l->link];
    int arrives = leaves + l->periods;
    const struct {
        opening hours;
        int from, until;
    } stays[] = {{link->open, leaves, arrives},
                 {data->vehicles[l->vehicle].open, leaves, arrives},
                 {data->nodes[l->tail].open, leaves, leaves},
                 {data->nodes[l->head].open, arrives, arrives}};
    for (int i = 0; i < LENGTH(stays); i++)
        if (stays[i].hours && stays[i].hours[stays[i].from] < stays[i].until)
            return false;
    return trip_fits_days(p, l, leaves) &&
           (!link->departs || (!isnan(link->departs[leaves]) && lane_has_point(p, l, leaves)));
}

static void open_departures(problem *p)
{
    p->least_trips = NEW(int, p->departure_count);
    p->most_trips = NEW(int, p->departure_count);
    for (int i = 0; i < p->lane_count; i++) {
        const lane *l = &p->lanes[i];
        int most = lane_most_trips(p, i);
        for (int t = p->data->now; t + l->periods < p->points; t++)
            p->most_trips[i * p->points + t] = lane_next_open(p, l, t) == t && keeps_calendars(p, l, t) ? most : 0;
    }
    for (int i = 0; i < p->data->rule_count; i++)
        apply_rule(p, &p->data->rules[i]);
}

static double whole_items(const commodity *c, double weight, double (*rounded)(double), double slack)
{
    return c->item_weight > 0 ? c->item_weight * rounded(weight / c->item_weight + slack) : weight;
}

static double rounding_of(const commodity *c, double weight)
{
    bool uses_sixth_decimal = fabs(remainder(weight, 1e-5)) > 0.1 * WEIGHT_EPSILON + 1e-15 * weight;
    return c->item_weight == 0 && weight > SHARE_ROUNDING && uses_sixth_decimal ? SHARE_ROUNDING : 0;
}

double demand_weight(const dataset *data, const demand *d)
{
    return d->weight - rounding_of(&data->commodities[d->commodity], d->weight);
}

double supply_weight(const dataset *data, const supply *s)
{
    return s->weight + rounding_of(&data->commodities[s->commodity], s->weight);
}

static void build_needs(problem *p)
{
    const dataset *data = p->data;
    p->stock = NEW(double, data->supply_count);
    p->needs = NEW(need, data->demand_count);
    for (int i = 0; i < data->supply_count; i++)
        p->stock[i] =
            whole_items(&data->commodities[data->supplies[i].commodity], data->supplies[i].weight, floor, 1e-9);
    for (int i = 0; i < data->demand_count; i++) {
        const demand *d = &data->demands[i];
        const commodity *c = &data->commodities[d->commodity];
        double share = fmin(d->weight, whole_items(c, d->weight * d->min_share, ceil, -1e-9));
        double least = isinf(c->shortfall_penalty) ? d->weight : share;
        p->needs[i] = (need){.least = least,
                             .most = d->weight,
                             .first = clamp(d->not_before, data->now, NEVER),
                             .last = clamp(d->latest, -1, data->periods),
                             .late_rate = d->priority * c->late_penalty * data->period_hours / 24,
                             .shortfall_rate = least < d->weight ? d->priority * c->shortfall_penalty : 0,
                             .step = d->fair_step};
    }
}

static void build_rules(problem *p)
{
    const dataset *data = p->data;
    p->uses = NEW(cargo_use, data->commodity_count);
    p->limits.points = p->features.points = p->hire.points = p->points;
    rules_add_dimensions(p);
    rules_add_limits(p);
    rules_add_features(p);
    rules_add_hire(p);
    sums_index(&p->hire, p->lane_count, p->lane_count + p->nodes);
    sums_index(&p->limits, p->lane_count, p->lane_count + p->nodes);
    sums_index(&p->features, p->lane_count, p->lane_count + p->nodes);
    p->holding_rate = NEW(double, p->nodes);
    for (int n = 0; n < p->nodes; n++) {
        p->holding_rate[n] = data->nodes[n].holding_cost * data->period_hours / 24;
        p->has_holding |= p->holding_rate[n] > 0;
    }
    for (int k = 0; k < data->commodity_count; k++)
        p->has_items |= data->commodities[k].item_weight > 0;
}

static problem *create_without_reach(const dataset *data, exposure e, guard g)
{
    problem *p = NEW(problem, 1);
    *p = (problem){.data = data, .exposure = e, .guard = g, .nodes = data->node_count, .points = data->periods + 1};
    p->calendar = NEW(day_time, p->points);
    for (int t = 0; t < p->points; t++)
        p->calendar[t] = time_of_day(data, t);
    build_lanes(p);
    index_lanes(p);
    build_fleets(p);
    build_rules(p);
    open_departures(p);
    build_needs(p);
    return p;
}

problem *problem_create(const dataset *data, exposure e)
{
    problem *p = create_without_reach(data, e, (guard){0});
    p->reach = reach_create(p);
    return p;
}

problem *problem_holding(const problem *p, const double *delivered)
{
    problem *held = create_without_reach(p->data, p->exposure, p->guard);
    for (int i = 0; i < p->data->demand_count; i++) {
        need *n = &held->needs[i];
        n->least = n->most = delivered[i] > WEIGHT_EPSILON ? fmin(delivered[i], n->most) : 0;
        n->shortfall_rate = 0;
    }
    held->reach = reach_create(held);
    return held;
}

static problem *create_with_needs(const dataset *data, exposure e, guard g, const need *needs)
{
    problem *p = create_without_reach(data, e, g);
    free(p->needs);
    p->needs = COPY(needs, data->demand_count);
    p->reach = reach_create(p);
    return p;
}

problem *problem_guarded(const problem *held, guard g)
{
    return create_with_needs(held->data, held->exposure, g, held->needs);
}

problem *problem_variant(const problem *base, const dataset *data, const need *needs)
{
    return create_with_needs(data, base->exposure, base->guard, needs);
}

void problem_free(problem *p)
{
    if (!p)
        return;
    reach_free(p->reach, p->data->commodity_count);
    sums_free(&p->limits);
    sums_free(&p->features);
    sums_free(&p->hire);
    FREE_ALL(p->lanes, p->first_lane, p->lanes_in, p->first_lane_in, p->least_trips, p->most_trips, p->fleet_events,
             p->fleet_size, p->stock, p->needs, p->holding_rate, p->uses, p->calendar, p);
}
