/* Turns the rows of the plan files into indices. Whether the plan keeps the rules is for the replay to say. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/csv_units.h"
#include "base/excerpt.h"
#include "base/files.h"
#include "base/memory.h"
#include "logistics/input/ids.h"
#include "logistics/input/plan.h"
#include "logistics/input/times.h"

enum { MOST_FAULTS = 1000 }; /* in one file; more come from a plan for another dataset */

enum { MOST_ODD_LOADS = 100 };

/* Places in the lists of columns below. */
enum { PERIOD, LINK, FROM, TO, VEHICLE, ARRIVES, COUNT, CARGO = COUNT, LOAD, DRIVEN_BY = COUNT };
enum { COMMODITY = PERIOD + 1, DEMAND, WEIGHT, CARRIED_BY };

#define DEPARTURE_COLUMNS                                                                                              \
    {"period", CSV_TIME, true}, {"link", CSV_TEXT, true}, {"from", CSV_TEXT, true}, {"to", CSV_TEXT, true},            \
        {"vehicle", CSV_TEXT, true},                                                                                   \
    {                                                                                                                  \
        "arrives", CSV_TIME, false                                                                                     \
    }

static const csv_column trip_columns[] = {DEPARTURE_COLUMNS, {"count", CSV_NUMBER, true}};
static const csv_column load_columns[] = {DEPARTURE_COLUMNS,
                                          {"commodity", CSV_TEXT, true},
                                          {"weight", CSV_NUMBER, true},
                                          {"quantity", CSV_TEXT, false},
                                          {"unit", CSV_TEXT, false}};
static const csv_column delivery_columns[] = {{"period", CSV_TIME, true},    {"commodity", CSV_TEXT, true},
                                              {"demand", CSV_TEXT, true},    {"weight", CSV_NUMBER, true},
                                              {"quantity", CSV_TEXT, false}, {"unit", CSV_TEXT, false}};
static const csv_column leg_columns[] = {DEPARTURE_COLUMNS, {"name", CSV_TEXT, true}};
static const csv_column parcel_columns[] = {{"period", CSV_TIME, true},  {"commodity", CSV_TEXT, true},
                                            {"demand", CSV_TEXT, false}, {"weight", CSV_NUMBER, true},
                                            {"name", CSV_TEXT, true},    {"quantity", CSV_TEXT, false},
                                            {"unit", CSV_TEXT, false}};

typedef struct {
    const dataset *data;
    plan *result;
    faults *log;
    network_ids ids;
    id_list commodities, *demands; /* the last per commodity */
    id_list left_out;
    const csv_table *table;
    int row;
    origin at;
    int odd_loads[MOST_ODD_LOADS], odd_load_count; /* rows whose quantity and weight differ */
    bool has_odd_parcel;
} row_reader;

/* NULL where the table has been blamed for the cell already. */
static const char *cell(const row_reader *r, int column)
{
    return csv_text(r->table, r->row, column);
}

static void refuse(const row_reader *r, int column, const char *cause, const char *detail)
{
    if (cell(r, column))
        csv_reject(r->table, r->row, column, r->log, "\"%s\" %s%s", excerpt_of(cell(r, column)).text, cause, detail);
}

static int reference(const row_reader *r, int column, const id_list *ids, const char *cause)
{
    const char *id = cell(r, column);
    int index = id ? ids_find(ids, id) : -1;
    if (id && index < 0)
        refuse(r, column, cause, excerpt_suggestion(id, ids->names, ids->count, r->log).text);
    return index;
}

static double weight(const row_reader *r, int column)
{
    double value = csv_number(r->table, r->row, column);
    if (value >= 0 && value <= 1e15)
        return value;
    refuse(r, column, "must be a number from 0 to 1e15", "");
    return 0;
}

static int whole(const row_reader *r, int column, int most)
{
    double value = csv_number(r->table, r->row, column);
    if (value >= 0 && value <= most && value == floor(value))
        return (int)value;
    char limit[16];
    snprintf(limit, sizeof limit, "%d", most);
    refuse(r, column, "must be a whole number from 0 to ", limit);
    return 0;
}

static int point_in(const row_reader *r, int column)
{
    double points = 0;
    if (!cell(r, column) || text_to_number(cell(r, column), &points))
        return whole(r, column, FARTHEST_POINT);
    const char *cause = time_parse(r->data, cell(r, column), false, &points);
    if (!cause && time_round_up(points) != time_round_down(points))
        cause = "lies between two points";
    if (!cause && time_round_up(points) < 0)
        cause = "lies before the start";
    if (cause)
        refuse(r, column, cause, "");
    return cause ? 0 : time_round_up(points);
}

