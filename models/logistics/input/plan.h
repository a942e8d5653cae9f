/* A plan as its files hold it: what the solvers hand to the replay. Indices are the dataset's.
 * Trips, loads and deliveries are the plan. Legs and the manifest, which it may lack, say which vehicle does what. */
#ifndef LOGISTICS_PLAN_H
#define LOGISTICS_PLAN_H

#include "base/text.h"
#include "logistics/input/dataset.h"

enum { TRIPS_FILE, LOADS_FILE, DELIVERIES_FILE, LEGS_FILE, MANIFEST_FILE, PLAN_FILES };
enum { MOST_TRIPS = 1 << 30 /* in one row */, NO_DEMAND = -1 };

extern const char *const PLAN_FILE_NAMES[PLAN_FILES];
/* Holds plan_seal of the legs and the manifest as we wrote them. */
#define PLAN_SEAL_FILE "packing.crc"

typedef struct {
    int period, link, vehicle;
    bool reverse; /* from the link's `to` to its `from` */
    int arrives;  /* 0, or the point at which it arrived where that is not the rule's */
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
    origin at;
    vehicle_name name;
    plan_departure on;
} plan_leg;

/* A row of the manifest: cargo on the leg that this vehicle starts at this point. */
typedef struct {
    origin at;
    vehicle_name name;
    int period, commodity, demand; /* the last may be NO_DEMAND */
    double weight;
} plan_parcel;

typedef struct {
    plan_trip *trips;
    plan_load *loads;
    plan_delivery *deliveries;
    plan_leg *legs;
    plan_parcel *parcels;
    int trip_count, load_count, delivery_count, leg_count, parcel_count;
    int trip_room, load_room, delivery_room, leg_room, parcel_room;
    /* Without the first, any legs are loose: neither checked nor written, they tell who drove in the past, and suggest
     * how later trips can keep the daily hours. */
    bool has_legs, has_manifest;
    /* Those two were read just as we wrote them. If they do not fit, the rest has been edited since: no breach. */
    bool sealed;
    char *paths[PLAN_FILES]; /* what the origins point at, where the plan was read from files */
} plan;

/* Orders by period, link, direction, vehicle and arrival, as plan_tidy does. */
int plan_departure_compare(const plan_departure *a, const plan_departure *b);
/* As people count: truck-9 comes before truck-10. */
int vehicle_name_compare(const vehicle_name *a, const vehicle_name *b);
/* Appends copies of the rows of `more`, which keep pointing at its paths. */
void plan_append(plan *p, const plan *more);
/* Appends the rows before the point `now` to `before`, and the others to `after`. */
void plan_split(const plan *p, int now, plan *before, plan *after);
/* Forgets the legs and the manifest. */
void plan_unpack(plan *p);
/* Forgets the manifest, and keeps the legs as loose ones. */
void plan_loosen(plan *p);
/* A copy of the legs, by name and time. The caller frees. */
plan_leg *plan_legs_by_name(const plan *p);
/* Trips, loads and legs by departure, the others by period; then by name, commodity and demand, and by line. */
void plan_sort(plan *p);
/* Sorts the rows, merges repeats, rounds weights to what the files hold and drops rows of nothing. */
void plan_tidy(plan *p);
/* In a sorted plan: the rows of the manifest for that leg, and the legs of that departure. */
const plan_parcel *plan_parcels_of(const plan *p, const plan_leg *leg, int *count);
const plan_leg *plan_legs_of(const plan *p, plan_departure on, int *count);
/* `path` itself, or the folder of its plan in use if it is a report. The caller frees. */
char *plan_folder(const char *path);
/* Fills `p` with the rows as they stand, untidied. On a fault it is left empty. */
bool plan_read(const dataset *data, const char *folder, plan *p, faults *log);
/* The same from the files' bytes, of which NULL stands for a file that is absent or unreadable. */
bool plan_parse(const dataset *data, const char *folder, const text_buffer files[PLAN_FILES], plan *p, faults *log);
bool plan_write(const dataset *data, const plan *p, const char *folder, faults *log);
uint32_t plan_seal(const text_buffer files[PLAN_FILES]);
void plan_free(plan *p); /* leaves it empty and usable */

#endif
