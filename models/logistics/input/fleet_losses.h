/* What <lose> does to a dataset, which must own its fleets and its outages. */
#ifndef LOGISTICS_FLEET_LOSSES_H
#define LOGISTICS_FLEET_LOSSES_H

#include "logistics/input/adjustments.h"

/* Applies the losses among `changes` that give a count, from `point` on at the earliest. One that asks for more
 * vehicles than there are is an error, and takes those that there are. */
void lose_by_count(dataset *data, const adjustment *changes, int count, int point, faults *log);

/* The point at which a loss ends; FARTHEST_POINT if it does not within the plan. */
int loss_end(const dataset *data, const adjustment *loss);
/* The solvers take a vehicle that joins as rested. So under a daily limit, one that was at work until `lost` is not
 * back on the same day. */
int rested_return(const dataset *data, int vehicle, int lost, int back);

/* Gives a shallow copy of a dataset vehicles, fleets and outages of its own, and releases them. */
void fleet_rows_copy(dataset *view);
void fleet_rows_free(dataset *view);
void fleet_add_row(vehicle_type *type, availability row);

#endif
