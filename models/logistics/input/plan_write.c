#include <math.h>
#include <stdlib.h>
#include <zlib.h>

#include "base/csv.h"
#include "base/files.h"
#include "logistics/input/plan.h"

/* Ids hold no commas or quotes, so no cell needs quoting. */
static void add_departure(text_buffer *out, const dataset *data, plan_departure on)
{
    const connection *link = &data->links[on.link];
    text_add(out, "%d,%s,%s,%s,%s", on.period, link->id, data->nodes[on.reverse ? link->to : link->from].id,
             data->nodes[on.reverse ? link->from : link->to].id, data->vehicles[on.vehicle].id);
}

static bool has_units(const dataset *data)
{
    bool found = false;
    for (int c = 0; c < data->commodity_count; c++)
        found = found || data->commodities[c].unit;
    return found;
}

/* The weight and, `in_units`, the same as a number of items. */
static void add_weight(text_buffer *out, const commodity *goods, double weight, bool in_units)
{
    text_add(out, "%.*f", fabs(weight) < 1e6 ? 9 : 6, weight);
    while (out->bytes[out->length - 1] == '0')
        out->length--;
    out->length -= out->bytes[out->length - 1] == '.';
    if (in_units && goods->unit) {
        text_add(out, ",%.0f,", weight / goods->item_weight);
        csv_add_text(out, goods->unit);
    } else if (in_units) {
        text_add(out, ",,");
    }
}

/* The last cell of a row. */
static void add_arrival(text_buffer *out, plan_departure on)
{
    if (on.arrives)
        text_add(out, ",%d\n", on.arrives);
    else
        text_add(out, ",\n");
}

static void write_trips(text_buffer *out, const dataset *data, const plan *p)
{
    text_add(out, "period,link,from,to,vehicle,count,arrives\n");
    for (int i = 0; i < p->trip_count; i++) {
        add_departure(out, data, p->trips[i].on);
        text_add(out, ",%d", p->trips[i].count);
        add_arrival(out, p->trips[i].on);
    }
}

static void write_loads(text_buffer *out, const dataset *data, const plan *p)
{
    bool has_arrivals = false; /* they tell apart the parts of a convoy that did not arrive together */
    for (int i = 0; i < p->load_count; i++)
        has_arrivals |= p->loads[i].on.arrives != 0;
    bool in_units = has_units(data);
    text_add(out, "period,link,from,to,vehicle,commodity,weight%s%s\n", in_units ? ",quantity,unit" : "",
             has_arrivals ? ",arrives" : "");
    for (int i = 0; i < p->load_count; i++) {
        add_departure(out, data, p->loads[i].on);
        text_add(out, ",%s,", data->commodities[p->loads[i].commodity].id);
        add_weight(out, &data->commodities[p->loads[i].commodity], p->loads[i].weight, in_units);
        if (has_arrivals)
            add_arrival(out, p->loads[i].on);
        else
            text_add(out, "\n");
    }
}

static void write_deliveries(text_buffer *out, const dataset *data, const plan *p)
{
    bool in_units = has_units(data);
    text_add(out, "period,commodity,demand,weight%s\n", in_units ? ",quantity,unit" : "");
    for (int i = 0; i < p->delivery_count; i++) {
        const demand *need = &data->demands[p->deliveries[i].demand];
        text_add(out, "%d,%s,%s,", p->deliveries[i].period, data->commodities[need->commodity].id, need->id);
        add_weight(out, &data->commodities[need->commodity], p->deliveries[i].weight, in_units);
        text_add(out, "\n");
    }
}

static void write_legs(text_buffer *out, const dataset *data, const plan *p)
{
    text_add(out, "name,period,link,from,to,vehicle,arrives\n");
    for (int i = 0; i < p->leg_count; i++) {
        csv_add_text(out, p->legs[i].name.text);
        text_add(out, ",");
        add_departure(out, data, p->legs[i].on);
        add_arrival(out, p->legs[i].on);
    }
}

static void write_manifest(text_buffer *out, const dataset *data, const plan *p)
{
    bool in_units = has_units(data);
    text_add(out, "name,period,commodity,demand,weight%s\n", in_units ? ",quantity,unit" : "");
    for (int i = 0; i < p->parcel_count; i++) {
        const plan_parcel *row = &p->parcels[i];
        csv_add_text(out, row->name.text);
        text_add(out, ",%d,%s,%s,", row->period, data->commodities[row->commodity].id,
                 row->demand == NO_DEMAND ? "" : data->demands[row->demand].id);
        add_weight(out, &data->commodities[row->commodity], row->weight, in_units);
        text_add(out, "\n");
    }
}

uint32_t plan_seal(const text_buffer files[PLAN_FILES])
{
    uLong sum = 0;
    for (int i = LEGS_FILE; i < PLAN_FILES; i++)
        if (files[i].bytes)
            sum = crc32(sum, (const Bytef *)files[i].bytes, (uInt)files[i].length);
    return (uint32_t)sum;
}

static bool save(const text_buffer *out, const char *folder, const char *name, faults *log)
{
    char *path = path_join(folder, name);
    bool ok = !out->bytes || file_write(path, out->bytes, (size_t)out->length, log);
    free(path);
    return ok;
}

bool plan_write(const dataset *data, const plan *p, const char *folder, faults *log)
{
    text_buffer files[PLAN_FILES] = {0}, seal = {0};
    write_trips(&files[TRIPS_FILE], data, p);
    write_loads(&files[LOADS_FILE], data, p);
    write_deliveries(&files[DELIVERIES_FILE], data, p);
    if (p->has_manifest)
        write_manifest(&files[MANIFEST_FILE], data, p);
    if (p->has_legs) {
        write_legs(&files[LEGS_FILE], data, p);
        text_add(&seal, "%08x\n", plan_seal(files));
    }
    bool ok = save(&seal, folder, PLAN_SEAL_FILE, log);
    for (int i = 0; i < PLAN_FILES; i++) {
        ok = ok && save(&files[i], folder, PLAN_FILE_NAMES[i], log);
        free(files[i].bytes);
    }
    free(seal.bytes);
    return ok;
}
