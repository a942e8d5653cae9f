/* Synthetic boosting on one window of features, by the paper's AdaDelta ascent (its "Red" solver).
 *
 * Start h sees the candidates from the h-th largest on, with  w_i = 10 exp(score_i),  and its cut has pi_i in
 * proportion to  w_i exp(z_i)  on that window. The paper leaves the scale and the cut's features open: idle features
 * have no logarithm, and a cut over all is weaker. Steps are halved until the rise suffices, without Wolfe's condition
 * on curvature: halving cannot lengthen a step, and any z gives a valid cut. */
#ifndef DERISK_BOOST_H
#define DERISK_BOOST_H

#include "derisk/method.h"

enum { LARGEST_WINDOW = 100 };

typedef struct {
    double objective;
    int steps;
} boost_result;

/* Climbs to a local maximum over z >= 0 of  sum_i w_i exp(z_i)  plus the log-barrier of the set:
 *     budget:  ln(1 - sum_i z_i) + sum_i ln(1 - z_i)          ball:  ln(1 - sum_i z_i^2)
 * `w` has n <= LARGEST_WINDOW entries, the largest first; `warm` starts z_0 at 0.5. The maximiser is left in z. */
boost_result boost_window(synthetic_set set, int n, const double *w, bool warm, double *z);

#endif