static plan_departure departure(const row_reader *r)
{
    plan_departure on = {.period = point_in(r, PERIOD)};
    on.link = reference(r, LINK, &r->ids.links, "is an unknown link");
    int from = reference(r, FROM, &r->ids.nodes, "is an unknown node"),
        to = reference(r, TO, &r->ids.nodes, "is an unknown node");
    on.vehicle = reference(r, VEHICLE, &r->ids.vehicles, "is an unknown vehicle");
    on.arrives = cell(r, ARRIVES) ? point_in(r, ARRIVES) : 0;
    if (cell(r, ARRIVES) && on.arrives <= on.period)
        refuse(r, ARRIVES, "must be later than its period", "");
    if (on.link < 0 || from < 0 || to < 0)
        return on;
    const connection *link = &r->data->links[on.link];
    on.reverse = from == link->to && to == link->from;
    if (!on.reverse && (from != link->from || to != link->to))
        csv_reject(r->table, r->row, LINK, r->log, "\"%s\" joins %s and %s, not %s and %s", link->id,
                   r->data->nodes[link->from].id, r->data->nodes[link->to].id, cell(r, FROM), cell(r, TO));
    return on;
}

static void read_trip(row_reader *r)
{
    plan_trip row = {.at = r->at, .on = departure(r)};
    row.count = whole(r, COUNT, MOST_TRIPS);
    *APPEND(r->result->trips, r->result->trip_count, r->result->trip_room) = row;
}

/* The quantity is there for people, and goes out of date when the weight is edited. True if it has. */
static bool check_quantity(const row_reader *r, int column, int c, double load)
{
    double items = 0, item = c < 0 ? 0 : r->data->commodities[c].item_weight;
    bool differs =
        item > 0 && cell(r, column) && text_to_number(cell(r, column), &items) && items != round(load / item);
    if (differs)
        csv_caution(r->table, r->row, column, r->log, "only the weight counts, and it is %.0f items", load / item);
    return differs;
}

static void read_load(row_reader *r)
{
    plan_load row = {.at = r->at, .on = departure(r)};
    row.commodity = reference(r, CARGO, &r->commodities, "is an unknown commodity");
    row.weight = weight(r, LOAD);
    if (check_quantity(r, LOAD + 1, row.commodity, row.weight) && r->odd_load_count < MOST_ODD_LOADS)
        r->odd_loads[r->odd_load_count++] = r->row;
    *APPEND(r->result->loads, r->result->load_count, r->result->load_room) = row;
}

/* A plan may have been made while the repeat still counted. Its cargo then stays where it is. */
static bool names_left_out_repeat(const row_reader *r, int c)
{
    if (c < 0 || !cell(r, DEMAND) || ids_find(&r->demands[c], cell(r, DEMAND)) >= 0)
        return false;
    char *name = text_format("%s %s", cell(r, COMMODITY), cell(r, DEMAND));
    bool found = ids_find(&r->left_out, name) >= 0;
    free(name);
    return found;
}

static int demand_of(const row_reader *r, int c)
{
    int index = c < 0 ? -1 : reference(r, DEMAND, &r->demands[c], "is not a demand of that commodity");
    return index < 0 ? NO_DEMAND : r->data->commodities[c].first_demand + index;
}

static void read_delivery(row_reader *r)
{
    int c = reference(r, COMMODITY, &r->commodities, "is an unknown commodity");
    if (names_left_out_repeat(r, c)) {
        csv_caution(r->table, r->row, DEMAND, r->log,
                    "names a repeat past the plan's end, so its cargo stays in stock");
        return;
    }
    plan_delivery row = {.at = r->at, .period = point_in(r, PERIOD)};
    row.demand = demand_of(r, c);
    row.weight = weight(r, WEIGHT);
    check_quantity(r, WEIGHT + 1, c, row.weight);
    *APPEND(r->result->deliveries, r->result->delivery_count, r->result->delivery_room) = row;
}

static vehicle_name name_in(const row_reader *r, int column)
{
    vehicle_name name = {0};
    const char *text = cell(r, column);
    if (text && strlen(text) > MOST_NAME_BYTES)
        csv_reject(r->table, r->row, column, r->log, "\"%s\" is longer than the %d bytes that a name may have",
                   excerpt_of(text).text, MOST_NAME_BYTES);
    else if (text)
        snprintf(name.text, sizeof name.text, "%s", text);
    return name;
}

static void read_leg(row_reader *r)
{
    plan_leg row = {.at = r->at, .name = name_in(r, DRIVEN_BY)};
    row.on = departure(r);
    *APPEND(r->result->legs, r->result->leg_count, r->result->leg_room) = row;
}

