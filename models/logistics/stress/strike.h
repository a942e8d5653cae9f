/* A dataset as an event leaves it. */
#ifndef LOGISTICS_STRIKE_H
#define LOGISTICS_STRIKE_H

#include "logistics/judge/harm.h"

typedef struct {
    dataset data; /* borrows all that does not change */
    const dataset *before;
    double destroyed, unvalued, value; /* as in `damage`, and what the cargo was worth */
} aftermath;

/* The dataset as it is. If `lenient`, it has no pins and nothing must arrive: what had to is free to fall short. */
aftermath aftermath_open(const dataset *data, bool lenient);
/* Closes the event's links, and takes away what it destroys of the cargo of the plan. */
void aftermath_strike(aftermath *after, const stress_test *test, const stress_event *event, const priced_plan *p);
void aftermath_close(aftermath *after);

#endif
