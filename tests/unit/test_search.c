/* The searches and the relaxation, each against a slower way to the same answer. Paths start at the project's root. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"
#include "logistics/relax/state.h"
#include "logistics/search/level.h"
#include "logistics/solve/scout.h"
#include "logistics/trunk/loading.h"
#include "solver/lp.h"
#include "support/logistics.h"

typedef struct {
    dataset *data;
    problem *p;
    measure risk;
} bench;

static void bench_open(bench *b, const char *folder, exposure e, const char *risk)
{
    faults log = {0};
    b->data = dataset_read(folder, &log);
    assert_non_null(b->data);
    assert_true(measure_parse(risk, NULL, &b->risk, &log));
    b->p = problem_create(b->data, e);
    faults_free(&log);
}

static void bench_close(bench *b)
{
    measure_free(&b->risk);
    problem_free(b->p);
    dataset_free(b->data);
}

static const exposure DEPARTURES = {EXPOSURE_DEPARTURE, 1, .by = WEIGHTING_PRIORITY};

static void assert_near(double found, double expected, double share)
{
    if (fabs(found - expected) > share * fabs(expected) + 1e-6)
        fail_msg("%.10g is not %.10g", found, expected);
}

static void running_totals_match_a_fresh_pricing(void **state)
{
    (void)state;
    const char *const folders[] = {"data/small", "data/limits", "data/luzon-lumpy"};
    for (int i = 0; i < LENGTH(folders); i++) {
        bench b;
        bench_open(&b, folders[i], DEPARTURES, "max");
        chain *c = chain_create(b.p, 1);
        routing r = {0};
        meter limit = meter_for_work(0.08);
        double cost = anneal(c, NULL, (heat){1, 0.05}, &limit, &r);
        assert_true(chain_count_moves(c) > 100);
        assert_near(routing_price(b.p, &r).cost, cost, 1e-7);
        assert_near(replayed_cost(b.p, &r), cost, 1e-6);
        routing_free(&r);
        chain_free(c);
        bench_close(&b);
    }
}

static void levelling_lowers_each_exposure_within_the_cap(void **state)
{
    (void)state;
    const exposure kinds[] = {
        DEPARTURES, {EXPOSURE_CORRIDOR, 3, .by = WEIGHTING_PRIORITY}, {EXPOSURE_SITE, 3, .by = WEIGHTING_PLAIN}};
    for (int i = 0; i < 2 * LENGTH(kinds); i++) {
        bench b;
        bench_open(&b, "data/small", kinds[i / 2], i % 2 ? "top:3" : "max");
        chain *c = chain_create(b.p, 2);
        routing start = {0}, safer = {0};
        meter limit = meter_for_work(0.03);
        double cost = anneal(c, NULL, (heat){1, 0.05}, &limit, &start);
        goal aim = {0, 1.2 * cost};
        limit = meter_for_work(0.03);
        level(c, &start, &(levelling){&b.risk, cost, aim.cost_cap, 0, {0.2, 0.02}, &aim, .goal_count = 1}, &limit,
              &safer);
        assert_true(replayed_cost(b.p, &safer) <= aim.cost_cap);
        assert_true(routing_risk(b.p, &safer, &b.risk) < routing_risk(b.p, &start, &b.risk));
        routing_free(&start);
        routing_free(&safer);
        chain_free(c);
        bench_close(&b);
    }
}

enum { LOTS = 12, SLOTS = 5, WAYS = 60 };

static column random_way(rng *random, int lot_index)
{
    column c = {.cost = 1 + rng_below(random, 30), .lot = lot_index};
    for (int s = 0; s < SLOTS; s++)
        if (rng_chance(random, 0.35))
            c.slots[c.leg_count++] = (int16_t)s;
    return c;
}

static double optimum_by_clp(const basis *start, const column *ways)
{
    lp *s = lp_create(NULL);
    for (int row = 0; row < start->rows; row++)
        lp_add_row(s, -INFINITY, start->basics[row].value);
    for (int k = 0; k < LOTS; k++)
        lp_add_row(s, start->keys[k].value, start->keys[k].value);
    for (const column *c = ways; c < ways + WAYS; c++) {
        int j = lp_add_column(s, 0, INFINITY, c->cost);
        lp_add_entry(s, c->lot == SLACK ? c->slots[0] : start->rows + c->lot, j, c->lot == SLACK ? -1 : 1);
        for (int i = 0; i < 2 * c->leg_count; i++)
            lp_add_entry(s, 2 * c->slots[i / 2] + i % 2, j, i % 2 ? start->risk[c->lot] : 1);
    }
    meter limit = meter_for_work(1);
    assert_int_equal(lp_solve(s, LP_PRIMAL, &limit), LP_OPTIMAL);
    double optimum = lp_objective(s);
    lp_free(s);
    return optimum;
}

static bool enter_any(basis *b, const column *ways)
{
    bool entered = false;
    for (int i = 0; i < WAYS + b->rows; i++) {
        column c = i < WAYS ? ways[i] : (column){.lot = SLACK, .slots = {(int16_t)(i - WAYS)}};
        double reduced_cost = basis_reduced_cost(b, &c);
        if (reduced_cost < -1e-9) {
            basis_enter(b, c, reduced_cost);
            entered = true;
        }
    }
    return entered;
}

static void the_small_simplex_agrees_with_clp(void **state)
{
    (void)state;
    rng random = {3};
    for (int trial = 0; trial < 200; trial++) {
        float risk[LOTS];
        column ways[WAYS];
        basis b = basis_create(LOTS, SLOTS, 2, risk);
        for (int s = 0; s < SLOTS; s++)
            basis_add_slot(&b);
        for (int row = 0; row < b.rows; row++)
            b.basics[row].value = 5 + 30 * rng_unit(&random);
        for (int k = 0; k < LOTS; k++) {
            risk[k] = (float)(1 + rng_below(&random, 3));
            ways[k] = b.keys[k] = (column){.cost = 40, .value = 1 + 9 * rng_unit(&random), .lot = k};
        }
        for (int i = LOTS; i < WAYS; i++)
            ways[i] = random_way(&random, i % LOTS);
        ways[LOTS] = (column){.cost = 4, .lot = SLACK, .slots = {1}};
        double expected = optimum_by_clp(&b, ways);
        while (enter_any(&b, ways))
            basis_reprice(&b);
        assert_near(basis_objective(&b), expected, 1e-9);
        basis_free(&b);
    }
}

static void the_trunk_search_beats_greedy_routing_and_stays_above_the_bound(void **state)
{
    (void)state;
    bench b;
    bench_open(&b, "data/luzon-lumpy", DEPARTURES, "max");
    meter limit = meter_for_work(100), slice = meter_for_work(0.4);
    relaxation *root = relaxation_create(b.p);
    scout *ahead = scout_create(b.p, NULL, 4);
    chain *c = chain_create(b.p, 4);
    outline shape = {.at.cost = INFINITY};
    routing r = {0};
    assert_int_equal(relaxation_solve(root, &limit), RELAX_DONE);
    assert_near(relaxation_bound(root), 414890, 2e-6); /* as published with the dataset */
    relaxation_point(root, &shape.point);
    assert_true(scout_survey(ahead, &shape.point, NULL, 0.2));
    scout_cheaper(ahead, &shape, meter_left(&slice), &slice);
    scout_complete(ahead, &shape, &limit, &r);
    double cost = replayed_cost(b.p, &r);
    assert_true(isfinite(shape.at.cost) && relaxation_bound(root) < cost);
    assert_true(cost < 0.95 * construct(c, NULL, &limit, &r));
    routing_free(&r);
    routing_free(&shape.point);
    chain_free(c);
    scout_free(ahead);
    relaxation_free(root);
    bench_close(&b);
}

