/* Shares the trips of one vehicle type out among its vehicles, so that each keeps its daily hours.
 *
 * At midnight the vehicles that stand at a node are all alike, so each day is a problem of its own. It holds bin
 * packing, and a search may miss a way that exists; on a day of a dozen trips it misses none.
 *
 * A way is told by each trip's `ahead`: the hours that its vehicle runs on that day, from that trip on. Whoever goes
 * through the trips in order, and gives each to the most tired vehicle there that has so many hours left, keeps all
 * hours: any other such vehicle could take over that one's later trips. */
#ifndef LOGISTICS_SHIFTS_H
#define LOGISTICS_SHIFTS_H

#include "logistics/problem/days.h"

enum { HANDED_BACK = -1, NO_TRIP = -1 };

/* Vehicles that are free at a node from a point on. */
typedef struct {
    int node, since, count;
    day_work worked;
} shift_start;

/* Of one vehicle. With a head of HANDED_BACK and no hours, it takes a vehicle out of service. */
typedef struct {
    int tail, head, leaves, arrives;
    double hours;
    int tag;      /* the caller's. It orders the trips of one point. */
    double ahead; /* a guess, or 0 for none; then the answer */
    int after;    /* the answer: its vehicle's trip before, or NO_TRIP */
} shift_trip;

/* Starts with its first three fields. */
typedef struct {
    const dataset *data;
    double most_hours;
    bool hires; /* for one day's trips: as few more vehicles as can make them start where they are needed */
    shift_start *starts;
    shift_trip *trips;
    int start_count, start_room, trip_count, trip_room;
} shifts;

void shifts_add_start(shifts *s, shift_start start);
void shifts_add_trips(shifts *s, shift_trip trip, int count);
/* Sorts the trips by point, and answers for each. Guesses that are a way are kept to, and cost no search. */
bool shifts_share(shifts *s);
void shifts_free(shifts *s);

#endif
