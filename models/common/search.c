#include "common/search.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "common/pursuit.h"
#include "common/tangents.h"

enum { NEXT_FEATURES = 10 };         /* how many beyond the peak are lowered */
static const double STEERING = 100;  /* a price at which 1% of the nominal risk is worth the whole nominal cost */
static const double ASK_SHARE = 0.6; /* of the time, where the integer model must leave some for the frontier */
static const double RELAXED_SHARE = 0.3;
static const double UNDERCUT_SHARE = 0.15; /* for saving cost at the least risk, which is slow and gains little */
static const double UNSPENT = 1e-4;   /* of the nominal cost: with so much left, the budget is not what stops risk */
static const double SAME_PEAK = 2e-7; /* relative */

/* Round 0 of the loop, whose master is the nominal problem. */
static bool seed_cuts(study *s, meter *limit)
{
    features at = {0};
    double start = meter_used(limit);
    bool settled = features_at(s, s->nominal.x, &at, &s->nominal.at.risk, limit);
    separation added = separate(&s->asked.risk, &s->asked.how, &at, 0, s->cuts, limit);
    trace_add(&s->history, s->about.is_local ? "local" : "lp",
              (trace_round){.cost = s->nominal.at.cost,
                            .risk = s->nominal.at.risk,
                            .cuts = added.cuts,
                            .fell_back = added.fell_back,
                            .seconds = meter_used(limit) - start});
    features_free(&at);
    return settled;
}

bool search_begin(study *s, meter *limit)
{
    s->unsettled = !seed_cuts(s, limit);
    found_start(s);
    s->aim = ask_goal(&s->asked, s->nominal.at, study_scale(s));
    if (study_scale(s) > 0 || s->nominal.at.risk == 0 || s->asked.kind == ASK_THETA)
        return true;
    const char *advice = "the nominal cost is 0, and so is any share of it; give risk a price with --theta";
    if (s->asked.kind != ASK_BUDGET)
        return reject(s->run->log, (origin){s->run->input, 0}, "%s", advice);
    caution(s->run->log, (origin){s->run->input, 0}, "%s", advice);
    return true;
}

static loop_end run_for(study *s, pursuit p, double share, meter *limit)
{
    meter slice = meter_slice(limit, share * meter_left(limit));
    loop_end end = pursuit_run(s, &p, &slice).end;
    meter_join(limit, &slice);
    return end;
}

static bool has_settled(loop_end end)
{
    return end == LOOP_CONVERGED || end == LOOP_STALLED;
}

static bool is_solved(const study *s, goal aim)
{
    return study_is_proven(s, aim, found_best(s, aim).at);
}

/* A master that minimises Phi_L alone has many optima, and wanders among them. So a high price on risk goes first,
 * which also finds the cheapest solution of its risk. It is exact if the cap binds; else the plain goal follows. */
static loop_end pursue_cap(study *s, pursuit p, meter *limit)
{
    loop_end end = LOOP_CONVERGED;
    goal plain = p.aim;
    if (!s->about.is_local) {
        p.aim.theta = STEERING * fmax(fabs(s->nominal.at.cost), 1e-6) / s->nominal.at.risk;
        end = run_for(s, p, 1, limit);
        if (p.relaxed || !has_settled(end) || is_solved(s, plain))
            return end;
    }
    double steered = found_best(s, plain).at.risk;
    p.aim = plain;
    end = run_for(s, p, 1, limit);
    cost_risk best = found_best(s, plain).at;
    if (has_settled(end) && best.risk < steered)
        run_for(s, (pursuit){.aim = plain, .undercut = &best}, UNDERCUT_SHARE, limit);
    return end;
}

static loop_end pursue_in_one_model(study *s, pursuit p, meter *limit)
{
    return isfinite(p.aim.cost_cap) ? pursue_cap(s, p, limit) : run_for(s, p, 1, limit);
}

/* Rounds on the relaxation are cheap, and leave the integer master its tangents. */
static loop_end pursue(study *s, pursuit p, double share, meter *limit)
{
    if (s->nominal.at.risk == 0 || (isfinite(p.aim.cost_cap) && is_solved(s, p.aim)))
        return s->unsettled ? LOOP_CUT_SHORT : LOOP_CONVERGED;
    meter slice = meter_slice(limit, share * meter_left(limit));
    if (s->about.has_integers && !p.relaxed) {
        meter first = meter_slice(&slice, RELAXED_SHARE * meter_left(&slice));
        pursue_in_one_model(s, (pursuit){.aim = p.aim, .relaxed = true}, &first);
        meter_join(&slice, &first);
    }
    loop_end end = pursue_in_one_model(s, p, &slice);
    meter_join(limit, &slice);
    s->cut_short |= end == LOOP_CUT_SHORT && !p.relaxed;
    return end;
}

/* What is safe under one measure is a fair start under another, and stands in if time runs out. */
static void offer_anew(study *side, solution known, meter *limit)
{
    features at = {0};
    if (features_at(side, known.x, &at, &known.at.risk, limit))
        found_offer(side, known);
    features_free(&at);
}

