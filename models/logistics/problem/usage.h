/* What parcels and trips put into the sums of a problem. */
#ifndef LOGISTICS_USAGE_H
#define LOGISTICS_USAGE_H

#include "logistics/problem/routing.h"

#define LIMIT_SLACK 1e-7 /* a sum that passes its bound by less keeps it */

typedef struct {
    int id;
    double amount;
} sum_share;

/* The sums that one unit of weight on a path counts in, each listed once. */
typedef struct {
    const sums *table;
    sum_share *shares;
    int count, room;
    int *place; /* per id: where it is listed, if it is */
} footprint;

footprint footprint_create(const sums *table);
void footprint_free(footprint *print);
/* `legs` are the parcel's own. */
void footprint_trace(footprint *print, const problem *p, const parcel *item, const int *legs);
/* Adds what so much weight on the traced path counts to `values`, which are by id. */
void footprint_book(const footprint *print, double *values, double weight);
/* The weight that the traced path can take before one of those passes its bound; negative if one has. */
double footprint_room(const footprint *print, const double *values);
/* Whether the parcel counts in one sum. */
bool parcel_feeds(const problem *p, const sums *table, const parcel *item, const int *legs, int id);

/* The value of every sum, by id. The caller frees. */
double *usage_of(const problem *p, const sums *table, const routing *r);
bool usage_keeps_limits(const problem *p, const routing *r);

/* Per node × points + point: the vehicles of a type that join or arrive there, less those that go. The caller frees. */
double *fleet_changes(const problem *p, const routing *r, int vehicle);

/* Whole trips per departure, with what they use of the limits. */
typedef struct {
    const problem *p;
    int *trips;
    double *used; /* by id */
} trip_counts;

trip_counts trip_counts_create(const problem *p);
void trip_counts_free(trip_counts *counts);
void trip_counts_clear(trip_counts *counts);
void trip_counts_add(trip_counts *counts, int departure, int change);
/* How many more trips the departure may take. */
int trips_to_spare(const trip_counts *counts, int departure);
/* Replaces the routing's trips. */
void trip_counts_write(const trip_counts *counts, routing *out);

#endif
