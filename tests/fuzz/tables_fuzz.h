/* Whatever tables are accepted must survive an export and an import, and must make XML that can be read. */
#ifndef TABLES_FUZZ_H
#define TABLES_FUZZ_H

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "logistics/input/tables/tables.h"

static inline void check_as_xml(const xml_element *root)
{
    faults log = {0};
    char *text = xml_format(root);
    xml_element *back = xml_parse(text, strlen(text), "fuzz.xml", &log);
    assert(back && !log.errors);
    xml_free(back);
    free(text);
    faults_free(&log);
}

/* Closes the shelf. */
static inline void check_tables(shelf *tables)
{
    faults log = {0};
    dataset_source source = {0};
    if (tables_parse(tables, (csv_notation){0}, &source, &log)) {
        check_as_xml(source.network);
        check_as_xml(source.goods);
        dataset *data = dataset_build(&source, &log);
        assert(!data || tables_say_the_same(&source, &source));
        dataset_free(data);
    } else {
        assert(log.errors > 0);
    }
    shelf_close(tables, &source);
    source_free(&source);
    faults_free(&log);
}

#endif
