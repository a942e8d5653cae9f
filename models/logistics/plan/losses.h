/* A plan's exposures as a reader counts them: every departure, or each corridor or site once, in its worst window. */
#ifndef LOGISTICS_LOSSES_H
#define LOGISTICS_LOSSES_H

#include "logistics/replay/journeys.h"

/* Any dataset has the first kinds of exposure; only some have hazards. */
enum { EXPOSURE_KINDS = EXPOSURE_SITE + 1, ALL_EXPOSURE_KINDS = EXPOSURE_HAZARD + 1, TOP_K_COUNT = 9 };

/* The kinds run from the first to this one. */
static inline exposure_kind last_exposure_kind(const dataset *data)
{
    return data->hazard_count ? EXPOSURE_HAZARD : EXPOSURE_SITE;
}

extern const int TOP_K[TOP_K_COUNT]; /* the columns of the paper's table */

typedef struct {
    replay_spot at;
    double value;
} loss;

typedef struct {
    exposure of;
    loss *items; /* from the largest down; the caller frees them */
    int count;
} losses;

losses losses_rank(const replay *r, exposure e);
/* What never arrives if a place is lost. A site then loses all that waits there in the window, not its mean stock. */
losses losses_drill(const replay *r, const journeys *delivered, exposure e);
/* The sum of the k largest, or of all if there are fewer. */
double losses_top(const losses *list, int k);

#endif
