/* What the user asks for, read from the options that every model shares. */
#ifndef DERISK_ASK_H
#define DERISK_ASK_H

#include "base/options.h"
#include "derisk/measure.h"
#include "derisk/method.h"
#include "derisk/target.h"

enum { MOST_FRONTIER_BUDGETS = 16 };

typedef enum {
    ASK_BUDGET,     /* the least risk within a cap on cost */
    ASK_THETA,      /* the least cost + theta risk */
    ASK_TARGET,     /* the same, with theta from a target */
    ASK_PAPER_THETA /* the same, with theta = c* / Phi*: --method paper, and neither --theta nor --target */
} ask_kind;

typedef struct {
    ask_kind kind;
    double budget;                          /* a fraction; for ASK_BUDGET */
    double theta;                           /* for ASK_THETA */
    target wanted;                          /* for ASK_TARGET */
    double frontier[MOST_FRONTIER_BUDGETS]; /* fractions, ascending */
    int frontier_count;
    bool paper_method; /* `how` is then the paper's, and the model should follow the printed recipe too */
    bool beyond_peak;  /* go on lowering the next exposures once the risk can fall no further */
    method how;        /* jobs is 1: the caller sets it */
    measure risk;
} ask;

/* --budget, --theta, --target, --frontier, --measure, --uncertainty, --method, --kernel and the loop's settings. */
extern const option ask_options[];

/* Refuses bad values and options that contradict each other. On success the caller releases it with ask_free. */
bool ask_read(const options *set, ask *a, faults *log);
void ask_free(ask *a);
/* ask_read for its faults alone: fits model_kind.check_options. */
bool ask_check(const options *set, faults *log);

/* The loop's goal: the ask's Theta, or a cap of nominal.cost + budget scale. `scale` is what shares of cost are
 * measured against, |c*| in the paper. */
goal ask_goal(const ask *a, cost_risk nominal, double scale);

#endif
