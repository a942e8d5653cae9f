/* The cheapest way to move all lots over a set of trunk trips, kept up to date as trips change. Each trip has a slot.
 * A trip that is moved keeps its slot and its cargo, so few pivots follow. */
#ifndef LOGISTICS_LOADING_H
#define LOGISTICS_LOADING_H

#include "logistics/trunk/basis.h"
#include "logistics/trunk/feeders.h"

enum { NO_TRIP = -1 };

typedef struct {
    int departure; /* or NO_TRIP */
    int costed;    /* the departure that the costs of the basic columns assume */
    double capacity;
    double share; /* of the risk limit: trips that leave together are one loss */
} slot;

typedef struct {
    int from; /* a slot */
    float cost;
} transfer;

typedef struct {
    feeders *f;
    double risk_limit;   /* on one trip; may be INFINITY */
    double excess_price; /* of risk above it; INFINITY at first. Restart after changing either. */
    slot *slots, *saved_slots;
    int slot_count, saved_count, most_slots;
    basis now, saved;
    bool solved_since_save;

    int *order, order_count; /* the slots in use, by time */
    transfer *transfers;
    int *first_transfer; /* per place in `order` */
    float *labels, *best;
    long steps;
} loading;

loading *loading_create(feeders *f, int most_slots, double risk_limit);
void loading_free(loading *l);
/* Forgets how the cargo goes, as it must once the feeders' prices change. The trips stay. */
void loading_restart(loading *l);

/* Gives a trip a slot, `old` if that is not NO_TRIP and suits it. False if there is no room. */
bool loading_add(loading *l, int departure, int old);
void loading_drop(loading *l, int slot_index);
/* The least cost of the cargo; or INFINITY as soon as that is seen to be above `ceiling`. */
double loading_solve(loading *l, double ceiling);
/* Fills weights[slot] from the last solve. */
void loading_weights(const loading *l, double *weights);
double loading_excess(const loading *l); /* its risk above the limit, over all trips */
void loading_commit(loading *l);
void loading_undo(loading *l);
long loading_steps(const loading *l);

#endif
