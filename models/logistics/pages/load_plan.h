/* What the parts of one plan's load plan share: its tables, its sheets and its workbook. */
#ifndef LOGISTICS_LOAD_PLAN_H
#define LOGISTICS_LOAD_PLAN_H

#include "logistics/pages/pages.h"
#include "logistics/plan/itinerary.h"

typedef struct {
    const writer *out;
    const choice *of;
    const priced_plan *plan; /* that choice's */
    const char *list_page;   /* the file of its list of sheets */
    itineraries vehicles;
} load_plan;

/* Where a vehicle of the plan, or any place, has something to do. */
typedef enum { ARRIVE, UNLOAD, HAND_OVER, LOAD, LEAVE } task_kind;

typedef struct {
    int node, point;
    double moment; /* in points: what the sheet tells, which may lie between two */
    task_kind kind;
    int index; /* of the itineraries' leg, or of the plan's delivery */
} site_task;

/* By node, moment and kind. The caller frees. */
site_task *site_tasks_of(const itineraries *vehicles, int *count);
/* The weight of a row of the manifest that such a task moves; 0 for what is only rounding. */
double task_weight(const itineraries *vehicles, task_kind kind, int parcel);

void describe_fleet(const load_plan *p);
/* Adds the sheets to the document, and their lists to `values`. */
void describe_sheets(const load_plan *p, json_t *values);

/* The largest share of the vehicles' room that the load takes, and in which dimension. */
typedef struct {
    double share;
    const char *by; /* "weight", "volume" or "value" */
} fullness;

fullness fullness_of_leg(const itineraries *vehicles, const itinerary_leg *leg, double *weight);
fullness fullness_of(const dataset *data, const replay_departure *d);
/* The columns that both tables end with: history, where there is any. Lets the row be chosen by day and site. */
void add_status_column(const load_plan *p, table *t);
void add_status(const load_plan *p, table *t, int point);
void add_trip_choices(const load_plan *p, table *t, const replay_departure *d);

#endif
