/* One event against one plan. */
#ifndef LOGISTICS_TRIAL_H
#define LOGISTICS_TRIAL_H

#include "logistics/judge/harm.h"
#include "logistics/repair/repair.h"

enum { MOST_REPAIRS = 3 }; /* in a trial: one that keeps every obligation, one that cannot, and one without the event */

typedef struct {
    const stress_test *test;
    stress_event *event;
    const priced_plan *struck;
    repair_settings how;
    double length; /* of one repair, in the meter's units */
    meter limit;
    faults log;
    bool is_repaired;
} trial;

/* Fills in the plan's damage, and `is_repaired`. */
void trial_run(trial *t);

#endif
