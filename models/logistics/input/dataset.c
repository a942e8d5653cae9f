#include "logistics/input/dataset.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/embed.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/reader.h"

EMBED_TEXT(dataset_schema, "models/logistics/input/dataset.xsd");

static xml_element *load(dataset *data, const char *path, faults *log)
{
    size_t size;
    char *bytes = file_read(path, XML_MOST_BYTES, &size, log);
    if (!bytes)
        return NULL;
    data->checksum = (uint32_t)crc32(data->checksum, (const Bytef *)bytes, (uInt)size);
    xml_element *root = xml_parse(bytes, size, path, log);
    free(bytes);
    return root;
}

static bool at_most(faults *log, const xml_element *root, const char *what, double count, int limit)
{
    return count <= limit || reject(log, root->at, "%s: there are %.0f; the limit is %d", what, count, limit);
}

/* Runs on the bare trees, so that a dataset past a limit is refused before any time is spent on it. */
static bool within_limits(const xml_element *network, const xml_element *goods, faults *log)
{
    int errors = log->errors, commodities = goods ? xml_count(goods, "commodity") : 0;
    at_most(log, goods, "commodities", commodities, MOST_COMMODITIES);
    if (network) {
        double nodes = xml_count(network, "node"), periods = xml_number(network, "periods", 0);
        at_most(log, network, "nodes", nodes, MOST_NODES);
        at_most(log, network, "links", xml_count(network, "link"), MOST_LINKS);
        at_most(log, network, "vehicle types", xml_count(network, "vehicle"), MOST_VEHICLE_TYPES);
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

static void read_trees(dataset *data, xml_element *network, xml_element *goods, faults *log)
{
    reader r = {.data = data, .log = log};
    r.has_network = network && xml_validate(network, "network", dataset_schema, log);
    if (r.has_network) {
        read_network(&r, network);
        at_most(log, network, "departures (periods × links × their vehicle types)", count_departures(data),
                MOST_DEPARTURES);
    }
    if (goods && xml_validate(goods, "commodities", dataset_schema, log))
        read_commodities(&r, goods);
    ids_free(&r.nodes);
    ids_free(&r.links);
    ids_free(&r.vehicles);
}

dataset *dataset_read(const char *folder, faults *log)
{
    int errors = log->errors;
    const char *slash = *folder && folder[strlen(folder) - 1] == '/' ? "" : "/";
    dataset *data = NEW(dataset, 1);
    data->network_path = text_format("%s%snetwork.xml", folder, slash);
    data->commodities_path = text_format("%s%scommodities.xml", folder, slash);
    xml_element *network = load(data, data->network_path, log), *goods = load(data, data->commodities_path, log);
    if (within_limits(network, goods, log))
        read_trees(data, network, goods, log);
    xml_free(network);
    xml_free(goods);
    if (log->errors == errors)
        return data;
    dataset_free(data);
    return NULL;
}

static void free_network(dataset *data)
{
    for (int i = 0; i < data->node_count; i++) {
        free(data->nodes[i].id);
        free(data->nodes[i].name);
        free(data->nodes[i].booked);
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
}

void dataset_free(dataset *data)
{
    if (!data)
        return;
    free_network(data);
    for (int i = 0; i < data->commodity_count; i++) {
        free(data->commodities[i].id);
        free(data->commodities[i].name);
        free(data->commodities[i].allows);
    }
    for (int i = 0; i < data->demand_count; i++)
        free(data->demands[i].id);
    void *parts[] = {data->name,    data->note,  data->weight_unit,  data->volume_unit,      data->currency,
                     data->nodes,   data->links, data->vehicles,     data->commodities,      data->supplies,
                     data->demands, data->rules, data->network_path, data->commodities_path, data};
    for (int i = 0; i < LENGTH(parts); i++)
        free(parts[i]);
}
