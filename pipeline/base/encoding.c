#include "base/encoding.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* NULL if the bytes are not valid in `from`. */
static char *convert(const char *from, const char *bytes, size_t size, size_t *length)
{
    iconv_t converter = iconv_open("UTF-8", from);
    if ((intptr_t)converter == -1)
        return NULL;
    size_t room = 3 * size;
    char *text = NEW(char, room + 1), *in = (char *)bytes, *out = text;
    bool ok = iconv(converter, &in, &size, &out, &room) != (size_t)-1;
    iconv_close(converter);
    *length = (size_t)(out - text);
    if (!ok)
        free(text);
    return ok ? text : NULL;
}

/* The length of the valid UTF-8 sequence at `s`, or 0. */
static size_t sequence_length(const unsigned char *s, size_t left)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (s[0] < 0x80)
        return 1;
    size_t n = s[0] >= 0xF0 ? 4 : s[0] >= 0xE0 ? 3 : 2;
    if (s[0] < 0xC0 || s[0] >= 0xF8 || n > left)
        return 0;
    uint32_t code = s[0] & (0x7FU >> n);
    for (size_t i = 1; i < n; i++) {
        if ((s[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (s[i] & 0x3FU);
    }
    return code >= least[n] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) ? n : 0;
}

static bool is_utf8(const char *bytes, size_t size)
{
    size_t step = 1;
    for (size_t i = 0; step && i < size; i += step)
        step = sequence_length((const unsigned char *)bytes + i, size - i);
    return step != 0;
}

static bool starts_with(const char *bytes, size_t size, const char *mark)
{
    return size >= strlen(mark) && memcmp(bytes, mark, strlen(mark)) == 0;
}

/* Without a mark, UTF-16 shows itself by the zero half of its first ASCII letters. */
static const char *wide_encoding(const char *bytes, size_t size)
{
    if (starts_with(bytes, size, "\xFF\xFE") || (size >= 4 && bytes[0] && !bytes[1] && !bytes[3]))
        return "UTF-16LE";
    if (starts_with(bytes, size, "\xFE\xFF") || (size >= 4 && !bytes[0] && bytes[1] && !bytes[2]))
        return "UTF-16BE";
    return NULL;
}

/* In place. Returns the line of the first NUL, or 0. */
static long tidy(char *text, size_t length)
{
    long line = 1;
    char *out = text;
    for (size_t i = starts_with(text, length, "\uFEFF") ? 3 : 0; i < length; i++) {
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

char *encoding_decode(const char *path, const char *bytes, size_t size, faults *log)
{
    const char *wide = wide_encoding(bytes, size);
    size_t length = size;
    char *text;
    if (!wide && is_utf8(bytes, size))
        text = memcpy(NEW(char, size + 1), bytes, size);
    else
        text = convert(wide ? wide : "WINDOWS-1252", bytes, size, &length);
    if (!text) {
        reject(log, (origin){path, 0}, "is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8");
        return NULL;
    }
    long line = tidy(text, length);
    if (!line)
        return text;
    reject(log, (origin){path, line}, "holds a NUL byte, which text does not; remove it, or save the file as UTF-8");
    free(text);
    return NULL;
}
