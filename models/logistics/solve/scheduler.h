/* Shares the cores among a table of methods, as adaptive large neighbourhood search does. A free worker takes a turn
 * at the method that has had least time for its weight, and weights follow what the turns gain. */
#ifndef LOGISTICS_SCHEDULER_H
#define LOGISTICS_SCHEDULER_H

#include "logistics/solve/workers.h"

typedef enum {
    PACE_STEADY,  /* one worker at a time, as it keeps something between turns */
    PACE_FINAL,   /* likewise. It works on the best plan, so it waits while a race is about to replace that. */
    PACE_GROWING, /* likewise. It gains more from one long turn than from many, so its turns grow with the run. */
    PACE_RACING   /* it grows too, on any number of workers, and seeks the same plan as the others that race */
} pace;

enum { USES_HEURISTICS = 1, USES_CBC = 2, USES_CUTS = 4 };

typedef struct {
    const char *name;                                            /* for `found_by` and --without */
    int uses;                                                    /* the parts that the user can leave out */
    bool (*applies)(const solver_state *c, const void *context); /* called under the lock; NULL for always */
    bool (*turn)(worker *w, meter *limit);                       /* true once it has nothing more to do */
    pace pace;
    double weight;
    double share; /* of the stage: a turn, or the first that grows */
} search_method;

typedef struct {
    const search_method *methods;
    int method_count;
    void *context;
    stands_at stands;
    bool (*is_settled)(const solver_state *c, const void *context);
    double patience; /* it gives up once no plan has improved for this many times as long as it took to get there */
} schedule;

/* Runs until the schedule is settled, nothing has gained for long, or the meter ends. Returns whether the plans were
 * still improving when the meter ended. */
bool schedule_run(solver_state *c, const schedule *plan, meter *limit);

#endif
