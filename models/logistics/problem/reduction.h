/* A smaller dataset for the solvers, and the way back from it.
 *
 * Demands that differ only in id and size are merged, and so are such commodities. That loses nothing. A network too
 * large to solve in the time is also cut down to its core, and then a bound holds for that core alone. Nodes at which
 * nothing can happen are left out. */
#ifndef LOGISTICS_REDUCTION_H
#define LOGISTICS_REDUCTION_H

#include "logistics/problem/routing.h"

typedef struct {
    const dataset *whole;
    dataset data;                    /* borrows from the whole all that does not change; links keep their indices */
    bool is_exact;                   /* its optimum is the whole dataset's */
    int *supply_of, *demand_of;      /* per supply and demand of the whole: the one that stands for it */
    int *first_member, *next_member; /* per merged demand: those of the whole, as a list that ends in -1 */
    bool *no_vehicles;               /* the `allows` of links outside the core */
} reduction;

/* Keeps every link that one of the plans uses. */
reduction *reduction_create(const dataset *whole, double most_departures, const plan *const *plans, int plan_count);
void reduction_free(reduction *r); /* NULL is fine */
/* Appends to an empty plan for the whole dataset the rows of a routing for the reduced one, tidied. */
void reduction_to_plan(const reduction *r, const problem *p, const routing *route, plan *out);

/* Marks in `kept`, which is per link, short routes for all cargo and all vehicles, while they fit the size. */
void mark_core(const dataset *data, double most_departures, bool *kept);
double link_departures(const dataset *data, const connection *link);
/* Renumbers the nodes, of which `data` gets its own array, as it does of vehicles, their lists and hazards.
 * It must own its links, supplies and demands already. */
void drop_idle_nodes(dataset *data);

#endif
