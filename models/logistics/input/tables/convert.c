#include "logistics/input/tables/convert.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>
#include <zlib.h>

#include "base/embed.h"
#include "base/files.h"
#include "base/memory.h"
#include "logistics/input/scenario.h"
#include "logistics/input/scenario_folder.h"
#include "logistics/input/tables/tables.h"

EMBED_TEXT(starter_network, "models/logistics/input/tables/starter/network.xml");
EMBED_TEXT(starter_commodities, "models/logistics/input/tables/starter/commodities.xml");

#define IMPORT_HEAD                                                                                                    \
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"                                                                     \
    "<!-- Written by derisk import, which replaces this file as long as it is not edited (%08lx). -->\n"

typedef struct {
    char *path, *text;
    size_t size;
} draft;

static char *with_import_head(const char *body)
{
    return text_format(IMPORT_HEAD "%s", crc32(0, (const Bytef *)body, (uInt)strlen(body)), body);
}

bool is_untouched_import(const char *text)
{
    const char *end = strstr(text, "-->\n");
    char *expected = end ? with_import_head(end + strlen("-->\n")) : NULL;
    bool untouched = expected && strcmp(expected, text) == 0;
    free(expected);
    return untouched;
}

static bool may_replace(const draft *file, faults *log)
{
    if (access(file->path, F_OK) != 0)
        return true;
    size_t size = 0;
    char *old = file_read(file->path, CSV_MOST_BYTES, &size, log);
    bool is_equal = old && size == file->size && memcmp(old, file->text, size) == 0;
    bool harmless = is_equal || (old && is_untouched_import(old) && is_untouched_import(file->text));
    if (old && !harmless)
        reject(log, (origin){file->path, 0},
               "is there already, with other content; choose another place, or give --force to replace it");
    free(old);
    return harmless;
}

/* With the scenarios that the source's hazards name. Frees the drafts. */
static bool write_all(const draft *drafts, int count, const dataset_source *source, conversion to, faults *log)
{
    draft *files = COPY(drafts, count);
    for (int i = 0, room = count; i < source->scenario_count; i++) {
        const named_file *file = &source->scenarios[i];
        *APPEND(files, count, room) =
            (draft){scenario_path(to.folder, file->name), COPY(file->bytes, file->size + 1), file->size};
    }
    bool ok = workbook_named(to.folder) || !is_file(to.folder) ||
              reject(log, (origin){to.folder, 0}, "is a file; name a folder to write to");
    for (int i = 0; !to.force && i < count; i++)
        ok &= may_replace(&files[i], log);
    for (int i = 0; i < count; i++) {
        ok = ok && file_write(files[i].path, files[i].text, files[i].size, log);
        free(files[i].path);
        free(files[i].text);
    }
    free(files);
    return ok;
}

static bool write_xml(char *network, char *goods, const dataset_source *source, conversion to, faults *log)
{
    draft files[] = {{path_join(to.folder, "network.xml"), network, strlen(network)},
                     {path_join(to.folder, "commodities.xml"), goods, strlen(goods)}};
    return write_all(files, 2, source, to, log);
}

/* A table that is there under another spelling of its name keeps that name, or there would be two. */
static char *table_path(const char *folder, const path_list *names, int s)
{
    for (int i = 0; i < names->count; i++)
        if (sheet_of_file(names->items[i]) == s)
            return path_join(folder, names->items[i]);
    char *name = text_format("%s.csv", sheets[s].name), *path = path_join(folder, name);
    free(name);
    return path;
}

static bool write_workbook(const dataset_source *source, conversion to, faults *log)
{
    if (strcasecmp(strrchr(to.folder, '.'), ".xlsx") != 0)
        return reject(log, (origin){to.folder, 0}, "would not open, as it would hold no macros; end the name in .xlsx");
    size_t size = 0;
    char *bytes = tables_format_workbook(source, to.folder, &size, log);
    return bytes && write_all(&(draft){text_copy(to.folder), bytes, size}, 1, source, to, log);
}

