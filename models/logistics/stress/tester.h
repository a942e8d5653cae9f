/* Strikes plans and repairs them, on all cores. All repairs get the same seed and effort. */
#ifndef LOGISTICS_STRESS_TESTER
#define LOGISTICS_STRESS_TESTER

#include "logistics/stress/recovery.h"

typedef struct {
    const job *job;
    stress_test *test;
    repair_settings how;
    double setup, least, ample; /* of one repair, on the meter: what it takes at all, and the range of its effort */
    double pace;                /* what a trial has taken so far, with all cores at work */
    int trials;
    recovery *calm; /* the repairs without an event, which the hazards share */
    int calm_count, calm_room;
} tester;

/* For plans of about that one's size. The caller ends with tester_close. */
tester tester_open(const job *j, stress_test *test, const plan *typical);
void tester_close(tester *t);
/* Lets repairs take far longer than is usually worth while. */
void tester_be_thorough(tester *t);
/* Sets the effort so that so many trials take about that long, as far as its range allows. */
void tester_fit(tester *t, double trials, double length);

/* The event's blow at that point, which is added if it is new. */
blow *blow_at(stress_event *event, int point);

typedef struct {
    stress_event *event;
    int point;
    const priced_plan *struck;
} trial;

/* Fills in each one's damage, unless no repair is found in time. */
void tester_strike(tester *t, const trial *trials, int count, meter *limit);
/* Drops the blows that not all of these plans have been repaired from, and sets the event's state. */
void settle_event(stress_event *event, const priced_plan *const *plans, int count, const meter *limit);

#endif
