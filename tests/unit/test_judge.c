/* The judge and what is published of its decision, given plans for data/tiny that are priced by hand: a truck takes 10
 * t for 250, and each day that it waits costs 20 in late penalty. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/json.h"
#include "base/text.h"
#include "cli/solve.h"
#include "logistics/assess/assess.h"
#include "logistics/plan/retrace.h"
#include "logistics/solve/state.h"

typedef struct {
    char folder[32];
    options *set;
    faults log;
    json_t *summary;
    meter limit;
    stage_context run;
    solver_state solvers;
    decision d;
} bench;

static void write_text(const bench *b, const char *folder, const char *file, const char *text)
{
    faults log = {0};
    char *path = text_format("%s/%s/%s", b->folder, folder, file);
    assert_true(file_write(path, text, strlen(text), &log));
    free(path);
}

/* `trucks` has a digit for each day: how many full trucks leave. */
static void write_plan(const bench *b, const char *folder, const char *trucks)
{
    text_buffer trips = {0}, loads = {0}, deliveries = {0};
    text_add(&trips, "period,link,from,to,vehicle,count\n");
    text_add(&loads, "period,link,from,to,vehicle,commodity,weight\n");
    text_add(&deliveries, "period,commodity,demand,weight\n");
    for (int day = 0; trucks[day]; day++) {
        int count = trucks[day] - '0';
        text_add(&trips, "%d,road,depot,town,truck,%d\n", day, count);
        text_add(&loads, "%d,road,depot,town,truck,water,%d\n", day, 10 * count);
        text_add(&deliveries, "%d,water,town,%d\n", day + 1, 10 * count);
    }
    write_text(b, folder, "trips.csv", trips.bytes);
    write_text(b, folder, "loads.csv", loads.bytes);
    write_text(b, folder, "deliveries.csv", deliveries.bytes);
    free(trips.bytes);
    free(loads.bytes);
    free(deliveries.bytes);
}

static plan read_plan(bench *b, const char *trucks)
{
    plan rows = {0};
    write_plan(b, trucks, trucks);
    char *folder = path_join(b->folder, trucks);
    assert_true(plan_read(b->solvers.job.whole, folder, &rows, &b->log));
    free(folder);
    return rows;
}

static void close_run(bench *b)
{
    if (b->d.job) {
        decision_free(&b->d);
        state_close(&b->solvers);
    }
    b->d.job = NULL;
    faults_free(&b->log);
    json_decref(b->summary);
    b->summary = NULL;
}

/* Offers each plan of the list, which ends in NULL, and has the judge pick from them. */
static lineup *offer(bench *b, const char *budget, const char *const *plans)
{
    close_run(b);
    assert_true(options_set(b->set, "budget", budget, &b->log));
    b->limit = meter_for_work(1);
    b->run = (stage_context){"data/tiny",
                             "tiny",
                             "0",
                             b->folder,
                             b->folder,
                             b->set,
                             .jobs = 1,
                             .meter = &b->limit,
                             .overtime = 1,
                             .log = &b->log,
                             .summary = &b->summary};
    assert_true(state_open(&b->solvers, &b->run, STAGE_NOMINAL));
    for (; *plans; plans++) {
        plan rows = read_plan(b, *plans);
        routing r = routing_of_rows(b->solvers.reduced, b->solvers.p, &rows, NULL);
        plans_offer(&b->solvers.pool, &r, *plans);
        routing_free(&r);
        plan_free(&rows);
    }
    decision_start(&b->d, &b->solvers.job);
    judge_shortlist(&b->d, &b->solvers.pool, MOST_FRONTIER_BUDGETS);
    b->d.found.cost_bound = 1000;
    return &b->d.found;
}

#define PLANS(...) ((const char *const[]){__VA_ARGS__, NULL})

static bool publish(bench *b)
{
    return judge_issue(&b->d) && publish_decision(&b->d, "no repairs");
}

/* `keys` is a path in the summary, such as "plans.nominal.cost" or "frontier.0.risk". */
static const json_t *entry(const bench *b, const char *keys)
{
    const json_t *value = b->summary;
    for (size_t n; (n = strcspn(keys, ".")) > 0; keys += n + (keys[n] == '.'))
        value =
            json_is_array(value) ? json_array_get(value, strtoul(keys, NULL, 10)) : json_object_getn(value, keys, n);
    assert_non_null(value);
    return value;
}

static void assert_figure(const bench *b, const char *keys, double expected)
{
    assert_true(json_is_number(entry(b, keys)));
    assert_float_equal(json_number_value(entry(b, keys)), expected, 1e-6);
}

static void assert_says(const bench *b, const char *keys, const char *expected)
{
    assert_string_equal(json_string_value(entry(b, keys)), expected);
}

