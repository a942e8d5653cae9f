/* How a run's time or work is divided among its stages. It needs only the records of earlier stages, so the
 * stages get the same whether they run in one process or in several. */
#ifndef RUN_SCHEDULE_H
#define RUN_SCHEDULE_H

#include "base/meter.h"
#include "run/stamps.h"

typedef struct {
    double seconds;       /* for the whole run; INFINITY if only work is limited */
    double work;          /* NAN unless work is counted */
    const double *shares; /* of the stages before STAGE_STRESS */
    bool has_stress_test;
    double stress_extra; /* its seconds or work on top of the run's; NAN gives it a share of the run */
    double input_bytes;
    int cores; /* that the run can really use */
} schedule;

/* The seconds that are left for solving when `which` begins: all that is unused, less a reserve for what follows. */
double schedule_solving_seconds(const schedule *plan, const stage_record *earlier, stage which);
/* The seconds, or the work, that `which` may take. */
double schedule_allowance(const schedule *plan, const stage_record *earlier, stage which);

/* What `which` may take however little is left, to finish a first plan, to explain why there is none, or for sheets. */
double schedule_overtime(const schedule *plan, stage which);

#endif
