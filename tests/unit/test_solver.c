#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmocka.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "solver/child.h"
#include "solver/lp.h"
#include "solver/milp.h"

#define assert_near(a, b) assert_true(fabs((a) - (b)) < 1e-6)

static void lp_follows_its_changes(void **state)
{
    (void)state;
    meter limit = meter_for_work(10);
    lp *s = lp_create(NULL);
    assert_int_equal(lp_solve(s, LP_COLD, &limit), LP_OPTIMAL);
    int x = lp_add_column(s, 0, INFINITY, 3), need = lp_add_row(s, 4, INFINITY);
    lp_add_entry(s, need, x, 1);
    lp_add_entry(s, need, x, 1);
    assert_int_equal(lp_solve(s, LP_COLD, &limit), LP_OPTIMAL);
    assert_near(lp_objective(s), 6);
    assert_near(lp_duals(s)[need], 1.5);

    int y = lp_add_column(s, 0, INFINITY, 1), cap = lp_add_row(s, -INFINITY, 1); /* y <= 1 + x */
    lp_add_entry(s, need, y, 1);
    lp_add_entry(s, cap, y, 1);
    lp_add_entry(s, cap, x, -1);
    assert_int_equal(lp_solve(s, LP_PRIMAL, &limit), LP_OPTIMAL);
    assert_near(lp_values(s)[y], 2);
    assert_false(lp_row_is_basic(s, cap));

    lp_delete_rows(s, &cap, 1);
    assert_int_equal(lp_solve(s, LP_BARRIER, &limit), LP_OPTIMAL);
    assert_near(lp_reduced_costs(s)[x], 1);
    lp_set_cost(s, y, -1);
    assert_int_equal(lp_solve(s, LP_DUAL, &limit), LP_UNBOUNDED);
    lp_delete_columns(s, &y, 1);
    lp_set_column_bounds(s, x, 0, 1);
    assert_int_equal(lp_solve(s, LP_PRIMAL, &limit), LP_INFEASIBLE);
    lp_set_cost(s, x, NAN);
    assert_int_equal(lp_solve(s, LP_PRIMAL, &limit), LP_FAILED);
    lp_free(s);
}

/* Binary items under several weight limits, with a constant of 100. */
static sparse_model knapsack(int items, int limits, uint64_t seed)
{
    rng r = {seed};
    sparse_model m = {.constant = 100};
    for (int j = 0; j < items; j++)
        sparse_add_column(&m, 0, 1, -1 - rng_below(&r, 50), true);
    for (int i = 0; i < limits; i++) {
        sparse_add_row(&m, -INFINITY, 10 * items);
        for (int j = 0; j < items; j++)
            sparse_add_entry(&m, i, j, 1 + rng_below(&r, 50));
    }
    return m;
}

enum { ITEMS = 9, CASES = 12 };

static double by_enumeration(const sparse_model *m)
{
    double best = INFINITY, x[ITEMS];
    for (int set = 0; set < 1 << ITEMS; set++) {
        for (int j = 0; j < ITEMS; j++)
            x[j] = set >> j & 1;
        if (sparse_violation(m, x) == 0)
            best = fmin(best, sparse_objective(m, x));
    }
    return best;
}

static void solve_case(void *context, int i)
{
    sparse_model m = knapsack(ITEMS, 3, (uint64_t)i);
    meter limit = meter_for_work(10);
    milp_result result = milp_solve(&m, NULL, &limit);
    double best = by_enumeration(&m);
    ((bool *)context)[i] = result.status == MILP_OPTIMAL && result.objective == best && result.bound > best - 1e-6;
    free(result.values);
    sparse_free(&m);
}

static void cbc_matches_enumeration_from_two_threads(void **state)
{
    (void)state;
    bool right[CASES];
    parallel_for(CASES, 2, solve_case, right);
    for (int i = 0; i < CASES; i++)
        assert_true(right[i]);
}

