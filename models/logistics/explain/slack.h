/* What a plan leaves unused: room on its trips, idle vehicles, stock, and what is left of each limit. */
#ifndef LOGISTICS_EXPLAIN_SLACK_H
#define LOGISTICS_EXPLAIN_SLACK_H

#include "logistics/explain/outlook.h"
#include "logistics/problem/loads.h"
#include "logistics/problem/usage.h"

/* The vehicles of one type at one node. */
typedef struct {
    int *waiting;      /* per point, once that point's trips have left; NULL if there never are any */
    int spare_from;    /* the first point at which one that the plan needs no more can be here, or NEVER */
    double fetch_cost; /* of the empty trips that bring it */
} yard;

typedef struct {
    const outlook *view;
    int *trips; /* per departure */
    loads cargo;
    double *used;   /* of each limit, by id */
    double *unused; /* per supply */
    yard *yards;    /* per vehicle type and node */
    footprint print;
} slack;

slack slack_measure(const outlook *view);
/* Takes a parcel of the plan off it, with a sign of -1, or puts it back. */
void slack_shift(slack *s, const parcel *item, double sign);
void slack_free(slack *s);

static inline yard *slack_yard(const slack *s, int vehicle, int node)
{
    return &s->yards[vehicle * s->view->p->nodes + node];
}

#endif
