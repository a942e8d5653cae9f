/* The table of what storekeepers have counted. */
#ifndef LOGISTICS_COUNTS_H
#define LOGISTICS_COUNTS_H

#include "logistics/input/field_table.h"

extern const field_table COUNTS_TABLE; /* it reads into `counts` */

typedef struct {
    origin at;
    int node, commodity;
    double time;   /* in unrounded points */
    double weight; /* NAN: there was no such count after all */
    char *note;    /* or NULL */
} stock_count;

/* Starts as {0}. */
typedef struct {
    stock_count *rows;
    int count, room;
    char *path; /* what the origins point at */
} counts;

/* After a fault `out` must still be freed. */
bool counts_read(const dataset *data, const char *path, counts *out, faults *log);
void counts_free(counts *table);

#endif
