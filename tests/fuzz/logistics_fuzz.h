/* What the fuzz targets of the logistics readers share. */
#ifndef FUZZ_LOGISTICS_H
#define FUZZ_LOGISTICS_H

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* Cuts the input at its form feeds. Parts that it lacks are empty. The caller frees each. */
static inline void fuzz_split(const uint8_t *bytes, size_t size, text_buffer *parts, int count)
{
    const char *next = (const char *)bytes, *end = next + size;
    for (int i = 0; i < count; i++) {
        const char *stop = i + 1 < count ? memchr(next, '\f', (size_t)(end - next)) : NULL;
        parts[i] = (text_buffer){0};
        text_add_bytes(&parts[i], next, (size_t)((stop ? stop : end) - next));
        next = stop ? stop + 1 : end;
    }
}

#endif