/* Frees the relaxation. */
static double least_cost_within_its_limit(relaxation *r)
{
    meter limit = meter_for_work(100);
    assert_int_equal(relaxation_solve(r, &limit), RELAX_DONE);
    const risk_floor *floor = relaxation_floor(r);
    double cost = 0;
    for (int i = 0; i < floor->count; i++)
        cost = fmax(cost, floor->lines[i].value);
    relaxation_free(r);
    return cost;
}

static void trips_counted_by_risk_prove_what_rows_for_the_limit_prove(void **state)
{
    (void)state;
    const char *const folders[] = {"data/small", "data/limits", "data/two-roads"};
    for (int i = 0; i < LENGTH(folders); i++) {
        bench b;
        bench_open(&b, folders[i], DEPARTURES, "max");
        chain *c = chain_create(b.p, 5);
        routing start = {0}, safer = {0};
        meter limit = meter_for_work(0.03);
        double cost = anneal(c, NULL, (heat){1, 0.05}, &limit, &start);
        goal aim = {0, 1.5 * cost};
        limit = meter_for_work(0.03);
        level(c, &start, &(levelling){&b.risk, cost, aim.cost_cap, 0, {0.2, 0.02}, &aim, .goal_count = 1}, &limit,
              &safer);
        double risk = routing_risk(b.p, &safer, &b.risk);
        relaxation *by_rows = relaxation_create(b.p);
        relaxation_master(by_rows, &b.risk);
        by_rows->risk_limit = risk;
        double bound = least_cost_within_its_limit(relaxation_create_within(b.p, &b.risk, risk));
        assert_near(bound, least_cost_within_its_limit(by_rows), 0.01);
        assert_true(bound > least_cost_within_its_limit(relaxation_create(b.p)));
        assert_true(bound <= routing_price(b.p, &safer).cost * (1 + 1e-9));
        routing_free(&start);
        routing_free(&safer);
        chain_free(c);
        bench_close(&b);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(running_totals_match_a_fresh_pricing),
        cmocka_unit_test(levelling_lowers_each_exposure_within_the_cap),
        cmocka_unit_test(the_small_simplex_agrees_with_clp),
        cmocka_unit_test(the_trunk_search_beats_greedy_routing_and_stays_above_the_bound),
        cmocka_unit_test(trips_counted_by_risk_prove_what_rows_for_the_limit_prove),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
