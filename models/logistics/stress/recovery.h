/* One repair of one plan from one point on, with an event or without. */
#ifndef LOGISTICS_STRESS_RECOVERY
#define LOGISTICS_STRESS_RECOVERY

#include "logistics/judge/harm.h"
#include "logistics/repair/repair.h"

typedef struct {
    const stress_test *test;
    const stress_event *event; /* NULL for the repair that others are measured from */
    const priced_plan *struck;
    damage hit;      /* says where and when */
    bool is_lenient; /* pins and duties are released. With an event that is tried if they cannot be kept. */

    /* What comes of it. */
    bool is_untouched;
    repair_result result;
    double rise, late; /* what the repaired plan costs more than the struck one; and its weight that is late */
    misses unmet;      /* per demand: all that it lacks, and all its penalties */
    int *demand_of;    /* NULL, or per demand of the test's dataset: its place among those */
    faults log;
} recovery;

/* Also leaves in `hit` what was destroyed, and the repaired plan. */
void recover(recovery *r, repair_settings how, meter *limit);
/* Completes the damage of a recovery that was found, and hands it over. */
damage recovery_damage(recovery *struck, const recovery *calm);
void recovery_free(recovery *r);

#endif
