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

/* Adds what the loop proves to study.floor. */
loop_result pursuit_run(study *s, const pursuit *p, meter *limit);

/* Replaces `at` by the features at x, and gives their risk. False if they could not be settled. */
bool features_at(const study *s, const double *x, features *at, double *risk, meter *limit);

bool is_cheaper(double cost, double than);                      /* by more than the solvers' tolerance */
void solution_set(const study *s, solution *to, solution from); /* copies x */
extern const pool_rules VECTOR_RULES; /* for solutions that are vectors; the context points at their length, an int */
/* Starts study.found with the nominal solution, whose risk must be known. */
void found_start(study *s);
/* One cheaper than the nominal solution takes its place. */
void found_offer(study *s, solution candidate);
solution found_best(const study *s, goal aim); /* its x belongs to the pool, and lasts until the next offer */

#endif
