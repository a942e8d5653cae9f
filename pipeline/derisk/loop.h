/* Algorithm 1 of the paper, over any master. The caller owns the pool, so that the loop can run twice over one:
 * LP then integer, or DC then AC. */
#ifndef DERISK_LOOP_H
#define DERISK_LOOP_H

#include "derisk/master.h"
#include "derisk/method.h"
#include "derisk/separate.h"
#include "derisk/trace.h"

typedef enum {
    LOOP_CONVERGED,  /* a stopping test held at an optimal master, or the bound met the best plan */
    LOOP_EARLY_STOP, /* a point reached method.stop_at */
    LOOP_STALLED,    /* no new cut and the same point again: what is left is the master's own tolerance */
    LOOP_ROUND_LIMIT,
    LOOP_CUT_SHORT, /* the meter ran out, or the master gave up */
    LOOP_INFEASIBLE,
    LOOP_UNBOUNDED
} loop_end;

typedef struct {
    double cost, risk;
} cost_risk;

typedef struct {
    bool has_point; /* `keep` was called */
    bool is_plan;   /* any plan counts as better than any point of a relaxation */
    cost_risk best;
    double bound; /* the best of the masters' bounds; -INFINITY if there is none */
    int rounds, cuts;
    loop_end end;
} loop_result;

typedef struct {
    const measure *risk;
    const method *how;
    goal aim;
    double nominal_risk; /* for method.stop_at */
    /* The rest may be left out. */
    const cost_risk *known; /* a plan in hand: only better plans are kept, and a bound that meets it ends the loop */
    trace *history;
    const char *phase; /* for the trace, such as "lp" or "integer" */
    void (*on_round)(void *context, const loop_result *so_far);
    void *context;
} loop_task;

/* A master that stands in for a feature by tangents may refine them once per solve: while its point moves, the loop
 * goes on even if every violated cut is in the pool already. */
loop_result loop_run(const master *model, const loop_task *task, cut_pool *pool, meter *limit);

/* What the goal minimises: cost + theta risk, or under a cap the risk, which is INFINITY if the cap is broken. */
double goal_value(goal g, cost_risk point);
/* Whether a is strictly better than b. Ties go to the cheaper point under a cap, else to the safer. */
bool goal_prefers(goal g, cost_risk a, cost_risk b);
/* One word for files, such as "converged" or "cut_short". */
const char *loop_end_name(loop_end end);

#endif
