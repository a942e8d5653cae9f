#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/zone.h"
#include "logistics/input/reader.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"

static void read_header(reader *r, const xml_element *root)
{
    dataset *d = r->data;
    d->name = text_copy(xml_text(root, "name", ""));
    d->note = text_copy(xml_text(root, "note", ""));
    d->weight_unit = text_copy(xml_text(root, "weight-unit", "t"));
    d->volume_unit = text_copy(xml_text(root, "volume-unit", "m³"));
    d->currency = text_copy(xml_text(root, "currency", ""));
    d->zone = text_copy(xml_text(root, "zone", NULL));
    if (d->zone && !zone_is_known(d->zone))
        xml_reject(r->log, root, "zone", "is no IANA name of a time zone, such as Asia/Karachi");
    d->period_hours = xml_number(root, "period-hours", 0);
    d->periods = (int)xml_number(root, "periods", 0);
    const char *start = xml_text(root, "start", NULL);
    bool has_clock;
    d->dated = start && time_parse_date(start, &d->start, &has_clock);
    if (start && !d->dated)
        xml_reject(r->log, root, "start", "is not a real date or time");
    r->has_clock = d->period_hours > 0 && d->periods > 0 && (d->dated || !xml_find(root, "start"));
    if (r->has_clock && d->dated)
        time_list_days(d);
}

static void read_node(reader *r, const xml_element *e, site *node, long *lines)
{
    *node = (site){.at = e->at,
                   .id = reader_id(r, e, &r->ids.nodes, lines),
                   .located = xml_find(e, "lat") && xml_find(e, "lon"),
                   .lat = xml_number(e, "lat", 0),
                   .lon = xml_number(e, "lon", 0),
                   .storage = xml_number(e, "storage", INFINITY),
                   .holding_cost = xml_number(e, "holding-cost", 0),
                   .handling = xml_number(e, "handling", INFINITY),
                   .open = reader_opening(r, e),
                   .max_value = xml_number(e, "max-value", INFINITY)};
    node->name = text_copy(xml_text(e, "name", node->id));
    if (!node->located && (xml_find(e, "lat") || xml_find(e, "lon")))
        xml_caution(r->log, e, NULL, "has only one of lat and lon, so it cannot be placed on the map");
}

/* Keeps only vehicles that are there for some part of the horizon. */
static void read_availability(reader *r, const xml_element *e, int repeat, void *context)
{
    (void)repeat;
    vehicle_type *vehicle = context;
    int periods = r->data->periods;
    bool ordered = reader_window(r, e, "from", "until");
    double from = reader_time(r, e, "from"), until = reader_time(r, e, "until");
    availability a = {.at = e->at,
                      .node = reader_reference(r, e, "node", &r->ids.nodes, "node"),
                      .count = (int)xml_number(e, "count", 0),
                      .from = from > 0 ? time_round_up(from) : 0,
                      .until = isnan(until) || until > periods + 1 ? periods + 1 : time_round_down(until)};
    if (a.from < a.until)
        vehicle->available[vehicle->available_count++] = a;
    else if (ordered && r->has_clock)
        xml_caution(r->log, e, NULL, "these vehicles are never there: their window holds no whole period of the plan");
}

static void read_base(reader *r, const xml_element *e, vehicle_type *vehicle)
{
    vehicle->base = vehicle->available_count > 0 ? vehicle->available->node : -1;
    if (vehicle->cost_per_day == 0)
        return;
    if (r->has_clock && !r->data->dated)
        xml_reject(r->log, e, "cost-per-day", "needs the network's start, to tell where the days begin");
    for (const availability *a = vehicle->available; a < vehicle->available + vehicle->available_count; a++)
        if (a->node != vehicle->base && a->node >= 0 && vehicle->base >= 0) {
            reject(r->log, a->at,
                   "available: \"%s\" has a cost-per-day and so one base, but is at both \"%s\" and \"%s\"; give each "
                   "base a type of its own",
                   excerpt_of(vehicle->id).text, excerpt_of(r->data->nodes[vehicle->base].id).text,
                   excerpt_of(r->data->nodes[a->node].id).text);
            return;
        }
}

