/* The cheapest ways for each vehicle type between nodes, over the links that are open at about a time. */
#ifndef LOGISTICS_TOURS_ROADS
#define LOGISTICS_TOURS_ROADS

#include "base/heap.h"
#include "logistics/problem/problem.h"

/* From one node to the target. */
typedef struct {
    float money;       /* of its trips; INFINITY if there is no way */
    float effort;      /* the same with day rates, and a little for time */
    int periods, lane; /* the first lane; -1 at the target */
} road;

/* The days on which the same lanes of a type are closed. */
typedef struct {
    int vehicle;
    int *waits;  /* per lane: the points from the day's end until it opens, beyond those of the first to do so */
    road **ways; /* per target: NULL, or per node */
} season;

typedef struct {
    const problem *p;
    int day; /* in points */
    int day_count;
    int *season_of; /* per vehicle type × day_count + day; -1 until it is asked for */
    season *seasons;
    int season_count, season_room;
    double *time_price; /* per vehicle type and period */
    heap open;
    long held, steps;
} roads;

roads roads_create(const problem *p);
void roads_free(roads *all);
/* Per node. It stays valid until roads_forget. */
const road *roads_to(roads *all, int vehicle, int target, int point);
/* The vehicle's own lane on the same way, or -1. */
int lane_for(const problem *p, int lane_index, int vehicle);
/* Gives memory back, if much is held. */
void roads_forget(roads *all);

#endif
