/* A plan being edited: its parcels, loaded trips and running totals. Every edit can be undone. It always obeys the
 * limits; what it may lack is deliveries. */
#ifndef LOGISTICS_DRAFT_H
#define LOGISTICS_DRAFT_H

#include "base/index_set.h"
#include "logistics/problem/loads.h"
#include "logistics/search/fleet.h"
#include "logistics/search/precedent.h"

typedef struct {
    parcel item; /* of no weight once removed, until the next commit or undo */
    int *legs;
    int leg_room;
} piece;

typedef struct {
    int departure, lane, tail, head, leaves, arrives;
} running_trip;

typedef struct {
    double trips, cargo, shortfall; /* money for loaded trips; per-weight costs with lateness; penalties */
    double lateness;                /* the part of `cargo` that is late penalty */
    double missing;                 /* weight that must arrive and does not yet */
    int pieces;                     /* that have weight */
    double excess;                  /* how far the features pass the threshold, in all */
    double upheaval;                /* since the precedent, less that of an empty draft */
} draft_totals;

typedef struct {
    int piece, departure; /* one of them, the other being -1 */
    double change;
} draft_change;

typedef struct {
    const problem *p;
    fleet *vehicles;
    piece *pieces;
    int piece_count, piece_room;
    trip_counts runs; /* loaded or pinned. Its use of the limits includes the cargo's. */
    loads aboard;
    float *spare;          /* per departure: weight that its trips can still take */
    running_trip *running; /* the departures with trips, in the order of time */
    int running_count, running_room;
    footprint in_limits, in_features; /* of the path in hand */
    double *delivered, *drawn;        /* per demand; per supply */
    /* Whose trips have a limit: per lane, per vehicle type that is not hired, and any such type. */
    bool *is_capped, *type_is_capped, capped;
    bool tracks_risk;
    double threshold;
    double *values; /* per feature, if it tracks risk */
    index_set exposed;
    precedent *old; /* NULL unless a re-plan is being calmed */
    draft_totals totals, saved;
    draft_change *journal;
    int journal_count, journal_room;
} draft;

draft *draft_create(const problem *p);
void draft_free(draft *d);
/* No trips and no cargo. An infinite threshold switches the features off. */
void draft_clear(draft *d, double threshold);
void draft_set_threshold(draft *d, double threshold);

/* Adds item.weight along the legs. The caller sees to it that there is room. */
void draft_add(draft *d, parcel item, const int *legs);
void draft_take(draft *d, int piece_index, double weight);
bool draft_add_trip(draft *d, int departure);
/* Counts trips whose vehicles the caller has seen to. */
void draft_book_trips(draft *d, int departure, int change);
/* Adds the trips that the departure's load and pins need, or returns false. */
bool draft_cover(draft *d, int departure);
/* Drops the trips that the departure does not need. */
void draft_trim(draft *d, int departure);
/* The same for every departure that was edited since the last commit. Their hired days keep the empty trips that pay.
 */
void draft_trim_edited(draft *d);
/* If not, the edit must be undone. Its next try leaves gaps on the departures at fault. */
bool draft_packs_edited(draft *d);
void draft_commit(draft *d);
void draft_undo(draft *d);

int draft_trips_needed(const draft *d, int departure);
/* The weight of a commodity that the departure's trips can still take. */
static inline double draft_room(const draft *d, int departure, int commodity_index)
{
    return loads_room(&d->aboard, departure, d->runs.trips[departure], commodity_index);
}

/* How far the limits let the weight on a path grow; negative if they are broken already. */
double draft_limit_room(draft *d, const parcel *item, const int *legs);

/* As a budget counts it. */
static inline double draft_cost(const draft *d)
{
    double saved = d->p->guard.late_penalty - d->totals.lateness;
    return d->totals.trips + d->vehicles->empty_cost + d->vehicles->day_cost + d->totals.cargo + d->totals.shortfall +
           (d->p->guard.late_penalty > 0 && saved > 0 ? saved : 0);
}

#endif
