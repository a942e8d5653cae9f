/* Relax and fix, and fix and optimise, on datasets whose answers are known. Paths start at the project's root. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>

#include "logistics/mip/mip.h"
#include "logistics/relax/relaxation.h"
#include "support/logistics.h"

typedef struct {
    dataset *data;
    problem *p;
    measure risk;
    mip_parts parts;
    routing plan;
} bench;

static bench bench_of(dataset *data)
{
    faults log = {0};
    assert_non_null(data);
    bench b = {data, problem_create(data, (exposure){EXPOSURE_DEPARTURE, 1, .by = WEIGHTING_PRIORITY}),
               .parts = {.random = {1}}};
    assert_true(measure_parse("max", NULL, &b.risk, &log));
    return b;
}

static bench bench_open(const char *folder)
{
    faults log = {0};
    dataset *data = dataset_read(folder, &log);
    faults_free(&log);
    return bench_of(data);
}

static void bench_close(bench *b)
{
    routing_free(&b->plan);
    mip_parts_free(&b->parts);
    measure_free(&b->risk);
    problem_free(b->p);
    dataset_free(b->data);
}

static void improve(bench *b, mip_goal g, double work)
{
    meter limit = meter_for_work(work);
    mip_improve(b->p, &g, &b->plan, &b->parts, &limit);
}

static void round_relaxation(bench *b)
{
    meter limit = meter_for_work(5);
    relaxation *lp = relaxation_create(b->p);
    routing point = {0};
    assert_int_equal(relaxation_solve(lp, &limit), RELAX_DONE);
    relaxation_point(lp, &point);
    assert_true(mip_relax_and_fix(b->p, &point, &b->parts, &limit, &b->plan));
    routing_free(&point);
    relaxation_free(lp);
}

static void parts_take_a_rounded_relaxation_to_the_optimum(void **state)
{
    (void)state;
    bench b = bench_open("data/small");
    round_relaxation(&b);
    for (int i = 0; i < b.plan.trip_count; i++)
        assert_true(b.plan.trips[i].count == round(b.plan.trips[i].count));
    improve(&b, mip_least_cost(), 0.6);
    assert_true(fabs(replayed_cost(b.p, &b.plan) - 7630) < 1e-6);
    bench_close(&b);
}

static void parts_build_a_plan_from_nothing_within_the_limits(void **state)
{
    (void)state;
    bench b = bench_open("data/limits");
    improve(&b, mip_least_cost(), 0.3);
    assert_true(replayed_cost(b.p, &b.plan) < routing_price(b.p, &(routing){0}).cost / 2);
    bench_close(&b);
}

/* data/README.md works these out. */
static void the_peak_falls_as_far_as_the_goal_pays_for(void **state)
{
    (void)state;
    const struct {
        goal aim;
        double cost, risk;
    } cases[] = {{{0, 1020}, 1020, 30}, {{0, 1050}, 1040, 20}, {{3, INFINITY}, 1040, 20}};
    for (int i = 0; i < 3; i++) {
        bench b = bench_open("data/tiny");
        improve(&b, mip_least_cost(), 0.03);
        assert_true(fabs(replayed_cost(b.p, &b.plan) - 1000) < 1e-6);
        improve(&b, mip_goal_of(cases[i].aim, &b.risk, NULL), 0.2);
        assert_true(replayed_cost(b.p, &b.plan) <= cases[i].cost + 1e-6);
        assert_true(routing_risk(b.p, &b.plan, &b.risk) <= cases[i].risk + 1e-6);
        bench_close(&b);
    }
}

/* One 10 t truck a day. The first takes the tent, the pump and one crate, and 1 t stays empty. So 6 t are a day late,
 * where bulk cargo would have 5. */
static void items_that_the_model_splits_come_out_whole(void **state)
{
    (void)state;
    bench b = bench_of(
        dataset_from_text("<network period-hours='24' periods='2'><node id='a'/><node id='b'/>"
                          "<link id='road' from='a' to='b' mode='road' hours='5' max-trips='1'/>"
                          "<vehicle id='truck' mode='road' capacity='10' cost-per-trip='100' hired='true'/></network>",
                          "<commodities late-penalty='1'>"
                          "<commodity id='crates' item-weight='3'><supply node='a' weight='9'/>"
                          "<demand id='d' node='b' weight='9' due='1'/></commodity>"
                          "<commodity id='pumps' item-weight='4' priority='2'><supply node='a' weight='4'/>"
                          "<demand id='d' node='b' weight='4' due='1'/></commodity>"
                          "<commodity id='tents' item-weight='2' priority='3'><supply node='a' weight='2'/>"
                          "<demand id='d' node='b' weight='2' due='1'/></commodity></commodities>"));
    round_relaxation(&b);
    assert_true(fabs(replayed_cost(b.p, &b.plan) - 206) < 1e-6);
    bench_close(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parts_take_a_rounded_relaxation_to_the_optimum),
        cmocka_unit_test(parts_build_a_plan_from_nothing_within_the_limits),
        cmocka_unit_test(the_peak_falls_as_far_as_the_goal_pays_for),
        cmocka_unit_test(items_that_the_model_splits_come_out_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
