/* What a plan leaves unused: room on its trips, idle vehicles, stock, and what is left of each limit. */
#ifndef LOGISTICS_EXPLAIN_SLACK_H
#define LOGISTICS_EXPLAIN_SLACK_H

#include "logistics/explain/fates.h"

/* The vehicles of one type at one node. */
typedef struct {
    int *waiting;      /* per point, once that point's trips have left; NULL if there never are any */
    int spare_from;    /* the first point at which one that the plan needs no more can be here, or NEVER */
    double fetch_cost; /* of the empty trips that bring it */
} yard;

typedef struct {
    const outlook *view;
    const replay_departure **running; /* per departure, or NULL */
    int *way_trips;                   /* per way and point */
    double *storage, *handling;       /* per node and point: the weight that there is still room for */
    yard *yards;                      /* per vehicle type and node */
    fates fate;
} slack;

slack slack_measure(const outlook *view);
void slack_free(slack *s);

static inline yard *slack_yard(const slack *s, int vehicle, int node)
{
    return &s->yards[vehicle * s->view->p->nodes + node];
}

#endif
