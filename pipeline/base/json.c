#include "base/json.h"

#include <errno.h>
#include <math.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/memory.h"
#include "base/text.h"

json_t *json_figure(double value)
{
    return isfinite(value) ? json_real(value + 0.0) : json_null(); /* the sum turns -0 into 0 */
}

double json_figure_at(const json_t *object, const char *key, double otherwise)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : otherwise;
}

json_t *json_figures(const double *values, int n)
{
    json_t *array = json_array();
    for (int i = 0; i < n; i++)
        json_array_append_new(array, json_figure(values[i]));
    return array;
}

double *json_to_figures(const json_t *array, int n)
{
    double *values = NEW(double, n);
    for (int i = 0; i < n; i++)
        values[i] = json_number_value(json_array_get(array, (size_t)i));
    return values;
}

bool json_save(const json_t *value, const char *path, faults *log)
{
    char *dumped = json_dumps(value, JSON_INDENT(1));
    if (!dumped)
        return fail_with(log, EXIT_INTERNAL, (origin){path, 0}, "the results cannot be written as JSON");
    size_t length = strlen(dumped);
    dumped[length] = '\n';
    bool ok = file_write(path, dumped, length + 1, log);
    free(dumped);
    return ok;
}

/* Jansson reads a byte at a time, and would take the stream's lock for each. */
static json_t *load(const char *path, json_error_t *error)
{
    FILE *in = fopen(path, "re");
    if (!in) {
        snprintf(error->text, sizeof error->text, "%s", strerror(errno));
        return NULL;
    }
    __fsetlocking(in, FSETLOCKING_BYCALLER);
    json_t *value = json_loadf(in, 0, error);
    fclose(in);
    return value;
}

json_t *json_restore(const char *path, faults *log)
{
    json_error_t error;
    json_t *value = load(path, &error);
    if (!value)
        fail_with(log, EXIT_INTERNAL, (origin){path, 0}, "an earlier stage's result cannot be read: %s", error.text);
    return value;
}

json_t *json_find(const char *path_format, ...)
{
    va_list arguments;
    va_start(arguments, path_format);
    char *path = text_vformat(path_format, arguments);
    va_end(arguments);
    json_t *value = load(path, &(json_error_t){0});
    free(path);
    return value;
}
