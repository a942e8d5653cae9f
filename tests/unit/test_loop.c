/* The loop on seeded random problems, against their explicit formulations and against enumeration. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/memory.h"
#include "base/random.h"
#include "common/tangents.h"
#include "derisk/target.h"
#include "support/toy.h"

static const char *const KINDS[] = {"max", "top:3", "owa:5,3,1"};
static const char *const SETS[] = {"none", "ball:0.7", "budget:1.5", "l1:0.6"};
enum { MEASURES = LENGTH(KINDS) * LENGTH(SETS), COMBINATIONS = 48, SEEDS = 2, MOST_POINTS = 462 };

/* The real master. Told that the measure is max, it takes the cuts as they are; told the truth, it states top:K and
 * owa outright, which would hide a bad kernel. Both are tested. */
typedef struct {
    measure risk;
    toy problem;
    bool is_told, is_relaxed;
    sparse_model base;
    tangent_master *solver;
    cut_pool *pool;
    double x[TOY_MOST_VARIABLES], best[TOY_MOST_VARIABLES], whole[MOST_POINTS][TOY_MOST_VARIABLES];
    cost_risk points[MOST_POINTS]; /* the first is the cheapest */
    int point_count;
    trace history;
} trial;

static void tangent(void *self, feature_id id, const double *x, affine *below)
{
    (void)x;
    const trial *t = self;
    for (int j = 0; j < t->problem.n; j++)
        affine_add(below, j, t->problem.load[id][j]);
}

static master_point solve(void *self, goal aim, const cut_pool *cuts, meter *limit)
{
    trial *t = self;
    const measure max = {.count = 1, .weights = (double[]){1}};
    solve_request request = {aim, INFINITY, t->is_told ? &t->risk : &max, cuts, t->is_relaxed, t->whole[0]};
    return tangents_solve(t->solver, &request, t->x, limit);
}

static void expose(void *self, features *at)
{
    const trial *t = self;
    for (int i = 0; i < TOY_FEATURES; i++)
        features_add(at, i, fmax(0, toy_feature(&t->problem, i, t->x)), 0);
}

static void keep(void *self)
{
    trial *t = self;
    memcpy(t->best, t->x, sizeof t->x);
}

static trial *trial_create(int seed, bool is_integer)
{
    trial *t = NEW(trial, 1);
    faults log = {0};
    assert_true(measure_parse(KINDS[seed % LENGTH(KINDS)], SETS[seed / LENGTH(KINDS) % LENGTH(SETS)], &t->risk, &log));
    t->problem = toy_draw((uint64_t)seed, &t->risk);
    t->base = toy_model(&t->problem, is_integer);
    for (; toy_next(&t->problem, t->x); t->point_count++) {
        memcpy(t->whole[t->point_count], t->x, sizeof t->x);
        t->points[t->point_count] = toy_point(&t->problem, t->x);
    }
    assert_int_equal(t->point_count, t->problem.n == 3 ? 28 : MOST_POINTS);
    return t;
}

static void forget_run(trial *t)
{
    tangents_free(t->solver);
    cut_pool_free(t->pool);
    trace_free(&t->history);
}

static void trial_free(trial *t)
{
    forget_run(t);
    sparse_free(&t->base);
    measure_free(&t->risk);
    free(t);
}

static loop_result run(trial *t, const method *how, goal aim)
{
    forget_run(t);
    t->solver = tangents_create(&(tangent_problem){.base = &t->base, .self = t, .tangent = tangent});
    t->pool = cut_pool_create();
    meter limit = meter_for_work(1e3);
    loop_task task = {&t->risk, how, aim, t->points[0].risk, .history = &t->history};
    return loop_run(&(master){t, solve, expose, keep}, &task, t->pool, &limit);
}

/* Combination 0 has no kernel at all, and lives on the fallback. */
static method combination(int code)
{
    method how = method_default();
    how.softmax = code & 1;
    how.greedy = code & 2 ? 3 : 0;
    how.flatten = code & 4;
    how.clip = code & 8 ? 2 : 0;
    how.synthetic = (synthetic_set)(code / 16);
    how.starts = 3;
    return how;
}

static goal goal_for(const trial *t, bool is_capped)
{
    cost_risk nominal = t->points[0];
    return is_capped ? (goal){0, 1.15 * nominal.cost} : (goal){2 * nominal.cost / nominal.risk, INFINITY};
}

static void assert_no_point_is_cut_off(const trial *t)
{
    for (int p = 0; p < t->point_count; p++) {
        double phi[TOY_FEATURES];
        for (int i = 0; i < TOY_FEATURES; i++)
            phi[i] = toy_feature(&t->problem, i, t->whole[p]);
        for (int k = 0; k < cut_pool_count(t->pool); k++) {
            const cut *c = cut_pool_get(t->pool, k);
            double value = 0;
            for (int i = 0; i < c->count; i++)
                value += c->weights[i] * phi[c->ids[i]];
            assert_true(value <= t->points[p].risk * (1 + 1e-12));
        }
    }
}

static void assert_optimal(const trial *t, loop_result result, goal aim, double optimum)
{
    double value = goal_value(aim, toy_point(&t->problem, t->best));
    if (!(result.is_plan && fabs(value - optimum) <= 1e-6 * optimum && fabs(result.bound - optimum) <= 1e-6 * optimum))
        fail_msg("%s: found %.10g and the bound %.10g, not %.10g", measure_name(&t->risk), value, result.bound,
                 optimum);
}

