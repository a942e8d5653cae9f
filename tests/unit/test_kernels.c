/* Kernels, boosting and measures, against values worked out by hand. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/memory.h"
#include "derisk/boost.h"
#include "derisk/kernels.h"
#include "derisk/separate.h"

enum { N = 5 };
static const double PHI[N] = {10, 8, 6, 4, 2};

static void assert_within(double found, double wanted, double tolerance)
{
    if (!(fabs(found - wanted) <= tolerance))
        fail_msg("found %.10g, wanted %.10g", found, wanted);
}

static measure measure_of(const char *kind, const char *uncertainty)
{
    faults log = {0};
    measure m;
    assert_true(measure_parse(kind, uncertainty, &m, &log));
    return m;
}

static method method_of(const char *kernels, double alpha)
{
    faults log = {0};
    method how = method_default();
    assert_true(method_parse_kernels(kernels, &how, &log));
    how.alpha = alpha;
    return how;
}

/* Feature i has the value PHI[i]; they are listed out of order. */
static features five_features(void)
{
    features at = {0};
    for (int k = 0; k < N; k++)
        features_add(&at, 2 * k % N, PHI[2 * k % N], 0);
    return at;
}

static cut_pool *cuts_of(const char *kind, const char *uncertainty, method how, double phi_l, separation *added)
{
    measure m = measure_of(kind, uncertainty);
    features at = five_features();
    cut_pool *pool = cut_pool_create();
    meter limit = meter_for_work(1);
    *added = separate(&m, &how, &at, phi_l, pool, &limit);
    assert_int_equal(added->cuts, cut_pool_count(pool));
    features_free(&at);
    measure_free(&m);
    return pool;
}

static void assert_weights(const cut *c, const double *wanted, double tolerance)
{
    double found[N] = {0};
    for (int i = 0; i < c->count; i++)
        found[c->ids[i]] = c->weights[i];
    for (int i = 0; i < N; i++)
        assert_within(found[i], wanted[i], tolerance);
}

static void each_kernel_gives_the_weights_worked_by_hand(void **state)
{
    (void)state;
    const double halving = log(2) / 2; /* each feature then weighs half as much as the one before */
    const struct {
        const char *kernels;
        double alpha;
        int cuts;
        double first[N];
    } cases[] = {
        {"greedy", 0, 1, {1}},
        {"greedy:3", 0, 3, {1}},
        {"softmax", halving, 1, {16. / 31, 8. / 31, 4. / 31, 2. / 31, 1. / 31}},
        {"softmax,clip:2", halving, 1, {2. / 3, 1. / 3}},
        {"clip:1", halving, 1, {1}},
        {"flatten", 1, 1, {10. / 30, 8. / 30, 6. / 30, 4. / 30, 2. / 30}},
        {"flatten", 2, 1, {100. / 220, 64. / 220, 36. / 220, 16. / 220, 4. / 220}},
        {"flatten,clip:3", 1, 1, {10. / 24, 8. / 24, 6. / 24}},
        {"synthetic,flatten", 1, 5, {0.5566, 0.1774, 0.1330, 0.0887, 0.0443}},
        {"synthetic,flatten,clip:2", 1, 5, {0.5566 / 0.7340, 0.1774 / 0.7340}},
        {"softmax,flatten,greedy:2", 1, 3, {10. / 30, 8. / 30, 6. / 30, 4. / 30, 2. / 30}},
    };
    for (int k = 0; k < LENGTH(cases); k++) {
        separation added;
        method how = method_of(cases[k].kernels, cases[k].alpha);
        cut_pool *pool = cuts_of("max", NULL, how, 0, &added);
        assert_int_equal(added.cuts, cases[k].cuts);
        assert_false(added.fell_back);
        assert_weights(cut_pool_get(pool, 0), cases[k].first, how.synthetic == SYNTHETIC_NONE ? 1e-12 : 1e-4);
        cut_pool_free(pool);
    }
}

