/* The input is a workbook. As few changes to one get past its checksums, it may also be the files of its archive, with
 * form feeds between them and each one's name on its first line. */
#include <stdint.h>
#include <zip.h>

#include "base/memory.h"
#include "tables_fuzz.h"

static void check_workbook(const char *bytes, size_t size)
{
    faults log = {0};
    shelf tables = {.path = "fuzz.xlsx"};
    if (shelf_add_workbook(&tables, bytes, size, &log)) {
        check_tables(&tables);
    } else {
        dataset_source none = {0};
        assert(log.errors > 0);
        shelf_close(&tables, &none);
        source_free(&none);
    }
    faults_free(&log);
}

static void add_files(zip_t *archive, const char *next, const char *end)
{
    while (next < end) {
        const char *stop = memchr(next, '\f', (size_t)(end - next));
        stop = stop ? stop : end;
        const char *line = memchr(next, '\n', (size_t)(stop - next));
        if (line) {
            char *name = text_format("%.*s", (int)(line - next), next);
            zip_source_t *file = zip_source_buffer(archive, line + 1, (zip_uint64_t)(stop - line - 1), 0);
            zip_int64_t index = zip_file_add(archive, name, file, 0);
            if (index < 0)
                zip_source_free(file);
            else
                zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_STORE, 0);
            free(name);
        }
        next = stop + (stop < end);
    }
}

static void check_packed(const char *text, size_t size)
{
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *archive = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    zip_source_keep(memory);
    add_files(archive, text, text + size);
    zip_stat_t packed;
    if (zip_close(archive) != 0) {
        zip_discard(archive);
    } else if (zip_source_stat(memory, &packed) == 0 && zip_source_open(memory) == 0) {
        char *bytes = NEW(char, packed.size);
        zip_int64_t length = zip_source_read(memory, bytes, packed.size);
        zip_source_close(memory);
        check_workbook(bytes, length > 0 ? (size_t)length : 0);
        free(bytes);
    }
    zip_source_free(memory);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size < 2 || memcmp(bytes, "PK", 2) == 0)
        check_workbook((const char *)bytes, size);
    else
        check_packed((const char *)bytes, size);
    return 0;
}
