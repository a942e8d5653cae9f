/* The plan that people are already working to, and how far a draft has moved from it. */
#ifndef LOGISTICS_PRECEDENT_H
#define LOGISTICS_PRECEDENT_H

#include "logistics/problem/routing.h"

typedef struct {
    const problem *p;
    int *trips, *loaded; /* per departure: its vehicles, and the same if it has cargo */
    float *is_new;       /* per departure: 1 if it has none, else 0 */
    int *first_load;     /* per departure with vehicles: where it starts in the next two */
    double *planned;     /* by departure and commodity: its cargo */
    double *aboard;      /* the same of the draft */
    int load_count, kinds;
} precedent;

/* From its trips and loads, whose commodities the caller has made the problem's. End with precedent_free. */
precedent precedent_create(const problem *p, const plan *rows);
void precedent_free(precedent *old);

/* Upheaval counts one for each loaded trip that is added or dropped, and a little for cargo that changes. These return
 * by how much an edit of the draft raises it. */
double precedent_recount(const precedent *old, int departure, int from, int change);
double precedent_reload(precedent *old, int departure, int commodity_index, double weight);
void precedent_unload(precedent *old); /* the draft is empty again */

/* The trips that a routing adds or drops, empty ones too. */
int precedent_count_changes(const precedent *old, const routing *r);

#endif