static void a_tuples_cut_has_the_measures_weights_and_its_worst_z(void **state)
{
    (void)state;
    const double norm = sqrt(10 * 10 + 8 * 8);
    const struct {
        const char *kind, *uncertainty;
        double weights[N];
    } cases[] = {
        {"max", "ball:0.5", {1.5}},
        {"max", "budget:5", {2}},
        {"top:2", NULL, {0.5, 0.5}},
        {"top:8", NULL, {0.125, 0.125, 0.125, 0.125, 0.125}},
        {"top:2", "ball:1", {0.5 + 5 / norm, 0.5 + 4 / norm}},
        {"top:4", "budget:1.5", {0.5, 0.375, 0.25, 0.25}},
        {"owa:5,3,2,0", NULL, {0.5, 0.3, 0.2}},
        {"owa:3,1", "l1:2", {2.25, 0.25}},
    };
    for (int k = 0; k < LENGTH(cases); k++) {
        separation added;
        cut_pool *pool = cuts_of(cases[k].kind, cases[k].uncertainty, method_of("greedy", 0), 0, &added);
        assert_weights(cut_pool_get(pool, 0), cases[k].weights, 1e-12);
        measure m = measure_of(cases[k].kind, cases[k].uncertainty);
        features at = five_features();
        double wanted = 0;
        for (int i = 0; i < N; i++)
            wanted += cases[k].weights[i] * PHI[i];
        assert_within(measure_value(&m, &at), wanted, 1e-12);
        features_free(&at);
        measure_free(&m);
        cut_pool_free(pool);
    }
}

static void softmax_survives_heavy_loads(void **state)
{
    (void)state;
    double pi[2];
    kernel_scores(2, (double[]){1000 + log(3), 1000}, 1, false, pi);
    kernel_softmax(2, pi, pi);
    assert_within(pi[0], 0.75, 1e-12);
    assert_within(pi[1], 0.25, 1e-12);
}

/* One peak over a crowd: with the paper's alpha, this cut is violated by 0.4185 of a gap of 1.0001. */
static void the_chosen_alpha_closes_half_the_gap_in_a_crowd(void **state)
{
    (void)state;
    enum { CROWD = 1000 };
    double *phi = memory_filled(CROWD, 0.287), *pi = NEW(double, CROWD);
    phi[0] = 1.0001;
    for (int way = 0; way < 3; way++) {
        kernel_scores(CROWD, phi, way ? kernel_alpha(CROWD, phi[0], 0, way == 2) : 7.601, way == 2, pi);
        kernel_softmax(CROWD, pi, pi);
        double value = 0;
        for (int i = 0; i < CROWD; i++)
            value += pi[i] * phi[i];
        if (way)
            assert_true(value > phi[0] / 2);
        else
            assert_within(value, 0.4185, 1e-4);
    }
    free(phi);
    free(pi);
}

static void boosting_climbs_to_the_known_maxima(void **state)
{
    (void)state;
    const double equal[N] = {10, 10, 10, 10, 10};
    double z[N];
    assert_within(boost_window(SYNTHETIC_BUDGET, N, PHI, true, z).objective, 40.04146, 1e-5);
    for (int i = 0; i < N; i++)
        assert_within(z[i], i ? 0 : 0.92032, 1e-5);
    assert_within(boost_window(SYNTHETIC_BUDGET, N, equal, true, z).objective, 60.04146, 1e-5);
    assert_within(boost_window(SYNTHETIC_BUDGET, N, equal, false, z).objective, 56.56878, 1e-5);
    for (int i = 0; i < N; i++)
        assert_within(z[i], 0.18143, 1e-5);
}

