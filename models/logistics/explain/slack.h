/* What a plan leaves unused: room on its trips, idle vehicles, stock, and what is left of each limit. */
#ifndef LOGISTICS_EXPLAIN_SLACK_H
#define LOGISTICS_EXPLAIN_SLACK_H

#include "logistics/explain/outlook.h"
#include "logistics/explain/tired.h"
#include "logistics/problem/loads.h"
#include "logistics/problem/usage.h"

/* The vehicles of one type at one node. */
typedef struct {
    int *waiting;      /* per point, once that point's trips have left; NULL if there never are any */
    int *needed_at;    /* per point: the first from there on at which none waits, or NEVER; NULL with `waiting` */
    int spare;         /* how many the plan needs no more */
    int spare_from;    /* the first point at which those can be here, or NEVER */
    double fetch_cost; /* of the empty trips that bring one */
} yard;

/* How a vehicle that took a lane comes straight back, with the last answer remembered. Starts as {0}. */
typedef struct {
    bool sought;
    const lane *on; /* or NULL */
    int by, leaves;
} way_back;

typedef struct {
    const outlook *view;
    int *trips; /* per departure */
    loads cargo;
    double *used;   /* of each limit, by id */
    double *unused; /* per supply */
    yard *yards;    /* per vehicle type and node */
    footprint print;
    way_back *ways_back; /* per lane */
    tired_vehicles *tired;
} slack;

slack slack_measure(const outlook *view);
/* Takes a parcel of the plan off it, with a sign of -1, or puts it back. */
void slack_shift(slack *s, const parcel *item, double sign);
void slack_free(slack *s);

/* The point by which `count` vehicles that leave at `period` must be back: `period` itself if fewer wait, or NEVER. */
int slack_idle_until(const slack *s, const yard *here, int period, int count);
/* With the last point at which it can leave, to be back by `by`; -1 if there is none. */
way_back slack_way_back(const slack *s, const lane *l, int by);

static inline yard *slack_yard(const slack *s, int vehicle, int node)
{
    return &s->yards[vehicle * s->view->p->nodes + node];
}

#endif
