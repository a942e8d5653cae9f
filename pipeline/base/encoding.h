/* Text files as editors and spreadsheets save them. */
#ifndef BASE_ENCODING_H
#define BASE_ENCODING_H

#include <stddef.h>

#include "base/fault.h"

/* The text of `bytes` as valid UTF-8, with "\n" for every kind of line end and without a byte-order mark. They may
 * be UTF-8, UTF-16 or, failing those, Windows-1252. NULL, with an error, if they are not text. The caller frees. */
char *encoding_decode(const char *path, const char *bytes, size_t size, faults *log);

#endif
