/* Re-planning. A plan cut at any point must be its history plus a valid plan for the dataset that is left. */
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
#include "logistics/judge/stand.h"
#include "logistics/replan/replan.h"
#include "logistics/replay/replay.h"
#include "support/logistics.h"

static const char NETWORK[] =
    "<network start='2026-01-01' period-hours='6' periods='8'>"
    "<node id='a' holding-cost='1' storage='25'/><node id='b' handling='30' holding-cost='3'/><node id='c'/>"
    "<link id='ab' from='a' to='b' mode='m' hours='12' both-ways='true' cost-per-weight='1'>%s</link>"
    "<link id='bc' from='b' to='c' mode='m' hours='6' both-ways='true'/>"
    "<vehicle id='own' mode='m' capacity='9' cost-per-trip='10'><available node='a' count='%d'/>"
    "<available node='c' count='2' from='3'/></vehicle>"
    "<vehicle id='loan' mode='m' capacity='7' cost-per-trip='5'><available node='b' count='1' until='5'/></vehicle>"
    "<vehicle id='hire' mode='m' capacity='4' cost-per-trip='30' hired='true'/></network>";
static const char GOODS[] = "<commodities late-penalty='8' shortfall-penalty='90'>"
                            "<commodity id='rice' priority='2'><supply node='a' weight='30'/>"
                            "<supply node='b' weight='9' ready='4'/><demand id='b' node='b' weight='11' due='3'/>"
                            "<demand id='c' node='c' weight='20' not-before='2' due='5' latest='7'/></commodity>"
                            "<commodity id='pump' item-weight='2'><supply node='a' weight='8'/>"
                            "<demand id='c' node='c' weight='6' due='4'/></commodity></commodities>";

static dataset *example(const char *closure_of_ab, int trucks)
{
    char *network = text_format(NETWORK, closure_of_ab, trucks);
    dataset *data = dataset_from_text(network, GOODS);
    free(network);
    return data;
}

/* What still runs of the previous plan; NULL if that breaks a rule. */
static plan *start_of(const replan *r)
{
    faults ignored = {0};
    plan *start = NEW(plan, 1);
    *start = replan_salvage(r);
    replay *kept = replay_plan(&r->rest, start, &ignored);
    if (kept->broken) {
        plan_free(start);
        free(start);
        start = NULL;
    }
    replay_free(kept);
    faults_free(&ignored);
    return start;
}

/* Random rows, cut down to what can run. NULL if they break a limit or keep the loan. */
static plan *random_plan(const dataset *data, rng *dice)
{
    replan wishes = {.rest = *data};
    plan *p = &wishes.ahead;
    for (int i = 0; i < 25; i++) {
        plan_departure on = {rng_below(dice, 8), rng_below(dice, 2), rng_below(dice, 3), rng_below(dice, 3) == 0, 0};
        *APPEND(p->trips, p->trip_count, p->trip_room) = (plan_trip){NOWHERE, on, 1 + rng_below(dice, 2)};
        *APPEND(p->loads, p->load_count, p->load_room) = (plan_load){NOWHERE, on, 0, 6 * rng_unit(dice)};
        *APPEND(p->loads, p->load_count, p->load_room) = (plan_load){NOWHERE, on, 1, 2 * rng_below(dice, 3)};
        *APPEND(p->deliveries, p->delivery_count, p->delivery_room) =
            (plan_delivery){NOWHERE, rng_below(dice, 9), rng_below(dice, 3), 2 * rng_below(dice, 3)};
    }
    plan_tidy(p);
    plan *result = start_of(&wishes);
    plan_free(p);
    return result;
}

static void check_cut(dataset *data, const plan *p, int now)
{
    faults log = {0};
    plan copy = {0};
    plan_append(&copy, p);
    replan *r = replan_create(data, &copy, now, &log);
    assert_non_null(r);
    plan *start = start_of(r);
    assert_non_null(start);
    replay *whole = replay_plan(&r->whole, p, &log), *rest = replay_plan(&r->rest, &r->ahead, &log);
    replay *kept = replay_plan(&r->rest, start, &log), *uncut = replay_plan(data, p, &log);
    assert_int_equal(log.count, 0);
    assert_true(fabs(whole->cost - r->sunk - rest->cost) < 1e-6);
    assert_true(fabs(whole->cost - uncut->cost) < 1e-6);
    assert_true(fabs(whole->money - r->sunk_money - rest->money) < 1e-6);
    assert_true(fabs(kept->cost - rest->cost) < 1e-5 && start->trip_count == r->ahead.trip_count);
    measure top_two = {.count = 2, .weights = (double[]){0.5, 0.5}};
    for (int kind = EXPOSURE_DEPARTURE; kind <= EXPOSURE_SITE; kind++) {
        exposure e = {(exposure_kind)kind, kind == EXPOSURE_DEPARTURE ? 1 : 3, .by = WEIGHTING_PRIORITY};
        assert_true(fabs(replay_risk(whole, e, &top_two) - replay_risk(rest, e, &top_two)) < 1e-6);
    }
    replay_free(uncut);
    replay_free(whole);
    replay_free(rest);
    replay_free(kept);
    plan_free(start);
    free(start);
    replan_free(r);
}

