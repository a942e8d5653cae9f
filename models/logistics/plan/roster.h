/* Names the vehicles of a plan, and says which of them make each trip. */
#ifndef LOGISTICS_ROSTER_H
#define LOGISTICS_ROSTER_H

#include "logistics/plan/convoy.h"
#include "logistics/replay/replay.h"

typedef struct {
    vehicle_name name;
    int first_parcel, parcel_count; /* in the plan being made: what its last leg carried; the caller sets them */
} named_vehicle;

typedef struct roster roster;

/* `made` is the plan being made, or NULL if only the hours are asked for, and `earlier` a sorted one whose names are
 * kept. The legs of `guesses` are tried first as a way to keep the daily hours. The caller ends with roster_free. */
roster *roster_create(const replay *r, const plan *made, const plan *earlier, const plan *guesses);
/* Chooses d->count vehicles for that cargo. Departures must come in the replay's order. False if it lies ahead, and no
 * way was found for its day to keep the hours; that depends on neither the cargo nor the earlier plan's future. */
bool roster_dispatch(roster *all, const replay_departure *d, const lading_list *cargo, named_vehicle **chosen);
void roster_free(roster *all);

#endif
