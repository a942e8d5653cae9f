/* One move of the search: take some cargo out of a draft, then route it again. */
#ifndef LOGISTICS_MOVE_H
#define LOGISTICS_MOVE_H

#include "logistics/search/path.h"

typedef struct {
    int demand;
    double rank; /* the lowest is served first */
} errand;

enum { MOST_TRIP_CHANGES = 12, RUIN_KINDS = 12 };

/* Departures that lose a trip, and those that gain one before the cargo is routed again. */
typedef struct {
    int drops[MOST_TRIP_CHANGES], adds[MOST_TRIP_CHANGES];
    int drop_count, add_count;
} trip_changes;

/* What one way to ruin has lately cost and given. */
typedef struct {
    double work, changes;
} ruin_record;

typedef struct {
    draft *d;
    path_finder *finder;
    distances known;
    rng random;
    outlook view;
    errand *queue; /* the demands to serve */
    int queue_count;
    bool *queued;
    trip_changes edit;
    ruin_record records[RUIN_KINDS];
    int kind;         /* of the move in hand */
    bool keeps_trips; /* emptied trips stay until the end of the move, as free room */
    float *quota;     /* per departure: the weight that the ruin is to take off it; 0 between moves */
    long *last_used;  /* per lane: the last move that was kept with a trip on it */
    bool *skips;
    long count;         /* of moves so far */
    double *paid;       /* per leg of the path in hand */
    long steps;         /* work, besides the path finder's and the fleet's */
    double company;     /* weight outside the queue that may share its new trips */
    double piece_price; /* without one, cargo crumbles into ever more pieces */
} move;

void move_enqueue(move *m, int demand_index);
/* Takes cargo out, queues its demands and sets the outlook. */
void move_ruin(move *m);
/* These only fill `edit`, and need a trip. */
void remove_call(move *m);
void relocate_call(move *m);
void swap_calls(move *m);
void trade_ends(move *m);
void shift_tour(move *m);
void hand_over_tour(move *m);
/* Serves the queue and empties it. Gives up, returning false, once the draft's value must end above `ceiling` or more
 * than `most_missing` must stay missing. */
bool move_rebuild(move *m, double ceiling, double most_missing);

static inline double move_value(const move *m)
{
    const draft_totals *totals = &m->d->totals;
    return draft_cost(m->d) + m->view.excess_price * totals->excess + m->piece_price * totals->pieces +
           m->view.upheaval_price * totals->upheaval;
}

#endif
