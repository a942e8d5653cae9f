/* How the loop separates and when it stops. */
#ifndef DERISK_METHOD_H
#define DERISK_METHOD_H

#include <stdbool.h>

#include "base/fault.h"

typedef enum { SYNTHETIC_NONE, SYNTHETIC_BUDGET, SYNTHETIC_BALL } synthetic_set;

/* The kernels work on candidates: single features under max, tuples of features under the other measures. */
typedef struct {
    bool softmax;            /* one cut that mixes all candidates */
    int greedy;              /* a cut each for up to this many violated candidates */
    synthetic_set synthetic; /* a cut for each start of the boosting solver */
    bool flatten;            /* the mixing kernels weigh logarithms */
    int clip;                /* the mixing kernels keep this many candidates; 0 for all */
    double alpha;            /* 0: chosen each round, so that the softmax cut is violated */
    int starts, window;      /* of the boosting solver */
    double absolute_gap;     /* the paper's Delta */
    double relative_gap;     /* the paper's delta */
    double stop_at;          /* stop once a point has this fraction of the nominal risk; 0 for never */
    int most_rounds;
    int jobs; /* threads; results do not depend on it */
} method;

method method_default(void);
/* The paper's recipe for logistics: alpha = 1, flattening and synthetic boosting over the budget set. */
method method_paper(void);
/* Line 6: both stopping tests in one. They hold once risk - Phi_L is at most this. */
double method_tolerance(const method *how, double risk);
/* Replaces the kernels by those of a --kernel text, such as "softmax,flatten,clip:10". */
bool method_parse_kernels(const char *list, method *how, faults *log);
/* The text that method_parse_kernels would read back. The caller frees. */
char *method_kernels_name(const method *how);

#endif
