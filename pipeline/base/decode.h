/* Text as editors and spreadsheets save it, made uniform for the readers. */
#ifndef BASE_DECODE_H
#define BASE_DECODE_H

#include <stddef.h>

#include "base/fault.h"

/* Takes UTF-8 or UTF-16, with or without a byte order mark, or else Windows-1252, with any kind of line end.
 * Returns valid UTF-8 whose lines end in '\n', which the caller frees; or NULL, with the cause in `log`, if the
 * bytes are not text. `path` only names the file in that message. */
char *decode_text(const char *path, const char *bytes, size_t size, faults *log);

#endif