static void assert_internal_fault(bench *b, const char *part)
{
    assert_false(publish(b));
    assert_int_equal(b->log.code, EXIT_INTERNAL);
    assert_non_null(strstr(b->log.items[0].text, part));
    assert_null(b->summary);
}

static void a_fall_in_risk_is_recommended_with_its_price(void **state)
{
    bench *b = *state;
    offer(b, "5%", PLANS("4", "22"))->risk_bound = 20;
    assert_true(publish(b));
    assert_says(b, "verdict.kind", "recommended");
    assert_says(b, "verdict.lead",
                "Use the de-risked plan: the largest single loss falls from 40 to 20 t, for 40 USD more (4%) in money "
                "and penalties for lateness.");
    assert_says(b, "measure", "default");
    assert_figure(b, "plans.derisked.cost", 1040);
    assert_figure(b, "plans.derisked.late", 20);
    assert_figure(b, "plans.derisked.top_k.2", 40);
    assert_figure(b, "plans.derisked.exposures.site.plain", 20);
    assert_true(json_is_true(entry(b, "nominal_proven")) && json_is_true(entry(b, "derisked_proven")));
    assert_int_equal(b->log.count, 0);
}

static void only_a_bound_proves_that_nothing_is_safer(void **state)
{
    bench *b = *state;
    offer(b, "1%", PLANS("4"))->risk_bound = 40;
    assert_true(publish(b));
    assert_says(b, "verdict.kind", "not-worth-it");
    offer(b, "1%", PLANS("4"));
    assert_true(publish(b));
    assert_says(b, "verdict.kind", "nothing-found");
    assert_true(json_is_false(entry(b, "derisked_proven")));
}

static void a_run_cut_short_and_a_wide_gap_are_warned_of(void **state)
{
    bench *b = *state;
    offer(b, "5%", PLANS("4"))->cost_bound = 800;
    b->d.cut_short = true;
    assert_true(publish(b));
    assert_says(b, "warnings.0", "This run was cut short. Its plans are valid, but a full run may find better ones.");
    assert_says(b, "warnings.1", "A plan that costs up to 200 USD less than the cheapest found is not ruled out.");
    offer(b, "5%", PLANS("4"));
    b->d.still_improving = true;
    assert_true(publish(b));
    assert_says(b, "warnings.0", "The search was still improving at the end, so a longer run may find better plans.");
}

static void a_small_fall_at_a_high_price_is_not_worth_it(void **state)
{
    bench *b = *state;
    offer(b, "100%", PLANS("4", "31"));
    assert_true(publish(b));
    assert_says(b, "verdict.kind", "recommended"); /* 25% less risk for 2% more */
    offer(b, "100%", PLANS("4", "00031"));
    assert_true(publish(b));
    assert_says(b, "verdict.kind", "not-worth-it"); /* for 26% more */
}

static void each_budget_gets_the_safest_plan_within_it_in_whatever_order_they_come(void **state)
{
    bench *b = *state;
    assert_true(options_set(b->set, "frontier", "2%,12%", &b->log));
    offer(b, "3%", PLANS("04", "1111", "211", "31", "4"));
    assert_true(publish(b));
    assert_says(b, "plans.nominal.found_by", "4");
    assert_says(b, "plans.derisked.found_by", "31");
    assert_figure(b, "frontier.0.risk", 30);
    assert_figure(b, "frontier.1.risk", 10);
}

static void an_offer_is_replayed_once_at_most_and_refused_if_it_breaks_a_rule(void **state)
{
    bench *b = *state;
    offer(b, "5%", PLANS("4", "22", "04"));
    assert_int_equal(b->solvers.done.offers, 3);
    assert_int_equal(b->solvers.done.replays, 2); /* the last is no gain even on its own figures */
    routing overloaded = {0};
    routing_copy(&overloaded, &plans_nominal(&b->solvers.pool)->route);
    overloaded.trips->count = 3;
    assert_false(plans_offer(&b->solvers.pool, &overloaded, "cheating"));
    assert_int_equal(b->solvers.done.replays, 3);
    assert_int_equal(b->solvers.done.refused_plans, 1);
    routing_free(&overloaded);
}

static void a_plan_that_is_spoilt_after_the_choice_is_never_published(void **state)
{
    bench *b = *state;
    offer(b, "5%", PLANS("4", "22"));
    b->d.plans[1].rows.trips->count--;
    assert_internal_fault(b, "the replay refuses");
    offer(b, "5%", PLANS("4", "22"));
    b->d.budget = 0.01;
    assert_internal_fault(b, "is over budget");
    lineup *l = offer(b, "5%", PLANS("4", "22"));
    l->pair[NOMINAL] = l->pair[DERISKED];
    l->pair[DERISKED] = b->d.plans;
    assert_internal_fault(b, "is riskier than the nominal plan");
}

