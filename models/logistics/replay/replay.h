/* Checks a plan against its dataset and recomputes every figure from it. It shares no code with the solvers. */
#ifndef LOGISTICS_REPLAY_H
#define LOGISTICS_REPLAY_H

#include "derisk/measure.h"
#include "logistics/input/exposure.h"
#include "logistics/input/plan.h"

/* All the vehicles of one type that leave together, with their cargo. */
typedef struct {
    origin at; /* its first row */
    plan_departure on;
    int from, to, arrival; /* nodes, and a point */
    int count;
    double capacity;                    /* of all `count` vehicles */
    double weight, risk_weight, volume; /* on board; the second is priority × weight */
    double value;                       /* on board */
    double money;                       /* its trips and its cost per weight */
    int first_load, load_count;         /* in the replay's loads */
} replay_departure;

/* `weight` waits at a node from the point `from` to the point `until`. Supply that is never used is no stock. */
typedef struct {
    int node, commodity, from, until;
    double weight;
} replay_stock;

/* What one vehicle type does over the whole plan. */
typedef struct {
    double hours;      /* as a contract counts them */
    double money;      /* its departures' and its days' */
    double *under_way; /* trips, per period */
    double *away;      /* per period: vehicles under way or, if owned, waiting anywhere but at their base */
    /* Over the calendar days, the sum of the most that are away in a period; for a type that is hired by the day, of
     * the fewest that can make the day's trips. NAN without a start or a single base. */
    double days;
} replay_usage;

typedef struct {
    const dataset *data;
    bool history_only; /* made by replay_history */
    int broken;        /* how many breaches were logged; the figures are those of the plan as it stands all the same */
    double cost, money, late_penalty, shortfall_penalty;
    double holding;                     /* the part of `money` that pays for stock */
    double *delivered, *delivered_late; /* per demand; the second is part of the first */
    double *penalties;                  /* per demand: for lateness and shortfall */
    double on_time, late, undelivered;  /* weights, over all demands */
    int64_t trips, empty_trips;         /* vehicles; one is empty if its whole departure is */
    double fill;                        /* weight carried over capacity moved, empty trips included; 0 without trips */
    replay_departure *departures;       /* by period, link, direction and vehicle */
    replay_usage *usage;                /* per vehicle type */
    plan_load *loads;                   /* in that order, then by commodity */
    replay_stock *stocks;               /* by node, commodity and time; those of the history too */
    plan_delivery *deliveries;          /* by period and demand */
    int usage_count, departure_count, load_count, stock_count, delivery_count;
} replay;

/* Never NULL. Logs each broken rule as bad input, at the row that breaks it. `data` must outlive the result. */
replay *replay_plan(const dataset *data, const plan *p, faults *log);
/* The same for what a plan did before data->frozen: what can still be delivered or returned is not missed. */
replay *replay_history(const dataset *data, const plan *history, faults *log);
/* For what was found in a plan that we made: logs each broken rule as an internal fault, and frees `found`. */
bool own_plan_holds(faults *found, faults *log);
const replay_departure *replay_departure_of(const replay *r, plan_departure on); /* NULL if there is none */
void replay_free(replay *r);                                                     /* NULL is fine */

static inline double departure_exposure(const replay_departure *d, weighting by)
{
    return by == WEIGHTING_PLAIN ? d->weight : by == WEIGHTING_VALUE ? d->value : d->risk_weight;
}

/* Appends the positive features. Cargo counts once in a corridor's, however many of its links it takes. Under corridor
 * and site exposure, a feature's group is its window's first point. A hazard has one feature, at its worst strike. */
void replay_features(const replay *r, exposure e, features *out);
double replay_risk(const replay *r, exposure e, const measure *m);
/* The risk as the solvers count it, who add up a corridor's or a hazard's loads. It is never below replay_risk, and is
 * no loss. */
double replay_summed_risk(const replay *r, exposure e, const measure *m);

/* What a feature's id stands for. These ids are the replay's own, not the solvers'. */
typedef struct {
    int place;    /* a link; the first link of a corridor; a node; or a hazard */
    bool reverse; /* for a departure */
    int period;   /* of the departure or the strike, or the window's first point */
} replay_spot;

replay_spot replay_locate(const dataset *data, feature_id id);

#endif
