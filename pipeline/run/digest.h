/* FNV-1a, which tells edits apart but is no defence against forgery. */
#ifndef RUN_DIGEST_H
#define RUN_DIGEST_H

#include <inttypes.h>
#include <stdio.h>

#define DIGEST_START UINT64_C(0xcbf29ce484222325)

typedef struct {
    char hex[17];
} digest;

static inline void digest_mix(uint64_t *hash, const void *bytes, size_t n)
{
    for (size_t i = 0; i < n; i++)
        *hash = (*hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
}

static inline digest digest_of(uint64_t hash)
{
    digest d;
    snprintf(d.hex, sizeof d.hex, "%016" PRIx64, hash);
    return d;
}

#endif
