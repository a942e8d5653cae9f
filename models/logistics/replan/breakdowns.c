#include "logistics/replan/breakdowns.h"

#include <math.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "logistics/input/fleet_losses.h"
#include "logistics/input/outages.h"

static bool says(const json_t *record, const char *key, const char *id)
{
    const char *text = json_string_value(json_object_get(record, key));
    return text && strcmp(text, id) == 0;
}

/* A planner's own name is in no fleet, and in no plan either once the vehicle's trips are gone. */
static bool recall(const dataset *data, const adjustment *loss, const json_t *record, outage *o)
{
    *o = (outage){loss->at, .name = loss->name};
    while (o->vehicle < data->vehicle_count && !says(record, "vehicle", data->vehicles[o->vehicle].id))
        o->vehicle++;
    while (o->base < data->node_count && !says(record, "base", data->nodes[o->base].id))
        o->base++;
    const char *name = json_string_value(json_object_get(record, "name"));
    snprintf(o->name.text, sizeof o->name.text, "%s", name ? name : "");
    return name && o->vehicle < data->vehicle_count && o->base < data->node_count;
}

static json_t *record_of(const dataset *data, const outage *o, double told_at)
{
    json_t *record = json_pack("{sf}", "told", told_at);
    if (o->rank == 0) {
        json_object_set_new(record, "name", json_string(o->name.text));
        json_object_set_new(record, "vehicle", json_string(data->vehicles[o->vehicle].id));
        json_object_set_new(record, "base", json_string(data->nodes[o->base].id));
    }
    return record;
}

bool breakdowns_find(const dataset *data, const scenario *what_if, const plan *previous, news *told, breakdowns *found,
                     faults *log)
{
    int errors = log->errors;
    json_t *records = json_array();
    for (int i = 0; i < what_if->adjusted.count; i++) {
        const adjustment *loss = &what_if->adjusted.items[i];
        bool is_inherited = i < what_if->inherited_adjustments;
        const json_t *record = is_inherited ? json_array_get(told->outages, (size_t)found->count) : NULL;
        outage o;
        if (!is_named_loss(loss) || !(recall(data, loss, record, &o) || outage_identify(data, loss, previous, &o, log)))
            continue;
        double told_at = is_inherited ? fmin(json_figure_at(record, "told", 0), data->periods) : data->frozen;
        outage_schedule(data, loss, isfinite(loss->from) ? loss->from : told_at, data->frozen, &o);
        json_array_append_new(records, record_of(data, &o, told_at));
        *APPEND(found->items, found->count, found->room) = o;
        found->inherited += is_inherited;
    }
    json_decref(told->outages);
    told->outages = records;
    return log->errors == errors;
}

dataset breakdowns_apply(const dataset *data, const breakdowns *all, int count, const plan *rows)
{
    dataset view = *data;
    fleet_rows_copy(&view);
    for (int i = 0; i < count; i++)
        outage_add(&view, all->items[i], rows, data->frozen);
    return view;
}
