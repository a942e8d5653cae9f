/* Keeps the cargo flowing while trips come and go. What is taken off a trip is a surplus where it stood and a lack
 * where it was going, and each lack is then met from the nearest source. */
#ifndef LOGISTICS_TOURS_CARGO
#define LOGISTICS_TOURS_CARGO

#include "base/random.h"
#include "logistics/tours/residual.h"

typedef struct {
    board *b;
    residual finder;
    rng *random;
    double upheaval_price, haul_price;
    imbalance *imbalances;
    int imbalance_count, imbalance_room;
    int evictions_left;
    double least_gain; /* a demand takes from another only if that is worth so much less, as a share */
    edit *steps;       /* of the path that was last traced */
    int step_count, step_room;
} cargo;

cargo cargo_create(board *b, rng *random);
void cargo_free(cargo *c);

/* What the search lowers. */
static inline double cargo_value(const cargo *c)
{
    board *b = c->b;
    return board_cost(b) + b->totals.lack + c->finder.excess_price * b->features.excess +
           c->upheaval_price * b->totals.upheaval + c->haul_price * b->totals.haul;
}

void cargo_unload(cargo *c, const run *r, int commodity_index, grains amount);
/* Loads what was last unloaded from one departure onto another between the same nodes, as far as there is room.
 * Returns how much. */
grains cargo_follow(cargo *c, const edit *unloaded, leg onto);
/* Puts it on a stopgap in the same place. */
void cargo_bridge(cargo *c, const edit *unloaded);
/* Unloads what fewer trips cannot take. */
void cargo_change_trips(cargo *c, leg on, int change);
/* Takes some of the stock that waits from a point until the next busy one. */
void cargo_unstock(cargo *c, int commodity_index, int node, int point, grains amount);
/* Asks for what the demand lacks, and for what it gets late. */
void cargo_want(cargo *c, int demand_index);

/* Meets the lacks, and sends back what is left over. Gives up, returning false, once the value must pass the ceiling.
 */
bool cargo_settle(cargo *c, double ceiling);
/* Before an undo. */
void cargo_forget(cargo *c);

/* Takes up to `most` of what reaches a moment back to its supply, and returns how much. `steps` then holds the way. */
grains cargo_send_back(cargo *c, int commodity_index, int node, int point, grains most);

#endif
