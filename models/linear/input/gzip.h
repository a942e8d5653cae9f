/* Gzipped files, unpacked in memory. */
#ifndef LINEAR_INPUT_GZIP_H
#define LINEAR_INPUT_GZIP_H

#include <stdbool.h>
#include <stddef.h>

#include "base/fault.h"

bool is_gzip(const char *bytes, size_t size);
/* Replaces *size, which must fit in 32 bits, by the unpacked size. NULL, with the cause in `log`, if the data is
 * damaged or unpacks to more than `most_bytes`; neither case takes memory. The caller frees. */
char *gzip_unpack(const char *path, const char *bytes, size_t *size, size_t most_bytes, faults *log);

#endif
