/* Shares the cores among a table of methods, as adaptive large neighbourhood search does. A free worker takes a turn
 * at the method that has had least time for its weight, and weights follow what the turns gain.
 *
 * Workers touch the state only under a lock. Where the meter counts work, they get it in the order of their own clocks,
 * so that a run repeats exactly. */
#ifndef LOGISTICS_SCHEDULER_H
#define LOGISTICS_SCHEDULER_H

#include "base/random.h"
#include "logistics/search/chain.h"
#include "logistics/solve/scout.h"
#include "logistics/solve/state.h"

typedef struct scheduler scheduler;
typedef struct search_method search_method;

typedef struct {
    int index;
    rng random;
    void *context; /* the schedule's */
    const search_method *method;
    scheduler *shared;
    bool hours_bind; /* as its turn began */
    bool has_tours;
    chain *search; /* through worker_chain */
    scout *ahead;  /* through worker_scout */
} worker;

enum { USES_HEURISTICS = 1, USES_CBC = 2, USES_CUTS = 4 };

struct search_method {
    const char *name;                                            /* what its plans are `found_by` */
    int uses;                                                    /* the parts that the user can leave out */
    bool (*applies)(const solver_state *c, const void *context); /* called under the lock; NULL for always */
    bool (*turn)(worker *w, meter *limit);                       /* true once it has nothing more to do */
    double weight;
    double length;     /* of a turn, on the meter */
    double share;      /* or of the stage, for a method that needs a long turn but must not keep a core */
    double per_demand; /* such a turn lasts at least so long, if its share allows */
    double in_lps;     /* and at least so many solves of the relaxation */
    bool grows;        /* it gains more from one long turn than from many, so its turns grow with the run */
    bool races;        /* it grows, and seeks the same plan as others that race: what it gains, they have failed to */
    bool finishes;     /* it works on the best plan, which is pointless while a long turn is about to replace that */
    bool alone;        /* it keeps something between turns, so one worker has it at a time */
};

typedef struct {
    double value, bound; /* of what is minimised */
    double least_gain;   /* a turn that lowers the value by less has not gained */
    double aside;        /* of other goals: lowering it is a gain too */
} standing;

typedef struct {
    const search_method *methods;
    int method_count;
    void *context;
    standing (*stands)(const solver_state *c, const void *context);
    bool (*is_settled)(const solver_state *c, const void *context);
    double patience; /* it gives up once no plan has improved for this many times as long as it took to get there */
} schedule;

/* Runs until the schedule is settled, nothing has gained for long, or the meter ends. Returns whether the plans were
 * still improving when the meter ended. */
bool schedule_run(solver_state *c, const schedule *plan, meter *limit);

solver_state *worker_lock(worker *w);
void worker_unlock(worker *w);
/* Offers a plan to the pool at once. Not under the lock. */
void worker_found(worker *w, const routing *r);
/* Says that the turn has raised its method's own bound by so much, which counts even while another bound is higher. */
void worker_gains_ground(worker *w, double rise);
/* The problem that plans are being made for, and the worker's own searches of it. */
const problem *worker_problem(const worker *w);
chain *worker_chain(worker *w, bool of_tours);
scout *worker_scout(worker *w);

#endif
