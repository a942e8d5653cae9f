/* The assess stage, given plans for data/tiny that are written here and priced by hand: a truck takes 10 t for 250,
 * and each day that it waits costs 20 in late penalty. */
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
#include "logistics/assess/assess.h"
#include "logistics/solve/job.h"

typedef struct {
    char folder[32];
    options *set;
    faults log;
    json_t *summary;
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

/* `result` is what the solvers say of the two plans, as JSON with single quotes. */
static bool assess(bench *b, const char *nominal, const char *derisked, const char *result)
{
    char *json = text_copy(result);
    for (char *quote = json; (quote = strchr(quote, '\''));)
        *quote = '"';
    write_plan(b, "resolve/nominal", nominal);
    write_plan(b, "resolve/derisked", derisked);
    write_text(b, "resolve", "result.json", json);
    write_text(b, "stress", "result.json", "[]");
    meter limit = meter_for_work(1);
    faults_free(&b->log);
    json_decref(b->summary);
    b->summary = NULL;
    bool done = logistics_assess(&(stage_context){"data/tiny", "tiny", "0", b->folder, b->folder, b->set, .jobs = 1,
                                                  .meter = &limit, .log = &b->log, .summary = &b->summary});
    free(json);
    return done;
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

static void assert_warned(const bench *b, const char *part)
{
    assert_int_equal(b->log.count, 1);
    assert_non_null(strstr(b->log.items[0].text, part));
}

static void a_fall_in_risk_is_recommended_with_its_price(void **state)
{
    bench *b = *state;
    assert_true(assess(b, "4", "22", "{'budget': 0.05, 'cost_lower_bound': 1000, 'risk_lower_bound': 20}"));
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
    assert_true(assess(b, "4", "4", "{'budget': 0.01, 'cost_lower_bound': 1000, 'risk_lower_bound': 40}"));
    assert_says(b, "verdict.kind", "not-worth-it");
    assert_true(assess(b, "4", "4", "{'budget': 0.01, 'cost_lower_bound': 1000, 'derisked_proven': true}"));
    assert_says(b, "verdict.kind", "nothing-found");
    assert_true(json_is_false(entry(b, "derisked_proven")));
}

static void a_run_cut_short_and_a_wide_gap_are_warned_of(void **state)
{
    bench *b = *state;
    assert_true(assess(b, "4", "4", "{'budget': 0.05, 'cost_lower_bound': 800, 'cut_short': true}"));
    assert_says(b, "warnings.0", "This run was cut short. Its plans are valid, but a full run may find better ones.");
    assert_says(b, "warnings.1", "A plan that costs up to 200 USD less than the cheapest found is not ruled out.");
}

static void a_small_fall_at_a_high_price_is_not_worth_it(void **state)
{
    bench *b = *state;
    assert_true(assess(b, "4", "31", "{'budget': 1, 'target': {'outcome': 'impossible'}, 'cost_lower_bound': 1000}"));
    assert_says(b, "verdict.kind", "recommended"); /* 25% less risk for 2% more */
    assert_says(b, "warnings.0", "The target is proven impossible.");
    assert_true(assess(b, "4", "00031", "{'budget': 1}"));
    assert_says(b, "verdict.kind", "not-worth-it"); /* for 26% more */
}

static void a_plan_that_breaks_a_rule_is_never_published(void **state)
{
    bench *b = *state;
    assert_false(assess(b, "4", "23", "{'budget': 0.05}"));
    assert_int_equal(b->log.code, EXIT_INTERNAL);
    assert_null(b->summary);
}

static void a_plan_over_budget_gives_way_to_the_safest_within_it(void **state)
{
    bench *b = *state;
    write_plan(b, "resolve/option-1", "31");
    assert_true(assess(b, "4", "1111",
                       "{'budget': 0.05, 'frontier': [{'budget': 0.02, 'folder': 'option-1'}, {'budget': 0.12}]}"));
    assert_warned(b, "is over budget");
    assert_figure(b, "plans.derisked.risk", 30);
    assert_figure(b, "frontier.0.risk", 30);
    assert_figure(b, "frontier.1.risk", 10);
}

static void a_bound_that_a_plan_contradicts_is_dropped(void **state)
{
    bench *b = *state;
    assert_true(assess(b, "4", "22", "{'budget': 0.05, 'risk_lower_bound': 25, 'derisked_proven': true}"));
    assert_warned(b, "contradicts the bound");
    assert_figure(b, "risk_lower_bound", 0);
    assert_true(json_is_false(entry(b, "derisked_proven")));
}

static void the_cheapest_plan_of_all_is_nominal(void **state)
{
    bench *b = *state;
    assert_true(assess(b, "04", "22", "{'budget': 0.05, 'risk_lower_bound': 10}"));
    assert_warned(b, "cheaper than the nominal plan");
    assert_figure(b, "plans.nominal.cost", 1040);
    assert_figure(b, "risk_lower_bound", 0);
}

static void an_own_plan_is_priced_with_the_rules_that_it_breaks(void **state)
{
    bench *b = *state;
    char *own = path_join(b->folder, "own");
    write_plan(b, "own", "03");
    assert_true(options_set(b->set, "own-plan", own, &b->log));
    free(own);
    assert_true(assess(b, "4", "22", "{'budget': 0.05}"));
    assert_figure(b, "own_plan.money", 750);
    assert_figure(b, "own_plan.undelivered", 10);
    assert_figure(b, "own_plan.broken_rules", 1);
    assert_figure(b, "own_plan.changed_departures", 2);
}

static int set_up(void **state)
{
    static bench b;
    b = (bench){"/tmp/derisk-test-XXXXXX", .set = options_create()};
    options_add_table(b.set, ask_options);
    options_add_table(b.set, job_options);
    *state = &b;
    return mkdtemp(b.folder) == NULL;
}

static int tear_down(void **state)
{
    bench *b = *state;
    options_free(b->set);
    faults_free(&b->log);
    json_decref(b->summary);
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
        ON_A_BENCH(a_plan_that_breaks_a_rule_is_never_published),
        ON_A_BENCH(a_plan_over_budget_gives_way_to_the_safest_within_it),
        ON_A_BENCH(a_bound_that_a_plan_contradicts_is_dropped),
        ON_A_BENCH(the_cheapest_plan_of_all_is_nominal),
        ON_A_BENCH(an_own_plan_is_priced_with_the_rules_that_it_breaks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
