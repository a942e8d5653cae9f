/* A packed plan vehicle by vehicle: what each loads, keeps on board and unloads. */
#ifndef LOGISTICS_ITINERARY_H
#define LOGISTICS_ITINERARY_H

#include "logistics/replay/replay.h"

typedef struct {
    const char *name;
    const replay_departure *trip;
    int first_parcel, parcel_count; /* in the plan's manifest */
    bool is_first;                  /* of its vehicle */
} itinerary_leg;

typedef struct {
    const dataset *data;
    const plan *rows;
    itinerary_leg *legs; /* by type, name and time */
    int leg_count, vehicle_count;
    /* Per row of the manifest: the weight that is put on before the leg, and taken off after it. The rest of the row
     * is on board for the leg before, or the next. */
    double *loaded, *unloaded;
} itineraries;

/* `rows` must be tidy, and both must outlive the result. */
itineraries itineraries_of(const plan *rows, const replay *r);
void itineraries_free(itineraries *all);

/* The index after the last leg of the vehicle whose leg is `first`. */
int itinerary_end(const itineraries *all, int first);

#endif
