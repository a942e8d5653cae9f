/* Vehicles get their numbers from their base: the first node of a type's `available` rows has 1 to n, and so on. */
#ifndef LOGISTICS_FLEET_NAMES_H
#define LOGISTICS_FLEET_NAMES_H

#include "logistics/input/dataset.h"

vehicle_name fleet_name(const vehicle_type *type, int number); /* "truck-3" */
/* The most vehicles that the type's rows have at that node at once. */
int fleet_base_size(const vehicle_type *type, int node);
/* Per node, how many numbers the bases before it have taken; 0 where there is no base. The caller frees. */
int *fleet_numbers_before(const dataset *data, int vehicle);
/* The base whose vehicle has that name of ours, in any case, with its rank there; -1 if there is none. It corrects
 * the case. */
int fleet_base_of(const dataset *data, int vehicle, vehicle_name *name, int *rank);
/* The rows in which the base's vehicle of that rank, from 1, serves, in the order of time. Each row takes the first
 * ranks that are free. The caller frees. */
int *fleet_rows_of(const vehicle_type *type, int base, int rank, int *count);

#endif
