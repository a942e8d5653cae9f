#include "logistics/input/scenario.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/files.h"
#include "base/memory.h"
#include "base/text.h"
#include "logistics/input/changed.h"
#include "logistics/input/fleet_losses.h"
#include "logistics/input/hazard_changes.h"
#include "logistics/input/lots.h"
#include "logistics/input/outages.h"
#include "logistics/input/repeated_changes.h"
#include "logistics/input/sentences.h"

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
    char *path = text_copy(file->path);
    path_list_take(&source->paths, path);
    file->bytes = file_read(path, XML_MOST_BYTES, &file->size, log);
    xml_element *root = file->bytes ? changes_parse(file->bytes, file->size, path, log) : NULL;
    if (root && !file->name)
        file->name = name_in(root, path);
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
        before[i] = xml_count(roots[i], NULL);
    drop_repeated_changes(roots, about->inherited, about->file_count, log);
    for (int i = 0; i < about->file_count; i++) {
        scenario_file file = about->files[i];
        if (before[i] > 0 && !roots[i]->children) {
            file_free(&file);
            xml_free(roots[i]);
            continue;
        }
        if (xml_count(roots[i], NULL) < before[i]) {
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

static void adjust(scenario *about, dataset *data, xml_element *const *roots, faults *log)
{
    const adjustments *list = &about->adjusted;
    size_t last_inherited = 0;
    for (int i = 0; i < about->inherited; i++)
        for (const xml_element *change = roots[i]->children; change; change = change->next)
            last_inherited = order_of_change(list, change->at);
    for (int i = 0; i < list->count; i++) {
        adjustment_apply(list, &list->items[i], -INFINITY, data, log);
        about->inherited_adjustments += order_of_change(list, list->items[i].at) <= last_inherited;
    }
    lose_by_count(data, list->items, list->count, 0, log);
    if (!about->is_replan)
        lose_by_name(data, list->items, list->count, &(plan){0}, 0, log);
    lots_add_up(data);
}

static dataset *build_changed(scenario *about, dataset *base, dataset_source *source, xml_element **roots, faults *log)
{
    int errors = log->errors;
    for (int i = 0; i < about->file_count; i++)
        roots[i] = read_changes(&about->files[i], source, log);
    if (log->errors > errors)
        return NULL;
    drop_repeats(about, roots, log);
    describe(about, base, roots);
    for (const scenario_file *file = about->files; file < about->files + about->file_count; file++)
        source->checksum = (uint32_t)crc32(source->checksum, (const Bytef *)file->bytes, (uInt)file->size);
    dataset *data = changes_build(base, source, roots, about->file_count, &about->adjusted, log);
    if (data)
        adjust(about, data, roots, log);
    return data;
}

/* NULL if it has faults, which building it again will tell. */
static dataset *build_base(const dataset_source *source)
{
    faults unheard = {0};
    dataset_source copy = source_copy_trees(source);
    dataset *base = dataset_build(&copy, &unheard);
    source_free(&copy);
    faults_free(&unheard);
    return base;
}

void scenario_add(scenario *about, const char *path, const char *name)
{
    *APPEND(about->files, about->file_count, about->file_room) =
        (scenario_file){.path = text_copy(path), .name = text_copy(name)};
}

dataset *scenario_build(scenario *about, dataset_source *source, faults *log)
{
    int errors = log->errors;
    about->base_checksum = source->checksum;
    dataset *base = about->file_count ? build_base(source) : NULL;
    dataset_source bare = base ? source_copy_trees(source) : (dataset_source){0};
    xml_element **roots = NEW(xml_element *, about->file_count);
    dataset *data = base ? build_changed(about, base, source, roots, log) : dataset_build(source, log);
    if (data && log->errors == errors)
        hazard_changes_read(data, &(run_input){base ? &bare : source, source, roots, about->file_count}, log);
    for (int i = 0; i < about->file_count; i++)
        xml_free(roots[i]);
    free((void *)roots);
    source_free(&bare);
    dataset_free(base);
    if (log->errors == errors)
        return data;
    dataset_free(data);
    return NULL;
}

dataset *scenario_apply(scenario *about, const char *folder, faults *log)
{
    int errors = log->errors;
    dataset_source source = source_read(folder, log);
    dataset *data = NULL;
    if (log->errors == errors)
        data = scenario_build(about, &source, log);
    else /* for its other faults */
        dataset_free(dataset_build(&source, log));
    source_free(&source);
    return data;
}

void scenario_free(scenario *about)
{
    for (int i = 0; i < about->file_count; i++)
        file_free(&about->files[i]);
    free(about->files);
    free(about->name);
    free(about->note);
    path_list_free(&about->changes);
    adjustments_free(&about->adjusted);
    *about = (scenario){0};
}
