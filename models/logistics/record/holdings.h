/* What is at each node or on its way there, for going through a plan in the order of time. */
#ifndef LOGISTICS_HOLDINGS_H
#define LOGISTICS_HOLDINGS_H

#include "logistics/replay/ledger.h"

typedef struct {
    ledger *at; /* per node */
    int node_count;
} holdings;

/* Empty; with every supply, by commodity; or with every vehicle that joins, by type. End with holdings_free. */
holdings holdings_create(const dataset *data);
holdings holdings_of_cargo(const dataset *data);
holdings holdings_of_vehicles(const dataset *data);
void holdings_free(holdings *held);

void holdings_give(holdings *held, int node, int thing, int period, double amount);
/* Takes up to `wanted` of what is there by `period`, and returns how much it got. */
double holdings_take(holdings *held, int node, int thing, int period, double wanted);

#endif