/* Stationary where w_i exp(z_i) = 2 z_i / (1 - |z|^2), so a chosen z gives the w that leads to it. */
static void boosting_over_the_ball_finds_its_stationary_point(void **state)
{
    (void)state;
    const double wanted[] = {0.6, 0.3}, room = 1 - 0.36 - 0.09;
    double w[2], z[2];
    for (int i = 0; i < 2; i++)
        w[i] = 2 * wanted[i] / room / exp(wanted[i]);
    boost_window(SYNTHETIC_BALL, 2, w, true, z);
    for (int i = 0; i < 2; i++)
        assert_within(z[i], wanted[i], 1e-4);
}

static void the_window_slides_and_threads_change_nothing(void **state)
{
    (void)state;
    method how = method_paper();
    how.window = 2;
    how.starts = 3;
    separation added;
    cut_pool *alone = cuts_of("max", NULL, how, 0, &added);
    how.jobs = 3;
    cut_pool *together = cuts_of("max", NULL, how, 0, &added);
    assert_int_equal(added.cuts, 3);
    for (int h = 0; h < 3; h++) {
        const cut *c = cut_pool_get(together, h);
        assert_true(c->count == 2 && c->ids[0] == h && c->ids[1] == h + 1);
        assert_memory_equal(c->weights, cut_pool_get(alone, h)->weights, 2 * sizeof *c->weights);
    }
    cut_pool_free(alone);
    cut_pool_free(together);
}

/* Flattened with alpha = 1, the cut has the value 220 / 30 = 7.33. */
static void a_cut_that_is_too_weak_brings_the_greedy_one_and_is_counted(void **state)
{
    (void)state;
    const struct {
        double phi_l;
        int cuts;
        bool fell_back;
    } cases[] = {{6, 1, false}, {7.3, 2, true}, {9, 1, true}, {10, 0, false}};
    for (int k = 0; k < LENGTH(cases); k++) {
        separation added;
        cut_pool *pool = cuts_of("max", NULL, method_of("flatten", 1), cases[k].phi_l, &added);
        assert_int_equal(added.cuts, cases[k].cuts);
        assert_int_equal(added.fell_back, cases[k].fell_back);
        if (added.fell_back)
            assert_weights(cut_pool_get(pool, added.cuts - 1), (double[N]){1}, 0);
        cut_pool_free(pool);
    }
}

static void the_worst_group_counts_and_no_tuple_spans_two(void **state)
{
    (void)state;
    measure m = measure_of("top:2", NULL);
    features at = {0};
    for (int i = 0; i < N; i++)
        features_add(&at, i, PHI[i], i == 1 || i == 2);
    at.items[3].value = 3;
    assert_within(measure_value(&m, &at), (8. + 6) / 2, 1e-12);
    cut_pool *pool = cut_pool_create();
    method how = method_of("greedy:2", 0);
    meter limit = meter_for_work(1);
    assert_int_equal(separate(&m, &how, &at, 6, pool, &limit).cuts, 2);
    assert_weights(cut_pool_get(pool, 0), (double[N]){0, 0.5, 0.5}, 0);
    assert_weights(cut_pool_get(pool, 1), (double[N]){0.5, 0, 0, 0.5}, 0);
    assert_int_equal(separate(&m, &how, &at, 6, pool, &limit).cuts, 0);
    cut_pool_free(pool);
    features_free(&at);
    measure_free(&m);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kernel_gives_the_weights_worked_by_hand),
        cmocka_unit_test(a_tuples_cut_has_the_measures_weights_and_its_worst_z),
        cmocka_unit_test(softmax_survives_heavy_loads),
        cmocka_unit_test(the_chosen_alpha_closes_half_the_gap_in_a_crowd),
        cmocka_unit_test(boosting_climbs_to_the_known_maxima),
        cmocka_unit_test(boosting_over_the_ball_finds_its_stationary_point),
        cmocka_unit_test(the_window_slides_and_threads_change_nothing),
        cmocka_unit_test(a_cut_that_is_too_weak_brings_the_greedy_one_and_is_counted),
        cmocka_unit_test(the_worst_group_counts_and_no_tuple_spans_two),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
