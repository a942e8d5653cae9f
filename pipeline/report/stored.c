#include "report/stored.h"

#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/text.h"

json_t *stored_string(const char *text)
{
    json_t *valid = json_string(text ? text : "");
    if (valid)
        return valid;
    text_buffer mended = {0};
    while (text && *text) {
        size_t n = 1;
        while ((unsigned char)text[0] >= 0xc0 && n < 4 && ((unsigned char)text[n] & 0xc0) == 0x80)
            n++;
        json_t *character = json_stringn(text, n);
        text_add(&mended, "%s", character ? json_string_value(character) : "\uFFFD");
        json_decref(character);
        text += n;
    }
    valid = json_string(mended.bytes);
    free(mended.bytes);
    return valid;
}

const char *stored_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

int stored_int(const json_t *object, const char *key)
{
    return (int)json_integer_value(json_object_get(object, key));
}

json_t *stored_vformat(const char *format, va_list arguments)
{
    char *text = text_vformat(format, arguments);
    json_t *value = stored_string(text);
    free(text);
    return value;
}

bool stored_write(const json_t *value, const char *path, faults *log)
{
    char *text = json_dumps(value, JSON_COMPACT | JSON_REAL_PRECISION(15));
    bool written = text ? file_write(path, text, strlen(text), log)
                        : fail_with(log, EXIT_INTERNAL, (origin){path, 0}, "cannot be written as JSON");
    free(text);
    return written;
}
