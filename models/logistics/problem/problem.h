/* The dataset as the solvers see it: lanes, departures, load dimensions, limits and features, each with a dense index.
 * Read-only once built, so threads share it. */
#ifndef LOGISTICS_PROBLEM_H
#define LOGISTICS_PROBLEM_H

#include "derisk/measure.h"
#include "logistics/input/dataset.h"
#include "logistics/input/exposure.h"
#include "logistics/problem/sums.h"

#define WEIGHT_EPSILON 1e-7 /* less weight than this is none: plan files hold 1e-6 */
enum { NEVER = 1 << 28, MANY_TRIPS = 1 << 28 };

/* One vehicle type on one link in one direction. */
typedef struct {
    int link, vehicle;
    bool reverse;
    int way; /* 2 × link + reverse */
    int tail, head, periods;
    union {
        double room[MOST_DIMENSIONS]; /* of one vehicle; may be INFINITY but for weight */
        double capacity;              /* the first of those */
    };
    double trip_cost, weight_cost;
    double hours; /* as a contract counts them */
} lane;

/* What one unit of a commodity's weight counts for, in each load dimension and in risk. */
typedef struct {
    double of[OF_RISK + 1];
} cargo_use;

/* A commodity's supplies, demands and reach. */
typedef struct {
    int *first, *last; /* per node: the points between which it can usefully be there; first > last if never */
    /* Per node: no more than this can leave it (the supplies that reach it), or is of use once there. */
    double *supply_behind, *demand_ahead;
} cargo_reach;

/* What a demand asks for, with its rates per weight. */
typedef struct {
    double least, most;    /* the weight to deliver */
    int first, last;       /* the points at which it may be delivered */
    double late_rate;      /* per period after the demand's `due` */
    double shortfall_rate; /* on most − delivered; 0 where least = most */
    double step;           /* 0, or the weight after each of which that rate rises by a tenth of itself */
    /* Only where harm has a price: cargo pays this rate for each of these periods by which it has not come. */
    interval ahead;
    double ahead_rate;
} need;

/* Shortfall costs a convex function of the weight that is lacking, in steps that a solver fills in order. */
typedef struct {
    double weight, rate;
} shortfall_step;

static inline int shortfall_steps(const need *wanted)
{
    return wanted->least >= wanted->most ? 0 : wanted->step > 0 ? FAIR_STEPS : 1;
}

/* The weights add up to most − least; later ones may be 0. */
static inline shortfall_step shortfall_step_at(const need *wanted, int k)
{
    double left = wanted->most - wanted->least - k * wanted->step;
    bool is_whole = k + 1 < shortfall_steps(wanted) && left > wanted->step;
    return (shortfall_step){is_whole   ? wanted->step
                            : left > 0 ? left
                                       : 0,
                            wanted->shortfall_rate * (1 + (double)k / FAIR_STEPS)};
}

/* What the last bit that is lacking costs per weight. */
static inline double shortfall_margin(const need *wanted, double lacking)
{
    int k = 0;
    while (wanted->step > 0 && k + 1 < FAIR_STEPS && (k + 1) * wanted->step < lacking - WEIGHT_EPSILON)
        k++;
    return wanted->shortfall_rate * (1 + (double)k / FAIR_STEPS);
}

static inline double shortfall_cost(const need *wanted, double lacking)
{
    double charged = lacking;
    for (int k = 1; wanted->step > 0 && k < FAIR_STEPS && k * wanted->step < lacking; k++)
        charged += (lacking - k * wanted->step) / FAIR_STEPS;
    return wanted->shortfall_rate * charged;
}

/* What a fleet gains (count > 0) or must hand back (count < 0). */
typedef struct {
    int vehicle, node, period, count;
    day_work worked; /* by each that it gains */
    bool is_loan;    /* the next event hands as many back */
} fleet_event;

typedef struct {
    const dataset *data;
    exposure exposure;
    guard guard;        /* among the limits */
    int nodes, points;  /* points = periods + 1 */
    day_time *calendar; /* per point; see days.h */
    lane *lanes;        /* sorted by tail */
    int lane_count;
    int *first_lane;               /* node n's lanes out are first_lane[n] … first_lane[n + 1] − 1 */
    int *lanes_in, *first_lane_in; /* likewise, as indices into lanes, by head */
    int departure_count;           /* departure = lane × points + period */
    int *least_trips, *most_trips; /* per departure; most is 0 where it is closed, else up to MANY_TRIPS */
    fleet_event *fleet_events;
    int fleet_event_count;
    int *fleet_size;      /* per vehicle type; MANY_TRIPS if hired */
    cargo_reach *reach;   /* per commodity */
    double *stock;        /* per supply: its usable weight, in whole items */
    need *needs;          /* per demand */
    double *holding_rate; /* per node: money per weight and period */
    int dimension_count;
    const char *dimension_names[MOST_DIMENSIONS];
    cargo_use *uses; /* per commodity */
    sums limits, features;
    sums hire;               /* per type with a day rate and per period: its vehicles that are away; see hire.h */
    bool ranks_by_window;    /* a measure ranks the features of one point, and the worst point counts */
    bool exposes_every_trip; /* whatever is on board a departure counts in full in some feature */
    bool has_holding, has_items;
} problem;

