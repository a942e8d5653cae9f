/* Finds a folder's tables and reads them. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/excerpt.h"
#include "logistics/input/tables/tables.h"

tables_presence tables_in(const char *folder)
{
    path_list names = folder_list(folder);
    bool found[SHEET_COUNT] = {false}, any = false, all = true;
    for (int i = 0; i < names.count; i++)
        if (sheet_of_file(names.items[i]) >= 0)
            found[sheet_of_file(names.items[i])] = true;
    path_list_free(&names);
    for (int s = 0; s < SHEET_COUNT; s++) {
        any |= sheets[s].required && found[s];
        all &= !sheets[s].required || found[s];
    }
    return all ? TABLES_ALL : any ? TABLES_SOME : TABLES_NONE;
}

/* A misnamed table of closures would otherwise leave every road open. */
static void tell_of_stray_file(const char *folder, const char *name, faults *log)
{
    const char *dot = strrchr(name, '.'), *known[SHEET_COUNT];
    if (!dot || (strcasecmp(dot, ".csv") != 0 && strcasecmp(dot, ".tsv") != 0))
        return;
    for (int s = 0; s < SHEET_COUNT; s++)
        known[s] = sheets[s].name;
    char *path = path_join(folder, name), *stem = text_format("%.*s", (int)(dot - name), name);
    caution(log, (origin){path, 0}, "is not one of the tables, and is not read%s",
            excerpt_suggestion(stem, known, SHEET_COUNT, log).text);
    free(path);
    free(stem);
}

static void find_files(const char *folder, const path_list *names, const char *found[SHEET_COUNT], faults *log)
{
    for (int i = 0; i < names->count; i++) {
        int s = sheet_of_file(names->items[i]);
        if (s < 0)
            tell_of_stray_file(folder, names->items[i], log);
        else if (found[s])
            reject(log, (origin){folder, 0}, "%s and %s are the same table; remove one", found[s], names->items[i]);
        else
            found[s] = names->items[i];
    }
    for (int s = 0; s < SHEET_COUNT; s++)
        if (sheets[s].required && !found[s])
            reject(log, (origin){folder, 0}, "the table %s.csv is missing; derisk init writes an example of each",
                   sheets[s].name);
}

dataset_source tables_read(const char *folder, csv_notation stated, faults *log)
{
    int errors = log->errors;
    dataset_source source = {0};
    path_list names = folder_list(folder);
    const char *found[SHEET_COUNT] = {NULL};
    table_file files[SHEET_COUNT] = {0};
    find_files(folder, &names, found, log);
    for (int s = 0; s < SHEET_COUNT; s++)
        if (found[s]) {
            files[s].bytes = source_read_file(&source, path_join(folder, found[s]), &files[s].size, log);
            files[s].path = source.paths.items[source.paths.count - 1];
        }
    if (log->errors == errors)
        tables_parse(files, stated, &source, log);
    for (int s = 0; s < SHEET_COUNT; s++)
        free(files[s].bytes);
    path_list_free(&names);
    return source;
}
