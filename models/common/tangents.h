/* The master of any linear or mixed-integer model whose features are convex. Each feature that a cut names gets a
 * column q above its tangents, and cuts are rows over those columns. Tangents are refined once per solve. Under top:K
 * and owa it also states the measure outright over the features named so far, which saves most rounds. */
#ifndef COMMON_TANGENTS_H
#define COMMON_TANGENTS_H

#include "common/subject.h"
#include "solver/lp.h"

/* constant + sum_k terms[k].value x[terms[k].column] */
typedef struct {
    double constant;
    sparse_entry *terms; /* `row` is unused */
    int count, room;
} affine;

void affine_add(affine *f, int column, double value);

typedef struct {
    const sparse_model *base; /* without a constant; must outlast the master; x has a value for each of its columns */
    void *self;
    /* Fills `below`, which starts empty, with a function that is nowhere above the feature and equals it at x
     * (or is at most 0 where the feature is 0). */
    void (*tangent)(void *self, feature_id id, const double *x, affine *below);
    /* May be NULL. Calls tangents_require for valid rows that x breaks, such as the tangents of a convex cost, and
     * returns how many. A solve repeats until there are none; a cost must be right to 1e-8 to meet a cap. */
    int (*refine)(void *self, const double *x, tangent_master *m);
    lp_method first_method; /* for the first solve; later ones are warm */
} tangent_problem;

tangent_master *tangents_create(const tangent_problem *problem);
void tangents_free(tangent_master *m); /* NULL is fine */

/* As in subject_kind. Integer solves go to Cbc, the others to Clp. */
master_point tangents_solve(tangent_master *m, const solve_request *request, double *x, meter *limit);
void tangents_forget_cuts(tangent_master *m);
/* Adds the row  -f(x) >= 0,  and returns it. Over the base's columns alone, it stays for good. */
int tangents_require(tangent_master *m, const affine *f);
/* Later stages start from the nominal solve's basis, where there is one. */
bool tangents_save_basis(const tangent_master *m, const stage_context *run);
void tangents_load_basis(tangent_master *m, const stage_context *run);

#endif
