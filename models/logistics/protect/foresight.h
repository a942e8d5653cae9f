/* Keeps cargo and vehicles clear of a hazard at just the right time, as no price on its links can. */
#ifndef LOGISTICS_PROTECT_FORESIGHT
#define LOGISTICS_PROTECT_FORESIGHT

#include "logistics/problem/routing.h"

/* A hazard's links, shunned for a time as if its strike were known from the start. */
typedef struct {
    const hazard *h; /* NULL for none */
    int from, until;
    bool only_if_trapped; /* by those owned vehicles alone that have no other way back */
} foresight;

/* Whether some of the types on the hazard's links could be trapped, and others not. */
bool some_escape_trap(const problem *p, const hazard *h);
/* Whether the routing shuns them already. */
bool keeps_clear(const problem *p, foresight known, const routing *r);
void foresight_close(problem *p, foresight known);

#endif
