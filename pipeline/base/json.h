/* What jansson leaves to its user: numbers that may not be finite, and whole files. */
#ifndef BASE_JSON_H
#define BASE_JSON_H

#include <jansson.h>

#include "base/fault.h"

/* A new number, or null for NAN and the infinities, which JSON lacks. */
json_t *json_figure(double value);
/* The number under `key`, or `otherwise` if there is none. `object` may be NULL. */
double json_figure_at(const json_t *object, const char *key, double otherwise);
json_t *json_figures(const double *values, int n); /* a new array of such numbers */
/* The first n numbers of an array, with 0 where there is none. The caller frees. */
double *json_to_figures(const json_t *array, int n);

/* Indented, with numbers that read back exactly. */
bool json_save(const json_t *value, const char *path, faults *log);
/* A file that an earlier stage wrote, as a new reference; NULL, with an internal fault, if it is damaged. */
json_t *json_restore(const char *path, faults *log);
/* The same for a file that need not be there: NULL if it is absent or damaged. */
json_t *json_find(const char *path_format, ...) __attribute__((format(printf, 1, 2)));

#endif
