/* Reasons, in a planner's words: for what a plan leaves short or late, for a dataset that has no plan, and for a
 * peak that does not fall. Sentences are plain text, and name things as the dataset does. */
#ifndef LOGISTICS_EXPLAIN_H
#define LOGISTICS_EXPLAIN_H

#include "base/meter.h"
#include "logistics/input/exposure.h"
#include "logistics/input/plan.h"
#include "logistics/problem/sums.h"
#include "logistics/replay/replay.h"

typedef enum {
    /* Certain: no plan avoids them. */
    CAUSE_STOCK,
    CAUSE_NO_ROUTE,
    CAUSE_NO_VEHICLE,
    CAUSE_TOO_FAR, /* the earliest arrival is after the deadline */
    CAUSE_WINDOW,  /* the window holds no point at which to deliver */
    CAUSE_WHOLE_ITEMS,
    CAUSE_HISTORY, /* it was delivered late before the re-planning */
    /* What binds in this plan. */
    CAUSE_FLEET,
    CAUSE_LIMIT,           /* one of the problem's table */
    CAUSE_STOCK_ELSEWHERE, /* the stock that could serve it goes to other demands */
    CAUSE_COST,            /* serving it would cost more than its penalty */
    CAUSE_NONE_BINDS,      /* the plan gave it up for less risk, or a better plan exists */
    CAUSE_COMBINED,        /* no single limit was found, and the bound on cost rules out an easy gain */
    CAUSE_NOT_REACHED      /* time ran out */
} cause;

typedef struct {
    int demand;
    bool late;     /* else it is a shortfall */
    double weight; /* that this reason accounts for; a demand may have several reasons */
    cause why;
    bool certain;
    double gain; /* estimated fall in cost from one more vehicle, trip or unit of weight at the limit; NAN if none */
    char *text;
    const limit_rule *limit; /* with CAUSE_LIMIT */
} reason;

typedef struct {
    reason *items; /* by demand */
    int count, room;
} reasons;

typedef struct {
    const char *key, *label; /* for files and for readers: "no_route" and "No route" */
} cause_names;

cause_names reason_names(const reason *r);
typedef struct {
    meter *limit;
    double most_gain;      /* that the bound on cost leaves open; no reason claims more for a plan on the same data */
    const replay *nominal; /* for a de-risked plan; else NULL */
    bool unpriced;         /* the dataset's prices are made up, and must not be quoted */
    bool for_errors;       /* times without a start are then points, as the input has them */
} explain_terms;

/* Appends the reasons for every shortfall and late delivery of a valid plan, given with its replay. It calls no solver.
 */
void explain_plan(const replay *played, const plan *rows, explain_terms terms, reasons *out);
void reasons_free(reasons *list); /* leaves it empty and usable */

/* For a dataset that a solver proved impossible: logs errors, with exit code 3, that say which demands cannot all be
 * met and which limits stand in the way. It says more with time, but something even with none. Returns false. */
bool explain_impossible(const dataset *data, meter *limit, faults *log);
/* Whether the vehicles provably cannot keep their pins and loans, even without cargo. If so, it logs those at fault. */
bool explain_duties(const dataset *data, meter *limit, faults *log);

typedef struct {
    char *name, *cause; /* both NULL if the plan exposes nothing; the caller frees them */
    double value;
    bool certain; /* no plan with these deliveries has a lower peak, at any cost */
} peak_reason;

/* The plan's largest exposure, and what holds it up. */
peak_reason explain_peak(const replay *played, const plan *rows, exposure e, meter *limit);

#endif
