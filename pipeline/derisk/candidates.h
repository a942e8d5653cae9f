/* What the kernels choose from and mix. A candidate is a valid cut by itself: a tuple of features of one group, with
 * the measure's weights and the tuple's worst z. Under max, a tuple is one feature. */
#ifndef DERISK_CANDIDATES_H
#define DERISK_CANDIDATES_H

#include "derisk/measure.h"

typedef struct {
    feature_id id;
    double weight;
} cut_term;

typedef struct {
    int first, count; /* in `terms` */
    double value;     /* at the current point */
} candidate;

typedef struct {
    candidate *items; /* from the largest value down; the first attains Phi */
    cut_term *terms;
    int count, room, term_count, term_room;
} candidates;

/* Under max, every positive feature. Otherwise the worst tuple of each group, and about `wanted` tuples in all that
 * exceed phi_l. Reorders the features. The caller releases the result with candidates_free. */
candidates candidates_at(const measure *m, features *at, double phi_l, int wanted);
void candidates_free(candidates *list);

#endif