static void read_parcel(row_reader *r)
{
    plan_parcel row = {.at = r->at, .name = name_in(r, CARRIED_BY)};
    row.period = point_in(r, PERIOD);
    row.commodity = reference(r, COMMODITY, &r->commodities, "is an unknown commodity");
    row.demand = names_left_out_repeat(r, row.commodity) ? NO_DEMAND : demand_of(r, row.commodity);
    row.weight = weight(r, WEIGHT);
    r->has_odd_parcel |= check_quantity(r, CARRIED_BY + 1, row.commodity, row.weight);
    *APPEND(r->result->parcels, r->result->parcel_count, r->result->parcel_room) = row;
}

static const struct {
    const csv_column *columns;
    int column_count;
    void (*read_row)(row_reader *r);
} plan_files[PLAN_FILES] = {
    {trip_columns, LENGTH(trip_columns), read_trip},
    {load_columns, LENGTH(load_columns), read_load},
    {delivery_columns, LENGTH(delivery_columns), read_delivery},
    {leg_columns, LENGTH(leg_columns), read_leg},
    {parcel_columns, LENGTH(parcel_columns), read_parcel},
};

static bool matches_manifest(const plan *p, const plan_load *load)
{
    double excess = 0;
    for (const plan_load *l = p->loads; l < p->loads + p->load_count; l++)
        excess += l->commodity == load->commodity && l->on.period == load->on.period ? l->weight : 0;
    for (const plan_parcel *m = p->parcels; m < p->parcels + p->parcel_count; m++)
        excess -= m->commodity == load->commodity && m->period == load->on.period ? m->weight : 0;
    return fabs(excess) < 1e-4;
}

/* Where the manifest still has the same weight, it is the quantity that was edited, and the edit would be lost. If our
 * own manifest is at odds too, it is the dataset's item-weight that has changed. */
static void refuse_edited_quantities(const row_reader *r, const csv_table *loads)
{
    const plan *p = r->result;
    if (!p->has_manifest || (p->sealed && r->has_odd_parcel))
        return;
    for (const int *row = r->odd_loads; row < r->odd_loads + r->odd_load_count; row++)
        if (matches_manifest(p, &p->loads[*row]))
            csv_reject(loads, *row, LOAD + 1, r->log,
                       "was changed without the weight; make them agree, or empty this cell");
}

static void read_files(row_reader *r, const char *folder, const text_buffer *files)
{
    csv_table *tables[PLAN_FILES];
    for (int i = 0; i < PLAN_FILES; i++) {
        r->result->paths[i] = path_join(folder, PLAN_FILE_NAMES[i]);
        tables[i] = files[i].bytes ? csv_parse(r->result->paths[i], files[i].bytes, (size_t)files[i].length,
                                               plan_files[i].columns, plan_files[i].column_count, r->log)
                                   : NULL;
        for (int c = 0; tables[i] && c < plan_files[i].column_count; c++)
            if (strcmp(plan_files[i].columns[c].name, "weight") == 0)
                csv_expect_unit(tables[i], c, "weight");
    }
    csv_standardise(tables, PLAN_FILES, (csv_notation){0}, r->log);
    csv_scales scales = {.labels.weight = r->data->weight_unit};
    for (int i = 0; i < PLAN_FILES; i++)
        if (tables[i])
            csv_convert(tables[i], &scales, r->log);
    for (int i = 0; i < PLAN_FILES; i++) {
        int errors = r->log->errors, told = r->log->count;
        r->table = tables[i];
        for (r->row = 0; r->table && r->row < csv_row_count(r->table) && r->log->errors - errors < MOST_FAULTS;
             r->row++) {
            r->at = (origin){r->result->paths[i], csv_origin(r->table, r->row).line};
            plan_files[i].read_row(r);
        }
        if (r->log->errors == errors)
            csv_condense_faults(r->log, told);
    }
    refuse_edited_quantities(r, tables[LOADS_FILE]);
    for (int i = 0; i < PLAN_FILES; i++)
        csv_free(tables[i]);
}

static int by_departure(const void *a, const void *b)
{
    return plan_departure_compare(a, b);
}

/* A load or a leg that gives no arrival has that of its trip. */
static void follow_trip(const plan_departure *trips, int count, plan_departure *on)
{
    int first = 0;
    for (int end = count; first < end;) {
        int middle = first + (end - first) / 2;
        if (plan_departure_compare(&trips[middle], on) < 0)
            first = middle + 1;
        else
            end = middle;
    }
    if (on->arrives || first == count)
        return;
    plan_departure found = trips[first];
    found.arrives = 0;
    if (plan_departure_compare(&found, on) == 0)
        *on = trips[first];
}

