/* The arc MIP of a scope as a sparse model; models/logistics/README.md has the mathematics. Private to this folder. */
#ifndef LOGISTICS_MIP_FORMULATION_H
#define LOGISTICS_MIP_FORMULATION_H

#include "logistics/mip/mip.h"
#include "logistics/mip/scope.h"
#include "solver/sparse.h"

#define NEARLY_WHOLE 1e-5 /* of a trip or an item: solvers leave no more */

typedef enum {
    COLUMN_OTHER,
    COLUMN_TRIPS,
    COLUMN_TOTAL,
    COLUMN_EXCESS,
    COLUMN_SUPPLY,
    COLUMN_LOAD,
    COLUMN_STOCK,
    COLUMN_DELIVERY,
    COLUMN_SHORTFALL
} column_kind;

typedef struct {
    column_kind kind;
    int index;      /* its departure, supply or demand */
    int period;     /* of a delivery */
    int tail, head; /* the balance rows that it leaves and enters; -1 for none */
    double unit;    /* the weight that 1 stands for */
    double price;   /* its share of the plan's cost */
    bool whole;     /* in a plan, even where the model lets it be fractional */
} column_role;

/* A row  load <= most x trips,  which whole vehicles obey. There are too many to add them all to a large model. */
typedef struct {
    int load, trips; /* columns */
    double most;
} linking_row;

typedef struct {
    const scope *within;
    sparse_model model;
    column_role *roles;
    linking_row *links;
    int link_count, link_room, role_room;
    int phi_l;          /* its column; -1 if the goal weighs no risk */
    bool relaxes_hours; /* FORMULATE_SHIFTS would take too many columns */
    double held_price;  /* of the held parcels */
} formulation;

enum {
    FORMULATE_NAMES = 1,
    FORMULATE_DELIVERY_TIMES = 2, /* a delivery column for every arrival, also where all cost the same */
    /* Small items and empty trips are continuous. Both are nearly whole once the loaded trips are. */
    FORMULATE_LENIENTLY = 4,
    FORMULATE_TOTALS = 8, /* a whole column for the trips of each lane */
    FORMULATE_SHIFTS = 16 /* each vehicle keeps its daily hours, where that takes few enough columns */
};

/* Its objective is the cost. The goal's cap and risk limit are in force. The scope must outlive it. */
formulation formulate(scope *s, const mip_goal *g, int flags);
void formulation_free(formulation *f);
/* Minimises  cost_weight x cost + risk_weight x Phi_L,  or the excess over the goal's threshold in its place. */
void formulation_aim(formulation *f, double cost_weight, double risk_weight);
void formulation_link(formulation *f, linking_row link);
void formulation_link_all(formulation *f);
/* Whether a point is whole wherever a plan must be. */
bool formulation_is_whole(const formulation *f, const double *x);
/* Replaces `out` by the trips and parcels of a point, the held ones included, without needless hired trips.
 * A parcel is rounded down to whole items. */
void formulation_read(const formulation *f, const double *x, routing *out);

bool goal_weighs_risk(const mip_goal *g);
/* The least Phi_L that the goal's rows allow a routing. */
double goal_phi_l(const problem *p, const mip_goal *g, const routing *r);

#endif
