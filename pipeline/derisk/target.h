/* A target (xi, lambda_lo, lambda_hi), the Theta that the paper derives from it, and what a run then proves.
 * Costs here are minimised. `scale` is what xi is a share of: |c*| in the paper. */
#ifndef DERISK_TARGET_H
#define DERISK_TARGET_H

#include <jansson.h>

#include "derisk/loop.h"

typedef struct {
    double xi, lambda_lo, lambda_hi;
} target;

typedef enum { TARGET_ACHIEVED, TARGET_IMPOSSIBLE, TARGET_UNDECIDED } target_outcome;

typedef struct {
    target wanted;
    cost_risk nominal, best;
    double scale;
    double theta; /* that the loop ran with */
    double bound; /* proven: no plan has a smaller cost + theta risk; -INFINITY if there is none */
} target_run;

/* xi scale / ((lambda_hi - lambda_lo) Phi*); 0 if there is no risk to lower. */
double target_theta(target wanted, double scale, double nominal_risk);
/* The share of extra cost that case (i) allows: xi lambda_hi / (lambda_hi - lambda_lo). */
double target_allowed_share(target wanted);

/* The lemma's case (i), tested directly: risk <= lambda_hi Phi* and cost <= c* + scale xi lambda_hi / (hi - lo). */
bool target_is_met(const target_run *run);
/* Its case (ii): the bound shows that no plan has risk <= lambda_lo Phi* and cost <= c* + xi scale. */
bool target_is_refuted(const target_run *run);
/* Both can hold at once. The outcome is then "impossible", as in the lemma, and the words and JSON tell of both. */
target_outcome target_judge(const target_run *run);

char *target_text(const target_run *run, const char *base); /* in plain words; the caller frees */
/* {"xi", "lambda_lo", "lambda_hi", "theta", "outcome": "achieved|impossible|undecided", "text", "met", "refuted",
 *  "threshold", "lower_bound", "value"}; a new reference. */
json_t *target_to_json(const target_run *run);
/* The same where `scale` is not the nominal cost. The text calls it `base`, such as "the nominal plan's money". */
json_t *target_to_json_with_base(const target_run *run, const char *base);

#endif
