#include "logistics/input/scenario_folder.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/excerpt.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/workbook.h"

#define FOLDER "scenarios"
#define ENDING ".xml"

char *scenario_folder_of(const char *input)
{
    if (is_folder(input) || !(is_file(input) || workbook_named(input)))
        return path_join(input, FOLDER);
    const char *slash = strrchr(input, '/');
    return text_format("%.*s" FOLDER, slash ? (int)(slash + 1 - input) : 0, input);
}

char *scenario_path(const char *input, const char *file)
{
    char *folder = scenario_folder_of(input), *path = path_join(folder, file);
    free(folder);
    return path;
}

static const char *without_folder(const char *written)
{
    size_t n = strlen(FOLDER);
    return strncasecmp(written, FOLDER, n) == 0 && (written[n] == '/' || written[n] == '\\') ? written + n + 1
                                                                                             : written;
}

static size_t stem_length(const char *file)
{
    size_t length = strlen(file), ending = strlen(ENDING);
    return length > ending && strcasecmp(file + length - ending, ENDING) == 0 ? length - ending : length;
}

static bool is_name_of(const char *written, const char *file)
{
    const char *name = without_folder(written);
    size_t stem = stem_length(file);
    return file[stem] && stem_length(name) == stem && strncmp(name, file, stem) == 0;
}

/* Only the folder's own list is searched, so no name leads out of it. */
static const char *file_named(const path_list *files, const char *written)
{
    for (int i = 0; i < files->count; i++)
        if (is_name_of(written, files->items[i]))
            return files->items[i];
    return NULL;
}

const named_file *source_scenario(const dataset_source *source, const xml_element *hazard_element)
{
    const char *written = xml_text(hazard_element, "scenario", NULL);
    for (int i = 0; written && i < source->scenario_count; i++)
        if (is_name_of(written, source->scenarios[i].name))
            return &source->scenarios[i];
    return NULL;
}

static void reject_unknown(const xml_element *e, const char *folder, const path_list *files, faults *log)
{
    const char *name = without_folder(xml_text(e, "scenario", ""));
    char *file = text_format("%.*s" ENDING, (int)stem_length(name), name);
    if (strpbrk(name, "/\\"))
        xml_reject(log, e, "scenario", "must be a file that lies in %s itself; move it there", folder);
    else
        xml_reject(log, e, "scenario", "is no file of %s%s", folder,
                   excerpt_suggestion(file, (const char *const *)files->items, files->count, log).text);
    free(file);
}

static void read_file(dataset_source *source, const char *name, faults *log)
{
    named_file file = {text_copy(name), .path = path_join(source->scenario_folder, name)};
    file.bytes = source_read_file(source, file.path, &file.size, log);
    int room = source->scenario_count;
    *APPEND(source->scenarios, source->scenario_count, room) = file;
}

void source_read_scenarios(dataset_source *source, faults *log)
{
    if (!source->network || !source->scenario_folder)
        return;
    path_list files = folder_list(source->scenario_folder);
    for (const xml_element *e = xml_first(source->network, "hazard"); e; e = xml_next(e)) {
        const char *written = xml_text(e, "scenario", NULL);
        if (!written || source_scenario(source, e))
            continue;
        const char *name = file_named(&files, written);
        if (!name)
            reject_unknown(e, source->scenario_folder, &files, log);
        else if (source->scenario_count >= MOST_HAZARD_SCENARIOS)
            xml_reject(log, e, "scenario", "is one too many; the limit is %d different files", MOST_HAZARD_SCENARIOS);
        else
            read_file(source, name, log);
    }
    path_list_free(&files);
}

/* A run's own scenario may add such a hazard, or set the attribute. */
static void list_named_in(const char *path, const char *folder, const path_list *there, path_list *files)
{
    faults unheard = {0};
    xml_element *root = is_file(path) ? xml_read(path, &unheard) : NULL;
    for (const xml_element *change = root ? root->children : NULL; change; change = change->next) {
        bool sets_it = strcmp(xml_text(change, "attribute", ""), "scenario") == 0;
        const char *name = file_named(there, xml_text(change, sets_it ? "value" : "scenario", ""));
        if (name)
            path_list_take(files, path_join(folder, name));
    }
    xml_free(root);
    faults_free(&unheard);
}

void list_hazard_scenarios(const char *input, const options *set, path_list *files)
{
    char *folder = scenario_folder_of(input);
    path_list there = folder_list(folder);
    faults unheard = {0};
    dataset_source source = there.count > 0 ? source_read(input, &unheard) : (dataset_source){0};
    for (int i = 0; i < source.scenario_count; i++)
        path_list_take(files, text_copy(source.scenarios[i].path));
    for (int i = 0; there.count > 0 && option_item(set, "scenario", i); i++)
        list_named_in(option_item(set, "scenario", i), folder, &there, files);
    source_free(&source);
    faults_free(&unheard);
    path_list_free(&there);
    free(folder);
}
