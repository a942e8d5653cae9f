#include "linear/input/gzip.h"

#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

#include "base/memory.h"

enum { GZIP_WRAPPER = 16, CHUNK_BYTES = 1 << 16 };

bool is_gzip(const char *bytes, size_t size)
{
    return size >= 2 && bytes[0] == '\x1f' && bytes[1] == '\x8b';
}

/* Unpacks every member in turn, into `out` unless that is NULL. Stops once past `most_bytes`. */
static bool unpack(const char *bytes, size_t size, size_t most_bytes, char *out, size_t *length)
{
    z_stream stream = {.next_in = (const Bytef *)bytes, .avail_in = (uInt)size};
    int status = inflateInit2(&stream, GZIP_WRAPPER + MAX_WBITS);
    for (*length = 0; status == Z_OK && *length <= most_bytes;) {
        Bytef chunk[CHUNK_BYTES];
        stream.next_out = chunk;
        stream.avail_out = sizeof chunk;
        status = inflate(&stream, Z_NO_FLUSH);
        size_t n = sizeof chunk - stream.avail_out;
        if (out)
            memcpy(out + *length, chunk, n);
        *length += n;
        if (status == Z_STREAM_END && stream.avail_in)
            status = inflateReset(&stream);
    }
    inflateEnd(&stream);
    return status == Z_STREAM_END;
}

char *gzip_unpack(const char *path, const char *bytes, size_t *size, size_t most_bytes, faults *log)
{
    size_t length;
    bool is_whole = unpack(bytes, *size, most_bytes, NULL, &length);
    if (length > most_bytes) {
        reject(log, (origin){path, 0}, "unpacks to more than %zu bytes, the limit on file size", most_bytes);
        return NULL;
    }
    if (!is_whole) {
        reject(log, (origin){path, 0}, "is a damaged or cut-off gzip file");
        return NULL;
    }
    char *out = NEW(char, length + 1);
    unpack(bytes, *size, most_bytes, out, size);
    return out;
}
