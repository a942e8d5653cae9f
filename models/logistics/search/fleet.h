/* The owned vehicles between their loaded trips. Vehicles of a type are interchangeable, so there are no
 * itineraries, only gaps. A new trip splits a gap; dropping a trip joins two. */
#ifndef LOGISTICS_FLEET_H
#define LOGISTICS_FLEET_H

#include "logistics/problem/usage.h"
#include "logistics/search/day_rates.h"
#include "logistics/search/hired_days.h"

typedef struct {
    int vehicle, slot, change;
} gap_change;

typedef struct {
    const problem *p;
    hop_table *hops;
    gap_table *tables; /* per type */
    long *changes;     /* per type: how often its gaps have changed */
    gap_change *journal;
    int journal_count, journal_room, exchanged; /* exchanges have been tried for the first `exchanged` changes */
    double empty_cost, saved_cost;
    day_rates rates;
    hired_days *hired;
    double day_cost, saved_day_cost;
    bool stranded;              /* no way was found to hand back a loan */
    float *price, *price_floor; /* per departure: what one more trip adds, repositioning included */
    int *price_gap;             /* the slot that gives that price */
    int *price_seen;            /* per lane: the last stamp that its prices know */
    long *price_age;            /* ... and the count of changes */
    long steps;                 /* a measure of work */
} fleet;

fleet *fleet_create(const problem *p);
void fleet_free(fleet *f);
/* Every vehicle idle. */
void fleet_reset(fleet *f);
/* Takes over the vehicles of a plan in which loaded[departure] of the trips are needed. False if it has none. */
bool fleet_adopt(fleet *f, const routing *r, const int *loaded);

bool fleet_add_trip(fleet *f, int departure); /* false if no vehicle can make it */
void fleet_drop_trip(fleet *f, int departure);
/* To be told of every change in a hired type's trips, undone ones too. */
void fleet_book_hired(fleet *f, int departure, int change);
/* Lets the vehicles of recently changed gaps swap their next jobs with others, where that pays. */
void fleet_exchange(fleet *f);
void fleet_commit(fleet *f);
void fleet_undo(fleet *f); /* back to the last commit */

/* The lane's prices by point; INFINITY where no vehicle can make the trip. */
const float *fleet_prices(fleet *f, int lane_index);

/* Adds the empty legs of the given gaps, within the limits on trips.
 * Where those leave no way for all to rest at their base, some stay away and lose their credit.
 * Returns the cost of both, or INFINITY if the limits leave no way. */
double fleet_route_empties(const gap *gaps, int count, trip_counts *runs);
/* Copies the gaps that have empty legs to a growing array, and returns their number. */
int fleet_list_moves(const fleet *f, gap **gaps, int *room);

/* A state of a search, cheap to take: the empty legs are worked out only if it is wanted as a plan. Starts as {0}. */
typedef struct {
    routing loaded;
    gap *empties;
    int empty_count, empty_room;
} snapshot;

/* Replaces `out`; false if the caps on trips leave the empty vehicles no way. */
bool snapshot_expand(const snapshot *state, trip_counts *scratch, routing *out);
void snapshot_free(snapshot *state);

/* For the fleet's own files. */
static inline bool has_day_rate(const fleet *f, int vehicle)
{
    return f->rates.series_of[vehicle] >= 0;
}

/* For a type with a day rate: the best way from the first gap's start to the second's end. */
static inline gap_plan fleet_plan_between(const fleet *f, const gap *first, const gap *second)
{
    int base = f->p->data->vehicles[first->vehicle].base;
    double direct = second->to.node == ANYWHERE ? 0 : hop_cost(&first->ahead[second->to.node], second->to.period);
    return day_rates_plan(&f->rates, first->vehicle, &first->from, &second->to, direct, &first->ahead[base],
                          &second->behind[base]);
}

/* What it adds, besides the trip's own cost, to split the gap of a type with a day rate by that trip. */
double fleet_split_cost(fleet *f, const gap *g, int departure);
stop fleet_event_stop(const fleet *f, int vehicle, int node, int period);
void fleet_clear(fleet *f);
void fleet_add_gap(fleet *f, int vehicle, stop from, stop to, int count);

#endif
