#include "logistics/input/source.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/files.h"
#include "logistics/input/tables/tables.h"

static bool holds_xml(const char *folder)
{
    char *network = path_join(folder, "network.xml"), *goods = path_join(folder, "commodities.xml");
    bool found = is_file(network) || is_file(goods);
    free(network);
    free(goods);
    return found;
}

bool dataset_folder_holds_data(const char *folder)
{
    return holds_xml(folder) || tables_in(folder) != TABLES_NONE;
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

/* An edit to XML that is not read must not pass in silence. */
static void compare_with_xml(const dataset_source *tables, const char *folder, faults *log)
{
    faults unread = {0};
    dataset_source xml = source_read_xml(folder, &unread);
    if (tables->network && !tables_say_the_same(tables, &xml))
        caution(log, (origin){folder, 0},
                "the tables are read, not network.xml and commodities.xml, which differ from them; remove the one "
                "or the other, or renew the XML with derisk import");
    source_free(&xml);
    faults_free(&unread);
}

dataset_source source_read(const char *folder, faults *log)
{
    tables_presence tables = tables_in(folder);
    bool has_xml = holds_xml(folder);
    if (tables == TABLES_NONE || (tables == TABLES_SOME && has_xml))
        return source_read_xml(folder, log);
    dataset_source source = tables_read(folder, (csv_notation){0}, log);
    if (has_xml)
        compare_with_xml(&source, folder, log);
    return source;
}

void source_free(dataset_source *source)
{
    xml_free(source->network);
    xml_free(source->goods);
    path_list_free(&source->paths);
    *source = (dataset_source){0};
}
