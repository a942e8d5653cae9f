#include "logistics/input/scenario.h"

#include <stdlib.h>
#include <string.h>

#include "base/embed.h"
#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/overlay.h"
#include "logistics/input/sentences.h"
#include "logistics/input/source.h"
#include "logistics/input/times.h"

EMBED_TEXT(scenario_schema, "models/logistics/input/scenario.xsd");

enum { LOST_ELSEWHERE = FARTHEST_POINT }; /* an `until` that asks nothing, and keeps them from being lost twice */

/* Takes `count` vehicles out of one availability. They leave the plan at `node` at the point `lost`. */
static void withdraw(vehicle_type *type, int index, int count, int node, int lost, const xml_element *change)
{
    availability taken = type->available[index];
    type->available[index].count -= count;
    if (lost <= taken.from)
        return;
    int room = type->available_count;
    taken.at = change->at;
    taken.count = count;
    bool at_home = node < 0 || node == taken.node;
    taken.until = at_home ? lost : LOST_ELSEWHERE;
    *APPEND(type->available, type->available_count, room) = taken;
    if (!at_home)
        *APPEND(type->available, type->available_count, room) = (availability){change->at, node, count, 0, lost, true};
}

/* Vehicles based at the node go first. Others can be lost there only later on, once they have got there. */
static void lose_vehicles(reader *r, const xml_element *change)
{
    dataset *data = r->data;
    int errors = r->log->errors, v = reader_reference(r, change, "vehicle", &r->ids.vehicles, "vehicle");
    int node = reader_reference(r, change, "node", &r->ids.nodes, "node");
    double from = reader_time(r, change, "from");
    if (r->log->errors > errors)
        return;
    vehicle_type *type = &data->vehicles[v];
    int lost = from > 0 ? time_round_down(from) : 0, wanted = (int)xml_number(change, "count", 0), left = wanted;
    if (lost > data->periods) {
        xml_caution(r->log, change, "from", "lies after the plan's end, so nothing is lost");
        return;
    }
    for (int elsewhere = 0, entries = type->available_count; elsewhere <= (node >= 0); elsewhere++)
        for (int i = 0; i < entries && left > 0; i++) {
            const availability *a = &type->available[i];
            bool is_here = node < 0 || a->node == node;
            if (a->return_only || a->until <= lost || a->until == LOST_ELSEWHERE ||
                (elsewhere ? is_here || a->from >= lost : !is_here))
                continue;
            int count = a->count < left ? a->count : left;
            left -= count;
            withdraw(type, i, count, node, lost, change);
        }
    if (type->hired)
        xml_reject(r->log, change, "vehicle", "is hired, so there are as many as a plan needs");
    else if (left > 0)
        xml_reject(r->log, change, "count", "is more than the %d that there are%s", wanted - left,
                   node < 0 ? "" : " at that node");
}

/* Unlike the other changes, a loss works on the dataset as built, where times are points. */
static void apply_losses(dataset *data, const xml_element *root, faults *log)
{
    reader r = reader_of(data, log);
    for (const xml_element *change = xml_first(root, "lose"); change; change = xml_next(change))
        lose_vehicles(&r, change);
    network_ids_free(&r.ids);
}

static xml_element *read_changes(dataset_source *source, const char *path, scenario *about, faults *log)
{
    int errors = log->errors;
    xml_element *root = source_read_tree(source, text_copy(path), log);
    int count = 0;
    for (const xml_element *change = root ? root->children : NULL; change; change = change->next)
        count++;
    if (count > MOST_CHANGES)
        reject(log, root->at, "there are %d changes; the limit is %d in one scenario", count, MOST_CHANGES);
    else if (root)
        xml_validate(root, "scenario", scenario_schema, log);
    if (!root || log->errors > errors) {
        xml_free(root);
        return NULL;
    }
    char *file = path_name(path), *dot = strrchr(file, '.');
    if (dot && dot > file)
        *dot = '\0';
    about->name = text_copy(xml_text(root, "name", file));
    about->note = text_copy(xml_text(root, "note", ""));
    free(file);
    if (!root->children)
        xml_caution(log, root, NULL, "changes nothing");
    return root;
}

dataset *scenario_read(const char *folder, const char *path, scenario *about, faults *log)
{
    int errors = log->errors;
    *about = (scenario){0};
    faults of_base = {0};
    dataset *base = dataset_read(folder, &of_base), *data = NULL;
    faults_free(&of_base);
    if (!base)
        return dataset_read(folder, log);
    dataset_source source = source_read(folder, log);
    xml_element *root = read_changes(&source, path, about, log);
    if (root && source.network && source.goods) {
        for (const xml_element *change = root->children; change; change = change->next)
            path_list_take(&about->changes, change_sentence(base, change));
        overlay_apply(base, &source, root, log);
        data = dataset_build(&source, log);
    }
    if (data)
        apply_losses(data, root, log);
    xml_free(root);
    source_free(&source);
    dataset_free(base);
    if (log->errors == errors)
        return data;
    dataset_free(data);
    return NULL;
}

void scenario_free(scenario *about)
{
    free(about->name);
    free(about->note);
    path_list_free(&about->changes);
    *about = (scenario){0};
}
