/* The packer against trying every way to put the items on the vehicles. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/random.h"
#include "logistics/plan/stow.h"

enum { KINDS = 4, MOST_VEHICLES = 3, CASES = 2000 };

static bool fits_somehow(stow_kind *kinds, int k, int vehicles, double (*used)[STOW_DIMENSIONS])
{
    if (k == KINDS)
        return true;
    if (kinds[k].weight == 0)
        return fits_somehow(kinds, k + 1, vehicles, used);
    bool found = false;
    kinds[k].weight -= kinds[k].piece;
    for (int v = 0; !found && v < vehicles; v++) {
        bool fits = true;
        for (int j = 0; j < STOW_DIMENSIONS; j++) {
            used[v][j] += kinds[k].piece * kinds[k].use[j];
            fits = fits && used[v][j] < 1 + 1e-9;
        }
        found = fits && fits_somehow(kinds, k, vehicles, used);
        for (int j = 0; j < STOW_DIMENSIONS; j++)
            used[v][j] -= kinds[k].piece * kinds[k].use[j];
    }
    kinds[k].weight += kinds[k].piece;
    return found;
}

static void assert_packed(const stow_kind *kinds, int vehicles, const double *shares)
{
    double used[MOST_VEHICLES][STOW_DIMENSIONS] = {{0}};
    for (int k = 0; k < KINDS; k++) {
        double total = 0;
        for (int v = 0; v < vehicles; v++) {
            double weight = shares[v * KINDS + k];
            assert_true(weight >= 0 && (kinds[k].piece == 0 || fabs(remainder(weight, kinds[k].piece)) < 1e-9));
            total += weight;
            for (int j = 0; j < STOW_DIMENSIONS; j++) {
                used[v][j] += weight * kinds[k].use[j];
                assert_true(used[v][j] < 1 + 1e-5);
            }
        }
        assert_true(fabs(total - kinds[k].weight) < 1e-5);
    }
}

static void items_are_packed_whenever_they_can_be(void **state)
{
    (void)state;
    rng random = {7};
    int packed = 0;
    for (int i = 0; i < CASES; i++) {
        stow_kind kinds[KINDS];
        for (int k = 0; k < KINDS; k++) {
            double piece = 2 + rng_below(&random, 6);
            kinds[k] = (stow_kind){piece * rng_below(&random, 4), piece, {1.0 / 12, rng_below(&random, 4) / 24.0, 0}};
        }
        int vehicles = 2 + rng_below(&random, MOST_VEHICLES - 1);
        double shares[MOST_VEHICLES * KINDS], used[MOST_VEHICLES][STOW_DIMENSIONS] = {{0}};
        bool found = stow(kinds, KINDS, vehicles, shares);
        assert_int_equal(found, fits_somehow(kinds, 0, vehicles, used));
        if (found)
            assert_packed(kinds, vehicles, shares);
        packed += found;
    }
    assert_in_range(packed, CASES / 4, 3 * CASES / 4);
}

static void divisible_cargo_may_fill_every_dimension(void **state)
{
    (void)state;
    rng random = {7};
    for (int i = 0; i < CASES; i++) {
        stow_kind kinds[KINDS];
        double total[STOW_DIMENSIONS] = {0}, shares[MOST_VEHICLES * KINDS];
        for (int k = 0; k < KINDS; k++) {
            kinds[k] = (stow_kind){1 + 9 * rng_unit(&random), 0, {1, rng_unit(&random), rng_unit(&random)}};
            for (int j = 0; j < STOW_DIMENSIONS; j++)
                total[j] += kinds[k].weight * kinds[k].use[j];
        }
        for (int k = 0; k < KINDS; k++)
            for (int j = 0; j < STOW_DIMENSIONS; j++)
                kinds[k].use[j] *= MOST_VEHICLES / total[j];
        assert_true(stow(kinds, KINDS, MOST_VEHICLES, shares));
        assert_packed(kinds, MOST_VEHICLES, shares);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(items_are_packed_whenever_they_can_be),
                                       cmocka_unit_test(divisible_cargo_may_fill_every_dimension)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
