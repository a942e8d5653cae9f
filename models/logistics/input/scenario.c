#include "logistics/input/scenario.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/embed.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/overlay.h"
#include "logistics/input/repeated_changes.h"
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
        *APPEND(type->available, type->available_count, room) =
            (availability){change->at, node, count, 0, lost, .return_only = true};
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

static int count_changes(const xml_element *root)
{
    int count = 0;
    for (const xml_element *change = root->children; change; change = change->next)
        count++;
    return count;
}

static char *name_in(const xml_element *root, const char *path)
{
    char *file = path_name(path), *dot = strrchr(file, '.');
    if (dot && dot > file)
        *dot = '\0';
    char *name = text_copy(xml_text(root, "name", file));
    free(file);
    return name;
}

/* NULL after an error. The source owns the path that the origins point at. */
static xml_element *read_changes(scenario_file *file, dataset_source *source, faults *log)
{
    int errors = log->errors;
    char *path = text_copy(file->path);
    path_list_take(&source->paths, path);
    file->bytes = file_read(path, XML_MOST_BYTES, &file->size, log);
    xml_element *root = file->bytes ? xml_parse(file->bytes, file->size, path, log) : NULL;
    if (root && count_changes(root) > MOST_CHANGES)
        reject(log, root->at, "there are %d changes; the limit is %d in one scenario", count_changes(root),
               MOST_CHANGES);
    else if (root)
        xml_validate(root, "scenario", scenario_schema, log);
    if (!root || log->errors > errors) {
        xml_free(root);
        return NULL;
    }
    if (!file->name)
        file->name = name_in(root, path);
    if (!root->children)
        xml_caution(log, root, NULL, "changes nothing");
    return root;
}

static void file_free(scenario_file *file)
{
    free(file->path);
    free(file->name);
    free(file->bytes);
}

/* Keeps the files, their bytes and their trees in step. */
static void drop_repeats(scenario *about, xml_element **roots, faults *log)
{
    int *before = NEW(int, about->file_count), kept = 0;
    for (int i = 0; i < about->file_count; i++)
        before[i] = count_changes(roots[i]);
    drop_repeated_changes(roots, about->inherited, about->file_count, log);
    for (int i = 0; i < about->file_count; i++) {
        scenario_file file = about->files[i];
        if (before[i] > 0 && !roots[i]->children) {
            file_free(&file);
            xml_free(roots[i]);
            continue;
        }
        if (count_changes(roots[i]) < before[i]) {
            free(file.bytes);
            file.bytes = xml_format(roots[i]);
            file.size = strlen(file.bytes);
        }
        roots[kept] = roots[i];
        about->files[kept++] = file;
    }
    about->file_count = kept;
    free(before);
}

static void describe(scenario *about, const dataset *base, xml_element *const *roots)
{
    text_buffer name = {0}, note = {0};
    for (int i = 0; i < about->file_count; i++) {
        text_add(&name, "%s%s", i ? "; " : "", about->files[i].name);
        if (*xml_text(roots[i], "note", ""))
            text_add(&note, "%s%s", note.length ? " " : "", xml_text(roots[i], "note", ""));
        for (const xml_element *change = roots[i]->children; change; change = change->next)
            path_list_take(&about->changes, change_sentence(base, change));
        if (i < about->inherited)
            about->inherited_changes = about->changes.count;
    }
    about->name = text_take(&name);
    about->note = text_take(&note);
}

static dataset *build_changed(const scenario *about, dataset *base, dataset_source *source, xml_element *const *roots,
                              faults *log)
{
    for (int i = 0; i < about->file_count; i++) {
        const scenario_file *file = &about->files[i];
        source->checksum = (uint32_t)crc32(source->checksum, (const Bytef *)file->bytes, (uInt)file->size);
        overlay_apply(base, source, roots[i], log);
    }
    dataset *data = dataset_build(source, log);
    for (int i = 0; data && i < about->file_count; i++)
        apply_losses(data, roots[i], log);
    return data;
}

void scenario_add(scenario *about, const char *path, const char *name)
{
    *APPEND(about->files, about->file_count, about->file_room) =
        (scenario_file){.path = text_copy(path), .name = text_copy(name)};
}

dataset *scenario_apply(scenario *about, const char *folder, faults *log)
{
    int errors = log->errors;
    faults of_base = {0};
    dataset *base = about->file_count ? dataset_read(folder, &of_base) : NULL, *data = NULL;
    faults_free(&of_base);
    if (!base) {
        data = dataset_read(folder, log);
        about->base_checksum = data ? data->checksum : 0;
        return data;
    }
    about->base_checksum = base->checksum;
    dataset_source source = source_read(folder, log);
    xml_element **roots = NEW(xml_element *, about->file_count);
    for (int i = 0; i < about->file_count; i++)
        roots[i] = read_changes(&about->files[i], &source, log);
    if (log->errors == errors) {
        drop_repeats(about, roots, log);
        describe(about, base, roots);
        data = build_changed(about, base, &source, roots, log);
    }
    for (int i = 0; i < about->file_count; i++)
        xml_free(roots[i]);
    free(roots);
    source_free(&source);
    dataset_free(base);
    if (log->errors == errors)
        return data;
    dataset_free(data);
    return NULL;
}

void scenario_free(scenario *about)
{
    for (int i = 0; i < about->file_count; i++)
        file_free(&about->files[i]);
    free(about->files);
    free(about->name);
    free(about->note);
    path_list_free(&about->changes);
    *about = (scenario){0};
}
