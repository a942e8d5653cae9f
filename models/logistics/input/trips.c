#include "logistics/input/trips.h"

#include <math.h>
#include <stdlib.h>

#include "base/excerpt.h"
#include "base/sorted.h"
#include "logistics/input/times.h"

static const char SHUT_OUT[] = "the node that it reaches is not open when it arrives";

plan_departure trip_of_rule(const trip_rule *rule)
{
    return (plan_departure){rule->period, rule->link, rule->vehicle, .reverse = rule->reverse};
}

static int find_rule(const void *on, const void *rule)
{
    plan_departure ruled = trip_of_rule(rule);
    return plan_departure_compare(on, &ruled);
}

/* Of one trip's rules, those that forbid it come first. */
static int by_trip(const void *left, const void *right)
{
    const trip_rule *a = left, *b = right;
    plan_departure on = trip_of_rule(a);
    int order = find_rule(&on, b);
    return order ? order : (a->most > 0) - (b->most > 0);
}

void trip_rules_sort(dataset *data)
{
    if (data->rule_count)
        qsort(data->rules, (size_t)data->rule_count, sizeof *data->rules, by_trip);
}

trip_rule *trip_rules_of(const dataset *data, plan_departure on, int *count)
{
    return sorted_range(&on, data->rules, data->rule_count, sizeof *data->rules, find_rule, count);
}

bool trip_is_forbidden(const dataset *data, plan_departure on)
{
    int count = 0;
    on.arrives = 0; /* a rule holds whenever the trip arrives */
    const trip_rule *first = trip_rules_of(data, on, &count);
    return first && first->most <= 0;
}

int trip_tail(const dataset *data, plan_departure on)
{
    return on.reverse ? data->links[on.link].to : data->links[on.link].from;
}

int trip_head(const dataset *data, plan_departure on)
{
    on.reverse = !on.reverse;
    return trip_tail(data, on);
}

double trip_running_hours(const dataset *data, int link, int vehicle)
{
    const connection *road = &data->links[link];
    const vehicle_type *type = &data->vehicles[vehicle];
    if (!isnan(road->hours))
        return road->hours;
    return type->speed_kmh > 0 ? road->km / type->speed_kmh : 0;
}

double trip_hours_run(const dataset *data, plan_departure on)
{
    double hours = trip_running_hours(terms_at(data, on.period), on.link, on.vehicle);
    return on.arrives ? fmin(hours, (on.arrives - on.period) * data->period_hours) : hours;
}

double trip_hours(const dataset *data, int link, int vehicle)
{
    return trip_running_hours(data, link, vehicle) + data->vehicles[vehicle].turnaround_hours;
}

static int whole_periods(const dataset *data, double hours)
{
    int periods = time_round_up(fmin(hours / data->period_hours, FARTHEST_POINT));
    return periods > 1 ? periods : 1;
}

int trip_periods(const dataset *data, int link, int vehicle)
{
    return whole_periods(data, trip_hours(data, link, vehicle));
}

static double hours_to_wait(const dataset *data, plan_departure on)
{
    const double *departs = terms_at(data, on.period)->links[on.link].departs;
    return departs && on.period >= 0 && on.period <= data->periods && !isnan(departs[on.period]) ? departs[on.period]
                                                                                                 : 0;
}

int trip_arrival(const dataset *data, plan_departure on)
{
    if (on.arrives)
        return on.arrives;
    return on.period +
           whole_periods(data, trip_hours(terms_at(data, on.period), on.link, on.vehicle) + hours_to_wait(data, on));
}

double trip_leaves_at(const dataset *data, plan_departure on)
{
    return on.period + hours_to_wait(data, on) / data->period_hours;
}

double trip_arrives_at(const dataset *data, plan_departure on)
{
    double hours = trip_running_hours(terms_at(data, on.period), on.link, on.vehicle);
    return on.arrives || hours == 0 ? trip_arrival(data, on) : trip_leaves_at(data, on) + hours / data->period_hours;
}

plan_departure trip_arriving(const dataset *data, plan_departure on, int arrival)
{
    on.arrives = 0;
    on.arrives = arrival == trip_arrival(data, on) ? 0 : arrival;
    return on;
}

static bool is_open(opening hours, int from, int until)
{
    return !hours || hours[from] >= until;
}

/* No later day has more of a trip than its second. */
static bool keeps_daily_hours(const dataset *data, plan_departure on)
{
    if (!has_daily_limit(&data->vehicles[on.vehicle]))
        return true;
    double hours = trip_hours_run(data, on), first = fmin(hours, time_of_day(data, on.period).to_midnight);
    return fmax(first, hours - first) <= data->vehicles[on.vehicle].max_hours_per_day + HOUR_TOLERANCE;
}

const char *trip_off_calendar(const dataset *data, plan_departure on)
{
    const connection *link = &data->links[on.link];
    int arrival = trip_arrival(data, on);
    if (link->departs && isnan(link->departs[on.period]))
        return "it is not in the link's timetable";
    if (!is_open(link->open, on.period, arrival))
        return "it does not lie within the link's open hours";
    if (!is_open(data->vehicles[on.vehicle].open, on.period, arrival))
        return "it does not lie within the vehicle's open hours";
    if (!keeps_daily_hours(data, on))
        return "it takes more hours of one day than the vehicle's max-hours-per-day";
    if (!is_open(data->nodes[trip_tail(data, on)].open, on.period, on.period))
        return "the node that it leaves is not open then";
    if (!is_open(data->nodes[trip_head(data, on)].open, arrival, arrival))
        return SHUT_OUT;
    return NULL;
}

const closure *trip_closure(const dataset *data, plan_departure on)
{
    const connection *link = &data->links[on.link];
    const closure *first = NULL;
    int arrival = trip_arrival(data, on);
    for (int i = 0; i < link->closure_count; i++) {
        const closure *c = &link->closures[i];
        if (on.period < c->until && arrival > c->from && (!first || c->from < first->from))
            first = c;
    }
    return first;
}

bool trip_is_shut_out(const dataset *data, plan_departure on)
{
    return trip_arrival(data, on) <= data->periods && trip_off_calendar(data, on) == SHUT_OUT &&
           !trip_closure(data, on);
}

bool trip_can_run(const dataset *data, plan_departure on)
{
    const connection *link = &data->links[on.link];
    if (!link->allows[on.vehicle] || (on.reverse && !link->both_ways) || link->max_trips < 1)
        return false;
    const vehicle_type *type = &data->vehicles[on.vehicle];
    if (type->max_at_once < 1 || trip_running_hours(data, on.link, on.vehicle) > type->max_hours + HOUR_TOLERANCE)
        return false;
    return trip_arrival(data, on) <= data->periods && !trip_closure(data, on) &&
           (on.period < 0 || !trip_off_calendar(data, on)) && !trip_is_forbidden(data, on);
}

trip_text trip_name(const dataset *data, plan_departure on)
{
    trip_text name;
    snprintf(name.text, sizeof name.text, "the trip of \"%s\" on \"%s\" from \"%s\" at %s",
             excerpt_of(data->vehicles[on.vehicle].id).text, excerpt_of(data->links[on.link].id).text,
             excerpt_of(data->nodes[trip_tail(data, on)].id).text, time_mention(data, on.period).text);
    return name;
}
