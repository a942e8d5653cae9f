#include "base/decode.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unicode/ucsdet.h>

#include "base/memory.h"

enum { END_OF_FILE_MARK = 0x1a }; /* Ctrl-Z, which old DOS programs append */
enum { MERELY_POSSIBLE = 25 };    /* ICU's confidence, of 100, in plain ASCII or broken UTF-8 is no higher */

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

/* The form of Unicode that ICU's detector finds, or else Windows-1252. Its guesses among code pages rest on the
 * frequency of letters, and garble a short table, so they are no candidates. */
static const char *encoding_of(const char *bytes, size_t size)
{
    UErrorCode status = U_ZERO_ERROR;
    UCharsetDetector *detector = ucsdet_open(&status);
    ucsdet_setText(detector, bytes, (int32_t)size, &status);
    int32_t count = 0;
    const UCharsetMatch **matches = ucsdet_detectAll(detector, &count, &status);
    const char *encoding = "WINDOWS-1252";
    for (int32_t i = 0; i < count && ucsdet_getConfidence(matches[i], &status) > MERELY_POSSIBLE; i++) {
        const char *name = ucsdet_getName(matches[i], &status); /* a constant of ICU's */
        if (strncmp(name, "UTF", strlen("UTF")) == 0) {
            encoding = name;
            break;
        }
    }
    ucsdet_close(detector);
    return encoding;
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
    char *text = to_utf8(encoding_of(bytes, size), bytes, size, &length);
    long line = text ? tidy_lines(text, length) : 0;
    if (text && !line)
        return text;
    free(text);
    reject(log, (origin){path, line}, "is not text in UTF-8, UTF-16 or Windows-1252");
    return NULL;
}
