#include "logistics/input/tables/convert.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "base/embed.h"
#include "base/files.h"
#include "logistics/input/tables/tables.h"

EMBED_TEXT(starter_network, "models/logistics/input/tables/starter/network.xml");
EMBED_TEXT(starter_commodities, "models/logistics/input/tables/starter/commodities.xml");

#define IMPORT_HEAD                                                                                                    \
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"                                                                     \
    "<!-- Written by derisk import, which replaces this file as long as it is not edited (%08lx). -->\n"

typedef struct {
    char *path, *text;
} draft;

static char *with_import_head(const char *body)
{
    return text_format(IMPORT_HEAD "%s", crc32(0, (const Bytef *)body, (uInt)strlen(body)), body);
}

static bool is_untouched_import(const char *text)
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
    char *old = file_read(file->path, CSV_MOST_BYTES, NULL, log);
    bool harmless =
        old && (strcmp(old, file->text) == 0 || (is_untouched_import(old) && is_untouched_import(file->text)));
    if (old && !harmless)
        reject(log, (origin){file->path, 0},
               "is there already, with other content; choose another folder, or give --force to replace it");
    free(old);
    return harmless;
}

/* Frees the drafts. */
static bool write_all(draft *files, int count, conversion to, faults *log)
{
    bool ok = !is_file(to.folder) || reject(log, (origin){to.folder, 0}, "is a file; name a folder to write to");
    for (int i = 0; !to.force && i < count; i++)
        ok &= may_replace(&files[i], log);
    for (int i = 0; i < count; i++) {
        ok = ok && file_write(files[i].path, files[i].text, strlen(files[i].text), log);
        free(files[i].path);
        free(files[i].text);
    }
    return ok;
}

static bool write_xml(char *network, char *goods, conversion to, faults *log)
{
    draft files[] = {{path_join(to.folder, "network.xml"), network}, {path_join(to.folder, "commodities.xml"), goods}};
    return write_all(files, 2, to, log);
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

static bool write_tables(const dataset_source *source, conversion to, faults *log)
{
    char *texts[SHEET_COUNT];
    draft files[SHEET_COUNT];
    path_list names = folder_list(to.folder);
    tables_format(source, to.notation.decimal == DECIMAL_COMMA, texts);
    for (int s = 0; s < SHEET_COUNT; s++)
        files[s] = (draft){table_path(to.folder, &names, s), texts[s]};
    path_list_free(&names);
    return write_all(files, SHEET_COUNT, to, log);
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

static bool check_folder(const char *folder, faults *log)
{
    return is_folder(folder) ||
           reject(log, (origin){folder, 0}, "%s",
                  is_file(folder) ? "is a file; name the folder that holds all of the dataset, with each sheet of a "
                                    "workbook saved as CSV"
                                  : "there is no such folder");
}

bool tables_import(const char *tables_folder, conversion to, faults *log)
{
    if (!check_folder(tables_folder, log))
        return false;
    dataset_source source = tables_read(tables_folder, to.notation, log);
    dataset *data = dataset_build(&source, log);
    char *network = data ? imported_text(source.network, tables_folder, log) : NULL;
    char *goods = network ? imported_text(source.goods, tables_folder, log) : NULL;
    source_free(&source);
    dataset_free(data);
    if (goods)
        return write_xml(network, goods, to, log);
    free(network);
    return false;
}

bool tables_export(const char *dataset_folder, conversion to, faults *log)
{
    if (!check_folder(dataset_folder, log))
        return false;
    int errors = log->errors;
    dataset_source source = source_read(dataset_folder, log);
    dataset *data = dataset_build(&source, log);
    bool ok = log->errors == errors && write_tables(&source, to, log);
    source_free(&source);
    dataset_free(data);
    return ok;
}

bool tables_write_starter(bool as_xml, conversion to, faults *log)
{
    if (as_xml)
        return write_xml(text_copy(starter_network), text_copy(starter_commodities), to, log);
    dataset_source source = {.network = xml_parse(starter_network, strlen(starter_network), "network.xml", log),
                             .goods =
                                 xml_parse(starter_commodities, strlen(starter_commodities), "commodities.xml", log)};
    bool ok = write_tables(&source, to, log);
    source_free(&source);
    return ok;
}
