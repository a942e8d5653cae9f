/* What the format says of a single trip. The solvers have their own reading of it. */
#ifndef LOGISTICS_TRIPS_H
#define LOGISTICS_TRIPS_H

#include "logistics/input/plan.h"

#define HOUR_TOLERANCE 1e-6 /* the rounding of a sum of km / speed */

plan_departure trip_of_rule(const trip_rule *rule);
/* Whoever adds rules sorts them, as they are found by bisection. */
void trip_rules_sort(dataset *data);
trip_rule *trip_rules_of(const dataset *data, plan_departure on, int *count);
bool trip_is_forbidden(const dataset *data, plan_departure on);
int trip_tail(const dataset *data, plan_departure on);
int trip_head(const dataset *data, plan_departure on);
/* What a contract counts: not rounded, and without the turnaround. 0 if the link gives no hours and the vehicle no
 * speed. */
double trip_running_hours(const dataset *data, int link, int vehicle);
/* The same of one trip, which may have arrived sooner. */
double trip_hours_run(const dataset *data, plan_departure on);
/* With the turnaround. */
double trip_hours(const dataset *data, int link, int vehicle);
/* In points, and not rounded: by the timetable, and without the turnaround. */
double trip_leaves_at(const dataset *data, plan_departure on);
double trip_arrives_at(const dataset *data, plan_departure on);
/* The fewest periods that a trip takes. A timetable may add one. */
int trip_periods(const dataset *data, int link, int vehicle);
int trip_arrival(const dataset *data, plan_departure on);
/* The same trip with that arrival. */
plan_departure trip_arriving(const dataset *data, plan_departure on, int arrival);
/* The closure that starts first among those that the trip overlaps, or NULL. */
const closure *trip_closure(const dataset *data, plan_departure on);
/* NULL if the trip, which lies within the horizon, keeps all opening hours, the timetable and a rested vehicle's daily
 * hours. Else what it breaks. */
const char *trip_off_calendar(const dataset *data, plan_departure on);
/* Whether the trip keeps the horizon, the closures and the calendars, except that it finds its last node closed. */
bool trip_is_shut_out(const dataset *data, plan_departure on);
#define GATE_ADVICE                                                                                                    \
    "to let it come early and wait, end the link at a new node at the gate, with no open hours, and add a link of 0 "  \
    "hours from there"
/* Whether one vehicle may make the trip at all. */
bool trip_can_run(const dataset *data, plan_departure on);

typedef struct {
    char text[640];
} trip_text;

/* For a message:  the trip of "truck" on "a-b" from "a" at point 5 */
trip_text trip_name(const dataset *data, plan_departure on);

#endif
