/* Chooses what one sub-MIP may change in a routing. Private to this folder. */
#ifndef LOGISTICS_MIP_PART_H
#define LOGISTICS_MIP_PART_H

#include "logistics/mip/mip.h"
#include "logistics/mip/scope.h"

typedef struct {
    scope within;
    const routing *plan;
    rng *random;
    double time_scale; /* the periods of a typical trip */
    double *freed;     /* per demand: the weight that is set free */
    bool *in_play;     /* per departure: it lost cargo, or was opened for some */
    bool spreads;      /* it is to lower a peak, so its cargo needs other departures than those in play */
    double steps;      /* of work */
} part;

/* Frees about `size` trips and flows that lie near each other, and opens departures for them. Where features exceed
 * `peak`, it starts from one of those. `hint` may be NULL. */
part part_around(const problem *p, const routing *plan, double size, double peak, const routing *hint, rng *random);
/* Frees all cargo, but keeps each commodity to the lanes that it takes at a point of the relaxation, at about those
 * times. */
part part_along(const problem *p, const routing *point, rng *random);
void part_free(part *a);

/* Each of these opens about `count` departures.
 * Those that the freed cargo takes in another routing. */
void open_hinted(part *a, const routing *hint, int count);
/* Those on cheap paths for the freed cargo. */
void open_paths(part *a, int count);
/* Those of the lanes in play that leave just when a trip in play has arrived. */
void open_connections(part *a, int count);
/* For empty vehicles only: those that lead to and from the trips in play. */
void open_empty_trips(part *a, int count);

#endif
