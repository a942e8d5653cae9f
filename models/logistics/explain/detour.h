/* How more of a commodity could be moved on top of a plan. The rest of the plan stays as it is, so what is found is
 * an estimate. */
#ifndef LOGISTICS_EXPLAIN_DETOUR_H
#define LOGISTICS_EXPLAIN_DETOUR_H

#include "logistics/explain/explain.h"
#include "logistics/explain/slack.h"

typedef struct {
    const series *limit; /* or NULL, where it is the fleet */
    const lane *on;      /* that lacks a vehicle */
    int period;
} obstacle;

typedef struct {
    bool reached;
    int obstacles;
    obstacle first;
    double weight;               /* that it can take, once each obstacle gives way */
    double trip_cost, unit_cost; /* of the trips that it adds, and per weight */
    int vehicle;                 /* the type of the added trip that has just brought it, or -1 */
} detour;

/* The cheapest path that meets no limit, and the cheapest of those that meet the fewest. */
typedef struct {
    detour open, barred;
} detours;

/* Fills best[node × points + point], for up to `weight`. With `sooner`, cargo that the plan delivers late may take
 * them too, and the trips that carry such cargo may leave earlier. */
void detours_find(slack *s, int commodity_index, double weight, bool sooner, detours *best);
/* Keeps a path that is better than the one of its kind. */
void detours_offer(detours *best, const detour *path);

#endif
