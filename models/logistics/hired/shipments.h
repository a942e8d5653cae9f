/* A plan's cargo as shipments: all that is ready at one place and time, is wanted at one place in one window, and
 * takes the same room. Thousands of order lines are often a few hundred of those. */
#ifndef LOGISTICS_SHIPMENTS_H
#define LOGISTICS_SHIPMENTS_H

#include "base/meter.h"
#include "logistics/problem/routing.h"

/* A leg, a wait of one period, or the delivery. A state is  point × nodes + node,  or `delivered_state`. */
typedef struct {
    int from, to;
    int departure; /* -1 unless it is a leg */
    int limited;   /* its channel, if a limit counts what passes there; else -1 */
    double cost;   /* per weight */
} step;

typedef struct {
    const parcel *lots; /* one for each supply and demand, without legs; the largest items first */
    int lot_count;
    int commodity; /* of the first lot: where that may ride, all may */
    double weight;
    step *steps; /* all that lie on a path from its origin to its delivery, in the order of time */
    int step_count, step_room;
    double payload; /* the most that one vehicle on those takes */
    bool is_limited;
} shipment;

typedef struct {
    const problem *p;
    shipment *all; /* in the order of time */
    int count, room;
    parcel *lots;
} shipments;

static inline int delivered_state(const problem *p)
{
    return p->points * p->nodes;
}

/* Each demand keeps what it gets from each node in `plan`. There are none if they have too many steps to hold, or if
 * the meter ends first. */
shipments shipments_of(const problem *p, const routing *plan, meter *limit);
void shipments_free(shipments *cargo);

/* The weight that a limit still lets pass a step, where `used` is by id. */
double step_room(const problem *p, const shipment *s, const step *on, const double *used);
/* Takes whole items of at most `room` in all from `left`, which is per lot, the largest first. Returns their weight.
 * Asked for just that weight, it would have taken the same. */
double shipment_take(const problem *p, const shipment *s, double *left, double room);
/* Appends to `out` the parcels of a shipment whose weight was taken for the paths of `shares`, in that order. */
void shipment_unpack(const problem *p, const shipment *s, const routing *shares, routing *out);

#endif
