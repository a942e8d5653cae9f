/* The one rule that says whether the de-risked solution is worth its price. Each model words the ruling itself. */
#ifndef DERISK_VERDICT_H
#define DERISK_VERDICT_H

#include <stdbool.h>

#include "base/verdict_kind.h"

enum { VERDICT_TAIL = 10 }; /* so many of the largest exposures stand for those below the peak */

typedef struct {
    double nominal, derisked;
} figure_pair;

/* What both solutions suffer when they are struck and repaired. */
typedef struct {
    bool was_run, shows_gain;
    double saving, price; /* in cost: what the de-risked solution saves if it is struck, and what it adds in any case */
    bool saving_is_all;   /* nothing is gained besides, that has no price or was not tried */
    bool has_chances;     /* the saving is then an expectation */
} stress_evidence;

/* A field that is left 0 says nothing, so a model gives only the evidence that it has. */
typedef struct {
    figure_pair risk;
    figure_pair tail;     /* the sum of the VERDICT_TAIL largest exposures */
    double cost_rise;     /* as a share of what budgets are shares of */
    bool risk_is_priced;  /* by --theta or --target: the user has said what it is worth */
    bool is_proven;       /* no solution is better for what was asked */
    bool previous_stands; /* the de-risked solution is the one already in use */
    bool is_calmer;       /* it was chosen to stay near that one, and is nearer than the nominal solution */
    stress_evidence stress;
} evidence;

typedef enum {
    BECAUSE_PREVIOUS_STANDS,
    BECAUSE_CALMER,
    BECAUSE_NO_RISK,
    BECAUSE_RISK_FALLS, /* by enough or by too little, as the kind says */
    BECAUSE_TAIL_FALLS, /* likewise, while the risk stays */
    BECAUSE_NO_GAIN_UNDER_STRESS,
    BECAUSE_PRICE_EXCEEDS_SAVING,
    BECAUSE_NONE_EXISTS,
    BECAUSE_NONE_FOUND,
    /* For a model whose last choice goes further than verdict_of: */
    BECAUSE_IT_PAYS, /* on average, whatever the fall */
    BECAUSE_PLANNER_CHOSE
} verdict_reason;

typedef struct {
    verdict_kind kind;
    verdict_reason reason;
} ruling;

ruling verdict_of(const evidence *e);

#endif
