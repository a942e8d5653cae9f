/* Reading datasets, scenarios and plans. Each file in tests/fixtures/faults takes its place in the dataset base/, and
 * a comment on each faulty line holds part of the message. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/files.h"
#include "base/memory.h"
#include "logistics/input/review.h"
#include "logistics/input/scenario.h"
#include "logistics/input/source.h"
#include "logistics/input/times.h"
#include "logistics/input/trips.h"
#include "support/logistics.h"

#define FAULTS "tests/fixtures/faults"

static dataset *read_with(const char *path, const char *text, faults *log)
{
    if (strstr(text, "<scenario")) {
        scenario about = {0};
        scenario_add(&about, path, NULL);
        dataset *data = scenario_apply(&about, FAULTS "/base", log);
        scenario_free(&about);
        return data;
    }
    dataset_source source = source_read(FAULTS "/base", log);
    xml_element **tree = strstr(text, "<commodities") ? &source.goods : &source.network;
    xml_free(*tree);
    *tree = xml_read(path, log);
    dataset *data = dataset_build(&source, log);
    source_free(&source);
    return data;
}

static bool was_said(const faults *log, origin at, bool is_error, const char *words)
{
    for (int i = 0; i < log->count; i++) {
        const fault *f = &log->items[i];
        if (f->line == at.line && f->is_error == is_error && strcmp(f->file, at.file) == 0 && strstr(f->text, words))
            return true;
    }
    return false;
}

static void check_fixture(const char *path)
{
    faults log = {0};
    char *text = file_read(path, XML_MOST_BYTES, NULL, &log), *rest = text;
    dataset *data = read_with(path, text, &log);
    if (data)
        dataset_review(data, &log);
    int expected = 0, found = 0;
    for (origin at = {path, 1}; rest; at.line++) {
        char *comment = strstr(strsep(&rest, "\n"), "<!-- ");
        if (!comment)
            continue;
        comment[strlen(comment) - strlen(" -->")] = '\0';
        expected++;
        found += was_said(&log, at, strncmp(comment, "<!-- error", 10) == 0, strchr(comment, ':') + 2);
    }
    if (expected == 0 || found != expected || log.count != expected)
        fail_msg("%s gave:\n%s", path, faults_take_text(&log));
    dataset_free(data);
    faults_free(&log);
    free(text);
}

static void each_fault_is_reported_once_at_its_line(void **state)
{
    (void)state;
    path_list names = folder_list(FAULTS);
    assert_true(names.count > 50);
    for (int i = 0; i < names.count; i++) {
        char *path = path_join(FAULTS, names.items[i]);
        if (is_file(path))
            check_fixture(path);
        free(path);
    }
    path_list_free(&names);
}

static void the_small_examples_raise_no_warning(void **state)
{
    (void)state;
    static const char *const folders[] = {"data/tiny", "data/small", "data/two-roads", "data/limits"};
    for (int i = 0; i < LENGTH(folders); i++) {
        faults log = {0};
        dataset *data = dataset_read(folders[i], &log);
        assert_true(data && dataset_review(data, &log));
        char *said = faults_take_text(&log);
        assert_string_equal(said, "");
        free(said);
        dataset_free(data);
    }
}

static void rounding_never_flatters_a_plan(void **state)
{
    (void)state;
    dataset *d = dataset_from_text(
        "<network start='2026-09-26T00:00' period-hours='6' periods='12'><node id='a'/><node id='b'/>"
        "<link id='r' from='a' to='b' mode='m' hours='1'><closed from='2026-09-26T07:00' until='2026-09-26T13:00'/>"
        "<closed from='2026-09-27' until='2026-09-27'/></link><vehicle id='v' mode='m' capacity='1'>"
        "<available node='a' count='1' from='2026-09-26T00:01' until='2026-09-27T11:59'/></vehicle></network>",
        "<commodities late-penalty='1'><commodity id='c'><supply node='a' weight='1' ready='2026-09-26T06:00:01'/>"
        "<supply node='a' weight='1' ready='2020-01-01'/>"
        "<demand id='x' node='b' weight='1' not-before='2026-09-27' due='2026-09-27' latest='2026-09-28T05:00'/>"
        "<demand id='y' node='b' weight='1' due='2026-09-24' latest='99'/></commodity></commodities>");
    const closure *closed = d->links[0].closures;
    const availability *loan = d->vehicles[0].available;
    const int found[] = {
        closed[0].from,       closed[0].until,      closed[1].from,       closed[1].until,          loan->from,
        loan->until,          d->supplies[0].ready, d->supplies[1].ready, d->demands[0].not_before, d->demands[0].due,
        d->demands[0].latest, d->demands[1].due,    d->demands[1].latest};
    const int expected[] = {1, 3, 4, 8, 1, 5, 2, 0, 4, 8, 8, -4, 12};
    for (int i = 0; i < LENGTH(expected); i++)
        assert_int_equal(found[i], expected[i]);
    dataset_free(d);
}

static void a_millionth_of_a_period_is_the_point(void **state)
{
    (void)state;
    dataset five_minutes = {.dated = true, .period_hours = 0.08333333333};
    double points = 0;
    assert_null(time_parse(&five_minutes, "1970-01-02", false, &points));
    assert_int_equal(time_round_up(points), 288);
    assert_int_equal(time_round_down(points), 288);
    assert_string_equal(time_mention(&five_minutes, 289).text, "point 289 (1970-01-02 00:05)");
}

static void expect_limit(const char *head, const char *element, int count, const char *message)
{
    text_buffer text = {0};
    text_add(&text, "%s", head);
    for (int i = 0; i < count; i++)
        text_add(&text, "%s", element);
    text_add(&text, "</network>");
    faults log = {0};
    dataset_source source = {.network = xml_parse(text.bytes, (size_t)text.length, "n", &log)};
    assert_null(dataset_build(&source, &log));
    assert_int_equal(log.count, 1);
    assert_non_null(strstr(log.items[0].text, message));
    source_free(&source);
    faults_free(&log);
    free(text.bytes);
}

static void a_size_past_a_limit_is_one_error_that_names_it(void **state)
{
    (void)state;
    const char *head = "<network period-hours='1' periods='9'>";
    expect_limit(head, "<node/>", MOST_NODES + 1, "nodes: there are 5001; the limit is 5000");
    expect_limit(head, "<link/>", MOST_LINKS + 1, "the limit is 50000");
    expect_limit(head, "<vehicle/>", MOST_VEHICLE_TYPES + 1, "the limit is 200");
    expect_limit(head, "<pin/>", XML_MOST_ELEMENTS, "too many elements; the limit is 200000");
    expect_limit("<network name='", "long", XML_MOST_TAG_BYTES, "the limit on its size is 65536 bytes");
}

static void rules_are_found_in_whatever_order_they_are_written(void **state)
{
    (void)state;
    dataset *d = dataset_from_text(
        "<network period-hours='6' periods='8'><node id='a'/><node id='b'/>"
        "<link id='r' from='a' to='b' mode='m' hours='1'/><vehicle id='v' mode='m' capacity='1' hired='true'/>"
        "<forbid link='r' period='6'/><pin link='r' vehicle='v' period='3'/><forbid link='r' period='4'/>"
        "<pin link='r' vehicle='v' period='3' count='2'/><forbid link='r' period='0'/></network>",
        "<commodities><commodity id='c'><supply node='a' weight='1'/><demand id='x' node='b' weight='1'/>"
        "</commodity></commodities>");
    const int rules[] = {1, 0, 0, 2, 1, 0, 1, 0};
    for (int t = 0; t < LENGTH(rules); t++) {
        int count = 0;
        trip_rules_of(d, (plan_departure){.period = t}, &count);
        assert_int_equal(count, rules[t]);
        assert_int_equal(trip_can_run(d, (plan_departure){.period = t}), rules[t] != 1);
    }
    dataset_free(d);
}

static void a_scenario_changes_what_it_names(void **state)
{
    (void)state;
    faults log = {0};
    scenario about = {0};
    scenario_add(&about, "tests/fixtures/scenarios/everything.xml", NULL);
    dataset *d = scenario_apply(&about, "data/small", &log);
    assert_int_equal(log.count, 0);
    assert_string_equal(about.name, "everything");
    text_buffer said = {0};
    for (int i = 0; i < about.changes.count; i++)
        text_add(&said, "%s\n", about.changes.items[i]);
    assert_string_equal(said.bytes, "Corridor mountains is closed from 2026-09-28.\n"
                                    "Every link of Isla Pequeña is closed until 2026-09-26.\n"
                                    "The max-load of link track becomes 5.\n"
                                    "The fleet gains 3 × Truck at East Port from 2026-09-26 12:00.\n"
                                    "The fleet loses 2 × Truck.\n"
                                    "The fleet loses 1 × Truck at North Coast from 2026-09-27 13:00 on.\n"
                                    "Demand coast asks for 50 t of Drinking water.\n"
                                    "Demand port asks for 4 t of Rice at East Port.\n"
                                    "East Port has a supply of 10 t of Drinking water, in place of what it had.\n"
                                    "A trip of Truck on link highway is pinned at 2026-09-26 00:00.\n"
                                    "Trips on link highway are forbidden at 2026-09-26 06:00.\n");
    free(said.bytes);
    const connection *pass = &d->links[2], *track = &d->links[3];
    assert_true(pass->closure_count == 2 && track->closure_count == 1 && d->links[0].closure_count == 0);
    assert_true(track->closures[0].from == 8 && track->closures[0].until > d->periods && track->max_load == 5);
    assert_true(d->links[4].closure_count == 1 && d->links[4].closures[0].until == 4);
    const vehicle_type *truck = &d->vehicles[0];
    assert_int_equal(truck->available_count, 5);
    assert_int_equal(truck->available[0].count, 1); /* of four: two are lost at once, and one on the coast */
    assert_true(truck->available[2].count == 3 && truck->available[2].from == 2);
    assert_true(truck->available[4].return_only && truck->available[4].node == 4 && truck->available[4].until == 6);
    assert_true(d->demands[0].weight == 50 && d->demands[0].due == 8 && d->commodities[1].demand_count == 3);
    assert_true(d->supplies[1].weight == 0 && d->supplies[2].weight == 10 && d->supplies[0].weight == 40);
    assert_int_equal(d->rule_count, 3);
    scenario_free(&about);
    dataset_free(d);
}

