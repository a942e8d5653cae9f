#include "logistics/record/breakdowns.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/json.h"
#include "base/memory.h"
#include "logistics/input/fleet_losses.h"
#include "logistics/input/outages.h"

static bool says(const json_t *entry, const char *key, const char *id)
{
    const char *text = json_string_value(json_object_get(entry, key));
    return text && strcmp(text, id) == 0;
}

/* Once its trips have been dropped, a plan no longer tells a vehicle's base, nor a name of the planner's own. */
static bool recall(const dataset *data, const adjustment *loss, const json_t *entry, outage *o)
{
    *o = (outage){loss->at, .rank = (int)fmax(0, fmin(json_figure_at(entry, "rank", 0), MOST_FLEET))};
    while (o->vehicle < data->vehicle_count && !says(entry, "vehicle", data->vehicles[o->vehicle].id))
        o->vehicle++;
    while (o->base < data->node_count && !says(entry, "base", data->nodes[o->base].id))
        o->base++;
    const char *name = json_string_value(json_object_get(entry, "name"));
    snprintf(o->name.text, sizeof o->name.text, "%s", name ? name : "");
    return name && strcasecmp(name, loss->name.text) == 0 && o->vehicle < data->vehicle_count &&
           o->base < data->node_count;
}

static json_t *entry_of(const dataset *data, const outage *o, double told_at)
{
    return json_pack("{ss ss ss si sf}", "name", o->name.text, "vehicle", data->vehicles[o->vehicle].id, "base",
                     data->nodes[o->base].id, "rank", o->rank, "told", told_at);
}

bool breakdowns_find(const dataset *data, const scenario *what_if, record *rec, breakdowns *found, faults *log)
{
    int errors = log->errors;
    json_t *entries = json_array();
    for (int i = 0; i < what_if->adjusted.count; i++) {
        const adjustment *loss = &what_if->adjusted.items[i];
        bool is_inherited = i < what_if->inherited_adjustments;
        const json_t *entry = is_inherited ? json_array_get(record_list(rec, "outages"), (size_t)found->count) : NULL;
        outage o;
        if (!is_named_loss(loss) ||
            !(recall(data, loss, entry, &o) || outage_identify(data, loss, &rec->issued, &o, log)))
            continue;
        double told_at = is_inherited ? fmin(json_figure_at(entry, "told", 0), data->periods) : data->frozen;
        outage_schedule(data, loss, isfinite(loss->from) ? loss->from : told_at, data->frozen, &o);
        json_array_append_new(entries, entry_of(data, &o, told_at));
        *APPEND(found->items, found->count, found->room) = o;
    }
    json_object_set_new(rec->book, "outages", entries);
    return log->errors == errors;
}

dataset breakdowns_apply(const dataset *data, const breakdowns *all, const plan *rows)
{
    dataset view = *data;
    fleet_rows_copy(&view);
    outages_add(&view, all->items, all->count, rows, data->frozen);
    return view;
}