static void read_vehicle(reader *r, const xml_element *e, vehicle_type *vehicle, long *lines)
{
    *vehicle = (vehicle_type){.at = e->at,
                              .id = reader_id(r, e, &r->ids.vehicles, lines),
                              .mode = text_copy(xml_text(e, "mode", "")),
                              .hired = xml_flag(e, "hired", false),
                              .capacity = xml_number(e, "capacity", 0),
                              .volume = xml_number(e, "volume", INFINITY),
                              .max_value = xml_number(e, "max-value", INFINITY),
                              .max_hours = xml_number(e, "max-hours", INFINITY),
                              .max_at_once = xml_number(e, "max-at-once", INFINITY),
                              .speed_kmh = xml_number(e, "speed-kmh", xml_find(e, "speed-kmh") ? 1 : 0),
                              .turnaround_hours = xml_number(e, "turnaround-hours", 0),
                              .cost_per_trip = xml_number(e, "cost-per-trip", 0),
                              .cost_per_km = xml_number(e, "cost-per-km", 0),
                              .cost_per_hour = xml_number(e, "cost-per-hour", 0),
                              .cost_per_day = xml_number(e, "cost-per-day", 0),
                              .max_hours_per_day = xml_number(e, "max-hours-per-day", INFINITY),
                              .open = reader_opening(r, e),
                              .available = NEW(availability, (int)count_repeats(e, "available"))};
    vehicle->name = text_copy(xml_text(e, "name", vehicle->id));
    if (isfinite(vehicle->max_at_once) && !vehicle->hired)
        xml_reject(r->log, e, "max-at-once", "is for a type with hired=\"true\"; another has as many as are available");
    double fleet = 0;
    for (const xml_element *a = xml_first(e, "available"); a; a = xml_next(a)) {
        if (vehicle->hired)
            xml_reject(r->log, a, NULL, "\"%s\" is hired, so it can start anywhere; remove this, or hired=\"true\"",
                       excerpt_of(vehicle->id).text);
        else
            reader_repeat(r, a, read_availability, vehicle);
        fleet += xml_number(a, "count", 0) * xml_number(a, "times", 1);
    }
    if (fleet > MOST_FLEET)
        xml_reject(r->log, e, NULL, "has %.0f vehicles in all; the limit is %d of one type", fleet, MOST_FLEET);
    read_base(r, e, vehicle);
}

static void read_closures(reader *r, const xml_element *e, connection *link)
{
    link->closures = NEW(closure, xml_count(e, "closed"));
    for (const xml_element *c = xml_first(e, "closed"); c; c = xml_next(c)) {
        reader_window(r, c, "from", "until");
        double from = reader_time(r, c, "from"), until = reader_time(r, c, "until");
        if (!isnan(from) && !isnan(until))
            link->closures[link->closure_count++] = (closure){c->at, time_round_down(from), time_round_up(until), from};
    }
}

/* Narrows the link's vehicles to its mode. `lacks_speed` marks the types already reported for that. */
static void match_vehicles(reader *r, const xml_element *e, connection *link, bool *lacks_speed)
{
    bool listed = xml_find(e, "vehicles") && xml_text(e, "vehicles", NULL);
    for (int v = 0; v < r->data->vehicle_count; v++) {
        const vehicle_type *vehicle = &r->data->vehicles[v];
        if (link->allows[v] && strcmp(vehicle->mode, link->mode) != 0) {
            link->allows[v] = false;
            if (listed && *vehicle->mode && *link->mode)
                xml_reject(r->log, e, "vehicles",
                           "names \"%s\", whose mode is \"%s\", not \"%s\"; take it off the list, or give it a link of "
                           "its own mode",
                           excerpt_of(vehicle->id).text, excerpt_of(vehicle->mode).text, excerpt_of(link->mode).text);
        }
        if (link->allows[v] && xml_find(e, "km") && !xml_find(e, "hours") && vehicle->speed_kmh == 0 &&
            !lacks_speed[v]) {
            lacks_speed[v] = true;
            reject(r->log, vehicle->at, "vehicle \"%s\": needs speed-kmh, as link \"%s\" (line %ld) gives no hours",
                   excerpt_of(vehicle->id).text, excerpt_of(link->id).text, e->at.line);
        }
    }
}