static void the_rules_of_the_pair(void **state)
{
    (void)state;
    const score nominal = {1100, 1000, .spent = 1100, .risk = 40, .guarded = {60}, (double[]){5, 7}, 2};
    score s = {1150, 1000, .spent = 1150, .risk = 40, .guarded = {60}, (double[]){5, 8}, 2};
    assert_null(broken_pair_rule(&nominal, &s, 0.05));
    assert_string_equal(broken_pair_rule(&nominal, &s, 0.049), "is over budget");
    s.guarded[0] = 61;
    assert_string_equal(broken_pair_rule(&nominal, &s, NAN), "breaks the guard");
    s.delivered[0] = 4.999;
    assert_string_equal(broken_pair_rule(&nominal, &s, NAN), "delivers less than the nominal plan");
    s.cost = 1099;
    assert_string_equal(broken_pair_rule(&nominal, &s, NAN), "is cheaper than the nominal plan");
}

static void a_bound_that_a_plan_contradicts_is_an_internal_fault(void **state)
{
    bench *b = *state;
    offer(b, "5%", PLANS("4", "22"))->risk_bound = 21;
    assert_internal_fault(b, "risk of 20 contradicts the bound 21");
    offer(b, "5%", PLANS("4", "22"))->cost_bound = 1001;
    assert_internal_fault(b, "cost of 1000 contradicts the bound 1001");
    offer(b, "5%", PLANS("4", "22"))->options[0].risk_bound = 41;
    assert_internal_fault(b, "risk of 40 contradicts the bound 41");
}

static void a_damaged_decision_is_refused(void **state)
{
    bench *b = *state;
    offer(b, "5%", PLANS("4", "22"));
    assert_true(judge_issue(&b->d) && decision_save(&b->d, b->folder));
    size_t size = 0;
    char *path = path_join(b->folder, DECISION_FILE), *bytes = file_read(path, 1 << 20, &size, &b->log);
    for (size_t at = 0; at <= size; at++) {
        bytes[at] ^= 0x55;
        assert_true(file_write(path, bytes, size, &b->log));
        decision again;
        decision_start(&again, &b->solvers.job);
        if (decision_load(&again, b->folder)) /* deflate leaves a few bits unused */
            assert_float_equal(again.chosen.pair[DERISKED]->score.cost, 1040, 1e-9);
        else
            assert_true(at < size);
        decision_free(&again);
        bytes[at] ^= 0x55;
    }
    assert_true(b->log.errors > (int)size / 2);
    free(bytes);
    free(path);
}

static void an_own_plan_is_priced_with_the_rules_that_it_breaks(void **state)
{
    bench *b = *state;
    char *own = path_join(b->folder, "own");
    write_plan(b, "own", "03");
    assert_true(options_set(b->set, "own-plan", own, &b->log));
    free(own);
    offer(b, "5%", PLANS("4", "22"));
    assert_true(publish(b));
    assert_figure(b, "own_plan.money", 750);
    assert_figure(b, "own_plan.undelivered", 10);
    assert_figure(b, "own_plan.broken_rules", 1);
    assert_figure(b, "own_plan.changed_departures", 2);
}

static int set_up(void **state)
{
    static bench b;
    b = (bench){"/tmp/derisk-test-XXXXXX", .set = options_create()};
    options_add_table(b.set, general_options);
    options_add_table(b.set, ask_options);
    options_add_table(b.set, job_options);
    *state = &b;
    return mkdtemp(b.folder) == NULL;
}

static int tear_down(void **state)
{
    bench *b = *state;
    close_run(b);
    options_free(b->set);
    return !tree_remove(b->folder);
}

#define ON_A_BENCH(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_A_BENCH(a_fall_in_risk_is_recommended_with_its_price),
        ON_A_BENCH(only_a_bound_proves_that_nothing_is_safer),
        ON_A_BENCH(a_run_cut_short_and_a_wide_gap_are_warned_of),
        ON_A_BENCH(a_small_fall_at_a_high_price_is_not_worth_it),
        ON_A_BENCH(each_budget_gets_the_safest_plan_within_it_in_whatever_order_they_come),
        ON_A_BENCH(an_offer_is_replayed_once_at_most_and_refused_if_it_breaks_a_rule),
        ON_A_BENCH(a_plan_that_is_spoilt_after_the_choice_is_never_published),
        ON_A_BENCH(the_rules_of_the_pair),
        ON_A_BENCH(a_bound_that_a_plan_contradicts_is_an_internal_fault),
        ON_A_BENCH(a_damaged_decision_is_refused),
        ON_A_BENCH(an_own_plan_is_priced_with_the_rules_that_it_breaks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
