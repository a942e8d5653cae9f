/* The rules that one departure keeps or breaks by itself, and those on the number of trips. */
#include <limits.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "logistics/replay/rules.h"

static const double STRAY_WEIGHT = 1e-6; /* what the files cannot tell from none */

static double vehicle_capacity(const dataset *data, plan_departure on)
{
    return fmin(data->vehicles[on.vehicle].capacity, data->links[on.link].max_load);
}

/* INFINITY for cargo that may be split between vehicles. */
static double items_per_vehicle(const dataset *data, plan_departure on, int commodity_index)
{
    const commodity *goods = &data->commodities[commodity_index];
    const vehicle_type *type = &data->vehicles[on.vehicle];
    double piece = commodity_piece(goods), most = vehicle_capacity(data, on) + STRAY_WEIGHT;
    if (goods->volume_per_weight > 0)
        most = fmin(most, (type->volume + STRAY_WEIGHT * fmax(1, goods->volume_per_weight)) / goods->volume_per_weight);
    if (goods->value_per_weight > 0)
        most = fmin(most, (type->max_value + STRAY_WEIGHT * data->top_value) / goods->value_per_weight);
    return piece > 0 ? floor(most / piece) : INFINITY;
}

/* A trip that left before the re-planning cannot be called back from a road that closed behind it. */
static void check_closure(const dataset *data, const replay_departure *d, faults *log)
{
    const closure *closed = trip_closure(data, d->on);
    if (closed && d->on.period < data->frozen && !d->on.arrives && d->on.period < time_round_up(closed->begins))
        caution(log, d->at, "%s is under way when its link closes at %s; it is taken to arrive as booked, at %s",
                trip_name(data, d->on).text, time_mention(data, closed->from).text,
                time_mention(data, d->arrival).text);
    else if (closed && closed->until > data->periods)
        replay_breach(has_left(data, d->on), log, d->at, "%s arrives at %s, but the link is closed from %s on",
                      trip_name(data, d->on).text, time_mention(data, d->arrival).text,
                      time_mention(data, closed->from).text);
    else if (closed)
        replay_breach(has_left(data, d->on), log, d->at, "%s arrives at %s, but the link is closed from %s until %s",
                      trip_name(data, d->on).text, time_mention(data, d->arrival).text,
                      time_mention(data, closed->from).text, time_mention(data, closed->until).text);
}

static void check_route(const dataset *data, const replay_departure *d, faults *log)
{
    const connection *link = &data->links[d->on.link];
    if (!link->allows[d->on.vehicle])
        replay_breach(has_left(data, d->on), log, d->at, "%s uses a link that is not open to that vehicle",
                      trip_name(data, d->on).text);
    if (d->on.reverse && !link->both_ways)
        replay_breach(has_left(data, d->on), log, d->at, "%s goes against a one-way link", trip_name(data, d->on).text);
    if (d->on.period < data->now)
        reject(log, d->at, "%s leaves before the plan starts, at %s", trip_name(data, d->on).text,
               time_mention(data, data->now).text);
    if (d->arrival > data->periods)
        replay_breach(d->on.arrives && is_history(data, d->on.period), log, d->at,
                      "%s arrives at %s, after the plan ends at %s", trip_name(data, d->on).text,
                      time_mention(data, d->arrival).text, time_mention(data, data->periods).text);
    check_closure(data, d, log);
    bool is_within = d->on.period >= 0 && d->arrival <= data->periods;
    const char *breach = is_within ? trip_off_calendar(data, d->on) : NULL;
    if (breach)
        replay_breach(has_left(data, d->on), log, d->at, "%s %s: %s", trip_name(data, d->on).text,
                      has_left(data, d->on) ? "was not to run" : "cannot run", breach);
}

