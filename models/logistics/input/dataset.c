#include "logistics/input/dataset.h"

#include <stdlib.h>

#include "base/embed.h"
#include "base/memory.h"
#include "logistics/input/hazard_changes.h"
#include "logistics/input/lots.h"
#include "logistics/input/reader.h"
#include "logistics/input/scenario.h"
#include "logistics/input/source.h"
#include "logistics/input/time_slips.h"

EMBED_TEXT(dataset_schema, "models/logistics/input/dataset.xsd");

static bool at_most(faults *log, const xml_element *root, const char *what, double count, int limit)
{
    return count <= limit || reject(log, root->at, "%s: there are %.0f; the limit is %d", what, count, limit);
}

/* Runs on the bare trees, so that a dataset past a limit is refused before any time is spent on it. */
static bool within_limits(const xml_element *network, const xml_element *goods, faults *log)
{
    int errors = log->errors, commodities = goods ? xml_count(goods, "commodity") : 0;
    if (goods)
        at_most(log, goods, "commodities", commodities, MOST_COMMODITIES);
    if (network) {
        double nodes = xml_count(network, "node"), periods = xml_number(network, "periods", 0);
        at_most(log, network, "nodes", nodes, MOST_NODES);
        at_most(log, network, "links", xml_count(network, "link"), MOST_LINKS);
        at_most(log, network, "vehicle types", xml_count(network, "vehicle"), MOST_VEHICLE_TYPES);
        at_most(log, network, "hazards", xml_count(network, "hazard"), MOST_HAZARDS);
        if (log->errors == errors && at_most(log, network, "periods", periods, MOST_PERIODS))
            at_most(log, network, "nodes × periods × commodities", nodes * periods * commodities, MOST_STATES);
    }
    return log->errors == errors;
}

static double count_departures(const dataset *data)
{
    double lanes = 0;
    for (int l = 0; l < data->link_count; l++)
        for (int v = 0; v < data->vehicle_count; v++)
            lanes += data->links[l].allows[v] * (1 + data->links[l].both_ways);
    return lanes * data->periods;
}

static double count_added(const xml_element *root, const char *owner, const char *name)
{
    double added = 0;
    for (const xml_element *e = xml_first(root, owner); e; e = xml_next(e))
        added += count_repeats(e, name) - xml_count(e, name);
    return added;
}

static void read_trees(dataset *data, xml_element *network, xml_element *goods, faults *log)
{
    reader r = {.data = data, .log = log};
    r.has_network =
        network && xml_validate(network, "network", dataset_schema, log) &&
        at_most(log, network, "repeats of fleets", count_added(network, "vehicle", "available"), MOST_REPEATS);
    if (r.has_network) {
        read_network(&r, network);
        read_hazards(&r, network);
        at_most(log, network, "departures (periods × links × their vehicle types)", count_departures(data),
                MOST_DEPARTURES);
    }
    if (goods && xml_validate(goods, "commodities", dataset_schema, log) &&
        at_most(log, goods, "repeats of supplies and demands",
                count_added(goods, "commodity", "supply") + count_added(goods, "commodity", "demand"), MOST_REPEATS))
        read_commodities(&r, goods);
    network_ids_free(&r.ids);
    names_free(&r.openings);
    names_free(&r.timetables);
}

dataset *dataset_resolve(dataset_source *source, faults *log)
{
    int errors = log->errors, before = log->count;
    dataset *data = NEW(dataset, 1);
    data->checksum = source->checksum;
    if (within_limits(source->network, source->goods, log))
        read_trees(data, source->network, source->goods, log);
    csv_condense_faults(log, before);
    if (log->errors > errors || !source->network || !source->goods) {
        dataset_free(data);
        return NULL;
    }
    time_slips_tell(data, source->network, log);
    time_slips_tell(data, source->goods, log);
    data->paths = source->paths;
    source->paths = (path_list){0};
    return data;
}

dataset *dataset_build(dataset_source *source, faults *log)
{
    dataset *data = dataset_resolve(source, log);
    if (data)
        lots_add_up(data);
    return data;
}

dataset *dataset_read(const char *folder, faults *log)
{
    scenario none = {0};
    dataset *data = scenario_apply(&none, folder, log);
    scenario_free(&none);
    return data;
}

static void free_network(dataset *data)
{
    for (int i = 0; i < data->node_count; i++) {
        free(data->nodes[i].id);
        free(data->nodes[i].name);
    }
    for (int i = 0; i < data->link_count; i++) {
        connection *link = &data->links[i];
        free(link->id);
        free(link->mode);
        free(link->corridor);
        free(link->allows);
        free(link->closures);
    }
    for (int i = 0; i < data->vehicle_count; i++) {
        vehicle_type *vehicle = &data->vehicles[i];
        free(vehicle->id);
        free(vehicle->name);
        free(vehicle->mode);
        free(vehicle->available);
    }
    for (int i = 0; i < data->hazard_count; i++) {
        free(data->hazards[i].id);
        free(data->hazards[i].name);
        free(data->hazards[i].closes);
    }
    for (int i = 0; i < data->scenario_count; i++)
        hazard_changes_free(data->scenarios[i]);
    FREE_ALL(data->hazards, data->outages, (void *)data->scenarios);
    for (int i = 0; i < data->calendar_count; i++)
        free(data->calendars[i]);
    free((void *)data->calendars);
    free(data->days);
}

void dataset_free(dataset *data)
{
    if (!data)
        return;
    free_network(data);
    for (int i = 0; i < data->commodity_count; i++) {
        free(data->commodities[i].id);
        free(data->commodities[i].name);
        free(data->commodities[i].unit);
        free(data->commodities[i].allows);
    }
    for (int i = 0; i < data->demand_count; i++)
        free(data->demands[i].id);
    path_list_free(&data->left_out);
    path_list_free(&data->paths);
    void *parts[] = {data->name,        data->note,
                     data->weight_unit, data->volume_unit,
                     data->currency,    data->nodes,
                     data->links,       data->vehicles,
                     data->commodities, data->supplies,
                     data->demands,     data->rules,
                     data->zone,        data};
    for (int i = 0; i < LENGTH(parts); i++)
        free(parts[i]);
}
