#include "cli/inputs.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/workbook.h"
#include "cli/options_file.h"

static const model_kind *claimant(const char *path)
{
    for (const model_kind *const *kind = model_kinds; *kind; kind++)
        if ((*kind)->recognises(path))
            return *kind;
    return NULL;
}

/* Leaves out the options, which have stamps of their own, and notes for people. */
static void add_files_in(const char *folder, path_list *files)
{
    path_list names = folder_list(folder);
    for (int i = 0; i < names.count; i++) {
        char *path = text_format("%s/%s", folder, names.items[i]);
        if (is_file(path) && strcmp(names.items[i], OPTIONS_FILE) != 0 && strncasecmp(names.items[i], "README", 6) != 0)
            path_list_take(files, path);
        else
            free(path);
    }
    path_list_free(&names);
}

static char *only_model_in(const char *folder, const model_kind **model, faults *log)
{
    path_list files = {0};
    add_files_in(folder, &files);
    const char *found = NULL;
    bool has_model_file = false; /* beside which a workbook is only somebody's notes */
    for (int i = 0; i < files.count; i++)
        has_model_file |= !workbook_named(files.items[i]) && claimant(files.items[i]);
    for (int i = 0; i < files.count; i++) {
        const model_kind *kind = has_model_file && workbook_named(files.items[i]) ? NULL : claimant(files.items[i]);
        if (kind && found) {
            reject(log, (origin){folder, 0}, "holds more than one model, %s and %s; name one", found, files.items[i]);
        } else if (kind) {
            *model = kind;
            found = files.items[i];
        }
    }
    char *input = text_copy(found);
    path_list_free(&files);
    return input;
}

bool input_is_foreign_spreadsheet(const char *path)
{
    static const char *const ENDINGS[] = {".xls", ".xlsb", ".xlt", ".xltx",   ".xltm",
                                          ".ods", ".fods", ".ots", ".numbers"};
    char *name = path_name(path);
    const char *ending = strncmp(name, "~$", 2) == 0 ? NULL : strrchr(name, '.'); /* that is Excel's lock */
    bool found = false;
    for (int i = 0; ending && i < LENGTH(ENDINGS); i++)
        found |= strcasecmp(ending, ENDINGS[i]) == 0;
    free(name);
    return found;
}

char *input_identify(const char *path, const model_kind **model, faults *log)
{
    if (access(path, is_folder(path) ? R_OK | X_OK : R_OK) != 0) {
        reject(log, (origin){path, 0}, "cannot be read: %s", strerror(errno));
        return NULL;
    }
    if (is_file(path) && input_is_foreign_spreadsheet(path)) {
        reject(log, (origin){path, 0}, "is a spreadsheet in a format that is not read; save it as .xlsx in its place");
        return NULL;
    }
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    char *trimmed = text_format("%.*s", (int)length, path);
    if ((*model = claimant(trimmed)))
        return trimmed;
    char *inside = is_folder(trimmed) ? only_model_in(trimmed, model, log) : NULL;
    free(trimmed);
    if (!inside) {
        text_buffer kinds = {0};
        for (const model_kind *const *kind = model_kinds; *kind; kind++)
            text_add(&kinds, "%s%s", kinds.length ? "; " : "", (*kind)->summary);
        char *expected = text_take(&kinds);
        reject(log, (origin){path, 0}, "is no dataset or model; an input is one of these: %s", expected);
        free(expected);
    }
    return inside;
}

path_list input_sources(const model_kind *model, const char *input, const options *set)
{
    path_list files = {0};
    if (is_folder(input))
        add_files_in(input, &files);
    else
        path_list_take(&files, text_copy(input));
    if (model->list_sources)
        model->list_sources(input, set, &files);
    return files;
}
