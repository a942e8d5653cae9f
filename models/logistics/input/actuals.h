/* The table of what went differently from the plan. Which trip a row means is for record/ to say. */
#ifndef LOGISTICS_ACTUALS_H
#define LOGISTICS_ACTUALS_H

#include "logistics/input/field_table.h"

extern const field_table ACTUALS_TABLE; /* it reads into `actuals` */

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

/* After a fault `out` must still be freed. */
bool actuals_read(const dataset *data, const char *path, actuals *out, faults *log);
void actuals_free(actuals *table);

#endif
