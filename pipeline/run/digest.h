/* A quick hash, which tells edits apart but is no defence against forgery. Its values are stored: .derisk/files.json
 * knows our files from edited ones by them, and histories know the input. Another hash would call every file edited. */
#ifndef RUN_DIGEST_H
#define RUN_DIGEST_H

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/random.h"

#define DIGEST_START UINT64_C(0xcbf29ce484222325)

typedef struct {
    char hex[17];
} digest;

static inline void digest_mix(uint64_t *hash, const void *bytes, size_t n)
{
    for (size_t at = 0; at < n; at += sizeof *hash) {
        uint64_t word = 0;
        memcpy(&word, (const char *)bytes + at, n - at < sizeof word ? n - at : sizeof word);
        *hash = rng_next(&(rng){*hash ^ word});
    }
    *hash += n;
}

static inline digest digest_of(uint64_t hash)
{
    digest d;
    snprintf(d.hex, sizeof d.hex, "%016" PRIx64, hash);
    return d;
}

#endif