static void read_link(reader *r, const xml_element *e, connection *link, long *lines)
{
    *link = (connection){.at = e->at,
                         .id = reader_id(r, e, &r->ids.links, lines),
                         .mode = text_copy(xml_text(e, "mode", "")),
                         .corridor = text_copy(xml_text(e, "corridor", NULL)),
                         .both_ways = xml_flag(e, "both-ways", false),
                         .km = xml_number(e, "km", 0),
                         .hours = xml_number(e, "hours", NAN),
                         .max_load = xml_number(e, "max-load", INFINITY),
                         .cost_per_trip = xml_number(e, "cost-per-trip", 0),
                         .cost_per_weight = xml_number(e, "cost-per-weight", 0),
                         .max_trips = xml_number(e, "max-trips", INFINITY),
                         .open = reader_opening(r, e),
                         .departs = reader_timetable(r, e)};
    link->from = reader_reference(r, e, "from", &r->ids.nodes, "node");
    link->to = reader_reference(r, e, "to", &r->ids.nodes, "node");
    link->allows = reader_vehicle_list(r, e);
    if (link->from >= 0 && link->from == link->to)
        xml_reject(r->log, e, "to", "is also where it starts; a link joins two different nodes");
    if (!xml_find(e, "km") && !xml_find(e, "hours"))
        xml_reject(r->log, e, NULL, "needs km or hours");
    read_closures(r, e, link);
}

/* A <pin> gives one rule. A <forbid> gives one for each vehicle and direction that it leaves open. */
static void read_rule(reader *r, const xml_element *e, int *room)
{
    dataset *d = r->data;
    int errors = r->log->errors, l = reader_reference(r, e, "link", &r->ids.links, "link");
    int vehicle = reader_reference(r, e, "vehicle", &r->ids.vehicles, "vehicle");
    int from = reader_reference(r, e, "from", &r->ids.nodes, "node");
    double time = reader_time(r, e, "period");
    if (l < 0 || isnan(time) || r->log->errors > errors)
        return;
    const connection *link = &d->links[l];
    if (from >= 0 && from != link->from && !(link->both_ways && from == link->to))
        xml_reject(r->log, e, "from", "is not where a trip on \"%s\" can start", excerpt_of(link->id).text);
    if (vehicle >= 0 && !link->allows[vehicle])
        xml_reject(r->log, e, "vehicle", "cannot use the link \"%s\"", excerpt_of(link->id).text);
    if (time_round_up(time) != time_round_down(time))
        xml_reject(r->log, e, "period", "is not a point; trips leave at %s and at %s",
                   time_stamp(d, time_round_down(time)).text, time_stamp(d, time_round_up(time)).text);
    bool pins = strcmp(e->name, "pin") == 0;
    int least = pins ? (int)xml_number(e, "count", 1) : 0;
    if (pins && least == 0)
        xml_reject(r->log, e, "count", "pins nothing; to rule a trip out, use <forbid>");
    if (pins && from < 0)
        from = link->from;
    for (int v = 0; v < d->vehicle_count && d->rule_count <= MOST_RULES; v++)
        for (int reverse = 0; reverse <= link->both_ways; reverse++)
            if (link->allows[v] && (vehicle < 0 || v == vehicle) &&
                (from < 0 || from == (reverse ? link->to : link->from)))
                *APPEND(d->rules, d->rule_count, *room) =
                    (trip_rule){e->at, l, v, time_round_up(time), reverse, least, pins ? INFINITY : 0};
}

void read_network(reader *r, const xml_element *root)
{
    dataset *d = r->data;
    read_header(r, root);
    check_spellings(root, r->log);
    d->nodes = NEW(site, xml_count(root, "node"));
    d->vehicles = NEW(vehicle_type, xml_count(root, "vehicle"));
    d->links = NEW(connection, xml_count(root, "link"));
    long *lines = NEW(long, xml_count(root, "node") + xml_count(root, "vehicle") + xml_count(root, "link"));
    for (const xml_element *e = xml_first(root, "node"); e; e = xml_next(e))
        read_node(r, e, &d->nodes[d->node_count++], lines);
    for (const xml_element *e = xml_first(root, "vehicle"); e; e = xml_next(e))
        read_vehicle(r, e, &d->vehicles[d->vehicle_count++], lines);
    bool *lacks_speed = NEW(bool, d->vehicle_count);
    for (const xml_element *e = xml_first(root, "link"); e; e = xml_next(e)) {
        connection *link = &d->links[d->link_count++];
        read_link(r, e, link, lines);
        match_vehicles(r, e, link, lacks_speed);
    }
    int room = 0;
    for (const xml_element *e = root->children; e; e = e->next)
        if (strcmp(e->name, "pin") == 0 || strcmp(e->name, "forbid") == 0)
            read_rule(r, e, &room);
    if (d->rule_count > MOST_RULES)
        reject(r->log, root->at, "too many trips are pinned or forbidden; the limit is %d", MOST_RULES);
    trip_rules_sort(d);
    free(lacks_speed);
    free(lines);
}
