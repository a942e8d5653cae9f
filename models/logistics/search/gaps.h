/* The gaps of one vehicle type. In a gap a vehicle is free at one site and point and is next needed at another, and
 * travels empty between them as cheaply as it can. The times at which it could be at each site are kept by site, so
 * that eight gaps are sifted at once. */
#ifndef LOGISTICS_GAPS_H
#define LOGISTICS_GAPS_H

#include <stdint.h>

#include "logistics/search/hops.h"

enum { ANYWHERE = -1, LAST_STAMP = INT16_MAX };

typedef struct {
    int node, period;
    bool is_event; /* a vehicle with a day rate joins or leaves the fleet here, and makes no trip */
} stop;

typedef struct {
    stop from, to; /* to.node is ANYWHERE for a vehicle that is not needed again */
    int count;     /* vehicles in this gap; 0 once it is gone */
    int vehicle;
    int made;      /* the stamp at which the slot became this gap; 0 for a free slot */
    double cost;   /* of the empty legs less the credit, per vehicle */
    double credit; /* for days at the base; see day_rates.h */
    interval rest; /* in a list of moves, with a credit: the points between which it is there */
    const hop_set *ahead, *behind;
} gap;

/* Starts as {.nodes = n}. Slot 0 stands for "no vehicle". */
typedef struct {
    int nodes;
    gap *slots;
    int used, room;
    int16_t *earliest, *latest; /* per node × room + slot: when the vehicle can be there, and must leave */
    int16_t *ends;              /* per part of the two stops × room + slot */
    int16_t *opened;            /* per slot: the stamp at which it last got a vehicle; 0 while it has none */
    int stamp;
    int *spare, spare_count; /* free slots */
    int *found;              /* what the last sifting gave */
} gap_table;

void gaps_clear(gap_table *table);
void gaps_free(gap_table *table);
/* A slot for a gap that has no vehicle yet. */
int gaps_add(gap_table *table, gap g);
void gaps_recount(gap_table *table, int slot, int change);
/* Frees the slot if its gap is gone. */
void gaps_release(gap_table *table, int slot);
/* Gives all gaps the first stamp, which voids what was derived from stamps. */
void gaps_restamp(gap_table *table);

/* These fill `found` with slots and return their number. */
/* The gaps, gone ones too, with these stops; either may be NULL. */
int gaps_with_stops(gap_table *table, const stop *from, const stop *to);
/* Those with a vehicle that can be at `there` in time, and can go on from `back`. A node may be ANYWHERE. */
int gaps_reaching(gap_table *table, stop there, stop back);
/* Those with a vehicle that can make a trip on the lane within first … last, or at any point if they were opened
 * after the stamp. */
int gaps_fitting(gap_table *table, const lane *l, int first, int last, int stamp);

#endif
