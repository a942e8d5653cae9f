/* The features of a user's own model. Under concentration, feature j is |x_j|. Under coefficient error, feature i is
 * the worst scaled violation of row i when each uncertain term v_k becomes (1 + z_k) v_k. */
#ifndef LINEAR_HAZARD_H
#define LINEAR_HAZARD_H

#include "base/options.h"
#include "derisk/measure.h"
#include "linear/input/program.h"

/* In the order of the options' words. */
typedef enum { SCALE_LIMIT, SCALE_COEFFICIENT, SCALE_NONE } row_scale;
typedef enum { DOUBT_ALL, DOUBT_NON_INTEGER, DOUBT_NON_UNIT } doubted_coefficients;

typedef struct {
    const program *p;
    uncertainty_kind error; /* UNCERTAINTY_NONE stands for concentration */
    double radius;
    row_scale scale;
    doubted_coefficients doubted;
    bool *chosen; /* by variable */
    int *ids;     /* the variables or rows that are features, ascending */
    int count;
} hazard;

/* How a row stands at a point, on the side of it that is in more danger. */
typedef struct {
    double sign;  /* 1 for the upper limit, -1 for the lower */
    double limit; /* as the file has it */
    double slack, scale;
    double reach;     /* the norm of the uncertain terms: an error of size R can use up R times this much slack */
    int largest;      /* the place of the largest uncertain term */
    double violation; /* the feature */
} row_standing;

extern const option hazard_options[];

/* Refuses the options that the kind of risk asked for would ignore. */
bool hazard_check_options(const options *set, const measure *risk, faults *log);
/* False if a pattern matches nothing. Either way the caller releases it with hazard_free. */
bool hazard_read(hazard *h, const program *p, const options *set, const measure *risk, faults *log);
void hazard_free(hazard *h);

/* Only * and ? are special, because names are full of brackets. */
bool pattern_matches(const char *pattern, const char *name);

double hazard_value(const hazard *h, int id, const double *x);
row_standing hazard_standing(const hazard *h, int row, const double *x);
/* The feature under the z that is worst at x. Replaces `terms` and returns a constant; their sum is nowhere above the
 * feature, and equals it at x unless it is 0 there. */
double hazard_scenario(const hazard *h, int id, const double *x, polynomial *terms);

#endif
