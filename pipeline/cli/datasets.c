#include "cli/datasets.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/workbook.h"
#include "cli/inputs.h"

/* Where two would have the same name, the earlier kind keeps it. */
typedef enum { FOLDER, XLSX, OTHER_WORKBOOK, FOREIGN_SPREADSHEET, NO_DATASET } entry_kind;

static const char *ending_of(const char *file)
{
    const char *dot = strrchr(file, '.');
    return dot ? dot : file + strlen(file);
}

static entry_kind kind_of(const char *folder, const char *file)
{
    char *path = path_join(folder, file);
    bool has_entries = is_folder(path), leads_nowhere = access(path, F_OK) != 0;
    free(path);
    if (has_entries)
        return FOLDER;
    if (workbook_named(file))
        return strcmp(ending_of(file), ".xlsx") == 0 ? XLSX : OTHER_WORKBOOK;
    if (input_is_foreign_spreadsheet(file))
        return FOREIGN_SPREADSHEET;
    return leads_nowhere ? FOLDER : NO_DATASET; /* such as a link to a share that is not mounted */
}

static bool is_taken(const dataset_list *list, const char *name)
{
    for (int i = 0; i < list->count; i++)
        if (strcmp(list->items[i].name, name) == 0)
            return true;
    return strcmp(name, "index.html") == 0 || strcmp(name, "status.json") == 0;
}

/* `prefix` and the first `length` bytes of `file`; if that is taken, all of `file`, and then a number too. */
static char *vacant_name(const dataset_list *list, const char *prefix, const char *file, size_t length)
{
    char *name = text_format("%s%.*s", prefix, (int)length, file);
    for (int turn = 1;; turn++) {
        for (char *end = strchr(name, '\n'); end; end = strchr(end, '\n'))
            *end = ' '; /* a shell would drop a last one */
        if (!is_taken(list, name))
            return name;
        free(name);
        name = turn == 1 ? text_format("%s%s", prefix, file) : text_format("%s%s-%d", prefix, file, turn);
    }
}

static void add_scenarios(dataset_list *list, const char *folder, dataset_entry base)
{
    char *path = text_format("%s/%sscenarios", folder, base.input), *prefix = text_format("%s@", base.name);
    path_list files = folder_list(path);
    for (int i = 0; i < files.count; i++) {
        const char *file = files.items[i], *ending = ending_of(file);
        if (strcasecmp(ending, ".xml") != 0)
            continue;
        dataset_entry entry = {vacant_name(list, prefix, file, (size_t)(ending - file)), base.own_length,
                               text_copy(base.input), text_format("%sscenarios/%s", base.input, file)};
        *APPEND(list->items, list->count, list->room) = entry;
    }
    path_list_free(&files);
    free(prefix);
    free(path);
}

static void add_dataset(dataset_list *list, const char *folder, const char *file, entry_kind kind)
{
    char *name = vacant_name(list, "", file, kind == FOLDER ? strlen(file) : (size_t)(ending_of(file) - file));
    dataset_entry entry = {name, (int)strlen(name), text_format("%s%s", file, kind == FOLDER ? "/" : ""), NULL};
    *APPEND(list->items, list->count, list->room) = entry;
    if (kind == FOLDER)
        add_scenarios(list, folder, entry);
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const dataset_entry *)a)->name, ((const dataset_entry *)b)->name);
}

dataset_list datasets_in(const char *folder)
{
    dataset_list list = {0};
    path_list files = folder_list(folder);
    for (entry_kind kind = FOLDER; kind < NO_DATASET; kind++)
        for (int i = 0; i < files.count; i++)
            if (kind_of(folder, files.items[i]) == kind)
                add_dataset(&list, folder, files.items[i], kind);
    path_list_free(&files);
    if (list.count > 0)
        qsort(list.items, (size_t)list.count, sizeof *list.items, by_name);
    return list;
}

void dataset_list_free(dataset_list *list)
{
    for (int i = 0; i < list->count; i++) {
        free(list->items[i].name);
        free(list->items[i].input);
        free(list->items[i].scenario);
    }
    free(list->items);
    *list = (dataset_list){0};
}

/* A first hyphen is escaped too, or printf would take it for an option. */
static void print_escaped(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)text[i];
        if (byte >= 0x80 || isalnum(byte) || strchr("_./", byte) || (byte == '-' && i > 0))
            putchar(byte);
        else
            printf("+%03o", byte);
    }
}

bool datasets_print(const invocation *call)
{
    dataset_list list = datasets_in(call->operands[0]);
    for (int i = 0; i < list.count; i++) {
        const dataset_entry *entry = &list.items[i];
        print_escaped(entry->name, (size_t)entry->own_length);
        if (entry->scenario) {
            const char *own = entry->name + entry->own_length + 1;
            putchar('@');
            print_escaped(own, strlen(own));
        }
        putchar(':');
        print_escaped(entry->input, strlen(entry->input));
        putchar(':');
        if (entry->scenario)
            print_escaped(entry->scenario, strlen(entry->scenario));
        putchar('\n');
    }
    dataset_list_free(&list);
    return true;
}
