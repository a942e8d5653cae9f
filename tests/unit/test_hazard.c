/* The features of a user's own model, the check of its solutions, and starting points. */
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
#include "linear/check.h"
#include "linear/hazard.h"
#include "linear/input/start.h"

static const char MODEL[] = "min x + y + z\nst\n"
                            " most: 3 x + 0.5 y <= 7\n"
                            " least: x - 2.5 y >= -20\n"
                            " band: -2 <= x + [ 1.5 x * y - z ^ 2 ] <= 40\n"
                            " same: x + z = 3\n"
                            "bounds\n y >= 1\n z <= 5\ngenerals\n z\nend";
enum { MOST, LEAST, BAND };

static int read_model(void **state)
{
    faults log = {0};
    *state = program_parse("a.lp", MODEL, strlen(MODEL), &log);
    return *state ? 0 : 1;
}

static int free_model(void **state)
{
    program_free(*state);
    return 0;
}

static hazard hazard_with(const program *p, uncertainty_kind error, const char *name, const char *value)
{
    faults log = {0};
    options *set = options_create();
    options_add_table(set, hazard_options);
    assert_true(options_set(set, name, value, &log));
    hazard h;
    assert_true(hazard_read(&h, p, set, &(measure){.uncertainty = error, .size = 0.1}, &log));
    options_free(set);
    return h;
}

static void violations_are_those_worked_by_hand(void **state)
{
    static const struct {
        uncertainty_kind error;
        int row;
        const char *option, *value;
        double wanted;
    } cases[] = {
        /* At (1, 8, 2) the terms of `most` are 3 and 4, with no slack; those of `least` are 1 and -20, with 1. */
        {UNCERTAINTY_BALL, MOST, "row-scale", "limit", 0.5 / 7},
        {UNCERTAINTY_BALL, MOST, "row-scale", "coefficient", 0.5 / 3},
        {UNCERTAINTY_BALL, MOST, "row-scale", "none", 0.5},
        {UNCERTAINTY_L1, MOST, "row-scale", "none", 0.4},
        {UNCERTAINTY_BALL, MOST, "coefficients", "non-integer", 0.4 / 7},
        {UNCERTAINTY_BALL, MOST, "coefficients", "non-unit", 0.5 / 7},
        {UNCERTAINTY_BALL, MOST, "variables", "x", 0.3 / 7},
        {UNCERTAINTY_L1, LEAST, "row-scale", "limit", 1.0 / 20},
        {UNCERTAINTY_BALL, LEAST, "coefficients", "non-unit", 1.0 / 20},
        {UNCERTAINTY_BALL, BAND, "row-scale", "limit", 0},
    };
    const double x[] = {1, 8, 2};
    for (int k = 0; k < LENGTH(cases); k++) {
        hazard h = hazard_with(*state, cases[k].error, cases[k].option, cases[k].value);
        assert_true(fabs(hazard_value(&h, cases[k].row, x) - cases[k].wanted) < 1e-12);
        assert_int_equal(h.count, 3);
        hazard_free(&h);
    }
}

static void scenarios_touch_the_feature_and_never_rise_above_it(void **state)
{
    static const uncertainty_kind errors[] = {UNCERTAINTY_NONE, UNCERTAINTY_BALL, UNCERTAINTY_L1};
    rng r = {1};
    polynomial terms = {0};
    for (int trial = 0; trial < 3000; trial++) {
        hazard h = hazard_with(*state, errors[trial % 3], "coefficients", trial % 2 ? "all" : "non-integer");
        double x[3], y[3];
        for (int j = 0; j < 3; j++) {
            x[j] = rng_below(&r, 21) - 10;
            y[j] = 20 * rng_unit(&r) - 10;
        }
        for (int id = 0; id < 3; id++) {
            double constant = hazard_scenario(&h, id, x, &terms);
            assert_true(fabs(fmax(0, constant + polynomial_value(&terms, x)) - hazard_value(&h, id, x)) < 1e-9);
            assert_true(constant + polynomial_value(&terms, y) <= hazard_value(&h, id, y) + 1e-9);
        }
        hazard_free(&h);
    }
    free(terms.terms);
}

static void brackets_in_patterns_are_plain_text(void **state)
{
    (void)state;
    assert_true(pattern_matches("x[1,*]", "x[1,20]") && pattern_matches("ship_?", "ship_a"));
    assert_false(pattern_matches("x[12]", "x1") || pattern_matches("ship", "ship_a") || pattern_matches("", "x"));
}

static void the_check_names_each_kind_of_breach(void **state)
{
    static const struct {
        double x[3];
        const char *words;
    } cases[] = {
        {{1, 0.99, 2}, "variable \"y\" is 0.99"}, {{1.5, 2, 1.5}, "not whole"},     {{1, 8.01, 2}, "row \"most\""},
        {{0, 1, 3}, "row \"band\" is -9"},        {{1, 2, 1}, "row \"same\" is 2"}, {{NAN, 2, 2}, "variable \"x\""},
    };
    for (int k = 0; k < LENGTH(cases); k++) {
        char *breach = program_check(*state, cases[k].x);
        assert_true(breach && strstr(breach, cases[k].words));
        free(breach);
    }
    assert_null(program_check(*state, (double[]){1, 8 + 1e-7, 2}));
}

static void starts_are_read_in_both_forms(void **state)
{
    static const char *const files[][2] = {{"a.sol", "# a note\r\nobjvar 9\r\n  x \t1.5 \r\n\r\nz 2"},
                                           {"a.CSV", "Value;Variable\n1,5;x\n2;z\n"}};
    for (int k = 0; k < LENGTH(files); k++) {
        faults log = {0};
        double *x = start_parse(*state, files[k][0], files[k][1], strlen(files[k][1]), &log);
        assert_true(x && x[0] == 1.5 && x[1] == 1 && x[2] == 2);
        free(x);
        faults_free(&log);
    }
}

static void bad_starts_are_refused_by_line(void **state)
{
    static const char *const files[][2] = {{"x 1\nw 2", "no variable \"w\""},
                                           {"x 1\nx 2", "second value"},
                                           {"x 1\ny 2,5", "decimal point"},
                                           {"x 1\ny nan", "not a number"},
                                           {"x 1\ny", "a blank and a value"}};
    for (int k = 0; k < LENGTH(files); k++) {
        faults log = {0};
        assert_null(start_parse(*state, "a.sol", files[k][0], strlen(files[k][0]), &log));
        assert_true(log.count == 1 && log.items[0].line == 2 && strstr(log.items[0].text, files[k][1]));
        faults_free(&log);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(violations_are_those_worked_by_hand),
        cmocka_unit_test(scenarios_touch_the_feature_and_never_rise_above_it),
        cmocka_unit_test(brackets_in_patterns_are_plain_text),
        cmocka_unit_test(the_check_names_each_kind_of_breach),
        cmocka_unit_test(starts_are_read_in_both_forms),
        cmocka_unit_test(bad_starts_are_refused_by_line),
    };
    return cmocka_run_group_tests(tests, read_model, free_model);
}
