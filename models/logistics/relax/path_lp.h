/* The restricted path LP: its rows, its columns and its last point. Private to this folder.
 *
 * The trips of a departure are not a variable. They are  load / capacity + spare,  so a path pays for its share of
 * each vehicle, spare trips are columns of their own, and no departure needs a capacity row. Where a limit on risk
 * fills a lane's trips sooner than weight does, they are  risk-weighted load / limit + spare  instead. */
#ifndef LOGISTICS_PATH_LP_H
#define LOGISTICS_PATH_LP_H

#include "logistics/problem/routing.h"
#include "logistics/relax/folded_day.h"
#include "logistics/relax/groups.h"
#include "solver/lp.h"

#define TRIP_EPSILON 1e-6 /* of a trip: above the LP's tolerance, and what still counts as whole */

/* A term counts what a sum can, or the weight of its row's members alone. */
enum { OF_MEMBERS = OF_TRIPS + 1 };

/* coefficient × what passes a channel at the points from … to. Cargo terms on lanes and stock are never negative. */
typedef struct {
    int row, what, from, to;
    double coefficient;
} term;

/* A lane, the stock of a node, or the deliveries to a demand. */
typedef struct {
    term *terms;
    int count, room;
    int sent; /* so many are in the LP's matrix */
} channel;

typedef enum {
    ROW_FIXED, /* demands, supplies, fleets, pins and the cap on cost */
    ROW_LAZY,  /* dropped once it has long been slack, and found again if need be */
    ROW_DIVE
} row_kind;

/* terms − risk_share × Phi_L <= bound;  a demand's row is an equation. */
typedef struct {
    row_kind kind;
    int idle; /* solves for which it has been slack */
    double bound, risk_share;
    double price;  /* its dual at the last point: >= 0 but for demands */
    double centre; /* the price that has proven most so far */
    double trial;  /* the price being tried */
    int *members;  /* groups of demands, in rising order */
    int member_count, member_room;
    bool once; /* a path that passes it twice counts once. Pricing counts twice, so such a row proves nothing. */
    bool of_trip_risk; /* its trips each have room for trip_risk */
} path_row;

typedef enum {
    COLUMN_PATH,
    COLUMN_SPARE,
    COLUMN_WAIT,  /* vehicles that stand at a node from one of its rows to the next */
    COLUMN_FIXED, /* shortfalls and Phi_L */
    COLUMN_DAY,   /* the vehicles of a type that are paid for on a day */
    COLUMN_GIVE,  /* lets an optional row give way, which keeps its dual within reason */
    COLUMN_RELIEF /* breaks one row at a penalty, so that the LP always has a point */
} column_kind;

typedef struct {
    column_kind kind;
    int idle;     /* solves for which it has been out of the basis */
    int at;       /* a spare trip's departure; station × points + the point at which a wait ends; or its one row ... */
    double entry; /* ... and what it has there */
    double cost;
    double value; /* at the last point */
    parcel route; /* of a path; its legs are its own */
    int *legs;
} path_column;

/* The LP minimises  cost_weight × cost + risk_weight × Phi_L + relief_weight × the reliefs' penalties. */
typedef struct {
    double cost_weight, risk_weight, relief_weight;
} objective;

/* One vehicle type at one node. */
typedef struct {
    int first_point; /* at which it can be there */
    int *rows;       /* per point from then on; neighbours may share one */
} station;

typedef struct {
    const problem *p;
    lp *solver;
    objective aim;
    grouping grouped;
    path_row *rows; /* demand i has row i */
    path_column *columns;
    int row_count, row_room, sent_rows, column_count, column_room;
    channel *channels;
    int channel_count;
    double *relief_rate; /* per demand */
    int *newest_path;    /* per demand: a column that may be its last path */
    int *supply_row;     /* −1 where the supply cannot run out */
    station *stations;   /* per vehicle type × nodes + node */
    folded_day **folded; /* per vehicle type; NULL until needed */
    int cap_row;         /* −1 until cost is capped */
    bool *open;          /* per departure */
    bool *has_spare;     /* per departure: its column is in the LP */
    double centre_value; /* what the centre proves of the objective; −INFINITY without one */
    double phi_lower, phi_upper;
    double trip_penalty;
    double trip_risk;    /* the most risk weight on one trip; may be INFINITY */
    bool *by_risk;       /* per lane: its trips are counted by that, and not by capacity */
    bool coarse;         /* a row for room on board covers all time */
    bool is_refined;     /* some station's rows have been split ... */
    double coarse_value; /* ... when the objective stood at this */
    lp_method next_method;

    /* The last optimal point. */
    routing point;
    double *trips; /* per departure */
    double value, cost, phi_l, relief;

    double *sums; /* per row: the entries of the column being built */
    int *touched;
    int sum_room, touched_count, touched_room;
} path_lp;