static milp_status status_of(const sparse_model *m, milp_settings settings)
{
    meter limit = meter_for_work(10);
    milp_result result = milp_solve(m, &settings, &limit);
    free(result.values);
    return result.status;
}

static void cbc_tells_its_outcomes_apart(void **state)
{
    (void)state;
    sparse_model m = knapsack(ITEMS, 3, 1);
    double best = by_enumeration(&m), nothing[ITEMS] = {0};
    assert_int_equal(status_of(&m, (milp_settings){.start = nothing}), MILP_OPTIMAL);
    assert_int_equal(status_of(&m, (milp_settings){.has_cutoff = true, .cutoff = best + 0.5}), MILP_OPTIMAL);
    assert_int_equal(status_of(&m, (milp_settings){.has_cutoff = true, .cutoff = best - 0.5}), MILP_CUT_OFF);
    assert_int_equal(status_of(&m, (milp_settings){.has_cutoff = true, .cutoff = best - 500}), MILP_CUT_OFF);
    int half = sparse_add_row(&m, 1, 1);
    sparse_add_entry(&m, half, 0, 2);
    assert_int_equal(status_of(&m, (milp_settings){0}), MILP_INFEASIBLE);
    m.rows[half] = (sparse_row){.lower = 5, .upper = 5};
    assert_int_equal(status_of(&m, (milp_settings){0}), MILP_INFEASIBLE);
    m.rows[half].lower = 0;
    sparse_add_column(&m, 0, INFINITY, -1, false);
    assert_int_equal(status_of(&m, (milp_settings){0}), MILP_UNBOUNDED);
    sparse_free(&m);
}

static void counted_work_stops_and_repeats(void **state)
{
    (void)state;
    sparse_model m = knapsack(80, 20, 7);
    meter first = meter_for_work(0.05), second = first, little = meter_for_work(1e-5);
    milp_result a = milp_solve(&m, NULL, &first), b = milp_solve(&m, NULL, &second);
    assert_int_equal(a.status, MILP_STOPPED);
    assert_true(a.bound < a.objective && a.bound == b.bound && first.work == second.work);
    assert_memory_equal(a.values, b.values, 80 * sizeof(double));
    lp *s = lp_create(&m);
    assert_int_equal(lp_solve(s, LP_PRIMAL, &little), LP_STOPPED);
    lp_free(s);
    free(a.values);
    free(b.values);
    sparse_free(&m);
}

static void crash(const void *context, void *answer)
{
    (void)context;
    (void)answer;
    _exit(3);
}

static void hang(const void *context, void *answer)
{
    (void)context;
    (void)answer;
    pause();
}

static void hang_once(const void *context, void *answer)
{
    int *tries = (int *)context;
    if (++*tries == 1)
        pause();
    *(int *)answer = *tries;
}

static void a_child_that_inherits_a_lock_is_started_again(void **state)
{
    (void)state;
    int answer = 0, *tries = mmap(NULL, sizeof *tries, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    meter ample = meter_for_work(1);
    assert_int_equal(child_run(hang_once, tries, &answer, sizeof answer, &ample), CHILD_FINISHED);
    assert_int_equal(answer, 2);
    munmap(tries, sizeof *tries);
}

static void a_lost_child_is_an_ordinary_outcome(void **state)
{
    (void)state;
    int answer = 5;
    meter ample = meter_for_work(1), brief = meter_for_seconds(0.05);
    assert_int_equal(child_run(hang, NULL, &answer, sizeof answer, &brief), CHILD_STOPPED);
    assert_int_equal(child_run(crash, NULL, &answer, sizeof answer, &ample), CHILD_DIED);
    assert_int_equal(answer, 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lp_follows_its_changes),
        cmocka_unit_test(cbc_matches_enumeration_from_two_threads),
        cmocka_unit_test(cbc_tells_its_outcomes_apart),
        cmocka_unit_test(counted_work_stops_and_repeats),
        cmocka_unit_test(a_child_that_inherits_a_lock_is_started_again),
        cmocka_unit_test(a_lost_child_is_an_ordinary_outcome),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
