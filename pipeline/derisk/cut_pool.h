/* The cuts  Phi_L >= sum_i weights[i] phi_{ids[i]}(x),  kept apart from any one master. */
#ifndef DERISK_CUT_POOL_H
#define DERISK_CUT_POOL_H

#include <stdbool.h>

#include "base/stash.h"
#include "derisk/measure.h"

typedef struct {
    int count;
    feature_id *ids; /* ascending */
    double *weights; /* > 0 */
} cut;

typedef struct cut_pool cut_pool;

cut_pool *cut_pool_create(void);
/* Copies the cut. Returns false, leaving the pool as it was, if it already holds that cut. */
bool cut_pool_add(cut_pool *pool, const cut *c);
/* Cuts keep their place, so a master need only remember how many it has loaded. */
int cut_pool_count(const cut_pool *pool);
const cut *cut_pool_get(const cut_pool *pool, int i); /* good until the next cut is added */
void cut_pool_free(cut_pool *pool);                   /* NULL is fine */

void cut_pool_stash(stash *s, cut_pool *pool); /* loading adds to what it holds */

#endif
