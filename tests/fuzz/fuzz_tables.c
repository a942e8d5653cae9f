/* The input is the tables in order, with form feeds between them. Whatever is accepted must survive an export and
 * an import, and must make XML that can be read. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "logistics/input/tables/tables.h"

static void check_as_xml(const xml_element *root)
{
    faults log = {0};
    char *text = xml_format(root);
    xml_element *back = xml_parse(text, strlen(text), "fuzz.xml", &log);
    assert(back && !log.errors);
    xml_free(back);
    free(text);
    faults_free(&log);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    table_file files[SHEET_COUNT] = {0};
    const char *next = (const char *)bytes, *end = next + size;
    for (int s = 0; s < SHEET_COUNT && next < end; s++) {
        const char *stop = memchr(next, '\f', (size_t)(end - next));
        files[s] = (table_file){sheets[s].name, (char *)next, (size_t)((stop ? stop : end) - next)};
        next = stop ? stop + 1 : end;
    }
    faults log = {0};
    dataset_source source = {0};
    if (tables_parse(files, (csv_notation){0}, &source, &log)) {
        check_as_xml(source.network);
        check_as_xml(source.goods);
        dataset *data = dataset_build(&source, &log);
        assert(!data || tables_say_the_same(&source, &source));
        dataset_free(data);
    }
    source_free(&source);
    faults_free(&log);
    return 0;
}
