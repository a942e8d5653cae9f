/* Lines 5, 8 and 9 of Algorithm 1: from the features at a point to cuts. */
#ifndef DERISK_SEPARATE_H
#define DERISK_SEPARATE_H

#include "base/meter.h"
#include "derisk/cut_pool.h"
#include "derisk/method.h"

typedef struct {
    int cuts;       /* new to the pool */
    bool fell_back; /* the chosen kernels gave only weak cuts, so the greedy cut was added */
} separation;

/* Adds cuts whose value at the features exceeds phi_l. To seed a pool from a known plan, pass its features and the
 * risk that is hoped for, or 0. Reorders the features. */
separation separate(const measure *m, const method *how, features *at, double phi_l, cut_pool *pool, meter *limit);

#endif
