/* What the stress test found, and how the judge weighs it. stress/ fills it in. */
#ifndef LOGISTICS_JUDGE_HARM
#define LOGISTICS_JUDGE_HARM

#include "derisk/verdict.h"
#include "logistics/judge/score.h"

enum { MOST_PLANS = MOST_FRONTIER_BUDGETS + 6 }; /* of a decision */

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
    plan repaired;              /* with its history; only while the stress stage runs */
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
    damage to[MOST_PLANS]; /* by slot */
} stress_event;

typedef struct {
    const dataset *data;
    int window;                 /* in periods */
    exposure_kind judged_kind;  /* of the events by which plans are judged: hazards, or else what the run lowered */
    bool is_struck[MOST_PLANS]; /* by slot */
    stress_event *events;
    int count, room;
} stress_test;

void stress_stash(stash *s, stress_test *test);
void stress_free(stress_test *test);

/* Whether the first is clearly the worse: by cost or, where they lose different weights that have no penalty, by
 * weight. */
bool harms_more(const damage *first, const damage *second);
/* Of the events of that kind that were tried, the one that harms the plan most; or NULL. */
const stress_event *worst_event(const stress_test *test, exposure_kind kind, const priced_plan *p);
/* Hazards add up, each times its chance if it has one. Other events stand for one loss, so the worst counts. */
damage judged_damage(const stress_test *test, const priced_plan *p);
/* Cost + Σ chance × extra cost. NAN without chances, or unless every hazard that can strike has been tried. */
double expected_cost(const stress_test *test, const priced_plan *p);
/* The chance above which `safe` pays for this event alone. NAN if it fares no better, or weight without a penalty is
 * lost. */
double break_even(const stress_event *event, const priced_plan *nominal, const priced_plan *safe);
stress_evidence stress_evidence_of(const stress_test *test, const priced_plan *nominal, const priced_plan *safe);

#endif