static void history_and_rest_add_up_to_the_whole(void **state)
{
    (void)state;
    dataset *data = example("", 3);
    rng dice = {1};
    for (int checked = 0; checked < 100;) {
        plan *p = random_plan(data, &dice);
        if (!p)
            continue;
        for (int now = 0; now <= data->periods; now++)
            check_cut(data, p, now);
        plan_free(p);
        free(p);
        checked++;
    }
    dataset_free(data);
}

/* Two trucks leave "a" at point 1 and reach "b" at 3; the loan waits at "c" from point 1 to 4. */
static replan *cut_example(dataset *data, int now, faults *log)
{
    plan p = plan_from_text(data, "0,bc,b,c,loan,1\n1,ab,a,b,own,2\n3,ab,a,b,own,1\n4,bc,c,b,loan,1\n",
                            "1,ab,a,b,own,rice,18\n3,ab,a,b,own,rice,5\n", "3,rice,b,11\n");
    return replan_create(data, &p, now, log);
}

static void what_is_under_way_arrives_as_booked(void **state)
{
    (void)state;
    dataset *data = example("", 3);
    faults log = {0};
    replan *r = cut_example(data, 2, &log);
    const dataset *rest = &r->rest;
    assert_true(rest->now == 2 && r->sunk == 5 + 20 + 18 + 18 * 0.25); /* the rice waited for a quarter of a day */
    assert_true(site_storage(&rest->nodes[0], 0) == 25 - 18 && site_storage(&rest->nodes[0], 1) == 25);
    assert_true(rest->supplies[0].weight == 12 && rest->supplies[0].ready == 0);
    assert_true(rest->supplies[1].weight == 18 && rest->supplies[1].node == 1 && rest->supplies[1].ready == 3);
    assert_true(site_handling(&rest->nodes[1], 3) == 12 && site_handling(&rest->nodes[1], 4) == 30);
    plan stays = {0};
    replay_free(replay_plan(rest, &stays, &log));
    char *said = faults_take_text(&log);
    assert_non_null(strstr(said, "1 of \"loan\" must be back at \"b\" by point 5"));
    free(said);
    replan_free(r);
    dataset_free(data);
}

static void expect_history(const char *closure_of_ab, int trucks, bool accepted, const char *message)
{
    dataset *data = example(closure_of_ab, trucks);
    faults log = {0};
    replan *r = cut_example(data, 2, &log);
    char *said = faults_take_text(&log);
    if (!r == accepted || !strstr(said, "the trip of \"own\" on \"ab\" from \"a\" at point 1") ||
        !strstr(said, message))
        fail_msg("%s gave:\n%s", closure_of_ab, said);
    free(said);
    replan_free(r);
    dataset_free(data);
}

static void a_closure_is_forgiven_but_a_missing_vehicle_is_not(void **state)
{
    (void)state;
    expect_history("<closed from='2' until='6'/>", 3, true, "trips.csv:3: warning");
    expect_history("<closed from='2026-01-01T07:00' until='6'/>", 3, true, "is under way when its link closes");
    expect_history("<closed from='1' until='6'/>", 3, true, "; it has happened, and so stands");
    expect_history("", 1, false, "lacks vehicles");
}

static void the_start_keeps_what_can_still_run(void **state)
{
    (void)state;
    dataset *data = example("<closed from='3' until='8'/>", 3);
    faults log = {0};
    replan *r = cut_example(data, 2, &log);
    plan *start = start_of(r);
    assert_true(start->trip_count == 1 && start->trips[0].on.period == 4 && start->load_count == 0);
    assert_true(start->delivery_count == 1 && start->deliveries[0].weight == 11);
    plan_free(start);
    free(start);
    replan_free(r);
    dataset_free(data);
}

static void the_margin_on_cost_is_a_share_of_money(void **state)
{
    (void)state;
    prospect previous = {.cost = 5000, .money = 1000, .risk = 40};
    assert_int_equal(stand_against(previous, (prospect){4951, 951, 38.1}, NAN, 0.05), STANDS_UNBEATEN);
    assert_int_equal(stand_against(previous, (prospect){4949, 949, 40}, NAN, 0.05), REPLACED_DEARER);
    assert_int_equal(stand_against(previous, (prospect){5010, 1010, 37.9}, NAN, 0.05), REPLACED_RISKIER);
    assert_int_equal(stand_against(previous, previous, NAN, 0), STANDS_UNBEATEN);
}

static void a_riskier_plan_saves_only_from_the_top_of_its_budget(void **state)
{
    (void)state;
    prospect previous = {.cost = 1060, .money = 1060, .risk = 40}, riskier = {1000, 1000, 70};
    assert_int_equal(stand_against(previous, riskier, 1050, 0.05), STANDS_UNBEATEN);
    assert_int_equal(stand_against(previous, riskier, 1005, 0.05), REPLACED_DEARER);
    assert_int_equal(stand_against(previous, (prospect){1000, 1000, 40}, 1050, 0.05), REPLACED_DEARER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(history_and_rest_add_up_to_the_whole),
        cmocka_unit_test(what_is_under_way_arrives_as_booked),
        cmocka_unit_test(a_closure_is_forgiven_but_a_missing_vehicle_is_not),
        cmocka_unit_test(the_start_keeps_what_can_still_run),
        cmocka_unit_test(the_margin_on_cost_is_a_share_of_money),
        cmocka_unit_test(a_riskier_plan_saves_only_from_the_top_of_its_budget),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
