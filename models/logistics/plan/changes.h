/* The departures in which two plans on one network differ. */
#ifndef LOGISTICS_CHANGES_H
#define LOGISTICS_CHANGES_H

#include "logistics/replay/replay.h"

typedef struct {
    plan_departure on;
    const replay_departure *in[2]; /* as each plan runs it; with no vehicles where it does not */
    const char *what;              /* "Added", "Dropped", "Heavier" and so on */
} departure_change;

typedef struct {
    departure_change *items; /* in order of time; the caller frees them */
    int count, room;
} changes;

changes changes_between(const replay *from, const replay *to);

/* Vehicles' trips from `frozen` on: those of the first plan, those of them that the second has too, and its others. */
typedef struct {
    double planned, kept, added;
} trip_tally;

trip_tally tally_trips(const replay *from, const replay *to);

/* Those that are dropped or added; and the departures that differ in any way. */
double trips_changed(const replay *from, const replay *to);
int departures_changed(const replay *from, const replay *to);

/* to − from, or 0 where they differ only by rounding. */
double change_between(double from, double to);
/* That as a share of `from`; NAN if it grew from nothing. */
double share_changed(double from, double to);

#endif
