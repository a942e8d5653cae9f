/* The stress test: strikes both plans with each event, repairs them from that moment, and says what it cost. */
#ifndef LOGISTICS_STRESS_H
#define LOGISTICS_STRESS_H

#include "logistics/replay/replay.h"
#include "logistics/stress/repair.h"

enum { NOMINAL, DERISKED, SIDES };

/* What an event does to one plan. Each figure is the repair with the event, less the repair without it. */
typedef struct {
    bool has_place; /* false if the plan has no departure, corridor or site of that rank */
    replay_spot at; /* which one it is */
    int point;      /* of the strike; what the plan did before it is history */
    double extra_cost, undelivered, late;
    double unpriced;            /* the part of `undelivered` that has no shortfall penalty */
    double destroyed, unvalued; /* weights; the second is the part that has no value-per-weight */
    double calm_gain;           /* what the repair saves without the event */
    double *short_of;           /* `undelivered`, per demand */
    plan repaired;              /* with its history */
} damage;

typedef enum { EVENT_NOT_REACHED, EVENT_TRIED, EVENT_NOT_REPAIRED, EVENT_CANNOT_STRIKE } event_state;

/* A hazard of the dataset; or each plan's own largest, or second largest, departure, corridor or site. A departure
 * loses its cargo. A corridor closes for the window. So does a site, which also loses its stock. */
typedef struct {
    char *id;
    exposure_kind kind;
    int index;      /* of the hazard; or the rank, from 0 */
    double urgency; /* the highest is tried first */
    event_state state;
    damage to[SIDES];
} stress_event;

typedef struct {
    const dataset *data;
    int window; /* in periods */
    stress_event *events;
    int count, room;
} stress_test;

typedef struct {
    int jobs;
    uint64_t seed;
    bool use_cbc;
    bool is_thorough; /* the user has given it time of its own */
} stress_settings;

/* Tries as many events as the meter allows. False after an internal fault. */
bool stress_run(stress_test *test, const plan *const plans[SIDES], stress_settings how, meter *limit, faults *log);
void stress_free(stress_test *test);

/* The figures go to FOLDER/result.json, and the repaired plans to FOLDER/plans/ID/. */
bool stress_save(const stress_test *test, const char *folder, faults *log);
/* Fills in the events, but for their plans. */
bool stress_load(stress_test *test, const char *folder, faults *log);

#endif
