/* What counts as one loss. Plain data, which the solvers and the replay each evaluate in their own way. */
#ifndef LOGISTICS_EXPOSURE_H
#define LOGISTICS_EXPOSURE_H

#include <math.h>

#include "logistics/input/dataset.h"

/* A window is `window` consecutive points, and starts at any of 0 … max(0, periods − window).
 * For corridors and sites a measure ranks the places within one window, and the worst window counts. */
typedef enum {
    EXPOSURE_DEPARTURE, /* what leaves on one link, in one direction, at one point */
    EXPOSURE_CORRIDOR,  /* what leaves in a window on a corridor's links, or on a link without one, either way */
    EXPOSURE_SITE,      /* the mean stock at a site over a window */
    EXPOSURE_HAZARD     /* what one of the dataset's hazards stops or destroys at its worst strike, times its chance */
} exposure_kind;

typedef enum { WEIGHTING_PRIORITY, WEIGHTING_PLAIN, WEIGHTING_VALUE, WEIGHTINGS } weighting;

/* What one unit of the commodity's weight counts for. */
static inline double weighting_factor(weighting by, const commodity *goods)
{
    return by == WEIGHTING_PLAIN ? 1 : by == WEIGHTING_VALUE ? goods->value_per_weight : goods->priority;
}

typedef struct {
    exposure_kind kind;
    int window; /* 1 … periods; 1 for departures and hazards */
    weighting by;
    bool adds_up; /* risk is the sum over all hazards: the measure is then their mean, and is scaled */
} exposure;

static inline double exposure_scale(const dataset *data, exposure e)
{
    return e.adds_up ? data->hazard_count : 1;
}

static inline bool has_chances(const dataset *data)
{
    return data->hazard_count > 0 && !isnan(data->hazards->chance);
}

static inline double hazard_odds(const hazard *h)
{
    return isnan(h->chance) ? 1 : h->chance;
}

enum { GUARD_KINDS = 2 };

/* De-risking may not raise the largest loss of a corridor, or of a site, above the nominal plan's. */
typedef struct {
    bool kinds[GUARD_KINDS]; /* in that order */
    int window;
    double most[GUARD_KINDS]; /* once the nominal plan is known */
    double late_penalty; /* that plan's. A budget caps cash too, so it counts at least this much against any plan */
} guard;

static inline bool guard_is_set(const guard *g)
{
    return g->kinds[0] || g->kinds[1] || g->late_penalty > 0;
}

/* In the weighting of the run's own exposure. */
static inline exposure guard_exposure(const guard *g, int i, exposure own)
{
    return (exposure){i ? EXPOSURE_SITE : EXPOSURE_CORRIDOR, g->window, own.by, false};
}

#endif
