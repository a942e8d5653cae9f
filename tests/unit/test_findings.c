/* What stands above the loop for every model: the pool, the bounds and the verdict. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/memory.h"
#include "derisk/pool.h"
#include "derisk/risk_floor.h"
#include "derisk/verdict.h"

/* A solution here is the weight that it delivers; a negative one fails its check. */
static void *keep(void *context, const void *solution)
{
    (void)context;
    const int *weight = solution;
    return *weight < 0 ? NULL : COPY(weight, 1);
}

static bool stands_in(void *context, const void *solution, const void *nominal)
{
    (void)context;
    return *(const int *)solution >= *(const int *)nominal;
}

static const pool_rules RULES = {keep, free, stands_in, 1e-9, 1e-9, 0};

static bool offer(solution_pool *pool, double cost, double risk, double penalty, int weight)
{
    return pool_offer(pool, (pool_entry){.at = {cost, risk}, .unbudgeted = penalty, .solution = &weight});
}

static void the_pool_answers_as_a_search_through_all_offers_does(void **state)
{
    (void)state;
    unsigned seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        solution_pool pool = {.rules = &RULES};
        cost_risk all[30];
        for (int i = 0; i < LENGTH(all); i++) {
            all[i] = (cost_risk){rand_r(&seed) % 40 - 20, rand_r(&seed) % 40};
            offer(&pool, all[i].cost, all[i].risk, 0, 1);
        }
        for (int k = 0; k < 20; k++) {
            goal g = k % 2 ? (goal){0.37 * k, INFINITY} : (goal){0, pool.entries->at.cost + k};
            double best = goal_value(g, pool_best(&pool, g)->at);
            for (int i = 0; i < LENGTH(all); i++)
                assert_true(best <= goal_value(g, all[i]) && pool.entries->at.cost <= all[i].cost);
        }
        pool_free(&pool);
    }
}

static void a_new_nominal_solution_drops_those_that_deliver_less(void **state)
{
    (void)state;
    solution_pool pool = {.rules = &RULES};
    assert_false(offer(&pool, 1, 1, 0, -1));
    assert_true(offer(&pool, 10, 9, 100, 1) && offer(&pool, 11, 5, 100, 1));
    assert_false(offer(&pool, 12, 1, 200, 0));
    assert_true(offer(&pool, 20, 9, 0, 2));
    assert_int_equal(pool.count, 1);
    pool_free(&pool);
}

static void a_huge_penalty_hides_no_saving(void **state)
{
    (void)state;
    solution_pool pool = {.rules = &RULES};
    assert_true(offer(&pool, 1006, 5, 1e12, 1) && offer(&pool, 1000, 9, 1e12, 1));
    assert_true(pool.entries->at.cost == 1000);
    pool_free(&pool);
}

static bool near(double a, double b)
{
    return fabs(a - b) < 1e-6;
}

static void a_line_proves_nothing_above_its_limit(void **state)
{
    (void)state;
    risk_floor floor = {.least_cost = 100};
    risk_floor_add(&floor, (risk_line){2, 200, 30});
    assert_true(near(risk_floor_at(&floor, 160), 20));
    assert_true(near(risk_floor_at(&floor, 110), 30));
    assert_true(risk_floor_at(&floor, 200) == 0);
    assert_true(near(risk_floor_bound(&floor, (goal){2, INFINITY}), 100 + 2 * 30)); /* the cheapest may have risk 30 */
    assert_true(near(risk_floor_bound(&floor, (goal){4, INFINITY}), 200));
    risk_floor_free(&floor);
}

static void bounds_hold_for_negative_costs_and_a_steeper_line_hides_none(void **state)
{
    (void)state;
    risk_floor floor = {.least_cost = -INFINITY};
    risk_floor_note(&floor, (goal){10, INFINITY}, -50);
    risk_floor_note(&floor, (goal){1, INFINITY}, -90);
    risk_floor_note(&floor, (goal){0, -80}, 4);
    assert_true(near(risk_floor_at(&floor, -100), 10));
    assert_true(risk_floor_proves(&floor, (goal){0, -80}, (cost_risk){-80, 4}));
    assert_true(near(risk_floor_at(&floor, -79), 2.9));
    assert_true(isinf(risk_floor_bound(&floor, (goal){0.5, INFINITY})));
    risk_floor_free(&floor);
}

static void a_fall_must_outdo_its_price(void **state)
{
    (void)state;
    const struct {
        evidence given;
        ruling right;
    } cases[] = {
        {{.risk = {100, 99}, .cost_rise = 0.05}, {VERDICT_NOT_WORTH_IT, BECAUSE_RISK_FALLS}},
        {{.risk = {100, 99}, .cost_rise = 0.05, .risk_is_priced = true}, {VERDICT_RECOMMENDED, BECAUSE_RISK_FALLS}},
        {{.risk = {100, 95}, .cost_rise = 0.05}, {VERDICT_RECOMMENDED, BECAUSE_RISK_FALLS}},
        {{.risk = {100, 99.5}}, {VERDICT_NOT_WORTH_IT, BECAUSE_RISK_FALLS}},
        {{.risk = {100, 50}, .cost_rise = 3}, {VERDICT_RECOMMENDED, BECAUSE_RISK_FALLS}},
        {{.risk = {100, 100}, .tail = {500, 400}, .cost_rise = 0.05}, {VERDICT_RECOMMENDED, BECAUSE_TAIL_FALLS}},
        {{.risk = {100, 100}, .is_proven = true}, {VERDICT_NOT_WORTH_IT, BECAUSE_NONE_EXISTS}},
        {{.risk = {100, 100 - 1e-5}}, {VERDICT_NOTHING_FOUND, BECAUSE_NONE_FOUND}},
        {{.is_proven = true}, {VERDICT_NOTHING_FOUND, BECAUSE_NO_RISK}},
        {{.risk = {100, 10}, .risk_is_priced = true, .stress = {.was_run = true}},
         {VERDICT_NOT_WORTH_IT, BECAUSE_NO_GAIN_UNDER_STRESS}},
        {{.risk = {100, 10}, .stress = {true, true, 5, 6, .saving_is_all = true}},
         {VERDICT_NOT_WORTH_IT, BECAUSE_PRICE_EXCEEDS_SAVING}},
        {{.risk = {100, 10}, .stress = {true, true, 5, 6, .saving_is_all = false}},
         {VERDICT_RECOMMENDED, BECAUSE_RISK_FALLS}},
        {{.risk = {250.9, 250.8}, .risk_is_priced = true}, {VERDICT_NOT_WORTH_IT, BECAUSE_RISK_FALLS}},
        {{.risk = {100, 100}, .previous_stands = true}, {VERDICT_RECOMMENDED, BECAUSE_PREVIOUS_STANDS}},
    };
    for (int i = 0; i < LENGTH(cases); i++) {
        ruling r = verdict_of(&cases[i].given);
        assert_int_equal(r.kind, cases[i].right.kind);
        assert_int_equal(r.reason, cases[i].right.reason);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pool_answers_as_a_search_through_all_offers_does),
        cmocka_unit_test(a_new_nominal_solution_drops_those_that_deliver_less),
        cmocka_unit_test(a_huge_penalty_hides_no_saving),
        cmocka_unit_test(a_line_proves_nothing_above_its_limit),
        cmocka_unit_test(bounds_hold_for_negative_costs_and_a_steeper_line_hides_none),
        cmocka_unit_test(a_fall_must_outdo_its_price),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
