/* The table of what went differently from the plan. Which trip a row means is for replan/ to say. */
#ifndef LOGISTICS_ACTUALS_H
#define LOGISTICS_ACTUALS_H

#include "logistics/input/dataset.h"

#define ACTUALS_NAME "actuals" /* of a dataset's file, without its ending, or of a workbook's sheet */

typedef struct {
    origin at;
    char *names;                   /* of one or more vehicles */
    char *note;                    /* or NULL */
    double planned, left, arrived; /* unrounded points; the last two are NAN unless given */
    bool cancelled;
    int commodity; /* -1 unless given */
    double weight; /* of it, on all those vehicles together */
} actual;

/* Starts as {0}. */
typedef struct {
    actual *rows;
    int count, room;
    char *path; /* what the origins point at */
} actuals;

/* From a CSV file, or from a workbook's sheet of that name or its only one. After a fault `out` must still be freed. */
bool actuals_read(const dataset *data, const char *path, actuals *out, faults *log);
bool actuals_parse(const dataset *data, const char *path, const char *bytes, size_t size, actuals *out, faults *log);
void actuals_free(actuals *table);

/* The file in which a dataset's folder keeps its actuals, or its workbook if that has the sheet; else NULL. The caller
 * frees. */
char *actuals_of_dataset(const char *path);

#endif
