/* Loads the vehicles of one departure, so that cargo stays where it is and few requests are split. */
#ifndef LOGISTICS_CONVOY_H
#define LOGISTICS_CONVOY_H

#include "logistics/input/plan.h"

/* Cargo for one request, on one of the departure's vehicles. */
typedef struct {
    int vehicle, commodity, demand;
    double weight;
} lading;

/* Starts as {0}; free its items. */
typedef struct {
    lading *items;
    int count, room;
} lading_list;

/* `cargo` has one row for each commodity and request, in that order; its `vehicle` is not read. */
const lading *lading_find(const lading_list *cargo, int commodity_index, int demand_index);

/* Shares `cargo` out among so many vehicles, following `wishes` where the rest then fits. Fills `loaded`. Without
 * a packing it overloads a vehicle, as a trip of the history may have been. */
void load_convoy(const dataset *data, plan_departure on, int vehicles, const lading_list *cargo,
                 const lading_list *wishes, lading_list *loaded);
/* Whether that would find a packing, without making one. */
bool convoy_fits(const dataset *data, plan_departure on, int vehicles, const lading_list *cargo);

#endif
