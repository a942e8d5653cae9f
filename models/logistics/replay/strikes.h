/* What the dataset's hazards would take from a plan. History is past striking, and what left in it is not counted. */
#ifndef LOGISTICS_STRIKES_H
#define LOGISTICS_STRIKES_H

#include "logistics/replay/journeys.h"

typedef struct {
    double exposure; /* without the chance */
    int point;       /* the earliest strike with that exposure; -1 if the hazard can no longer strike */
} strike;

/* Per hazard, its worst strike. Each tonne counts once. The caller frees. */
strike *worst_strikes(const replay *r, weighting by);
/* The same with loads and stock added up, as the solvers count them. */
strike *summed_strikes(const replay *r, weighting by);

#endif
