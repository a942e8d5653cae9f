/* Turns the rows of the plan files into indices. Whether the plan keeps the rules is for the replay to say. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/decode.h"
#include "base/excerpt.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/ids.h"
#include "logistics/input/plan.h"
#include "logistics/input/times.h"

enum { MOST_BYTES = 64 << 20, MOST_CELLS = 64 };
typedef enum { PERIOD, LINK, FROM, TO, VEHICLE, COUNT, COMMODITY, DEMAND, WEIGHT, FIELDS } field;
static const char *const field_names[FIELDS] = {"period", "link",      "from",   "to",    "vehicle",
                                                "count",  "commodity", "demand", "weight"};

typedef struct {
    const dataset *data;
    plan *result;
    faults *log;
    id_list nodes, links, vehicles, commodities, *demands; /* the last per commodity */
    origin at;                                             /* of the row being read */
    const char *cells[FIELDS];
} row_reader;

static bool refuse(const row_reader *r, field f, const char *cause, const char *detail)
{
    return reject(r->log, r->at, "%s \"%s\" %s%s", field_names[f], excerpt_of(r->cells[f]).text, cause, detail);
}

static int reference(const row_reader *r, field f, const id_list *ids)
{
    int index = ids_find(ids, r->cells[f]);
    if (index < 0)
        refuse(r, f, f == DEMAND ? "is not a demand of that commodity" : "is not in the dataset",
               excerpt_suggestion(r->cells[f], ids->names, ids->count, r->log).text);
    return index;
}

static double amount(const row_reader *r, field f, double most)
{
    double value;
    if (!text_to_number(r->cells[f], &value) || value < 0 || value > most) {
        reject(r->log, r->at, "%s \"%s\" must be a number from 0 to %g", field_names[f], excerpt_of(r->cells[f]).text,
               most);
        return 0;
    }
    return value;
}

static int whole(const row_reader *r, field f, double most)
{
    double value = amount(r, f, most);
    if (value != floor(value))
        refuse(r, f, "must be a whole number", "");
    return (int)value;
}

static int period(const row_reader *r)
{
    double points = 0;
    if (text_to_number(r->cells[PERIOD], &points))
        return whole(r, PERIOD, FARTHEST_POINT);
    const char *cause = time_parse(r->data, r->cells[PERIOD], false, &points);
    if (cause || time_round_up(points) != time_round_down(points))
        refuse(r, PERIOD, cause ? cause : "lies between two points", "");
    return cause ? 0 : time_round_up(points);
}

static plan_departure departure(const row_reader *r)
{
    plan_departure on = {.period = period(r)};
    on.link = reference(r, LINK, &r->links);
    int from = reference(r, FROM, &r->nodes), to = reference(r, TO, &r->nodes);
    on.vehicle = reference(r, VEHICLE, &r->vehicles);
    if (on.link < 0 || from < 0 || to < 0)
        return on;
    const connection *link = &r->data->links[on.link];
    on.reverse = from == link->to && to == link->from;
    if (!on.reverse && (from != link->from || to != link->to))
        reject(r->log, r->at, "link \"%s\" joins %s and %s, not %s and %s", link->id, r->data->nodes[link->from].id,
               r->data->nodes[link->to].id, r->cells[FROM], r->cells[TO]);
    return on;
}

static void read_trip(const row_reader *r)
{
    plan_trip row = {.at = r->at, .on = departure(r)};
    row.count = whole(r, COUNT, MOST_FLEET);
    *APPEND(r->result->trips, r->result->trip_count, r->result->trip_room) = row;
}

static void read_load(const row_reader *r)
{
    plan_load row = {.at = r->at, .on = departure(r)};
    row.commodity = reference(r, COMMODITY, &r->commodities);
    row.weight = amount(r, WEIGHT, 1e15);
    *APPEND(r->result->loads, r->result->load_count, r->result->load_room) = row;
}

