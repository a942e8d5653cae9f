/* What Cbc calls proven, against optima that are known without it. DERISK_SLOW tries thousands of seeds. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/memory.h"
#include "base/random.h"
#include "linear/matrix.h"
#include "solver/milp.h"

static const double TOLERANCE = 1e-4;
enum { INTEGERS = 8, PEAK = INTEGERS }; /* the columns of a random model: the last is continuous */

static int seeds(int quick, int slow)
{
    return getenv("DERISK_SLOW") ? slow : quick;
}

/* `best` is INFINITY for a model without a point. */
static void assert_proves(const sparse_model *m, milp_settings settings, double work, double best, int seed)
{
    meter limit = meter_for_work(work);
    milp_result found = milp_solve(m, &settings, &limit);
    free(found.values);
    bool is_right = false;
    if (settings.has_cutoff && best > settings.cutoff)
        is_right = found.status == MILP_CUT_OFF;
    else if (isinf(best))
        is_right = found.status == MILP_INFEASIBLE;
    else
        is_right = found.status == MILP_OPTIMAL && fabs(found.objective - best) < TOLERANCE;
    if (!is_right || found.bound > best + TOLERANCE)
        fail_msg("seed %d: status %d at %g with the bound %g, but the optimum is %g", seed, found.status,
                 found.objective, found.bound, best);
}

static double coefficient(rng *r)
{
    double size = rng_below(r, 2) ? 1 + rng_below(r, 12) : (5 + rng_below(r, 86)) / 10.0;
    return rng_below(r, 3) ? size : -size;
}

/* Its rows lie near a random point, often with the sliver of slack that a cap on cost or risk has. */
static sparse_model random_model(rng *r)
{
    sparse_model m = {0};
    int near[INTEGERS];
    for (int j = 0; j < INTEGERS; j++) {
        int most = rng_below(r, 2) ? 1 : 3;
        sparse_add_column(&m, 0, most, -coefficient(r), true);
        near[j] = rng_below(r, most + 1);
    }
    sparse_add_column(&m, 0, rng_below(r, 20), 1 + rng_below(r, 5), false);
    for (int i = 0, rows = 3 + rng_below(r, 8); i < rows; i++) {
        sparse_add_row(&m, -INFINITY, INFINITY);
        double sum = 0;
        for (int j = 0; j < INTEGERS; j++) {
            double value = rng_below(r, 2) ? coefficient(r) : 0;
            sparse_add_entry(&m, i, j, value);
            sum += value * near[j];
        }
        bool is_equation = rng_below(r, 8) == 0;
        m.rows[i].upper = sum + rng_below(r, 6) - 1 + (is_equation ? 0 : 1e-5 * rng_below(r, 2));
        if (is_equation)
            m.rows[i].lower = m.rows[i].upper;
        else if (rng_below(r, 2))
            sparse_add_entry(&m, i, PEAK, -1);
    }
    return m;
}

/* Gives the continuous column the least value that its rows allow. */
static void settle_peak(const sparse_model *m, double *x)
{
    double *sums = NEW(double, m->row_count);
    const sparse_entry *end = m->entries + m->entry_count;
    x[PEAK] = 0;
    for (const sparse_entry *e = m->entries; e < end; e++)
        sums[e->row] += e->value * x[e->column];
    for (const sparse_entry *e = m->entries; e < end; e++)
        if (e->column == PEAK)
            x[PEAK] = fmax(x[PEAK], sums[e->row] - m->rows[e->row].upper);
    free(sums);
}

static bool next_point(const sparse_model *m, double *x)
{
    for (int j = 0; j < INTEGERS; j++) {
        if (++x[j] <= m->columns[j].upper)
            return true;
        x[j] = 0;
    }
    return false;
}

/* Returns the optimum, and leaves the last feasible point in `any`. */
static double by_enumeration(const sparse_model *m, double *any)
{
    double best = INFINITY, x[INTEGERS + 1] = {0};
    do {
        settle_peak(m, x);
        if (sparse_violation(m, x) > 1e-9)
            continue;
        best = fmin(best, sparse_objective(m, x));
        for (int j = 0; j <= PEAK; j++)
            any[j] = x[j];
    } while (next_point(m, x));
    return best;
}

static void random_models_match_enumeration(void **state)
{
    (void)state;
    int infeasible = 0, count = seeds(200, 10000);
    for (int seed = 0; seed < count; seed++) {
        rng r = {(uint64_t)seed};
        sparse_model m = random_model(&r);
        double any[INTEGERS + 1], best = by_enumeration(&m, any);
        milp_settings settings = {.seed = seed};
        if (isinf(best)) {
            infeasible++;
        } else if (seed % 3 == 1) {
            settings.start = any;
        } else if (seed % 3 == 2) {
            settings.has_cutoff = true;
            settings.cutoff = best + (rng_below(&r, 2) ? 0.05 : -0.05);
        }
        assert_proves(&m, settings, seed % 4 ? 100 : 0.1, best, seed); /* with little work it only branches */
        sparse_free(&m);
    }
    assert_in_range(infeasible, 1, count / 2);
}

/* 0 to count - 1 in a random order. The caller frees. */
static int *permutation(int count, rng *r)
{
    int *order = NEW(int, count);
    for (int i = 0; i < count; i++) {
        int other = rng_below(r, i + 1);
        order[i] = order[other];
        order[other] = i;
    }
    return order;
}

static sparse_model shuffled(const sparse_model *m, rng *r)
{
    sparse_model copy = {0};
    sparse_copy(&copy, m);
    int *row = permutation(m->row_count, r), *column = permutation(m->column_count, r);
    for (int i = 0; i < m->row_count; i++) {
        copy.rows[row[i]].lower = m->rows[i].lower;
        copy.rows[row[i]].upper = m->rows[i].upper;
    }
    for (int j = 0; j < m->column_count; j++) {
        char *name = copy.columns[column[j]].name;
        copy.columns[column[j]] = m->columns[j];
        copy.columns[column[j]].name = name;
    }
    for (sparse_entry *e = copy.entries; e < copy.entries + copy.entry_count; e++)
        *e = (sparse_entry){row[e->row], column[e->column], e->value};
    free(row);
    free(column);
    return copy;
}

static void assert_proves_in_any_order(const char *path, double best, int orders)
{
    faults log = {0};
    program *read = program_read(path, &log);
    assert_non_null(read);
    sparse_model m = matrix_of(read);
    for (int seed = 0; seed < orders; seed++) {
        sparse_model other = shuffled(&m, &(rng){(uint64_t)seed});
        assert_proves(&other, (milp_settings){0}, 1000, best, seed);
        sparse_free(&other);
    }
    sparse_free(&m);
    program_free(read);
    faults_free(&log);
}

/* Cbc's restart "proves" 25.3 in about a third of all orders, with or without Gomory cuts. GLPK gives 24. */
static void no_restart_loses_the_optimum(void **state)
{
    (void)state;
    assert_proves_in_any_order("tests/fixtures/cases/models/false-proof.lp", 24, seeds(6, 60));
}

static void no_probing_loses_the_optimum(void **state)
{
    (void)state;
    assert_proves_in_any_order("tests/fixtures/cases/models/probing.lp", -55.2, seeds(30, 300));
}

/* CoinUtils' presolve loses a few bytes on some models. */
const char *__lsan_default_suppressions(void) /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
{
    return "leak:implied_free_action::presolve\nleak:presolve_dupmajor\n";
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_models_match_enumeration),
        cmocka_unit_test(no_restart_loses_the_optimum),
        cmocka_unit_test(no_probing_loses_the_optimum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
