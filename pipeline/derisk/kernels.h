/* The arithmetic of the separation kernels. Arrays hold n > 0 entries, sorted from the largest phi down. */
#ifndef DERISK_KERNELS_H
#define DERISK_KERNELS_H

#include <stdbool.h>

/* score_i = alpha phi_i, or alpha ln phi_i when flattened, less the largest score, so that exp cannot overflow. */
void kernel_scores(int n, const double *phi, double alpha, bool flatten, double *score);
/* Algorithm 1, line 8:  pi_i = exp(score_i) / sum_j exp(score_j).  `pi` may be `score`. */
void kernel_softmax(int n, const double *score, double *pi);
/* Keeps the `most` largest weights (all, for 0), drops negligible ones, and scales the rest to sum to 1. */
void kernel_clip(int n, int most, double *pi);
/* An alpha with which the softmax cut is violated by at least half of phi_max - phi_l. It follows from
 * sum pi_i phi_i >= phi_max - ln n / alpha.  The paper's lemma for a fixed alpha drops negative terms: with one feature
 * at 1.0001, 999 at 0.287 and its own alpha, the violation is 0.4185, not over 0.5. */
double kernel_alpha(int n, double phi_max, double phi_l, bool flatten);

#endif
