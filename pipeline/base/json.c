#include "base/json.h"

#include <math.h>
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
    char *lines = text_format("%s\n", dumped);
    bool ok = file_write(path, lines, strlen(lines), log);
    free(lines);
    free(dumped);
    return ok;
}

json_t *json_restore(const char *path, faults *log)
{
    json_error_t error;
    json_t *value = json_load_file(path, 0, &error);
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
    json_t *value = json_load_file(path, 0, NULL);
    free(path);
    return value;
}
