/* The threads of a solving stage. They touch the state only under a lock. Where the meter counts work, they get it in
 * the order of their own clocks, so that a run repeats exactly. */
#ifndef LOGISTICS_WORKERS_H
#define LOGISTICS_WORKERS_H

#include "base/random.h"
#include "logistics/search/chain.h"
#include "logistics/solve/scout.h"
#include "logistics/solve/state.h"

typedef struct {
    double value, bound; /* of what is minimised */
    double least_gain;   /* a turn that lowers the value by less has not gained */
    double aside;        /* of other goals: lowering it is a gain too */
} standing;

typedef standing (*stands_at)(const solver_state *c);
typedef struct team team;

typedef struct {
    int index;
    rng random;
    void *context;      /* the schedule's */
    const char *method; /* what its plans are `found_by` */
    bool is_cbc;        /* likewise */
    bool prefers_tours; /* as its turn began */
    standing before;    /* when it last took the lock */
    standing gain;      /* by what it has done under the lock */
    double ground;      /* what its method's own bound has risen, which counts even while another bound is higher */
    team *all;
    chain *chains[2]; /* through worker_chain */
    scout *ahead;     /* through worker_scout */
} worker;

/* Calls `work` on each core, under the lock, and charges the meter for the longest. */
void workers_run(solver_state *c, stands_at stands, void (*work)(worker *w, void *shared), void *shared, meter *limit);
/* The whole meter, as far as this worker has got. */
meter worker_meter(worker *w);
/* Ends the others' turns, unless work is counted. */
void worker_call_off(worker *w);
bool worker_is_called_off(const worker *w);

solver_state *worker_lock(worker *w);
void worker_unlock(worker *w);
/* Offers a plan to the pool at once. Not under the lock. */
void worker_found(worker *w, const routing *r);
/* The problem that plans are being made for, and the worker's own searches of it. */
const problem *worker_problem(const worker *w);
chain *worker_chain(worker *w, bool of_tours);
scout *worker_scout(worker *w);

#endif