/* A weight that uses its sixth decimal may be a rounded share, as 6.666667 is of 20. Such a demand asks for half a
 * millionth less, and such a supply holds that much more, so that the shares add up. Plans hold no more exactly. */
double demand_weight(const dataset *data, const demand *d);
double supply_weight(const dataset *data, const supply *s);
/* Without its room in the dimensions after weight. */
lane lane_of(const dataset *data, int link, int vehicle, bool reverse);
/* In every dimension that there is, whichever of them a problem keeps. */
cargo_use cargo_use_of(const commodity *c);

problem *problem_create(const dataset *data, exposure e);
/* The same problem, except that each demand takes exactly delivered[demand]. Its cost is money + lateness.
 * Delivering more never lowers either of them or the risk, so its bounds hold for "at least" too. */
problem *problem_holding(const problem *p, const double *delivered);
/* The same as a problem that holds its deliveries, with a guard. */
problem *problem_guarded(const problem *held, guard g);
/* The same lanes and guard, for a dataset that differs only in its prices, closures and stores, and with those needs.
 */
problem *problem_variant(const problem *base, const dataset *data, const need *needs);
void problem_free(problem *p); /* NULL is fine */

/* Lets the demands go that nothing can reach, and returns their penalty: beside it, solvers could not see savings. */
double problem_drop_unreachable(problem *p);
/* Reports, with exit code 3, each demand that must arrive and plainly cannot. */
bool problem_check_possible(const problem *p, faults *log);

/* A timetable can give one vehicle type two lanes on a way, a period apart. This tells which one leaves at a point. */
bool lane_has_point(const problem *p, const lane *l, int period);

static inline const lane *departure_lane(const problem *p, int departure)
{
    return &p->lanes[departure / p->points];
}

static inline int departure_period(const problem *p, int departure)
{
    return departure % p->points;
}

/* About what a trip costs, with its share of a day rate. */
static inline double lane_cost_with_days(const problem *p, const lane *l)
{
    return l->trip_cost + p->data->vehicles[l->vehicle].cost_per_day * l->periods * p->data->period_hours / 24;
}

static inline bool departure_is_hired(const problem *p, int departure)
{
    return p->data->vehicles[departure_lane(p, departure)->vehicle].hired;
}

/* For neighbourhoods: the number of ends that differ, but less if one lane follows the other, and more if none meet. */
static inline double lanes_apart(const lane *a, const lane *b)
{
    int ends = (a->tail != b->tail) + (a->head != b->head);
    if (ends < 2)
        return ends;
    return a->head == b->tail || a->tail == b->head ? 1.2 : 3;
}

/* The number of lanes into a node, or out of it, and the index of the i-th of those. */
static inline int node_degree(const problem *p, int node, bool inward)
{
    const int *first = inward ? p->first_lane_in : p->first_lane;
    return first[node + 1] - first[node];
}

static inline int node_lane(const problem *p, int node, bool inward, int i)
{
    return inward ? p->lanes_in[p->first_lane_in[node] + i] : p->first_lane[node] + i;
}

/* A lane's channel is its own index. */
static inline int stock_channel(const problem *p, int node)
{
    return p->lane_count + node;
}

static inline double risk_weight(const problem *p, int commodity_index)
{
    return p->uses[commodity_index].of[OF_RISK];
}

static inline bool lane_takes(const problem *p, const lane *l, int commodity_index)
{
    const commodity *c = &p->data->commodities[commodity_index];
    for (int j = 0; j < p->dimension_count; j++) {
        double use = p->uses[commodity_index].of[j];
        if (use > 0 && (l->room[j] <= 0 || commodity_piece(c) * use > l->room[j] + WEIGHT_EPSILON))
            return false;
    }
    return c->allows[l->vehicle];
}

/* The last point at which a delivery is neither late nor refused. */
static inline int wanted_by(const problem *p, int demand_index)
{
    const need *wanted = &p->needs[demand_index];
    int due = p->data->demands[demand_index].due;
    due = wanted->ahead_rate > 0 && wanted->ahead.first < due ? wanted->ahead.first : due;
    return due < wanted->last ? due : wanted->last;
}

/* Per weight delivered at `period`. */
static inline double late_cost(const problem *p, int demand_index, int period)
{
    const need *wanted = &p->needs[demand_index];
    int late = period - p->data->demands[demand_index].due;
    double cost = late > 0 ? wanted->late_rate * late : 0;
    if (wanted->ahead_rate > 0 && period > wanted->ahead.first)
        cost +=
            wanted->ahead_rate * ((period < wanted->ahead.last ? period : wanted->ahead.last) - wanted->ahead.first);
    return cost;
}

static inline int feature_group(const problem *p, int id)
{
    return p->ranks_by_window ? id % p->points : 0;
}

/* Whether stock at a node is priced, limited or, where that counts, a risk. */
static inline bool stock_matters(const problem *p, int node, bool with_risk)
{
    return p->holding_rate[node] > 0 || sums_tap_channel(&p->limits, stock_channel(p, node)) ||
           (with_risk && sums_tap_channel(&p->features, stock_channel(p, node)));
}

#endif
