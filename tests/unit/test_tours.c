/* The search over tours, against the judge's replay. Paths start at the project's root. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include <cmocka.h>
#include <pthread.h>
#include <stdatomic.h>

#include "logistics/problem/duties.h"
#include "logistics/search/level.h"
#include "logistics/tours/chain.h"
#include "logistics/tours/tangles.h"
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

static dataset *shuttle(const char *demands)
{
    char goods[400];
    snprintf(goods, sizeof goods,
             "<commodities><commodity id='rice'><supply node='depot' weight='500'/>%s</commodity></commodities>",
             demands);
    return dataset_from_text("<network period-hours='2' periods='130'><node id='depot'/><node id='village'/>"
                             "<link id='a' from='depot' to='village' mode='road' km='50' hours='2' both-ways='true'/>"
                             "<vehicle id='truck' mode='road' capacity='10' cost-per-km='1'>"
                             "<available node='depot' count='1'/></vehicle></network>",
                             goods);
}

/* The truck goes out at the even points and back at the odd ones. */
static routing shuttling(const problem *p, int points, int *legs)
{
    routing r = {0};
    for (int t = 0; t < points; t++)
        routing_add_trips(&r, legs[t] = routing_departure(p, (plan_departure){t, .reverse = t % 2}), 1);
    return r;
}

static void a_load_finds_room_on_trips_long_before(void **state)
{
    (void)state;
    dataset *data = shuttle("<demand id='r' node='village' weight='492'/>");
    problem *p = problem_of(data);
    int legs[101];
    routing r = shuttling(p, LENGTH(legs), legs);
    for (int t = 0; t < LENGTH(legs); t += 2)
        routing_add_parcel(&r, (parcel){0, 0, 120, 0, 1, t == 0 || t == 100 ? 1 : 10}, &legs[t]);
    dispatcher *d = dispatcher_create(p, false, NULL, 1);
    dispatcher_take(d, &r);
    cargo_change_trips(&d->flow, (leg){legs[100] / p->points, 100}, -1);
    assert_true(cargo_settle(&d->flow, cargo_value(&d->flow)));
    assert_true(board_has_plan(d->b));
    assert_true(fabs(run_at(d->b, (leg){legs[0] / p->points, 0})->left[OF_WEIGHT] - 8) < 1e-6);
    dispatcher_free(d);
    routing_free(&r);
    problem_free(p);
    dataset_free(data);
}

static void cargo_is_not_hauled_there_and_back(void **state)
{
    (void)state;
    dataset *data = shuttle("<demand id='r' node='village' weight='6'/><demand id='s' node='depot' weight='3'/>");
    problem *p = problem_of(data);
    int legs[2];
    routing r = shuttling(p, LENGTH(legs), legs);
    routing_add_parcel(&r, (parcel){0, 0, 1, 0, 1, 6}, legs);
    routing_add_parcel(&r, (parcel){0, 1, 2, 0, 2, 3}, legs);
    dispatcher *d = dispatcher_create(p, false, NULL, 1);
    dispatcher_take(d, &r);
    assert_true(fabs(d->b->totals.haul - 12) < 1e-6);
    assert_true(dispatcher_untangle(d, 1));
    assert_true(fabs(d->b->totals.haul - 6) < 1e-6);
    dispatcher_give(d, &r);
    assert_is_plan(p, &r, 100);
    dispatcher_free(d);
    routing_free(&r);
    problem_free(p);
    dataset_free(data);
}

typedef struct {
    crew *all;
    board *b;
    int seat;
    bool takes_over;
    atomic_bool has_joined;
} newcomer;

static void *join(void *context)
{
    newcomer *n = context;
    n->seat = crew_join(n->all, n->b, &n->takes_over);
    atomic_store(&n->has_joined, true);
    return NULL;
}

/* The second joins late. Each then moves without looking at the log, as if the other had just overtaken it. */
static void a_crew_keeps_one_plan(void **state)
{
    (void)state;
    dataset *data = village();
    problem *p = problem_of(data);
    crew *all = crew_create(2);
    dispatcher *both[2];
    int seats[2], shared = 0, refused = 0;
    for (int i = 0; i < 2; i++)
        both[i] = dispatcher_create(p, false, NULL, (uint64_t)i + 1);
    for (int turn = 0; turn < 500; turn++)
        dispatcher_try(both[0], 1);
    both[0]->b->edit_count = 0;
    newcomer second = {all, both[1]->b, .has_joined = false};
    pthread_t thread;
    seats[0] = crew_join(all, both[0]->b, &second.takes_over);
    assert_false(second.takes_over);
    pthread_create(&thread, NULL, join, &second);
    while (!atomic_load(&second.has_joined))
        crew_catch_up(all, seats[0], both[0]->b);
    pthread_join(thread, NULL);
    seats[1] = second.seat;
    assert_true(second.takes_over && both[1]->b->runs.count > 0);
    assert_true(fabs(board_cost(both[1]->b) - board_cost(both[0]->b)) < 1e-6);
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
        cmocka_unit_test(a_load_finds_room_on_trips_long_before),
        cmocka_unit_test(cargo_is_not_hauled_there_and_back),
        cmocka_unit_test(a_crew_keeps_one_plan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
