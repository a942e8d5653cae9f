/* A user's own model as a stage sees it, and the parts of a subject that do not depend on the solver. The linear and
 * the quadratic subject each start with an instance, so that either can be the `self` of these functions. */
#ifndef LINEAR_INSTANCE_H
#define LINEAR_INSTANCE_H

#include "common/study.h"
#include "linear/hazard.h"

typedef struct {
    program *p;
    hazard risk;
    double *start; /* from --start, or NULL */
    int relaxed;   /* how many integer variables --relax made continuous */
    faults *log;
} instance;

extern const option *const instance_option_tables[];

bool instance_check_options(const options *set, faults *log);
/* Whether or not it succeeds, the caller releases `in` with instance_close. */
bool instance_open(instance *in, const stage_context *run, ask *asked, subject *about);
void instance_close(instance *in);
/* The objective as the masters minimise it: without its constants. */
double instance_cost(const instance *in, const double *x);

/* As in subject_kind. */
bool instance_expose(void *self, const double *x, features *at, meter *limit);
char *instance_check(void *self, const double *x, double *cost);
char *instance_name_feature(void *self, feature_id id);
void instance_tabulate(void *self, const double *x, table *rows);
char *instance_explain_peak(void *self, const double *x, feature_id id);
bool instance_describe(void *self, const study *s, document *doc, json_t *summary);

#define INSTANCE_FUNCTIONS                                                                                             \
    .expose = instance_expose, .check = instance_check, .name_feature = instance_name_feature,                         \
    .tabulate = instance_tabulate, .explain_peak = instance_explain_peak, .describe = instance_describe

#endif
