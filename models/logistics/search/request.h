/* What a path search is asked, and what it answers. */
#ifndef LOGISTICS_REQUEST_H
#define LOGISTICS_REQUEST_H

#include "logistics/search/distances.h"
#include "logistics/search/draft.h"

enum { MOST_BANS = 24 };

/* How one move looks at prices. Varying it is what makes rebuilding find something new. */
typedef struct {
    double excess_price;   /* per unit of a feature above the draft's threshold */
    double upheaval_price; /* per changed trip, where the draft has a precedent */
    float noise;           /* a new trip's price is raised by up to this share */
    float lean;            /* ... and by this share per period from `preferred`, which settles ties */
    int preferred;
    float reach;        /* new trips are sought within so many journeys' time */
    bool stays_near;    /* ... of `preferred`, and not of the deadline */
    bool no_empties;    /* a new trip is priced without repositioning, which a vehicle that goes on does not need */
    const bool *skips;  /* per lane: the search passes it over */
    float *type_factor; /* per vehicle type */
    int gift;           /* a departure whose new trip is priced as if it would fill up; or -1 */
    int bans[MOST_BANS], ban_count; /* departures on which no trip may be added */
} outlook;

typedef struct {
    int demand, commodity;
    const approach *to;
    const float *payloads; /* per lane */
    double lot;            /* the weight still to move; supplies with less are passed over */
    double company;        /* other weight that may share a new trip */
    double portion;        /* spare room counts only if it takes this much */
    double sliver;         /* the same for room under a limit or under the threshold */
    double limit;          /* on cost per weight */
    bool thorough;         /* no lane and no time is passed over */
} request;

typedef struct {
    parcel item;   /* without its weight */
    float cost;    /* per weight */
    int *legs;     /* NULL while there is none */
    int *room_end; /* legs are written backwards from here */
} path;

static inline bool has_the_lot(const draft *d, const request *ask, int supply_index)
{
    return d->p->stock[supply_index] - d->drawn[supply_index] >= ask->lot - 0.5 * WEIGHT_EPSILON;
}

/* A path is written from its end. */
static inline void path_begin(path *found, const request *ask, int delivered_at, float cost)
{
    *found = (path){{.demand = ask->demand, .delivered_at = delivered_at}, cost, found->room_end, found->room_end};
}

static inline void path_prepend(path *found, int departure)
{
    *--found->legs = departure;
    found->item.leg_count++;
}

/* For a supply of -1 it takes the last to be ready in time at the path's start, which leaves the others for more
 * urgent cargo. */
void path_end(path *found, const draft *d, const request *ask, int supply_index);

#endif
