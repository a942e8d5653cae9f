#include "report/stored.h"

#include <stdlib.h>

#include "base/files.h"
#include "base/text.h"

enum { MOST_STORED_BYTES = 1 << 30 };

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

static int add_json(const char *bytes, size_t n, void *buffer)
{
    text_add_bytes(buffer, bytes, n);
    return 0;
}

bool stored_write(const json_t *value, const char *path, faults *log)
{
    text_buffer text = {0};
    json_dump_callback(value, add_json, &text, JSON_COMPACT | JSON_REAL_PRECISION(15));
    bool written = file_write(path, text.bytes, (size_t)text.length, log);
    free(text.bytes);
    return written;
}

json_t *stored_read(const char *path, faults *log)
{
    size_t size = 0;
    char *text = file_read(path, MOST_STORED_BYTES, &size, log);
    json_error_t error = {0};
    json_t *value = text ? json_loadb(text, size, 0, &error) : NULL;
    if (text && !value)
        fail_with(log, EXIT_INTERNAL, (origin){path, error.line}, "%s", error.text);
    free(text);
    return value;
}
