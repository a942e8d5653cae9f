/* All that the loop needs of a model. */
#ifndef DERISK_MASTER_H
#define DERISK_MASTER_H

#include <stdbool.h>

#include "base/meter.h"
#include "derisk/cut_pool.h"

/* With a finite cap: minimise Phi_L subject to cost <= cost_cap. Otherwise minimise cost + theta Phi_L. */
typedef struct {
    double theta;
    double cost_cap;
} goal;

typedef enum {
    MASTER_SOLVED,     /* the point is optimal for this master */
    MASTER_STOPPED,    /* there is a point, but a limit ended the solve */
    MASTER_NO_POINT,   /* a limit or a failure ended the solve first */
    MASTER_INFEASIBLE, /* proven */
    MASTER_UNBOUNDED
} master_status;

typedef struct {
    master_status status;
    double cost, phi_l;
    bool is_plan; /* the point is feasible for the real problem, not only for a relaxation */
    double bound; /* proven for the goal's objective over all real plans; -INFINITY if there is none */
} master_point;

typedef struct {
    void *self;
    master_point (*solve)(void *self, goal g, const cut_pool *cuts, meter *limit);
    /* Appends the features at the point of the last solve. */
    void (*expose)(void *self, features *at);
    /* The point of the last solve is the best so far: remember it. May be NULL. */
    void (*keep)(void *self);
} master;

#endif