static void add_load(const dataset *data, replay_departure *d, const plan_load *load, faults *log)
{
    const commodity *goods = &data->commodities[load->commodity];
    replay_check_weight(data, load->at, load->commodity, load->weight, log);
    if (load->weight > 0 && !goods->allows[d->on.vehicle])
        replay_breach(has_left(data, d->on), log, load->at, "%s carries \"%s\", which may not go by that vehicle",
                      trip_name(data, d->on).text, goods->id);
    else if (load->weight > 0 && items_per_vehicle(data, d->on, load->commodity) == 0)
        replay_breach(has_left(data, d->on), log, load->at,
                      "%s carries \"%s\", of which one item does not fit one vehicle", trip_name(data, d->on).text,
                      goods->id);
    d->weight += load->weight;
    d->risk_weight += goods->priority * load->weight;
    d->volume += goods->volume_per_weight * load->weight;
    d->value += goods->value_per_weight * load->weight;
    d->load_count++;
}

/* Each kind of item on its own must fit the vehicles whole. Rows of one commodity stand together. */
static void check_items(const replay *r, const replay_departure *d, faults *log)
{
    const dataset *data = r->data;
    const plan_load *end = &r->loads[d->first_load + d->load_count];
    double weight = 0;
    for (const plan_load *load = &r->loads[d->first_load]; load < end; load++) {
        weight += load->weight;
        if (load + 1 < end && load[1].commodity == load->commodity)
            continue;
        const commodity *goods = &data->commodities[load->commodity];
        double piece = commodity_piece(goods), each = items_per_vehicle(data, d->on, load->commodity);
        if (piece > 0 && each > 0 && exceeds(weight, d->count * each * piece))
            replay_breach(has_left(data, d->on), log, load->at,
                          "%s carries %.0f items of \"%s\", but each of its %d vehicles takes only %.0f whole",
                          trip_name(data, d->on).text, weight / piece, goods->id, d->count, each);
        weight = 0;
    }
}

static void check_room(const replay *r, const replay_departure *d, faults *log)
{
    const dataset *data = r->data;
    if (d->weight <= STRAY_WEIGHT)
        return;
    origin at = r->loads[d->first_load + d->load_count - 1].at;
    double volume = d->count * data->vehicles[d->on.vehicle].volume;
    double value = d->count * data->vehicles[d->on.vehicle].max_value;
    int logged = log->count;
    if (d->count == 0) {
        reject(log, at, "%s has %.10g %s loaded, but is not among the trips", trip_name(data, d->on).text, d->weight,
               data->weight_unit);
        return;
    }
    if (exceeds(d->weight, d->capacity) || d->capacity == 0)
        replay_breach(has_left(data, d->on), log, at, "%s is overloaded: it carries %.10g %s and has room for %.10g",
                      trip_name(data, d->on).text, d->weight, data->weight_unit, d->capacity);
    if (exceeds(d->volume, volume))
        replay_breach(has_left(data, d->on), log, at,
                      "%s is overloaded: it carries a volume of %.10g %s and has room for %.10g",
                      trip_name(data, d->on).text, d->volume, data->volume_unit, volume);
    if (exceeds_value(data, d->value, value))
        replay_breach(has_left(data, d->on), log, at, "%s carries a value of %.10g; its max-value allows %.10g",
                      trip_name(data, d->on).text, d->value, value);
    if (log->count == logged)
        check_items(r, d, log);
}

