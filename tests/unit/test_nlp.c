#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "solver/nlp.h"

/* Minimise x + y on the disc x² + y² <= 2, with x² given in two halves. */
static nlp disc(void)
{
    nlp model = {0};
    int x = nlp_add_column(&model, -INFINITY, INFINITY), y = nlp_add_column(&model, -5, 5);
    int row = nlp_add_row(&model, -INFINITY, 2);
    nlp_add_product(&model, row, x, x, 0.5);
    nlp_add_product(&model, row, y, y, 1);
    nlp_add_product(&model, row, x, x, 0.5);
    nlp_add_linear(&model, NLP_OBJECTIVE, x, 1);
    nlp_add_linear(&model, NLP_OBJECTIVE, y, 1);
    return model;
}

static nlp_result solve_and_free(nlp *model, double *x, double work)
{
    meter limit = meter_for_work(work);
    nlp_result result = nlp_solve(model, x, false, &limit);
    nlp_free(model);
    return result;
}

static void evaluates_without_a_solver(void **state)
{
    (void)state;
    nlp model = disc(), copy = nlp_copy(&model);
    nlp_free(&model);
    assert_true(nlp_objective(&copy, (double[]){2, 1}) == 3);
    assert_true(nlp_violation(&copy, (double[]){2, 1}) == 3);
    assert_true(nlp_violation(&copy, (double[]){NAN, 1}) == INFINITY);
    nlp_free(&copy);
}

static void says_what_to_install(void **state)
{
    (void)state;
    faults log = {0};
    assert_int_equal(nlp_require("AC power flow", NOWHERE, &log), nlp_available());
    assert_true(nlp_available() ? log.count == 0 : strstr(log.items[0].text, "coinor-libipopt-dev") != NULL);
    faults_free(&log);
}

static void finds_the_edge_of_a_disc(void **state)
{
    (void)state;
    if (!nlp_available())
        skip();
    nlp model = disc();
    double x[] = {0.3, 0};
    nlp_result result = solve_and_free(&model, x, 10);
    assert_int_equal(result.status, NLP_LOCAL_OPTIMUM);
    assert_true(fabs(x[0] + 1) < 1e-6 && fabs(x[1] + 1) < 1e-6 && result.violation < 1e-7);
}

static void solves_a_product_without_rows(void **state)
{
    (void)state;
    if (!nlp_available())
        skip();
    nlp model = {0}; /* x² + xy + y² − 3x is least at (2, −1) */
    int x = nlp_add_column(&model, -9, 9), y = nlp_add_column(&model, -9, 9);
    nlp_add_product(&model, NLP_OBJECTIVE, x, x, 1);
    nlp_add_product(&model, NLP_OBJECTIVE, x, y, 1);
    nlp_add_product(&model, NLP_OBJECTIVE, y, y, 1);
    nlp_add_linear(&model, NLP_OBJECTIVE, x, -3);
    assert_true(fabs(solve_and_free(&model, (double[]){0, 0}, 10).objective + 3) < 1e-7);
}

static void reports_how_it_ended(void **state)
{
    (void)state;
    if (!nlp_available())
        skip();
    nlp model = disc();
    nlp_result stopped = solve_and_free(&model, (double[]){0.3, 0}, 1e-9);
    assert_int_equal(stopped.status, NLP_STOPPED);
    assert_int_equal(stopped.iterations, 0);
    model = disc();
    model.columns[1].lower = 3;
    assert_int_equal(solve_and_free(&model, (double[]){0.3, 4}, 10).status, NLP_LOCALLY_INFEASIBLE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(evaluates_without_a_solver), cmocka_unit_test(says_what_to_install),
        cmocka_unit_test(finds_the_edge_of_a_disc),   cmocka_unit_test(solves_a_product_without_rows),
        cmocka_unit_test(reports_how_it_ended),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
