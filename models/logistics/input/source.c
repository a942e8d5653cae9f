#include "logistics/input/source.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/files.h"
#include "base/memory.h"
#include "logistics/input/scenario_folder.h"
#include "logistics/input/tables/mapping.h"
#include "logistics/input/tables/tables.h"
#include "logistics/input/unread.h"

static bool holds_xml(const char *folder)
{
    char *network = path_join(folder, "network.xml"), *goods = path_join(folder, "commodities.xml");
    bool found = is_file(network) || is_file(goods);
    free(network);
    free(goods);
    return found;
}

bool source_has_mapping(const char *folder)
{
    faults unheard = {0};
    shelf files;
    if (!is_folder(folder) || !shelf_open(&files, folder, &unheard))
        return false;
    mapping m = mapping_read(&files, (csv_notation){0}, &unheard);
    bool found = m.cells != NULL;
    mapping_free(&m);
    shelf_discard(&files);
    faults_free(&unheard);
    return found;
}

typedef enum { TABLES_NONE, TABLES_SOME, TABLES_ALL } tables_presence; /* of those that every dataset needs */

static tables_presence tables_in(const char *folder)
{
    path_list names = folder_list(folder);
    bool found[MOST_SHEETS] = {false}, any = false, all = true;
    for (int i = 0; i < names.count; i++)
        if (sheet_of_file(names.items[i]) >= 0)
            found[sheet_of_file(names.items[i])] = true;
    path_list_free(&names);
    for (int s = 0; s < sheet_count; s++) {
        any |= sheets[s].required && found[s];
        all &= !sheets[s].required || found[s];
    }
    return all || source_has_mapping(folder) ? TABLES_ALL : any ? TABLES_SOME : TABLES_NONE;
}

static path_list workbooks_in(const char *folder)
{
    path_list names = folder_list(folder), paths = {0};
    for (int i = 0; i < names.count; i++)
        if (workbook_named(names.items[i]))
            path_list_take(&paths, path_join(folder, names.items[i]));
    path_list_free(&names);
    return paths;
}

static bool has_table_beside_workbook(const char *folder)
{
    faults found = {0};
    path_list books = workbooks_in(folder);
    if (books.count > 0)
        unread_tables("workbook", folder, &found);
    bool has_one = found.errors > 0;
    path_list_free(&books);
    faults_free(&found);
    return has_one;
}

bool dataset_folder_holds_data(const char *folder)
{
    if (is_file(folder))
        return workbook_named(folder);
    return holds_xml(folder) || tables_in(folder) != TABLES_NONE || has_table_beside_workbook(folder);
}

char *source_read_file(dataset_source *source, char *path, size_t *size, faults *log)
{
    char *bytes = file_read(path, XML_MOST_BYTES, size, log);
    path_list_take(&source->paths, path);
    if (bytes)
        source->checksum = (uint32_t)crc32(source->checksum, (const Bytef *)bytes, (uInt)*size);
    return bytes;
}

xml_element *source_read_tree(dataset_source *source, char *path, faults *log)
{
    size_t size = 0;
    char *bytes = source_read_file(source, path, &size, log);
    xml_element *root = bytes ? xml_parse(bytes, size, path, log) : NULL;
    free(bytes);
    return root;
}

dataset_source source_read_xml(const char *folder, faults *log)
{
    dataset_source source = {0};
    source.network = source_read_tree(&source, path_join(folder, "network.xml"), log);
    source.goods = source_read_tree(&source, path_join(folder, "commodities.xml"), log);
    return source;
}

static void add_scenarios(dataset_source *source, const char *input, faults *log)
{
    source->scenario_folder = scenario_folder_of(input);
    source_read_scenarios(source, log);
}

dataset_source source_read_tables(const char *path, csv_notation stated, faults *log)
{
    path_list books = tables_in(path) == TABLES_NONE ? workbooks_in(path) : (path_list){0};
    dataset_source source = {0};
    if (books.count > 1)
        reject(log, (origin){path, 0}, "holds more than one workbook, %s and %s; name one", books.items[0],
               books.items[1]);
    else
        source = tables_read(books.count ? books.items[0] : path, stated, log);
    add_scenarios(&source, path, log);
    path_list_free(&books);
    return source;
}

dataset_source source_read(const char *folder, faults *log)
{
    tables_presence tables = tables_in(folder);
    path_list books = workbooks_in(folder);
    bool has_xml = holds_xml(folder),
         is_workbook = is_file(folder) || (books.count && !has_xml && tables == TABLES_NONE);
    bool reads_tables = is_workbook || tables == TABLES_ALL || (tables == TABLES_SOME && !has_xml);
    const char *chosen = is_workbook ? "workbook" : reads_tables ? "tables" : "XML";
    dataset_source source =
        reads_tables ? source_read_tables(folder, (csv_notation){0}, log) : source_read_xml(folder, log);
    if (!reads_tables)
        add_scenarios(&source, folder, log);
    if (reads_tables && has_xml)
        unread_xml(&source, folder, log);
    for (int i = 0; !is_workbook && i < books.count; i++)
        unread_workbook(&source, chosen, books.items[i], log);
    if (is_folder(folder) && (is_workbook || !reads_tables))
        unread_tables(chosen, folder, log);
    path_list_free(&books);
    return source;
}

dataset_source source_copy_trees(const dataset_source *source)
{
    return (dataset_source){xml_copy(source->network), xml_copy(source->goods), .checksum = source->checksum};
}

void source_free(dataset_source *source)
{
    for (int i = 0; i < source->scenario_count; i++)
        FREE_ALL(source->scenarios[i].name, source->scenarios[i].bytes);
    FREE_ALL(source->scenarios, source->scenario_folder);
    xml_free(source->network);
    xml_free(source->goods);
    path_list_free(&source->paths);
    *source = (dataset_source){0};
}
