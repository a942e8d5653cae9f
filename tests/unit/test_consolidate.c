/* The search for hired networks, against values worked out by hand and against Cbc. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/hired/consolidate.h"
#include "logistics/mip/mip.h"
#include "logistics/plan/repack.h"
#include "logistics/replay/replay.h"
#include "support/logistics.h"

static const exposure DEPARTURES = {EXPOSURE_DEPARTURE, 1, .by = WEIGHTING_PRIORITY};

/* Returns the cost, once the replay has accepted the plan. */
static double consolidated_cost(const problem *p, routing *r)
{
    meter limit = meter_for_work(0.02);
    assert_true(consolidate(p, r, 1, &limit));
    assert_true(routing_packs(p, r));
    plan rows = {0};
    faults log = {0};
    routing_to_plan(p, p->data, r, &rows);
    replay *seen = replay_plan(p->data, &rows, &log);
    if (seen->broken)
        fail_msg("%s", faults_take_text(&log));
    replay_free(seen);
    plan_free(&rows);
    faults_free(&log);
    return routing_price(p, r).cost;
}

/* The start has no paths: it only says which supply serves each of three demands. */
static void assert_cost(const char *network, const char *goods, const int supply_of[3], double expected)
{
    dataset *data = dataset_from_text(network, goods);
    problem *p = problem_create(data, DEPARTURES);
    routing r = {0};
    for (int i = 0; i < 3; i++)
        routing_add_parcel(&r, (parcel){supply_of[i], i, .weight = p->needs[i].most}, NULL);
    assert_true(fabs(consolidated_cost(p, &r) - expected) < 1e-6);
    routing_free(&r);
    problem_free(p);
    dataset_free(data);
}

static const char DOCK[] = "<network periods='4' period-hours='24'>"
                           "<node id='a'/><node id='b'/><node id='dock' storage='0'/><node id='plant' storage='0'/>"
                           "<link id='ap' from='a' to='plant' mode='road' hours='24' cost-per-trip='100'/>"
                           "<link id='bp' from='b' to='plant' mode='road' hours='24' cost-per-trip='100'/>"
                           "<link id='ad' from='a' to='dock' mode='road' hours='24' cost-per-trip='20'/>"
                           "<link id='bd' from='b' to='dock' mode='road' hours='24' cost-per-trip='20'/>"
                           "<link id='dp' from='dock' to='plant' mode='road' hours='24' cost-per-trip='90'/>"
                           "<vehicle id='truck' mode='road' capacity='10' hired='true'/></network>";

static void full_trucks_go_direct_and_the_rest_shares_one(void **state)
{
    (void)state;
    const char *goods = "<commodities><commodity id='crates' item-weight='2'><supply node='a' weight='12'/>"
                        "<demand id='d' node='plant' weight='12' not-before='2' latest='2'/></commodity>"
                        "<commodity id='boxes' item-weight='1'><supply node='a' weight='3'/>"
                        "<demand id='d' node='plant' weight='3' not-before='2' latest='2'/></commodity>"
                        "<commodity id='sand'><supply node='b' weight='5'/>"
                        "<demand id='d' node='plant' weight='5' not-before='2' latest='2'/></commodity></commodities>";
    assert_cost(DOCK, goods, (int[]){0, 1, 2}, 100 + 20 + 20 + 90);
}

/* Served from the later supply, the first demand of a could only go direct. */
static void early_supplies_serve_early_demands(void **state)
{
    (void)state;
    const char *goods = "<commodities><commodity id='k'><supply node='a' weight='4'/>"
                        "<supply node='a' weight='4' ready='1'/>"
                        "<demand id='first' node='plant' weight='4' not-before='2' latest='2'/>"
                        "<demand id='second' node='plant' weight='4' not-before='3' latest='3'/></commodity>"
                        "<commodity id='sand'><supply node='b' weight='5'/>"
                        "<demand id='d' node='plant' weight='5' not-before='2' latest='2'/></commodity></commodities>";
    assert_cost(DOCK, goods, (int[]){1, 0, 2}, 20 + 20 + 90 + 100);
}

static const char *now_and_then(rng *random, const char *attribute)
{
    return rng_chance(random, 0.25) ? attribute : "";
}

/* Cargo goes from the first two nodes to the last two. */
static dataset *draw_dataset(rng *random, bool has_items)
{
    enum { NODES = 5 };
    text_buffer network = {0}, goods = {0};
    text_add(&network, "<network periods='5' period-hours='24'>");
    for (int n = 0; n < NODES; n++)
        text_add(&network, "<node id='n%d' %s %s %s/>", n, now_and_then(random, n < 2 ? "" : "storage='3'"),
                 now_and_then(random, "handling='24'"), now_and_then(random, "holding-cost='1'"));
    for (int n = 0; n < NODES; n++)
        for (int to = n + 1; to < NODES; to++)
            text_add(&network, "<link id='l%d%d' from='n%d' to='n%d' mode='road' hours='24' km='%d' %s %s/>", n, to, n,
                     to, (to - n) * 20 + rng_below(random, 40), now_and_then(random, "max-trips='1'"),
                     now_and_then(random, "cost-per-weight='2'"));
    text_add(&network, "<vehicle id='truck' mode='road' capacity='20' cost-per-km='1' hired='true' %s %s/>",
             now_and_then(random, "volume='24'"), now_and_then(random, "max-at-once='2'"));
    text_add(&network, "<vehicle id='van' mode='road' capacity='6' cost-per-km='0.5' hired='true'/></network>");
    text_add(&goods, "<commodities>");
    for (int k = 0; k < 5; k++) {
        int item = 1 + rng_below(random, 3), weight = item * (1 + rng_below(random, 6));
        text_add(&goods, "<commodity id='k%d' late-penalty='3' %s", k, now_and_then(random, "volume-per-weight='2'"));
        if (has_items)
            text_add(&goods, " item-weight='%d'", item);
        text_add(&goods, "><supply node='n%d' weight='%d' ready='%d'/>", k % 2, weight, rng_below(random, 2));
        text_add(&goods, "<demand id='d' node='n%d' weight='%d' due='3'/></commodity>", 3 + k / 3, weight);
    }
    text_add(&goods, "</commodities>");
    char *texts[] = {text_take(&network), text_take(&goods)};
    dataset *data = dataset_from_text(texts[0], texts[1]);
    FREE_ALL(texts[0], texts[1]);
    return data;
}

static void it_keeps_every_limit_and_nears_the_optimum(void **state)
{
    (void)state;
    double found = 0, least = 0;
    for (uint64_t seed = 0; seed < 12; seed++) {
        dataset *data = draw_dataset(&(rng){seed}, seed % 2);
        problem *p = problem_create(data, DEPARTURES);
        mip_goal g = mip_least_cost();
        routing r = {0};
        meter limit = meter_for_work(100);
        master_point optimum = mip_solve(p, &g, NULL, &limit, &r);
        assert_int_equal(optimum.status, MASTER_SOLVED);
        double cost = consolidated_cost(p, &r);
        assert_true(cost >= optimum.cost - 1e-4);
        found += cost;
        least += optimum.cost;
        routing_free(&r);
        problem_free(p);
        dataset_free(data);
    }
    assert_true(found <= 1.01 * least);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(full_trucks_go_direct_and_the_rest_shares_one),
                                       cmocka_unit_test(early_supplies_serve_early_demands),
                                       cmocka_unit_test(it_keeps_every_limit_and_nears_the_optimum)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