/* Takes the rows of the next departure from both sorted lists. */
static replay_departure gather(const dataset *data, const plan *p, int *trip, int *load, faults *log)
{
    bool has_trip = *trip < p->trip_count &&
                    (*load == p->load_count || plan_departure_compare(&p->trips[*trip].on, &p->loads[*load].on) <= 0);
    plan_departure on = has_trip ? p->trips[*trip].on : p->loads[*load].on;
    replay_departure d = {.at = has_trip ? p->trips[*trip].at : p->loads[*load].at,
                          .on = on,
                          .from = trip_tail(data, on),
                          .to = trip_head(data, on),
                          .arrival = trip_arrival(data, on),
                          .first_load = *load};
    for (; *trip < p->trip_count && plan_departure_compare(&on, &p->trips[*trip].on) == 0; ++*trip) {
        if (p->trips[*trip].count < 0)
            reject(log, p->trips[*trip].at, "%s has a negative count", trip_name(data, on).text);
        else
            d.count = (int)fmin((double)d.count + p->trips[*trip].count, INT_MAX);
    }
    for (; *load < p->load_count && plan_departure_compare(&on, &p->loads[*load].on) == 0; ++*load)
        add_load(data, &d, &p->loads[*load], log);
    const dataset *terms = terms_at(data, on.period);
    const connection *link = &terms->links[on.link];
    const vehicle_type *type = &terms->vehicles[on.vehicle];
    d.capacity = d.count * vehicle_capacity(terms, on);
    d.money = d.count * (type->cost_per_trip + type->cost_per_km * link->km +
                         type->cost_per_hour * trip_running_hours(terms, on.link, on.vehicle) + link->cost_per_trip) +
              d.weight * link->cost_per_weight;
    return d;
}

static void check_trip_caps(const replay *r, faults *log)
{
    for (int i = 0; i < r->departure_count;) {
        const replay_departure *first = &r->departures[i], *last = first;
        double trips = 0;
        for (; i < r->departure_count && r->departures[i].on.period == first->on.period &&
               r->departures[i].on.link == first->on.link && r->departures[i].on.reverse == first->on.reverse;
             i++) {
            last = &r->departures[i];
            trips += last->count;
        }
        double most = r->data->links[first->on.link].max_trips;
        if (trips > most)
            replay_breach(has_left(r->data, last->on), log, last->at,
                          "%s makes %.0f trips on that link at once; its max-trips is %.0f",
                          trip_name(r->data, last->on).text, trips, most);
    }
}

static int find_departure(const void *on, const void *departure)
{
    return plan_departure_compare(on, &((const replay_departure *)departure)->on);
}

static void check_trip_rule(const replay *r, const trip_rule *rule, faults *log)
{
    const dataset *data = r->data;
    plan_departure on = trip_of_rule(rule);
    const replay_departure *d = bsearch(&on, r->departures, (size_t)r->departure_count, sizeof *d, find_departure);
    if (d && d->count > rule->most)
        replay_breach(has_left(data, d->on), log, d->at, "%s is forbidden", trip_name(data, on).text);
    bool ahead = !r->history_only && on.period >= data->now && on.period >= data->frozen && on.period <= data->periods;
    if (ahead && (d ? d->count : 0) < rule->least)
        reject(log, d ? d->at : rule->at, "%s is pinned with a count of %d, but the plan has %d",
               trip_name(data, on).text, rule->least, d ? d->count : 0);
}

void replay_departures(replay *r, const plan *p, faults *log)
{
    r->departures = NEW(replay_departure, p->trip_count + p->load_count);
    r->loads = p->load_count > 0 ? COPY(p->loads, p->load_count) : NEW(plan_load, 0);
    r->load_count = p->load_count;
    double carried = 0, moved = 0;
    for (int trip = 0, load = 0; trip < p->trip_count || load < p->load_count;) {
        replay_departure d = gather(r->data, p, &trip, &load, log);
        if (d.count == 0 && d.weight == 0)
            continue;
        check_route(r->data, &d, log);
        check_room(r, &d, log);
        r->departures[r->departure_count++] = d;
        r->money += d.money;
        r->trips += d.count;
        r->empty_trips += d.weight <= STRAY_WEIGHT ? d.count : 0;
        carried += d.weight;
        moved += d.capacity;
    }
    r->fill = moved > 0 ? carried / moved : 0;
    check_trip_caps(r, log);
    for (int i = 0; i < r->data->rule_count; i++)
        check_trip_rule(r, &r->data->rules[i], log);
}
