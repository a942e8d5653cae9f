#include "logistics/record/inherit.h"

#include <stdlib.h>
#include <string.h>

#include "base/excerpt.h"
#include "base/files.h"
#include "base/json.h"
#include "logistics/input/plan.h"
#include "report/document.h"

#define COPY_NAME "kept-scenario-%d.xml"

/* A published plan lies two folders below its report. */
char *report_of(const char *previous)
{
    char *folder = plan_folder(previous);
    char *report = strcmp(folder, previous) == 0 ? path_join(previous, "../..") : text_copy(previous);
    free(folder);
    return report;
}

json_t *previous_json(const char *previous, const char *name)
{
    char *report = report_of(previous);
    json_t *found = json_find("%s/%s", report, name);
    free(report);
    return found;
}

json_t *previous_summary(const char *previous)
{
    return previous_json(previous, "summary.json");
}

const json_t *figures_of(const json_t *summary, const char *name)
{
    const json_t *figures = json_object_get(json_object_get(summary, "plans"), name);
    if (strncmp(name, "option-", strlen("option-")) == 0)
        return json_array_get(json_object_get(summary, "frontier"), strtoul(name + strlen("option-"), NULL, 10) - 1);
    if (strcmp(name, "best-value") == 0)
        return json_object_get(summary, "best_value");
    return strcmp(name, "peak-only") == 0 ? json_object_get(summary, "peak_only") : figures;
}

void inherit_scenarios(const char *previous, scenario *about, faults *log)
{
    json_t *summary = previous_summary(previous);
    const json_t *list = json_object_get(summary, "scenarios");
    char *report = report_of(previous);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *name = json_string_value(json_object_get(json_array_get(list, i), "name"));
        char *path = text_format("%s/" COPY_NAME, report, (int)i + 1);
        scenario_add(about, path, name);
        free(path);
    }
    about->inherited = about->file_count;
    if (!summary && strcmp(report, previous) == 0)
        caution(log, (origin){previous, 0}, "has no summary.json that can be read, so no scenario of it is kept");
    free(report);
    json_decref(summary);
}

void warn_of_lost_scenario(const char *previous, const scenario *about, faults *log)
{
    json_t *summary = previous_summary(previous);
    const char *name = json_string_value(json_object_get(summary, "scenario"));
    bool lost = name && !json_object_get(summary, "scenarios");
    for (int i = 0; lost && i < about->file_count; i++)
        lost = strcmp(about->files[i].name, name) != 0;
    if (lost)
        caution(log, (origin){previous, 0},
                "was made with the scenario \"%s\", but by a version that kept only its name; if it still holds, give "
                "its file again with --scenario",
                excerpt_of(name).text);
    json_decref(summary);
}

bool publish_scenarios(const scenario *about, const char *report, faults *log)
{
    bool written = true;
    for (int i = 0; written && i < about->file_count; i++) {
        char *path = text_format("%s/" COPY_NAME, report, i + 1);
        written = file_write(path, about->files[i].bytes, about->files[i].size, log);
        free(path);
    }
    return written;
}

json_t *list_scenarios(const scenario *about)
{
    json_t *list = json_array();
    for (int i = 0; i < about->file_count; i++)
        json_array_append_new(list, json_pack("{so so}", "name", document_string(about->files[i].name), "file",
                                              json_sprintf(COPY_NAME, i + 1)));
    return list;
}
