/* A dataset and a plan as a strike leaves them. */
#ifndef LOGISTICS_STRIKE_H
#define LOGISTICS_STRIKE_H

#include "logistics/input/upset.h"
#include "logistics/judge/harm.h"

typedef struct {
    dataset data; /* borrows all that does not change */
    plan rows;    /* for `data`, without a manifest */
    const dataset *before;
    upset *news;                       /* of a hazard's scenario; else NULL */
    double destroyed, unvalued, value; /* as in `damage` */
} aftermath;

/* Strikes where and when `hit` says; without an event, nothing happens. If `lenient`, there are no pins and nothing
 * must arrive: what had to is free to fall short. */
aftermath aftermath_open(const stress_test *test, const stress_event *event, const damage *hit, const priced_plan *p,
                         bool lenient);
void aftermath_close(aftermath *after);

#endif