static void forget_cuts(const study *s)
{
    if (s->about.master)
        tangents_forget_cuts(s->about.master);
    else
        s->kind->forget_cuts(s->self);
}

loop_result study_aside(study *s, const measure *risk, goal aim, solution *best, meter *limit)
{
    study side = {.run = s->run, .kind = s->kind, .self = s->self, .about = s->about, .asked = s->asked};
    side.asked.risk = *risk;
    side.floor.least_cost = s->floor.least_cost;
    side.cuts = cut_pool_create();
    solution_set(s, &side.nominal, s->nominal);
    forget_cuts(s);
    side.unsettled = !seed_cuts(&side, limit);
    found_start(&side);
    offer_anew(&side, s->derisked, limit);
    loop_result result = {.has_point = true, .is_plan = true};
    result.end = pursue(&side, (pursuit){.aim = aim}, 1, limit);
    forget_cuts(s);

    *best = (solution){0};
    solution_set(s, best, found_best(&side, aim));
    result.best = best->at;
    result.bound = risk_floor_bound(&side.floor, aim);
    result.rounds = 1 + side.other_rounds;
    result.cuts = cut_pool_count(side.cuts);
    pool_free(&side.found);
    trace_free(&side.history);
    cut_pool_free(side.cuts);
    risk_floor_free(&side.floor);
    free(side.nominal.x);
    return result;
}

/* The measure, plus a little of the next features. Their weights fall with rank: were they equal, spreading a load
 * among those features would gain nothing. The caller releases it with measure_free. */
static measure with_next(const measure *m, double little)
{
    measure wider = *m;
    wider.count += NEXT_FEATURES;
    wider.weights = NEW(double, wider.count);
    double step = little / (NEXT_FEATURES * (m->count + (NEXT_FEATURES + 1) / 2.0));
    for (int k = 0; k < wider.count; k++)
        wider.weights[k] =
            k < m->count ? step * NEXT_FEATURES + (1 - little) * m->weights[k] : step * (wider.count - k);
    return wider;
}

/* With a small enough weight, the next features fall only as far as they can without raising the peak. */
static void go_beyond_peak(study *s, meter *limit)
{
    static const double weights[] = {1e-2, 1e-4};
    features at = {0};
    bool done = false;
    for (int i = 0; !done && i < LENGTH(weights) && !meter_expired(limit); i++) {
        measure wider = with_next(&s->asked.risk, weights[i]);
        solution next;
        loop_result result = study_aside(s, &wider, s->aim, &next, limit);
        s->other_rounds += result.rounds;
        s->cut_short |= result.end == LOOP_CUT_SHORT;
        features_at(s, s->derisked.x, &at, &s->derisked.at.risk, limit);
        done = next.at.risk >= measure_value(&wider, &at) * (1 - SAME_PEAK) ||
               is_cheaper(next.at.cost, s->nominal.at.cost);
        if (!done && features_at(s, next.x, &at, &next.at.risk, limit) &&
            next.at.risk <= fmin(s->nominal.at.risk, s->derisked.at.risk) * (1 + SAME_PEAK)) {
            solution_set(s, &s->derisked, next);
            done = true;
        }
        measure_free(&wider);
        free(next.x);
    }
    features_free(&at);
}

/* A cheaper nominal solution may have turned up, and budgets are measured from that. */
static void choose(study *s)
{
    if (s->asked.kind == ASK_BUDGET)
        s->aim = study_budget_goal(s, s->asked.budget);
    solution_set(s, &s->derisked, found_best(s, s->aim));
    for (int i = 0; i < s->asked.frontier_count; i++)
        solution_set(s, &s->options[i], found_best(s, study_budget_goal(s, s->asked.frontier[i])));
    cost_risk best = s->derisked.at;
    bool is_stuck = s->asked.kind == ASK_BUDGET && best.risk > 0 && study_is_proven(s, s->aim, best) &&
                    best.cost < s->aim.cost_cap - UNSPENT * study_scale(s);
    s->peak_cost = is_stuck ? best.cost : NAN;
}

void search_run(study *s, bool relaxed, meter *limit)
{
    int options = s->asked.frontier_count;
    double start = meter_used(limit);
    s->end = pursue(s, (pursuit){.aim = s->aim, .relaxed = relaxed, .is_traced = true},
                    s->about.has_integers && options ? ASK_SHARE : 1, limit);
    s->loop_seconds += meter_used(limit) - start;

    meter rest = meter_slice(limit, meter_left(limit) / (s->kind->after_resolve ? 2 : 1));
    for (int i = options - 1; i >= 0; i--) /* the widest first: its bound may settle the others */
        pursue(s, (pursuit){.aim = study_budget_goal(s, s->asked.frontier[i]), .relaxed = relaxed}, 1.5 / (i + 2),
               &rest);
    choose(s);
    if (!relaxed && s->asked.beyond_peak && !s->about.peak_only && !isnan(s->peak_cost))
        go_beyond_peak(s, &rest);
    meter_join(limit, &rest);
}
