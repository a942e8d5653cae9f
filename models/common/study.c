#include "common/study.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "common/publish.h"
#include "common/pursuit.h"
#include "common/search.h"
#include "common/store.h"
#include "common/tangents.h"

/* Of the time that is left, for a model with integers. */
static const double NOMINAL_SHARE = 0.4, RELAXATION_SHARE = 0.15;

static void close_study(study *s)
{
    if (s->self)
        s->kind->close(s->self);
    ask_free(&s->asked);
    free(s->measure_text);
    free(s->nominal.x);
    free(s->derisked.x);
    for (int i = 0; i < MOST_FRONTIER_BUDGETS; i++)
        free(s->options[i].x);
    features_free(&s->nominal_features);
    features_free(&s->derisked_features);
    risk_floor_free(&s->floor);
    cut_pool_free(s->cuts);
    trace_free(&s->history);
    pool_free(&s->found);
}

static bool may_be_feasible(study *s)
{
    return s->kind->may_be_feasible(s->self, s->run);
}

static master_point solve_nominal(study *s)
{
    meter *limit = s->run->meter;
    solve_request request = {{0, INFINITY}, INFINITY, &s->asked.risk, s->cuts, false, NULL};
    meter first = meter_slice(limit, (s->about.has_integers ? NOMINAL_SHARE : 1) * meter_left(limit));
    master_point point = s->kind->solve(s->self, &request, s->nominal.x, &first);
    meter_join(limit, &first);
    if (point.status == MASTER_NO_POINT && s->about.has_integers) /* without a solution there is no later work */
        point = s->kind->solve(s->self, &request, s->nominal.x, limit);
    return point;
}

static bool explain_no_point(const study *s, master_status status)
{
    faults *log = s->run->log;
    origin file = {s->run->input, 0};
    if (log->errors) /* the model has said why, in its own terms */
        return false;
    if (status == MASTER_UNBOUNDED)
        return reject(log, file, "the model is unbounded: its %s can %s without limit; a bound or a row is missing",
                      s->about.cost_name, s->about.maximises ? "rise" : "fall");
    if (status == MASTER_INFEASIBLE && !s->about.is_local)
        return fail_with(log, EXIT_IMPOSSIBLE, file, "the model is infeasible: no solution meets all its constraints");
    if (s->about.has_integers || meter_expired(s->run->meter))
        return fail_with(log, EXIT_NO_PLAN, file, "no solution was found in time; allow more with --seconds");
    return fail_with(log, EXIT_NO_PLAN, file, "the solver gave up without a solution; %s",
                     s->about.is_local ? "it searches only locally, so one may exist all the same"
                                       : "the model's numbers may differ too much in size");
}

static bool find_nominal(study *s)
{
    const stage_context *run = s->run;
    double start = meter_used(run->meter);
    s->nominal.x = NEW(double, s->about.size);
    master_point point = solve_nominal(s);
    s->nominal_seconds = meter_used(run->meter) - start;
    if (point.status != MASTER_SOLVED && point.status != MASTER_STOPPED)
        return explain_no_point(s, point.status);
    char *wrong = s->kind->check(s->self, s->nominal.x, &s->nominal.at.cost);
    if (wrong) {
        fail_with(run->log, EXIT_INTERNAL, (origin){run->input, 0}, "the solver's answer fails its check: %s", wrong);
        free(wrong);
        return false;
    }
    s->nominal_cut_short = point.status != MASTER_SOLVED;
    s->floor.least_cost = s->about.is_local ? -INFINITY : fmin(point.bound, s->nominal.at.cost);
    progress_update(run->progress, study_objective(s, s->nominal.at.cost), NAN,
                    isfinite(s->floor.least_cost) ? study_objective(s, s->floor.least_cost) : NAN);
    return study_save(s, STAGE_NOMINAL) && (!s->about.master || tangents_save_basis(s->about.master, run));
}

static bool find_cuts(study *s)
{
    meter *limit = s->run->meter;
    if (!study_load(s, STAGE_NOMINAL) || !search_begin(s, limit))
        return false;
    meter slice = meter_slice(limit, (s->about.has_integers ? RELAXATION_SHARE : 1) * meter_left(limit));
    search_run(s, s->about.has_integers, &slice);
    meter_join(limit, &slice);
    return study_save(s, STAGE_CUTS);
}

static bool find_final_solutions(study *s)
{
    if (!study_load(s, STAGE_CUTS))
        return false;
    if (s->about.has_integers) {
        found_start(s);
        found_offer(s, s->derisked);
        for (int i = 0; i < s->asked.frontier_count; i++)
            found_offer(s, s->options[i]);
        search_run(s, false, s->run->meter);
    }
    return (!s->kind->after_resolve || s->kind->after_resolve(s->self, s)) && study_save(s, STAGE_RESOLVE);
}

/* Every published figure is worked out again from the solution as it was stored. */
static bool recheck(study *s, solution *stored, features *at)
{
    char *wrong = s->kind->check(s->self, stored->x, &stored->at.cost);
    if (wrong) {
        fail_with(s->run->log, EXIT_INTERNAL, (origin){s->run->input, 0}, "a solution fails its check: %s", wrong);
        free(wrong);
        return false;
    }
    double risk;
    if (features_at(s, stored->x, at, &risk, s->run->meter))
        stored->at.risk = study_denoised(s, risk);
    features_sort(at);
    while (at->count > 0 && study_denoised(s, at->items[at->count - 1].value) == 0)
        at->count--;
    return true;
}

static bool assess(study *s)
{
    bool ok = study_load(s, STAGE_RESOLVE);
    for (int i = 0; ok && i < s->asked.frontier_count; i++)
        ok = recheck(s, &s->options[i], &s->derisked_features);
    return ok && recheck(s, &s->nominal, &s->nominal_features) && recheck(s, &s->derisked, &s->derisked_features) &&
           study_publish(s);
}

bool study_run_stage(const subject_kind *kind, const stage_context *run, stage which)
{
    static bool (*const work[])(study * s) = {[STAGE_MODEL] = may_be_feasible,
                                              [STAGE_NOMINAL] = find_nominal,
                                              [STAGE_CUTS] = find_cuts,
                                              [STAGE_RESOLVE] = find_final_solutions,
                                              [STAGE_ASSESS] = assess};
    if (which == STAGE_MODEL && !kind->may_be_feasible)
        return true;
    study s = {
        .run = run, .kind = kind, .floor = {.least_cost = -INFINITY}, .peak_cost = NAN, .cuts = cut_pool_create()};
    if (ask_read(run->options, &s.asked, run->log)) {
        s.asked.how.jobs = run->jobs;
        s.measure_text = measure_name(&s.asked.risk);
        s.self = kind->open(run, &s.asked, &s.about);
    }
    if (s.self && s.about.master && which > STAGE_NOMINAL)
        tangents_load_basis(s.about.master, run);
    bool ok = s.self && (!work[which] || work[which](&s));
    close_study(&s);
    return ok;
}
