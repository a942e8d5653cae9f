/* Gives a vehicle another way in place of some of its legs, and finds times for it that keep calendars and daily hours.
 */
#ifndef LOGISTICS_TOURS_REROUTE
#define LOGISTICS_TOURS_REROUTE

#include "logistics/tours/board.h"
#include "logistics/tours/roads.h"

enum { HIRED = -1, ANY_TIME = -1 };

/* A departure that is to gain or lose trips. */
typedef struct {
    leg on;
    int change;
} trip_change;

typedef struct {
    board *b;
    roads *ways;
    int unit, vehicle;
    int first, count; /* in `legs`: the new ones, which follow the tour's earlier legs */
    int node, when;   /* how far they have got, and about when */
    bool is_lost;     /* there was no way */
    int moved;        /* by how many points in all the last way that was laid made other legs move */
    leg *legs;
    int leg_room;
    trip_change *changes; /* of all the ways that have been laid; the caller makes them */
    int change_count, change_room;
} reroute;

/* The legs that are in the way move later, or earlier. */
typedef enum { PULL = -1, PUSH = 1 } giving_way;

/* From where the vehicle waits before its leg `first`; or, for a hired one, from a node. */
void reroute_begin(reroute *r, int unit, int first, int when);
void reroute_hire(reroute *r, int vehicle, int node, int when);
/* A leg that should leave at that point, or at ANY_TIME. Those before the first timed leg leave as late as they can,
 * and all others as soon. */
void reroute_take(reroute *r, leg on);
void reroute_go(reroute *r, int node);
/* Times the last leg so far. */
void reroute_arrive_by(reroute *r, int point);
/* Goes on to where the tour's leg `last` leaves, or home if that is its end, and edits the tour. False, and nothing is
 * edited, if no times were found. */
bool reroute_lay(reroute *r, int last, giving_way way);

void reroute_note(reroute *r, leg on, int change);
void reroute_free(reroute *r);

/* Whether its legs follow one another, within its hours. */
bool tour_is_drivable(const problem *p, const tour *t);

#endif
