/* The search over tours, against the judge's replay. Paths start at the project's root. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "logistics/problem/duties.h"
#include "logistics/search/level.h"
#include "logistics/tours/chain.h"
#include "logistics/tours/transfer.h"
#include "support/logistics.h"

/* The two trucks may each drive there and back once a day, and the village has room for less than two days' needs. */
static dataset *village(void)
{
    return dataset_from_text(
        "<network start='2027-01-04T00:00' period-hours='2' periods='72'>"
        "<node id='depot'/><node id='ford' storage='0'/><node id='village' storage='22'/>"
        "<link id='a' from='depot' to='ford' mode='road' km='50' hours='2' both-ways='true'/>"
        "<link id='b' from='ford' to='village' mode='road' km='50' hours='2' both-ways='true'/>"
        "<vehicle id='truck' mode='road' capacity='10' cost-per-km='1' max-hours-per-day='8'>"
        "<available node='depot' count='2'/></vehicle></network>",
        "<commodities shortfall-penalty='1000'>"
        "<commodity id='rice' item-weight='0.5'><supply node='depot' weight='100'/>"
        "<demand id='r' node='village' weight='7' not-before='11' due='11' latest='11' times='6'/></commodity>"
        "<commodity id='water'><supply node='depot' weight='100'/>"
        "<demand id='w' node='village' weight='8' not-before='11' due='11' latest='11' times='6'/></commodity>"
        "</commodities>");
}

static problem *problem_of(const dataset *data)
{
    return problem_create(data, (exposure){EXPOSURE_DEPARTURE, .window = 1});
}

static void assert_is_plan(const problem *p, const routing *r, double cost)
{
    assert_true(fabs(replayed_cost(p, r) - cost) < 1e-3 + 1e-6 * cost);
    assert_true(routing_keeps_hours(p, r));
}

/* 90 t are nine full loads, after the last two of which the trucks stay: 16 ways of 100. */
static void it_fills_the_trucks_within_their_hours(void **state)
{
    (void)state;
    dataset *data = village();
    problem *p = problem_of(data);
    for (uint64_t seed = 1; seed <= 3; seed++) {
        chain *c = tour_chain_create(p, seed);
        meter limit = meter_for_work(0.2);
        routing r = {0};
        double cost = anneal(c, NULL, (heat){0.5, 0.04}, &limit, &r);
        assert_is_plan(p, &r, cost);
        assert_true(fabs(cost - 1600) < 1e-3);
        routing_free(&r);
        chain_free(c);
    }
    problem_free(p);
    dataset_free(data);
}

static void its_totals_are_the_replays(void **state)
{
    (void)state;
    const char *folders[] = {"data/tiny", "data/limits", "data/luzon-lumpy", "data/linehaul", "data/sofala"};
    for (int i = 0; i < LENGTH(folders); i++) {
        faults log = {0};
        dataset *data = dataset_read(folders[i], &log);
        assert_non_null(data);
        problem *p = problem_of(data);
        chain *c = tour_chain_create(p, 1);
        meter limit = meter_for_work(0.3);
        routing r = {0};
        double cost = anneal(c, NULL, (heat){0.1, 0.04}, &limit, &r);
        assert_true(isfinite(cost));
        assert_is_plan(p, &r, cost);
        routing_free(&r);
        chain_free(c);
        problem_free(p);
        dataset_free(data);
        faults_free(&log);
    }
}

/* Each moves without looking at the log first, as if the other had just overtaken it. */
static void a_crew_keeps_one_plan(void **state)
{
    (void)state;
    dataset *data = village();
    problem *p = problem_of(data);
    crew *all = crew_create(2);
    dispatcher *both[2];
    int seats[2], shared = 0, refused = 0;
    for (int i = 0; i < 2; i++) {
        both[i] = dispatcher_create(p, false, NULL, (uint64_t)i + 1);
        seats[i] = crew_join(all);
    }
    for (int turn = 0; turn < 4000; turn++) {
        dispatcher *d = both[turn % 2];
        board_mark before = board_mark_now(d->b);
        if (dispatcher_try(d, 1))
            ++*(crew_share(all, seats[turn % 2], &d->flow, &before, INFINITY) ? &shared : &refused);
        d->b->edit_count = 0;
    }
    assert_true(shared > 100 && refused > 10);
    routing plans[2] = {0};
    for (int i = 0; i < 2; i++) {
        crew_catch_up(all, seats[i], both[i]->b);
        dispatcher_give(both[i], &plans[i]);
        assert_is_plan(p, &plans[i], board_cost(both[0]->b));
        routing_free(&plans[i]);
    }
    dispatcher_free(both[0]);
    dispatcher_free(both[1]);
    crew_free(all);
    problem_free(p);
    dataset_free(data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_fills_the_trucks_within_their_hours),
        cmocka_unit_test(its_totals_are_the_replays),
        cmocka_unit_test(a_crew_keeps_one_plan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
