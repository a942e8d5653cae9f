/* Cut-set bounds around one node. What must leave a node, or enter it, does so on the departures that can take it.
 * If n features cover those departures, one of them holds an n-th of it. And one departure holds all of an item.
 * For a problem that exposes every trip. */
#ifndef LOGISTICS_CUT_SET_H
#define LOGISTICS_CUT_SET_H

#include "logistics/problem/problem.h"

/* The lanes out of a node, or into it. */
typedef struct {
    const problem *p;
    int node;
    bool inward;
    const double *wanted; /* per demand: the weight that every plan in question delivers */
    double trifle;        /* a commodity of which no more must cross is left out */
} cut_set;

typedef struct {
    double weight, risk; /* that must cross */
    double item_risk;    /* of the riskiest item among that */
    int features;        /* the fewest that cover the departures which can take it */
} crossing;

/* What the far side needs of a commodity and does not have. */
double cut_set_weight(cut_set cut, int commodity_index);
crossing cut_set_crossing(cut_set cut, interval commodities);
/* Every plan has a feature of at least this, whatever it costs. For any problem. */
double least_peak(const problem *p);

#endif
