/* The trunk trips as they are edited: with their vehicles and their cargo. Every edit can be undone. */
#ifndef LOGISTICS_TIMETABLE_H
#define LOGISTICS_TIMETABLE_H

#include "base/random.h"
#include "logistics/search/fleet.h"
#include "logistics/trunk/loading.h"

enum { MOST_EDITS = 64 };

/* Drops the trip of a slot, adds a departure, or both; either may be NO_TRIP. */
typedef struct {
    int slot, departure;
} trip_edit;

typedef struct {
    trip_edit edits[MOST_EDITS];
    int count;
} proposal;

typedef struct {
    const problem *p;
    feeders *f;
    fleet *vehicles;
    loading *cargo;
    trip_counts runs;
    int *lanes, *first_lane; /* the trunk lanes out of each node */
    double *weights;         /* per slot */
    rng random;
} timetable;

/* Draws a small change. It may be empty, or ask for more than the vehicles can do. */
void timetable_propose(timetable *t, proposal *change);

#endif
