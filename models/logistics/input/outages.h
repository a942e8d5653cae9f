/* The loss of one vehicle by its name. To the solvers, a vehicle is handed back where that one is, and another joins
 * there later. The roster sees to it that both are that one. */
#ifndef LOGISTICS_OUTAGES_H
#define LOGISTICS_OUTAGES_H

#include "logistics/input/adjustments.h"
#include "logistics/input/plan.h"

static inline bool is_named_loss(const adjustment *change)
{
    return change->kind == ADJUST_LOSE && *change->name.text;
}

/* Finds the vehicle among the legs of `rows`, or else in the fleets. Sets all of `o` but its times. */
bool outage_identify(const dataset *data, const adjustment *loss, const plan *rows, outage *o, faults *log);
/* Sets its times, for a loss that begins at `from`, when trips have been made until `now`. */
void outage_schedule(const dataset *data, const adjustment *loss, double from, int now, outage *o);
/* Takes each vehicle out where the sorted `rows` leave it. The dataset must own its fleets and its outages. */
void outages_add(dataset *data, const outage *all, int count, const plan *rows, int now);
/* Those three for each named loss among `changes`, from `now` on at the earliest. */
void lose_by_name(dataset *data, const adjustment *changes, int count, const plan *rows, int now, faults *log);

/* The one that keeps that vehicle from leaving at that point, or NULL. */
const outage *outage_at(const outage *all, int count, const vehicle_name *name, int point);
/* Whether the vehicle has a leg in `rows` that leaves while it is out, and before `point`. */
bool outage_is_broken(const outage *o, const plan *rows, int point);

#endif
