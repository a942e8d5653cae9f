/* A plan says only how much leaves when. This follows cargo and vehicles through it, to tell who went where.
 * Where several could have left, the last to come goes first, so that what is not needed stays where it is. */
#ifndef LOGISTICS_JOURNEYS_H
#define LOGISTICS_JOURNEYS_H

#include "logistics/replay/replay.h"

/* An amount that stayed together from its start to its end. */
typedef struct {
    int thing; /* a commodity, or a vehicle type */
    double amount;
    int origin, ready;        /* a node, and a point */
    int supply, demand, end;  /* of cargo: where it is from, whom it is delivered to, and when */
    int first_leg, leg_count; /* in the list's legs */
} journey;

typedef struct {
    journey *items;
    int *legs; /* the replay's departures */
    int count, room, leg_count, leg_room;
} journeys;

/* All that is delivered, by demand and time of delivery. */
journeys journeys_of_cargo(const replay *r, const plan *p);
/* All vehicles that move, but for hired ones, by type and first departure. */
journeys journeys_of_fleets(const replay *r);
void journeys_free(journeys *list);

static inline const replay_departure *journey_leg(const replay *r, const journeys *list, const journey *j, int i)
{
    return &r->departures[list->legs[j->first_leg + i]];
}

#endif
