/* The input is CSV files with form feeds between them, each with its name on its first line. */
#include <stdint.h>

#include "tables_fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    shelf tables = {.path = "fuzz"};
    const char *next = (const char *)bytes, *end = next + size;
    for (int s = 0; next < end && s <= sheet_count; s++) {
        const char *stop = memchr(next, '\f', (size_t)(end - next));
        size_t length = (size_t)((stop ? stop : end) - next), name = 0;
        while (name < length && next[name] != '\n')
            name++;
        char *file = text_format("%.*s", (int)name, next);
        shelf_add_text(&tables, file, next + name, length - name);
        free(file);
        next = stop ? stop + 1 : end;
    }
    check_tables(&tables);
    return 0;
}
