#include "base/decode.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { END_OF_FILE_MARK = 0x1a }; /* Ctrl-Z, which old DOS programs append */

/* NULL if the bytes are not valid in that encoding. One byte never becomes more than three. */
static char *to_utf8(const char *encoding, const char *bytes, size_t size, size_t *length)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return NULL;
    size_t room = 3 * size;
    char *result = NEW(char, room + 1), *in = (char *)bytes, *out = result;
    bool ok = iconv(converter, &in, &size, &out, &room) != (size_t)-1;
    iconv_close(converter);
    *length = (size_t)(out - result);
    if (ok)
        return result;
    free(result);
    return NULL;
}

/* Without a mark, UTF-16 shows in the zero half of its first letter. */
static const char *likely_encoding(const unsigned char *b, size_t size)
{
    if (size >= 2 && ((b[0] == 0xff && b[1] == 0xfe) || (b[0] && !b[1])))
        return "UTF-16LE";
    if (size >= 2 && ((b[0] == 0xfe && b[1] == 0xff) || (!b[0] && b[1])))
        return "UTF-16BE";
    return "UTF-8";
}

/* Returns the line of the first NUL, or 0 if there is none. */
static long tidy_lines(char *text, size_t length)
{
    if (length && text[length - 1] == END_OF_FILE_MARK)
        length--;
    long line = 1;
    char *out = text;
    for (size_t i = strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0; i < length; i++) {
        if (!text[i])
            return line;
        if (text[i] == '\r' && text[i + 1] == '\n')
            continue;
        *out = (char)(text[i] == '\r' ? '\n' : text[i]);
        line += *out++ == '\n';
    }
    *out = '\0';
    return 0;
}

char *decode_text(const char *path, const char *bytes, size_t size, faults *log)
{
    size_t length = 0;
    const char *encoding = likely_encoding((const unsigned char *)bytes, size);
    char *text = to_utf8(encoding, bytes, size, &length);
    if (!text && strcmp(encoding, "UTF-8") == 0)
        text = to_utf8("WINDOWS-1252", bytes, size, &length);
    long line = text ? tidy_lines(text, length) : 0;
    if (text && !line)
        return text;
    free(text);
    reject(log, (origin){path, line}, "is not text in UTF-8, UTF-16 or Windows-1252");
    return NULL;
}