static void share_arrivals(plan *p)
{
    plan_departure *trips = NEW(plan_departure, p->trip_count);
    for (int i = 0; i < p->trip_count; i++)
        trips[i] = p->trips[i].on;
    qsort(trips, (size_t)p->trip_count, sizeof *trips, by_departure);
    for (int i = 0; i < p->load_count; i++)
        follow_trip(trips, p->trip_count, &p->loads[i].on);
    for (int i = 0; i < p->leg_count; i++)
        follow_trip(trips, p->trip_count, &p->legs[i].on);
    free(trips);
}

static void list_ids(row_reader *r)
{
    const dataset *data = r->data;
    r->ids = network_ids_of(data);
    for (int i = 0; i < data->commodity_count; i++)
        ids_add(&r->commodities, data->commodities[i].id);
    for (int i = 0; i < data->demand_count; i++)
        ids_add(&r->demands[data->demands[i].commodity], data->demands[i].id);
    for (int i = 0; i < data->left_out.count; i++)
        ids_add(&r->left_out, data->left_out.items[i]);
}

static bool parse(const dataset *data, const char *folder, const text_buffer *files, bool sealed, plan *p, faults *log)
{
    int errors = log->errors;
    *p = (plan){.has_legs = files[LEGS_FILE].bytes != NULL, .has_manifest = files[MANIFEST_FILE].bytes != NULL};
    p->sealed = sealed && p->has_legs;
    row_reader r = {.data = data, .result = p, .log = log, .demands = NEW(id_list, data->commodity_count)};
    list_ids(&r);
    read_files(&r, folder, files);
    share_arrivals(p);
    if (p->has_manifest && !p->has_legs)
        reject(log, (origin){p->paths[MANIFEST_FILE], 0}, "needs legs.csv beside it, to say where each vehicle goes");
    network_ids_free(&r.ids);
    ids_free(&r.commodities);
    ids_free(&r.left_out);
    for (int c = 0; c < data->commodity_count; c++)
        ids_free(&r.demands[c]);
    free(r.demands);
    if (log->errors > errors)
        plan_free(p);
    return log->errors == errors;
}

bool plan_parse(const dataset *data, const char *folder, const text_buffer files[PLAN_FILES], plan *p, faults *log)
{
    return parse(data, folder, files, false, p, log);
}

static bool is_sealed(const char *folder, const text_buffer files[PLAN_FILES])
{
    enum { MOST_SEAL_BYTES = 64 };
    faults ignored = {0};
    char *path = path_join(folder, PLAN_SEAL_FILE), *seal = file_read(path, MOST_SEAL_BYTES, NULL, &ignored);
    bool sealed = seal && strtoul(seal, NULL, 16) == plan_seal(files);
    faults_free(&ignored);
    free(seal);
    free(path);
    return sealed;
}

/* Whether an error lies in a file before legs.csv. */
static bool blames_the_plan(const faults *log)
{
    bool found = false;
    for (const fault *f = log->items; f < log->items + log->count; f++) {
        char *name = path_name(f->file ? f->file : "");
        for (int i = 0; f->is_error && i < LEGS_FILE; i++)
            found |= strcmp(name, PLAN_FILE_NAMES[i]) == 0;
        free(name);
    }
    return found;
}

/* Legs and a manifest of ours may name what has since been taken out of the dataset and the other files. */
static void parse_sealed(const dataset *data, const char *folder, const text_buffer *files, plan *p, faults *log)
{
    faults trial = {0};
    text_buffer fewer[PLAN_FILES] = {files[TRIPS_FILE], files[LOADS_FILE], files[DELIVERIES_FILE]};
    if (parse(data, folder, files, true, p, &trial) || blames_the_plan(&trial))
        faults_append(log, &trial);
    else if (plan_parse(data, folder, fewer, p, log))
        caution(log, (origin){folder, 0}, "its legs.csv and manifest.csv are out of date, and are passed over");
    faults_free(&trial);
}

bool plan_read(const dataset *data, const char *folder, plan *p, faults *log)
{
    int errors = log->errors;
    text_buffer files[PLAN_FILES] = {0};
    for (int i = 0; i < PLAN_FILES; i++) {
        size_t size = 0;
        char *path = path_join(folder, PLAN_FILE_NAMES[i]);
        if (i < LEGS_FILE || is_file(path))
            files[i].bytes = file_read(path, CSV_MOST_BYTES, &size, log);
        files[i].length = (int)size;
        free(path);
    }
    if (is_sealed(folder, files))
        parse_sealed(data, folder, files, p, log);
    else
        plan_parse(data, folder, files, p, log);
    for (int i = 0; i < PLAN_FILES; i++)
        free(files[i].bytes);
    if (log->errors > errors)
        plan_free(p);
    return log->errors == errors;
}