static inline int delivery_channel(const problem *p, int demand_index)
{
    return p->lane_count + p->nodes + demand_index;
}

/* What passes it is one hire_day's column. */
static inline int day_channel(const problem *p, int day)
{
    return delivery_channel(p, p->data->demand_count) + day;
}

/* The share of a trip that one unit of a commodity's weight takes up. */
static inline double trip_share(const path_lp *m, int lane_index, int commodity_index)
{
    return m->by_risk[lane_index] ? risk_weight(m->p, commodity_index) / m->trip_risk
                                  : 1 / m->p->lanes[lane_index].capacity;
}

/* −1 for a hired type, and where none can be yet. */
static inline int fleet_row(const path_lp *m, int vehicle, int node, int period)
{
    const station *at = &m->stations[vehicle * m->p->nodes + node];
    return period < at->first_point ? -1 : at->rows[period];
}

path_lp *path_lp_create(const problem *p, double trip_risk);
path_lp *path_lp_copy(const path_lp *from);
/* Sets by_risk. */
void path_lp_choose_counts(path_lp *m);
void path_lp_free(path_lp *m);

/* Starts a row, to which path_lp_term then adds. Returns its index, which lasts until the next purge. */
int path_lp_row(path_lp *m, row_kind kind, double bound, double risk_share);
void path_lp_term(path_lp *m, int channel_index, int what, int from, int to, double coefficient);
/* Adds a group to the last row's members. */
void path_lp_member(path_lp *m, int group);
/* The terms of a limit or a feature. */
void path_lp_sum(path_lp *m, const sums *table, int id, double coefficient);
/* A row that asks for at least `count` trips. */
void path_lp_require_trips(path_lp *m, row_kind kind, int departure, double count);
/* The last row may be broken at this price, in money. */
void path_lp_let_give(path_lp *m, double price);
void path_lp_cap_cost(path_lp *m, double cap); /* INFINITY lifts the cap */
void path_lp_bound_phi(path_lp *m, double lower, double upper);
void path_lp_aim(path_lp *m, objective aim);

/* Changes trip_risk, and the rows that hold it. */
void path_lp_limit_trips(path_lp *m, double trip_risk);
/* Works out every entry afresh, and keeps the basis. */
void path_lp_rewrite(path_lp *m);

void path_lp_add_column(path_lp *m, path_column column, double upper);
/* A column with one entry. */
void path_lp_add_unit(path_lp *m, column_kind kind, int row, double entry, double cost, double upper);
void path_lp_add_path(path_lp *m, parcel route, const int *legs);
void path_lp_add_spare(path_lp *m, int departure);
/* The same, but only if the column pays at the duals of the last point. */
bool path_lp_offer_path(path_lp *m, parcel route, const int *legs);
bool path_lp_offer_spare(path_lp *m, int departure);
/* Bars the columns that use a departure which is not open, and frees all others. */
void path_lp_apply_closures(path_lp *m);
void path_lp_drop_dive_rows(path_lp *m);

/* Once optimal, records the point and its duals. */
lp_status path_lp_solve(path_lp *m, meter *limit);
/* Drops rows and columns that have long been idle. Call it straight after an optimal solve. */
void path_lp_purge(path_lp *m);

/* One leg of one parcel of the last point. */
typedef struct {
    int lane, group, period;
    double weight;
} lane_load;

/* All of them, in the order of those fields. The caller frees. */
lane_load *path_lp_loads(const path_lp *m, int *count);

#endif