static void plan_files_are_read_as_spreadsheets_save_them(void **state)
{
    (void)state;
    faults log = {0};
    dataset *d = dataset_read(FAULTS "/base", &log);
    text_buffer files[PLAN_FILES] = {0};
    text_add(
        &files[0],
        "\xEF\xBB\xBFMy trips\r\nCount;Vehicle;To;From;Link;Period\r\n2;truck;town;depot;road;26/09/2026 06:00\r\n");
    text_add(&files[1], "period;link;from;to;vehicle;commodity;weight\n\n1;road;depot;town;truck; rice ;12,5\n");
    text_add(&files[2], "period,commodity,demand,weight\n2,rice,town,1.125\n");
    plan p;
    assert_true(plan_parse(d, "p", files, &p, &log));
    assert_true(p.trips[0].on.period == 1 && p.trips[0].count == 2 && p.trips[0].at.line == 3);
    assert_true(p.loads[0].weight == 12.5 && p.deliveries[0].weight == 1.125);
    plan_free(&p);
    text_add(&files[0], "0,5;truk;town;depot;road;1\n1;truck;town;town;road;2026-09-26 07:00\n");
    text_add(&files[2], "2,rice,twon,-1\n");
    assert_false(plan_parse(d, "p", files, &p, &log));
    char *said = faults_take_text(&log);
    assert_string_equal(
        said,
        "p/trips.csv:4: error: row 4, column B (vehicle): \"truk\" is an unknown vehicle; did you mean \"truck\"?\n"
        "p/trips.csv:4: error: row 4, column A (count): \"0.5\" must be a whole number from 0 to 1073741824\n"
        "p/trips.csv:5: error: row 5, column F (period): \"2026-09-26T07:00\" lies between two points\n"
        "p/trips.csv:5: error: row 5, column E (link): \"road\" joins depot and town, not town and town\n"
        "p/deliveries.csv:3: error: row 3, column C (demand): \"twon\" is not a demand of that commodity; "
        "did you mean \"town\"?\n"
        "p/deliveries.csv:3: error: row 3, column D (weight): \"-1\" must be a number from 0 to 1e15\n");
    free(said);
    for (int i = 0; i < PLAN_FILES; i++)
        free(files[i].bytes);
    dataset_free(d);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_fault_is_reported_once_at_its_line),
        cmocka_unit_test(the_small_examples_raise_no_warning),
        cmocka_unit_test(rounding_never_flatters_a_plan),
        cmocka_unit_test(a_millionth_of_a_period_is_the_point),
        cmocka_unit_test(a_size_past_a_limit_is_one_error_that_names_it),
        cmocka_unit_test(rules_are_found_in_whatever_order_they_are_written),
        cmocka_unit_test(a_scenario_changes_what_it_names),
        cmocka_unit_test(plan_files_are_read_as_spreadsheets_save_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
