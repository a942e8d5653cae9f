#include "logistics/input/hazard_changes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/changed.h"
#include "logistics/input/ids.h"
#include "logistics/input/scenario_folder.h"
#include "logistics/input/upset.h"

static bool leaves_hazards_alone(const xml_element *root, faults *log)
{
    int errors = log->errors;
    for (const xml_element *change = root->children; change; change = change->next)
        if (strcmp(change->name, "hazard") == 0 || xml_find(change, "hazard"))
            xml_reject(log, change, NULL, "a hazard's scenario cannot add or change hazards; do that in the dataset");
    return log->errors == errors;
}

/* No history would hold under such a change. */
static void check_terms(const dataset *data, const dataset *edited, origin at, faults *log)
{
    for (int v = 0; v < data->vehicle_count; v++)
        if (data->vehicles[v].hired != edited->vehicles[v].hired)
            reject(log, at, "a hazard's scenario cannot change whether \"%s\" is hired",
                   excerpt_of(data->vehicles[v].id).text);
    for (int c = 0; c < data->commodity_count; c++)
        if (data->commodities[c].item_weight != edited->commodities[c].item_weight)
            reject(log, at, "a hazard's scenario cannot change what one item or piece of \"%s\" weighs",
                   excerpt_of(data->commodities[c].id).text);
}

static void match_demands(const dataset *data, hazard_changes *changes)
{
    const dataset *edited = changes->edited;
    changes->edited_of = memory_filled_ints(data->demand_count, -1);
    changes->is_new = NEW(bool, edited->demand_count);
    for (int c = 0; c < data->commodity_count; c++) {
        const commodity *was = &data->commodities[c], *is = &edited->commodities[c];
        id_list ids = {0};
        for (int i = 0; i < was->demand_count; i++)
            ids_add(&ids, data->demands[was->first_demand + i].id);
        for (int d = is->first_demand; d < is->first_demand + is->demand_count; d++) {
            int known = ids_find(&ids, edited->demands[d].id);
            changes->is_new[d] = known < 0;
            if (known >= 0)
                changes->edited_of[was->first_demand + known] = d;
        }
        ids_free(&ids);
    }
}

static void build(dataset *data, const run_input *input, xml_element *root, hazard_changes *changes, faults *log)
{
    dataset_source source = source_copy_trees(input->bare);
    xml_element **roots = NEW(xml_element *, input->root_count + 1);
    for (int i = 0; i <= input->root_count; i++)
        roots[i] = i < input->root_count ? input->roots[i] : root;
    changes->edited = changes_build(data, &source, roots, input->root_count + 1, &changes->all, log);
    free((void *)roots);
    source_free(&source);
    if (!changes->edited)
        return;
    changes->order = root->children ? order_of_change(&changes->all, root->children->at) : SIZE_MAX;
    for (const adjustment *change = changes->all.items;
         changes->first_own < changes->all.count && !is_made_by(changes, change->at); change++) {
        adjustment_apply(&changes->all, change, -INFINITY, changes->edited, log);
        changes->first_own++;
    }
    check_terms(data, changes->edited, root->at, log);
    match_demands(data, changes);
}

/* The dataset's own warnings have been given already. */
static void pass_on(const faults *found, const char *path, faults *log)
{
    for (int i = 0; i < found->count; i++) {
        const fault *f = &found->items[i];
        origin at = {f->file, f->line};
        bool is_own = f->file && strcmp(f->file, path) == 0;
        if (f->is_error)
            reject(log, at, "%s%s%s", f->text, is_own ? "" : ", after the changes in ", is_own ? "" : path);
        else if (is_own)
            caution(log, at, "%s", f->text);
    }
}

static hazard_changes *read_changes(dataset *data, const run_input *input, const named_file *file, faults *log)
{
    hazard_changes *changes = NEW(hazard_changes, 1);
    changes->file = (named_file){text_copy(file->name), file->path, COPY(file->bytes, file->size + 1), file->size};
    faults found = {0};
    xml_element *root = changes_parse(file->bytes, file->size, file->path, &found);
    if (root && leaves_hazards_alone(root, &found))
        build(data, input, root, changes, &found);
    if (found.errors == 0)
        upset_check(data, changes, &found);
    pass_on(&found, file->path, log);
    faults_free(&found);
    xml_free(root);
    return changes;
}

void hazard_changes_read(dataset *data, const run_input *input, faults *log)
{
    const dataset_source *source = input->changed;
    data->scenario_count = source->scenario_count;
    data->scenarios = NEW(hazard_changes *, data->scenario_count);
    hazard *h = data->hazards;
    for (const xml_element *e = xml_first(source->network, "hazard"); e; e = xml_next(e), h++) {
        const named_file *file = source_scenario(source, e);
        if (!file)
            continue;
        hazard_changes **changes = &data->scenarios[file - source->scenarios];
        if (!*changes)
            *changes = read_changes(data, input, file, log);
        h->changes = *changes;
    }
}

void hazard_changes_free(hazard_changes *changes)
{
    if (!changes)
        return;
    dataset_free(changes->edited);
    adjustments_free(&changes->all);
    FREE_ALL(changes->file.name, changes->file.bytes, changes->edited_of, changes->is_new, changes);
}
