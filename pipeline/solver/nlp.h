/* Sparse quadratically constrained models, convex or not, solved to a local optimum by Ipopt with exact derivatives.
 * Ipopt is optional: without it models can still be built and evaluated. Solve on one thread at a time. */
#ifndef SOLVER_NLP_H
#define SOLVER_NLP_H

#include <stdbool.h>

#include "base/fault.h"
#include "base/meter.h"

enum { NLP_OBJECTIVE = -1, NLP_LINEAR = -1 };

/* Adds  value x[first] x[second]  to a row, or  value x[first]  where second is NLP_LINEAR. Repeats add up. */
typedef struct {
    int row; /* or NLP_OBJECTIVE, which is minimised */
    int first, second;
    double value;
} nlp_term;

typedef struct {
    double lower, upper; /* may be infinite */
} nlp_range;

/* Starts as {0}. Ranges may be changed, and more added, between solves. */
typedef struct {
    nlp_range *columns, *rows;
    nlp_term *terms;
    int column_count, row_count, term_count;
    int column_room, row_room, term_room;
} nlp;

int nlp_add_column(nlp *model, double lower, double upper); /* returns its index */
int nlp_add_row(nlp *model, double lower, double upper);    /* returns its index */
void nlp_add_linear(nlp *model, int row, int column, double value);
void nlp_add_product(nlp *model, int row, int first, int second, double value);
nlp nlp_copy(const nlp *model);
void nlp_free(nlp *model); /* leaves it empty and usable */

double nlp_objective(const nlp *model, const double *x);
void nlp_activities(const nlp *model, const double *x, double *rows); /* fills rows[0 … row_count) */
/* The most by which x breaks a row or a bound. */
double nlp_violation(const nlp *model, const double *x);

typedef enum {
    NLP_LOCAL_OPTIMUM,
    NLP_STOPPED,            /* by the meter */
    NLP_LOCALLY_INFEASIBLE, /* which proves nothing unless the model is convex */
    NLP_DIVERGED,           /* probably unbounded */
    NLP_FAILED
} nlp_status;

typedef struct {
    nlp_status status;
    double objective, violation; /* at the last iterate, which may be feasible whatever the status */
    int iterations;
} nlp_result;

/* x holds the starting point, and receives the last iterate. `is_near` says that the start is close to an optimum
 * and should not be left lightly. The meter is read once an iteration. */
nlp_result nlp_solve(const nlp *model, double *x, bool is_near, meter *limit);

/* The first call of any of these loads Ipopt, so ask only for a model that needs it. */
bool nlp_available(void);
const char *nlp_why_unavailable(void); /* NULL if it is available */
/* True if Ipopt is available; otherwise an error that says what to install. `what` is, say, "AC power flow". */
bool nlp_require(const char *what, origin at, faults *log);

#endif
