/* Risk Phi as a function of the features' values. */
#ifndef DERISK_MEASURE_H
#define DERISK_MEASURE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/fault.h"

typedef int64_t feature_id;

/* Features that are not listed are 0. A measure looks at one group at a time, and the worst group counts:
 * that is how "the top K sites over one window" is said. Most models put everything in group 0. */
typedef struct {
    feature_id id;
    double value; /* >= 0 */
    int group;
} feature;

typedef struct {
    feature *items;
    int count, room;
} features;

void features_add(features *at, feature_id id, double value, int group);
void features_free(features *at); /* leaves it empty and usable */
/* By group, then from the largest value down, then by id. */
void features_sort(features *at);

typedef enum { UNCERTAINTY_NONE, UNCERTAINTY_BALL, UNCERTAINTY_BUDGET, UNCERTAINTY_L1 } uncertainty_kind;

/* Phi = max over z of sum_k weights[k] (1 + z_k) phi_(k), where phi_(k) is the k-th largest feature. */
typedef struct {
    int count;       /* 1 for max, K for top:K */
    double *weights; /* positive, do not increase, sum to 1 */
    uncertainty_kind uncertainty;
    double size; /* the ball's radius R, or the budget N */
} measure;

/* From the texts of --measure and --uncertainty; NULL stands for the default. */
bool measure_parse(const char *kind, const char *uncertainty, measure *m, faults *log);
void measure_free(measure *m);
/* Exact. May reorder the features. */
double measure_value(const measure *m, features *at);
/* The largest value that one feature can have while Phi <= risk. */
double measure_feature_limit(const measure *m, double risk);
/* K for top:K, and for other weights the K that weighs the largest feature alike. */
int measure_breadth(const measure *m);
/* Phi of one tuple: n <= count values from the largest down. If `slopes` is not NULL it receives
 * weights[k] (1 + z_k) for the worst z, so that the result is sum_k slopes[k] values[k]. */
double measure_tuple(const measure *m, const double *values, int n, double *slopes);
/* As it would be typed, such as "top:5 under ball:1". The caller frees. */
char *measure_name(const measure *m);

#endif
