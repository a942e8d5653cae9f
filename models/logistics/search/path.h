/* The cheapest way, per weight, to move a lot of one commodity through a draft: spare room is free, and a new trip
 * costs what it adds to the fleet, shared over the weight that it would carry. */
#ifndef LOGISTICS_PATH_H
#define LOGISTICS_PATH_H

#include "base/random.h"
#include "logistics/search/draft.h"

enum { MOST_BANS = 24 };

typedef struct {
    int first, last; /* departures of one lane on which no trip may be added */
} ban;

/* How one move looks at prices. Varying it is what makes rebuilding find something new. */
typedef struct {
    double excess_price; /* per unit of a feature above the draft's threshold */
    float noise;         /* a new trip's price is raised by up to this share */
    float lean;          /* ... and by this share per period from `preferred`, which settles ties */
    int preferred;
    bool no_empties;    /* a new trip is priced without repositioning, which a vehicle that goes on does not need */
    const bool *skips;  /* per lane: the search passes it over */
    float *type_factor; /* per vehicle type */
    int gift_first, gift_last; /* departures whose new trips are priced as if they would fill up */
    ban bans[MOST_BANS];
    int ban_count;
} outlook;

typedef struct {
    int demand;
    double worth; /* per weight */
} path_target;

typedef struct {
    int commodity;
    double lot;     /* the weight still to move; supplies with less are passed over */
    double company; /* other weight that may share a new trip */
    double portion; /* spare room counts only if it takes this much */
    double sliver;  /* the same for room under a limit or under the threshold */
    const path_target *targets;
    int target_count;
    double limit;  /* on cost per weight, plus what the target is worth less than the top one */
    bool thorough; /* no lane is passed over */
} request;

typedef struct path_finder path_finder;

/* Also fills the draft's unit_floor. */
path_finder *path_finder_create(draft *d);
void path_finder_free(path_finder *finder);
/* Returns the legs, valid until the next call, and fills `found` but for its weight; or NULL. */
const int *path_find(path_finder *finder, const outlook *view, const request *ask, rng *random, parcel *found);
/* Lanes priced so far, in periods, as a measure of work. */
long path_steps(const path_finder *finder);

#endif