static bool write_tables(const dataset_source *source, conversion to, faults *log)
{
    if (workbook_named(to.folder) && !is_folder(to.folder))
        return write_workbook(source, to, log);
    if (source_has_mapping(to.folder))
        return reject(log, (origin){to.folder, 0},
                      "maps its own tables, whose rows would then be read beside these; choose another folder");
    draft files[MOST_SHEETS];
    path_list names = folder_list(to.folder);
    for (int s = 0; s < sheet_count; s++) {
        char *text = tables_format(source, s, to.notation.decimal == DECIMAL_COMMA);
        files[s] = (draft){table_path(to.folder, &names, s), text, strlen(text)};
    }
    path_list_free(&names);
    return write_all(files, sheet_count, source, to, log);
}

/* NULL if the XML would be past a limit of its reader. */
static char *imported_text(const xml_element *root, const char *folder, faults *log)
{
    char *body = xml_format(root), *text = with_import_head(body);
    faults reading = {0};
    xml_free(xml_parse(text, strlen(text), folder, &reading));
    bool fits = !reading.errors && strlen(text) <= XML_MOST_BYTES;
    if (!fits) {
        reject(log, (origin){folder, 0}, "as XML, the %s would be past the limit of %d bytes a file or %d a row",
               root->name, XML_MOST_BYTES, XML_MOST_TAG_BYTES);
        free(text);
    }
    free(body);
    faults_free(&reading);
    return fits ? text : NULL;
}

static bool check_input(const char *path, faults *log)
{
    if (is_folder(path) || (is_file(path) && workbook_named(path)))
        return true;
    return reject(log, (origin){path, 0}, "%s",
                  is_file(path)
                      ? "is a file; name the folder that holds all of the dataset, or a workbook saved as .xlsx"
                      : "there is no such folder or workbook");
}

static bool check_xml_folder(conversion to, faults *log)
{
    return !workbook_named(to.folder) || is_folder(to.folder) ||
           reject(log, (origin){to.folder, 0}, "is a workbook's name, but XML is written to a folder");
}

/* The caller frees it once the source's trees are no longer used. */
static dataset *build_whole(dataset_source *source, faults *log)
{
    scenario none = {0};
    dataset *data = log->errors ? dataset_build(source, log) : scenario_build(&none, source, log);
    scenario_free(&none);
    return data;
}

bool tables_import(const char *tables_folder, conversion to, faults *log)
{
    if (!check_input(tables_folder, log) || !check_xml_folder(to, log))
        return false;
    dataset_source source = source_read_tables(tables_folder, to.notation, log);
    dataset *data = build_whole(&source, log);
    char *network = log->errors == 0 ? imported_text(source.network, tables_folder, log) : NULL;
    char *goods = network ? imported_text(source.goods, tables_folder, log) : NULL;
    bool ok = goods && write_xml(network, goods, &source, to, log);
    if (!goods)
        free(network);
    source_free(&source);
    dataset_free(data);
    return ok;
}

bool tables_export(const char *dataset_folder, conversion to, faults *log)
{
    if (!check_input(dataset_folder, log))
        return false;
    dataset_source source = source_read(dataset_folder, log);
    dataset *data = build_whole(&source, log);
    bool ok = log->errors == 0 && write_tables(&source, to, log);
    source_free(&source);
    dataset_free(data);
    return ok;
}

bool tables_write_starter(bool as_xml, conversion to, faults *log)
{
    if (as_xml)
        return check_xml_folder(to, log) &&
               write_xml(text_copy(starter_network), text_copy(starter_commodities), &(dataset_source){0}, to, log);
    dataset_source source = {.network = xml_parse(starter_network, strlen(starter_network), "network.xml", log),
                             .goods =
                                 xml_parse(starter_commodities, strlen(starter_commodities), "commodities.xml", log)};
    bool ok = write_tables(&source, to, log);
    source_free(&source);
    return ok;
}
