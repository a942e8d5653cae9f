/* The stages of every model that comes as one file, and what they find.
 *
 * A page's template can use {{> verdict}}, then {{> solutions}} (both side by side, the target, the peak, the largest
 * features), {{> options}} (the frontier) and {{> rounds}} (the loop), then {{> grounds}}. */
#ifndef COMMON_STUDY_H
#define COMMON_STUDY_H

#include "common/subject.h"
#include "derisk/pool.h"
#include "derisk/risk_floor.h"

typedef struct {
    cost_risk at;
    double *x;
} solution;

struct study {
    const stage_context *run;
    const subject_kind *kind;
    void *self;
    subject about;
    ask asked;
    char *measure_text; /* as it was asked for */

    solution nominal, derisked;
    solution options[MOST_FRONTIER_BUDGETS];      /* by asked.frontier; several may be the same */
    features nominal_features, derisked_features; /* sorted; in assess only */

    goal aim;         /* of the ask */
    risk_floor floor; /* empty for a local solver */
    double peak_cost; /* if risk can fall no further within the budget, the least cost of that risk; else NAN */
    bool nominal_cut_short;
    bool unsettled; /* the nominal solution's features could not be settled in time */

    cut_pool *cuts; /* under the ask's measure; empty in assess */
    trace history;  /* of the ask */
    loop_end end;
    bool cut_short;                       /* time ran out somewhere: in the ask, the frontier or beyond the peak */
    int other_rounds;                     /* of the frontier, and beyond the peak */
    double nominal_seconds, loop_seconds; /* on the meter; the loop's are those of the ask alone */

    solution_pool found; /* of vectors x, while a stage searches */
};

/* STAGE_CUTS runs the loop for the ask, then the frontier, then beyond the peak. With integers it runs the first two on
 * the relaxation, and STAGE_RESOLVE all three on the integer model. */
bool study_run_stage(const subject_kind *kind, const stage_context *run, stage which);

/* For after_resolve: the loop under another measure, with a pool of its own and a master that has forgotten its cuts.
 * Leaves the best solution for the goal in `best`, at worst one of the study's two; the caller frees best->x. */
loop_result study_aside(study *s, const measure *risk, goal aim, solution *best, meter *limit);

/* With the fixed cost added. */
cost_risk study_in_full(const study *s, cost_risk point);
/* The cost as the model states it: in full, and negated back if it maximises. */
double study_objective(const study *s, double cost);
/* What shares of cost are measured against: the magnitude of the nominal cost. */
double study_scale(const study *s);
/* The goal of a budget, which is a fraction. */
goal study_budget_goal(const study *s, double budget);
/* Whether the bounds show, to a millionth, that no solution is better for the goal than this one. */
bool study_is_proven(const study *s, goal aim, cost_risk point);
bool study_nominal_is_proven(const study *s);
/* The proven least risk for the goal's cap, or where it has none for the cost of `best`; NAN for a local solver. */
double study_risk_floor(const study *s, goal aim, cost_risk best);
/* A risk or a feature, or 0 if it is within the solvers' tolerance of 0 and nothing beside the nominal risk. */
double study_denoised(const study *s, double risk);
/* (to - from) / |from|, or 0 if that is within the solvers' tolerance. */
double relative_change(double from, double to);
/* The share of the nominal risk that a solution removes, and that of the nominal cost that it adds; NAN of nothing. */
double study_risk_cut(const study *s, cost_risk point);
double study_cost_rise(const study *s, cost_risk point);
/* For ASK_TARGET. */
target_run study_target(const study *s);

/* A model's stage functions, and its row of model_kind.stages:
 *     DEFINE_STUDY_STAGES(flow_subject)
 *     const model_kind flow_model = {..., .stages = STUDY_STAGES, .shares = STUDY_SHARES}; */
#define DEFINE_STUDY_STAGE(name, kind, which)                                                                          \
    static bool run_##name(const stage_context *run)                                                                   \
    {                                                                                                                  \
        return study_run_stage(&(kind), run, which);                                                                   \
    }
#define DEFINE_STUDY_STAGES(kind)                                                                                      \
    DEFINE_STUDY_STAGE(check, kind, STAGE_CHECK)                                                                       \
    DEFINE_STUDY_STAGE(model, kind, STAGE_MODEL)                                                                       \
    DEFINE_STUDY_STAGE(nominal, kind, STAGE_NOMINAL)                                                                   \
    DEFINE_STUDY_STAGE(cuts, kind, STAGE_CUTS)                                                                         \
    DEFINE_STUDY_STAGE(resolve, kind, STAGE_RESOLVE)                                                                   \
    DEFINE_STUDY_STAGE(assess, kind, STAGE_ASSESS)
/* clang-format off */
#define STUDY_STAGES {[STAGE_CHECK] = run_check, [STAGE_MODEL] = run_model, [STAGE_NOMINAL] = run_nominal, \
                      [STAGE_CUTS] = run_cuts, [STAGE_RESOLVE] = run_resolve, [STAGE_ASSESS] = run_assess}
/* Each stage may use all that is left, and holds back what the later ones need. */
#define STUDY_SHARES {[STAGE_RESOLVE] = 1}
/* clang-format on */

#endif
