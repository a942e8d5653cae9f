/* What the stress test found, and how the judge weighs it. stress/ fills it in. */
#ifndef LOGISTICS_JUDGE_HARM
#define LOGISTICS_JUDGE_HARM

#include "derisk/verdict.h"
#include "logistics/judge/score.h"

enum { MOST_PLANS = MOST_FRONTIER_BUDGETS + 8 }; /* of a decision */

/* A demand that fares differently. One that fares better has negative figures. */
typedef struct {
    int node, commodity, due;
    double weight, penalty; /* what never arrives; and what that and lateness cost */
} miss;

typedef struct {
    miss *items;
    int count, room;
} misses;

/* What a strike does to one plan. Each figure is the repair with the event, less the repair without it, and at least 0.
 */
typedef struct {
    bool is_tried;
    bool has_place; /* false if the plan has no departure, corridor or site of that rank */
    replay_spot at; /* which one it is */
    int point;      /* of the strike; what the plan did before it is history */
    double extra_cost, undelivered, late;
    double unpriced;            /* what never arrives, and has no shortfall penalty */
    double destroyed, unvalued; /* weights; the second is the part that has no value-per-weight */
    double value;               /* of what is destroyed: a part of the extra cost */
    double calm_gain;           /* what the repair saves without the event */
    misses missed;
    plan repaired; /* with its history; only of the worst strike, and only while the stress stage runs */
} damage;

typedef struct {
    int point;
    bool is_drawn;         /* it counts in the mean. Others were added as some plan's worst. */
    damage to[MOST_PLANS]; /* by slot */
} blow;

typedef enum { EVENT_NOT_REACHED, EVENT_TRIED, EVENT_NOT_REPAIRED, EVENT_CANNOT_STRIKE } event_state;

/* A hazard of the dataset; or each plan's own largest, or second largest, departure, corridor or site, which strikes
 * once. A departure loses its cargo. A corridor closes for the window. So does a site, which also loses its stock. */
typedef struct {
    char *id;
    exposure_kind kind;
    int index;       /* of the hazard; or the rank, from 0 */
    int first, last; /* the points at which a hazard can still strike */
    double chance;   /* that it strikes at one of those; NAN without chances */
    event_state state;
    blow *blows; /* by point */
    int count, room;
    int *fitted; /* the points at which the search for protection has struck */
    int fitted_count, fitted_room;
} stress_event;

typedef struct {
    const dataset *data;
    int window;                 /* in periods */
    exposure_kind judged_kind;  /* of the events by which plans are judged: hazards, or else what the run lowered */
    bool is_struck[MOST_PLANS]; /* by slot */
    stress_event *events;
    int count, room;
} stress_test;

/* It lists the dataset's hazards, if it has any. */
stress_test stress_create(const job *j);
void stress_stash(stash *s, stress_test *test);
void stress_free(stress_test *test);
void blow_free(blow *one);

int strikes_drawn(const stress_event *event);
/* The part of all its strikes that a drawn one stands for: those that lie nearest to it. */
double blow_share(const stress_event *event, const blow *one);
bool misses_a_hazard(const stress_test *test);
bool tried_every_strike(const stress_test *test);

/* Whether the first is clearly the worse: by the weight that is lost without a penalty, and then by cost. */
bool harms_more(const damage *first, const damage *second);
/* Of an event that was tried. The worst is the earliest of its equals. The mean has only the figures. */
const damage *worst_damage(const stress_event *event, const priced_plan *p);
damage mean_damage(const stress_event *event, const priced_plan *p);
/* The one of these by which plans are judged: the mean where there are chances. */
damage telling_damage(const stress_event *event, const priced_plan *p);
/* Of the events of that kind that were tried, the one that harms the plan most; or NULL. */
const stress_event *worst_event(const stress_test *test, exposure_kind kind, const priced_plan *p);
/* Of the kind that is judged: its worst or, if the other plan's worst is just as bad, its next. */
const stress_event *deciding_event(const stress_test *test, const priced_plan *p, const priced_plan *other);
/* Over all hazards, each times its chance if it has one. */
damage hazards_damage(const stress_test *test, const priced_plan *p);
harm_figures harm_of(const stress_test *test, const job *j, const priced_plan *p);
/* Cost + Σ chance × mean extra cost. NAN without chances, or unless every hazard that can strike has been tried. */
double expected_cost(const stress_test *test, const priced_plan *p);
/* The standard error that drawing only some strikes leaves in that, or in its difference from `other`'s. */
double expected_cost_error(const stress_test *test, const priced_plan *p, const priced_plan *other);
double mean_error(const stress_event *event, const priced_plan *p, const priced_plan *other); /* of one hazard */
/* The chance above which `safe` pays for this hazard alone. NAN if it fares no better, if weight without a penalty is
 * lost, and for an event that is picked for each plan, which has no chance. */
double break_even(const stress_event *event, const priced_plan *nominal, const priced_plan *safe);
stress_evidence stress_evidence_of(const stress_test *test, const priced_plan *nominal, const priced_plan *safe);

#endif