static void every_kernel_reaches_the_optimum_of_every_measure_with_valid_cuts(void **state)
{
    (void)state;
    for (int seed = 0; seed < SEEDS * MEASURES; seed++) {
        trial *t = trial_create(seed, false);
        goal aim = goal_for(t, seed / MEASURES % 2);
        double optimum = toy_optimum(&t->problem, aim);
        assert_true(optimum < 0.99 * goal_value(aim, t->points[0]));
        for (int code = 0; code < 3 * COMBINATIONS; code++) { /* with the chosen alpha, with 1, and told the measure */
            method how = combination(code / 3);
            how.alpha = code % 3 == 1;
            t->is_told = code % 3 == 2;
            assert_optimal(t, run(t, &how, aim), aim, optimum);
            assert_no_point_is_cut_off(t);
            if (!how.softmax && !how.greedy && how.synthetic == SYNTHETIC_NONE)
                assert_int_equal(t->history.greedy_fallbacks, t->history.count - 1);
            else if (how.alpha == 0)
                assert_int_equal(t->history.greedy_fallbacks, 0);
        }
        trial_free(t);
    }
}

static target_outcome check_verdict(const trial *t, const target_run *verdict)
{
    const target w = verdict->wanted;
    cost_risk nominal = t->points[0], best = toy_point(&t->problem, t->best);
    for (const cost_risk *p = t->points; p < t->points + t->point_count; p++) {
        assert_true(verdict->bound <= (p->cost + verdict->theta * p->risk) * (1 + 1e-9));
        if (p->risk <= w.lambda_lo * nominal.risk && p->cost <= (1 + w.xi) * nominal.cost)
            assert_false(target_is_refuted(verdict));
    }
    if (target_is_met(verdict)) {
        assert_true(best.risk <= w.lambda_hi * nominal.risk);
        assert_true(best.cost <= nominal.cost * (1 + w.xi * w.lambda_hi / (w.lambda_hi - w.lambda_lo)));
    }
    return target_judge(verdict);
}

/* Certificates hold after any round, and from the relaxation too. A loop that converges always decides. */
static void enumeration_contradicts_no_certificate(void **state)
{
    (void)state;
    int outcomes[3] = {0};
    for (int seed = 0; seed < 4 * MEASURES; seed++) {
        trial *t = trial_create(seed, true);
        rng draw = {(uint64_t)seed};
        cost_risk nominal = t->points[0];
        double lo = 0.3 + 0.5 * rng_unit(&draw);
        target wanted = {0.02 + 0.4 * rng_unit(&draw), lo, lo + 0.1};
        goal aim = {target_theta(wanted, nominal.cost, nominal.risk), INFINITY};
        method how = combination(seed % COMBINATIONS);
        for (int way = 0; way < 3; way++) {
            how.most_rounds = way ? 100 : 1 + seed % 2;
            t->is_relaxed = way == 1;
            loop_result r = run(t, &how, aim);
            target_run verdict = {wanted, nominal, r.is_plan ? r.best : nominal, nominal.cost, aim.theta, r.bound};
            target_outcome outcome = check_verdict(t, &verdict);
            outcomes[outcome]++;
            assert_true(way < 2 || (r.end == LOOP_CONVERGED && outcome != TARGET_UNDECIDED));
            double least = INFINITY;
            for (int i = 0; i < t->point_count; i++)
                least = fmin(least, goal_value(aim, t->points[i]));
            if (way == 2)
                assert_optimal(t, r, aim, least);
        }
        trial_free(t);
    }
    for (int k = 0; k < LENGTH(outcomes); k++)
        assert_true(outcomes[k] >= 10);
}

static bool stops(const method *how, trace_round r, double nominal_risk)
{
    return r.risk - r.phi_l <= how->absolute_gap || r.risk - r.phi_l <= how->relative_gap * r.risk ||
           r.risk <= how->stop_at * nominal_risk;
}

static void each_stopping_test_ends_the_loop_as_soon_as_it_holds(void **state)
{
    (void)state;
    trial *t = trial_create(11, false);
    goal aim = goal_for(t, false);
    method exact = combination(1), loose[] = {exact, exact, exact};
    int rounds = run(t, &exact, aim).rounds;
    loose[0].absolute_gap = 0.5;
    loose[1].relative_gap = 0.05;
    loose[2].stop_at = 1.01 * t->history.rounds[rounds - 1].risk / t->points[0].risk;
    for (int k = 0; k < LENGTH(loose); k++) {
        loop_result result = run(t, &loose[k], aim);
        assert_int_equal(result.end, k == 2 ? LOOP_EARLY_STOP : LOOP_CONVERGED);
        assert_true(result.rounds < rounds);
        for (int r = 0; r < result.rounds; r++)
            assert_int_equal(stops(&loose[k], t->history.rounds[r], t->points[0].risk), r == result.rounds - 1);
    }
    exact.most_rounds = 2;
    assert_int_equal(run(t, &exact, aim).end, LOOP_ROUND_LIMIT);
    trial_free(t);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_reaches_the_optimum_of_every_measure_with_valid_cuts),
        cmocka_unit_test(enumeration_contradicts_no_certificate),
        cmocka_unit_test(each_stopping_test_ends_the_loop_as_soon_as_it_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
