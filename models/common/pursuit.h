/* One run of the loop over a study's subject. Every point that passes the subject's check joins study.found. */
#ifndef COMMON_PURSUIT_H
#define COMMON_PURSUIT_H

#include "common/study.h"

typedef struct {
    goal aim;
    bool relaxed;
    bool is_traced;            /* its rounds belong to the ask */
    const cost_risk *undercut; /* or NULL: look for a cheaper solution that is as safe as this one, whatever `aim` */
} pursuit;

/* Adds a certificate, where the loop proves a bound. */
loop_result pursuit_run(study *s, const pursuit *p, meter *limit);

/* Replaces `at` by the features at x, and gives their risk. False if they could not be settled. */
bool features_at(const study *s, const double *x, features *at, double *risk, meter *limit);

bool is_cheaper(double cost, double than);                             /* by more than the solvers' tolerance */
void solution_set(const study *s, solution *to, const solution *from); /* copies x */
/* Keeps a copy unless another solution is as cheap and as safe. One cheaper than the nominal takes its place. */
void found_offer(study *s, const solution *candidate);
/* The best for the goal. Under a cap, the cheapest of those whose risk is the least to within rounding. */
const solution *found_best(const study *s, goal aim);
void found_free(study *s);

#endif