static void read_delivery(const row_reader *r)
{
    plan_delivery row = {.at = r->at, .period = period(r)};
    int c = reference(r, COMMODITY, &r->commodities);
    if (c >= 0)
        row.demand = r->data->commodities[c].first_demand + reference(r, DEMAND, &r->demands[c]);
    row.weight = amount(r, WEIGHT, 1e15);
    *APPEND(r->result->deliveries, r->result->delivery_count, r->result->delivery_room) = row;
}

typedef struct {
    const char *name;
    unsigned fields; /* one bit for each */
    void (*read_row)(const row_reader *r);
} plan_file;

enum { DEPARTURE_FIELDS = 1 << PERIOD | 1 << LINK | 1 << FROM | 1 << TO | 1 << VEHICLE };
static const plan_file plan_files[] = {
    {"trips.csv", DEPARTURE_FIELDS | 1 << COUNT, read_trip},
    {"loads.csv", DEPARTURE_FIELDS | 1 << COMMODITY | 1 << WEIGHT, read_load},
    {"deliveries.csv", 1 << PERIOD | 1 << COMMODITY | 1 << DEMAND | 1 << WEIGHT, read_delivery},
};

static void read_file(row_reader *r, const plan_file *file, const char *path)
{
    size_t size;
    char *bytes = file_read(path, MOST_BYTES, &size, r->log);
    char *text = bytes ? decode_text(path, bytes, size, r->log) : NULL, *rest = text;
    int column[FIELDS] = {0};
    r->at = (origin){path, 0};
    for (char *line; (line = strsep(&rest, "\n"));) {
        const char *cells[MOST_CELLS];
        bool empty = !*line, complete = true;
        for (int i = 0; i < MOST_CELLS; i++)
            cells[i] = line ? strsep(&line, ",") : "";
        r->at.line++;
        for (int f = 0; f < FIELDS; f++) {
            while (r->at.line == 1 && column[f] < MOST_CELLS - 1 && strcasecmp(cells[column[f]], field_names[f]) != 0)
                column[f]++;
            r->cells[f] = cells[column[f]];
            if (r->at.line == 1 && (file->fields >> f & 1) && column[f] == MOST_CELLS - 1)
                complete = reject(r->log, r->at, "the column \"%s\" is missing", field_names[f]);
        }
        if (!complete)
            break;
        if (r->at.line > 1 && !empty)
            file->read_row(r);
    }
    free(bytes);
    free(text);
}

static void list_ids(row_reader *r)
{
    const dataset *data = r->data;
    for (int i = 0; i < data->node_count; i++)
        ids_add(&r->nodes, data->nodes[i].id);
    for (int i = 0; i < data->link_count; i++)
        ids_add(&r->links, data->links[i].id);
    for (int i = 0; i < data->vehicle_count; i++)
        ids_add(&r->vehicles, data->vehicles[i].id);
    for (int i = 0; i < data->commodity_count; i++)
        ids_add(&r->commodities, data->commodities[i].id);
    for (int i = 0; i < data->demand_count; i++)
        ids_add(&r->demands[data->demands[i].commodity], data->demands[i].id);
}

bool plan_read(const dataset *data, const char *folder, plan *p, faults *log)
{
    int errors = log->errors;
    *p = (plan){0};
    row_reader r = {.data = data, .result = p, .log = log, .demands = NEW(id_list, data->commodity_count)};
    list_ids(&r);
    for (int i = 0; i < LENGTH(plan_files); i++) {
        p->paths[i] = text_format("%s/%s", folder, plan_files[i].name);
        read_file(&r, &plan_files[i], p->paths[i]);
    }
    ids_free(&r.nodes);
    ids_free(&r.links);
    ids_free(&r.vehicles);
    ids_free(&r.commodities);
    for (int c = 0; c < data->commodity_count; c++)
        ids_free(&r.demands[c]);
    free(r.demands);
    if (log->errors > errors)
        plan_free(p);
    return log->errors == errors;
}
