/* A plan as its three files hold it: what the solvers hand to the replay. Indices are the dataset's. */
#ifndef LOGISTICS_PLAN_H
#define LOGISTICS_PLAN_H

#include "base/text.h"
#include "logistics/input/dataset.h"

enum { PLAN_FILES = 3, MOST_TRIPS = 1 << 30 /* in one row */ };

typedef struct {
    int period, link, vehicle;
    bool reverse; /* from the link's `to` to its `from` */
} plan_departure;

typedef struct {
    origin at; /* NOWHERE unless read from a file */
    plan_departure on;
    int count;
} plan_trip;

typedef struct {
    origin at;
    plan_departure on;
    int commodity;
    double weight;
} plan_load;

typedef struct {
    origin at;
    int period, demand;
    double weight;
} plan_delivery;

typedef struct {
    plan_trip *trips;
    plan_load *loads;
    plan_delivery *deliveries;
    int trip_count, load_count, delivery_count;
    int trip_room, load_room, delivery_room;
    char *paths[PLAN_FILES]; /* what the origins point at, where the plan was read from files */
} plan;

/* Orders by period, link, direction and vehicle, as plan_tidy does. */
int plan_departure_compare(const plan_departure *a, const plan_departure *b);
/* Appends copies of the rows of `more`, which keep pointing at its paths. */
void plan_append(plan *p, const plan *more);
/* Trips and loads by departure, deliveries by period; then by commodity or demand, and by line. */
void plan_sort(plan *p);
/* Sorts the rows, merges repeats, rounds weights to what the files hold and drops rows of nothing. */
void plan_tidy(plan *p);
/* `path` itself, or its de-risked plan's folder if it is a report. The caller frees. */
char *plan_folder(const char *path);
/* Fills `p` with the rows as they stand, untidied. On a fault it is left empty. */
bool plan_read(const dataset *data, const char *folder, plan *p, faults *log);
/* The same from the files' bytes, in the order trips, loads, deliveries. NULL bytes stand for an unreadable file. */
bool plan_parse(const dataset *data, const char *folder, const text_buffer files[PLAN_FILES], plan *p, faults *log);
bool plan_write(const dataset *data, const plan *p, const char *folder, faults *log);
void plan_free(plan *p); /* leaves it empty and usable */

#endif
