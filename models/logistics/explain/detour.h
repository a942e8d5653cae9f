/* How more of a commodity could be moved on top of a plan. The rest of the plan stays as it is, so what is found is
 * an estimate. */
#ifndef LOGISTICS_EXPLAIN_DETOUR_H
#define LOGISTICS_EXPLAIN_DETOUR_H

#include "logistics/explain/explain.h"
#include "logistics/explain/slack.h"

typedef enum {
    BY_LIMIT,
    BY_NO_VEHICLE,
    BY_DAILY_HOURS,
    /* Vehicles are idle, but are due back. */
    BY_NO_TIME_BACK,
    BY_SHUT_WAY_BACK,
    BY_NO_WAY_BACK
} obstacle_kind;

/* The vehicles of the added trip that has just brought the cargo. */
typedef struct {
    int type, count; /* no type is -1 */
    int home, due;   /* where and when the plan needs them again; `due` is NEVER if it does not */
    int leave_by;    /* to be there in time, the way they came */
} escort;

typedef struct {
    obstacle_kind kind;
    int period;
    const series *limit;
    const lane *on; /* that lacks vehicles */
    escort lacking;
} obstacle;

typedef struct {
    bool reached;
    int obstacles;
    obstacle first;
    double weight;               /* that it can take, once each obstacle gives way */
    double trip_cost, unit_cost; /* of the trips that it adds, and per weight */
    escort with;
    int legs, added; /* how many departures it takes, and to how many of them it adds trips */
    int named;       /* the first of the latter, or else the last of the former */
} detour;

/* The cheapest path that meets no limit, and the cheapest of those that meet the fewest. */
typedef struct {
    detour open, barred;
} detours;

/* What detours_find takes, for pace_allows; INFINITY if `best` would be too large to hold. */
double detours_steps(const slack *s);
/* Fills best[node × points + point], for up to `weight`. With `sooner`, cargo that the plan delivers late may take
 * them too, and the trips that carry such cargo may leave earlier. */
void detours_find(slack *s, int commodity_index, double weight, bool sooner, detours *best);
/* Keeps a path that is better than the one of its kind. */
void detours_offer(detours *best, const detour *path);

#endif
