/* A plan says only how much leaves when. This follows cargo through it, to tell what went where.
 * Where several could have left, the last to come goes first, so that what is not needed stays where it is. */
#ifndef LOGISTICS_JOURNEYS_H
#define LOGISTICS_JOURNEYS_H

#include "logistics/replay/replay.h"

/* An amount that stayed together from its start to its end. */
typedef struct {
    int thing; /* a commodity */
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
journeys journeys_of_cargo(const replay *r);
/* The same in no order, and with the cargo that moves and is never delivered, whose demand is -1. */
journeys journeys_of_all_cargo(const replay *r);
/* Appends, for every place and window, the cargo of the list that leaves there or, for a site, waits there at any time
 * in the window. Each tonne counts once. Ids and groups are those of replay_features. */
void journeys_losses(const replay *r, const journeys *list, exposure e, features *out);
/* Whether the journey is part of that loss. */
bool journey_is_lost(const replay *r, const journeys *list, const journey *j, exposure e, replay_spot at);
void journeys_free(journeys *list);

static inline const replay_departure *journey_leg(const replay *r, const journeys *list, const journey *j, int i)
{
    return &r->departures[list->legs[j->first_leg + i]];
}

#endif
