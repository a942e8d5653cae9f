/* What a model that comes as one file supplies, so that common/study.h can do the rest: the nominal solve, the loop,
 * the frontier, summary.json and the common parts of the report.
 *
 * A solution is a vector x of subject.size numbers. Costs are always minimised here: a model that maximises negates
 * its objective and says so. All features are in group 0.
 *
 * To add a model, fill in a subject_kind, and give it a template in web/ and a row in registry.c. common/tangents.h is
 * a ready master for convex features, and flow/model.c a short example. */
#ifndef COMMON_SUBJECT_H
#define COMMON_SUBJECT_H

#include <jansson.h>

#include "derisk/ask.h"
#include "model.h"
#include "report/document.h"

typedef struct tangent_master tangent_master;

/* Text must last until `close`. */
typedef struct {
    int size;
    tangent_master *master; /* if the model has one (common/tangents.h) */
    bool maximises;
    /* What every solution costs alike. All other costs here leave it out, so that it swamps no gap or tolerance. */
    double fixed_cost;
    bool has_integers; /* the loop then runs on the relaxation first, and again on the integer model */
    bool is_local;     /* solves find local optima: results are labelled so, and nothing is called proven */
    bool peak_only;    /* lowering the features below the peak makes no sense for this model */
    const char *page;  /* the template, such as "flow/queueing.html" */
    const char *title; /* of the page */
    /* For sentences, in lower case: "generation cost"; "thermal load"; "branch". */
    const char *cost_name, *feature_name, *feature_owner;
    const char *peak_name; /* the largest feature, as its field calls it: "the heat in the hottest branch" */
    const char *cost_unit, *risk_unit; /* may be NULL */
} subject;

/* One solve of the master. The nominal solve has theta 0, no caps and no cuts. */
typedef struct {
    /* Under a cap, a theta above 0 is a hint: a master may minimise cost + theta Phi_L instead of Phi_L, which keeps
     * its point from wandering. Its bound must still be one on risk. */
    goal aim;
    double risk_cap;      /* an upper bound on Phi_L, or INFINITY; used to find the cheapest of the safest solutions */
    const measure *risk;  /* that the cuts stand for */
    const cut_pool *cuts; /* only grows, until the master forgets its cuts */
    bool relaxed;         /* ignore integrality */
    const double *start;  /* the best solution so far for this goal; NULL in the nominal solve */
} solve_request;

typedef struct study study;

typedef struct {
    const char *name; /* "model" in summary.json */
    /* Reads the input; every stage calls it once. NULL, with the cause in run->log, if it is bad. A model that takes
     * the uncertainty into its features clears asked->risk.uncertainty. */
    void *(*open)(const stage_context *run, ask *asked, subject *about);
    void (*close)(void *self);

    /* Fills x if there is a point. common/tangents.h does this for any model that is linear with convex features. */
    master_point (*solve)(void *self, const solve_request *request, double *x, meter *limit);
    /* Appends the features at x. False if they could not be settled in time, so that the risk may be higher. */
    bool (*expose)(void *self, const double *x, features *at, meter *limit);

    /* Checks x against the input, sharing nothing with the master, and recomputes its cost. Returns NULL if it is
     * feasible, else what is wrong, which the caller frees. Only solutions that pass are ever kept. */
    char *(*check)(void *self, const double *x, double *cost);
    char *(*name_feature)(void *self, feature_id id); /* the caller frees */
    /* The solution as a table, columns first; it is published as CSV. */
    void (*tabulate)(void *self, const double *x, table *rows);

    /* The rest may be NULL. */
    /* For a model without subject.master: the next solve brings another pool, and perhaps another measure. */
    void (*forget_cuts)(void *self);
    /* The model stage: false, with the cause in run->log, if it can show that there is no solution. */
    bool (*may_be_feasible)(void *self, const stage_context *run);
    /* Why the largest feature at x can fall no further, as a sentence, or NULL. The caller frees. */
    char *(*explain_peak)(void *self, const double *x, feature_id id);
    /* Ends the resolve stage, when the solutions are final: the model's own work, stored under work/resolve/. */
    bool (*after_resolve)(void *self, study *s);
    /* Adds the model's own tables, charts, pages and keys, after the common ones. */
    bool (*describe)(void *self, const study *s, document *doc, json_t *summary);
} subject_kind;

#endif
