/* The LP of the network without time. Private to this folder. */
#ifndef LOGISTICS_TIMELESS_LP_H
#define LOGISTICS_TIMELESS_LP_H

#include "base/random.h"
#include "logistics/problem/problem.h"
#include "solver/lp.h"

/* All lanes from one node to another. */
typedef struct {
    int tail, head;
} arc;

/* Something that a vehicle has limited room for. */
typedef struct {
    double *use;  /* per commodity and weight */
    double *room; /* per lane: the most that one trip can hold */
} load_measure;

/* Column l holds the trips of lane l over all time. The loads and the shortfalls follow. */
typedef struct {
    const problem *p;
    lp *solver;
    arc *arcs;
    int arc_count, *arc_of; /* per lane */
    load_measure *measures;
    int measure_count, measure_room;
    double *lacking; /* per commodity × nodes + node: demand less supply */
} timeless_lp;

static inline int load_column(const timeless_lp *m, int commodity_index, int arc_index)
{
    return m->p->lane_count + commodity_index * m->arc_count + arc_index;
}

static inline int shortfall_column(const timeless_lp *m, int commodity_index, int node)
{
    return load_column(m, m->p->data->commodity_count, commodity_index * m->p->nodes + node);
}

/* The vehicle days of a type. */
static inline int days_column(const timeless_lp *m, int vehicle)
{
    return shortfall_column(m, m->p->data->commodity_count, vehicle);
}

/* Adds cut-set rows that the last point breaks, and returns how many. */
int rows_of_cut_sets(timeless_lp *m, rng *random, meter *limit);

#endif
