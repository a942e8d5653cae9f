/* A hazard's scenario, at every strike: the history stays possible, and the changes count from there. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/files.h"
#include "logistics/input/scenario.h"
#include "logistics/input/upset.h"
#include "logistics/plan/pack.h"
#include "logistics/replan/replan.h"
#include "support/logistics.h"

static const char NETWORK[] =
    "<network start='2026-01-01' period-hours='6' periods='12'><node id='a'/><node id='b'/><node id='c'/>"
    "<link id='ab' from='a' to='b' mode='m' hours='12' both-ways='true'/>"
    "<link id='bc' from='b' to='c' mode='m' hours='6' both-ways='true'><closed from='0' until='9'/></link>"
    "<vehicle id='truck' mode='m' capacity='10' cost-per-trip='10' cost-per-day='5' max-hours-per-day='23'>"
    "<available node='a' count='2' until='11'/></vehicle><pin period='6' link='ab' vehicle='truck'/>"
    "<hazard id='h' scenario='fear' until='12'/></network>";
static const char GOODS[] = "<commodities late-penalty='1' shortfall-penalty='90' sharing='fair'>"
                            "<commodity id='rice' item-weight='2'><supply node='a' weight='14'/>"
                            "<supply node='a' weight='16' ready='5'/>"
                            "<demand id='b' node='b' weight='10' due='2' latest='3' times='2' every-hours='36'/>"
                            "</commodity><commodity id='salt'><supply node='a' weight='4'/>"
                            "<demand id='b' node='b' weight='4'/></commodity></commodities>";
/* truck-1 goes to b at 0 and 6, and is back at 4 and 10. truck-2 takes half the salt at 1, and is back at 9. */
static const char TRIPS[] = "0,ab,a,b,truck,1\n1,ab,a,b,truck,1\n2,ab,b,a,truck,1\n6,ab,a,b,truck,1\n"
                            "7,ab,b,a,truck,1\n8,ab,b,a,truck,1\n";
static const char LOADS[] = "0,ab,a,b,truck,rice,10\n1,ab,a,b,truck,salt,2\n6,ab,a,b,truck,rice,10\n";
static const char DELIVERIES[] = "2,rice,b.1,10\n3,salt,b,2\n8,rice,b.2,10\n";

typedef struct {
    dataset *data;
    plan rows;
} example;

static void write_in(const char *folder, const char *name, const char *text)
{
    faults log = {0};
    char *path = path_join(folder, name);
    assert_true(file_write(path, text, strlen(text), &log));
    free(path);
}

static example example_with(const char *of_run, const char *feared)
{
    char folder[] = "/tmp/derisk-upset-XXXXXX";
    assert_non_null(mkdtemp(folder));
    char *run = text_format("<scenario>%s</scenario>", of_run), *fear = text_format("<scenario>%s</scenario>", feared);
    char *path = path_join(folder, "run.xml");
    write_in(folder, "network.xml", NETWORK);
    write_in(folder, "commodities.xml", GOODS);
    write_in(folder, "run.xml", run);
    write_in(folder, "scenarios/fear.xml", fear);
    faults log = {0};
    scenario about = {0};
    scenario_add(&about, path, NULL);
    example e = {.data = scenario_apply(&about, folder, &log)};
    tree_remove(folder);
    if (!e.data)
        fail_msg("%s gave:\n%s", feared, faults_take_text(&log));
    e.rows = plan_from_text(e.data, TRIPS, LOADS, DELIVERIES);
    plan_tidy(&e.rows);
    plan_pack(e.data, &e.rows, NULL, &log);
    scenario_free(&about);
    faults_free(&log);
    free(run);
    free(fear);
    free(path);
    return e;
}

static void example_free(example *e)
{
    plan_free(&e->rows);
    dataset_free(e->data);
}

static replan *go_on(const example *e, const dataset *data, const int *demand_of, int point)
{
    faults log = {0};
    plan rows = {0};
    plan_append(&rows, &e->rows);
    for (int i = 0; demand_of && i < rows.delivery_count; i++)
        rows.deliveries[i].demand = demand_of[rows.deliveries[i].demand];
    replan *r = replan_create(data, &rows, point, &log);
    if (!r)
        fail_msg("a strike at %d gave:\n%s", point, faults_take_text(&log));
    faults_free(&log);
    return r;
}

static void the_history_holds_and_costs_the_same(void **state)
{
    (void)state;
    static const char *const FEARS[] = {
        "<close node='b'/>",
        "<close link='ab' from='1' until='4'/><open link='ab' from='2'/><open link='bc'/>",
        "<lose vehicle='truck' count='2'/>",
        "<lose vehicle='truck' count='1' node='b' from='3' until='8'/>",
        "<lose name='truck-1'/><lose name='truck-2' until='6'/>",
        "<lose name='truck-2' from='2' until='5'/><lose name='truck-2' from='4' until='9'/>",
        "<gain vehicle='truck' count='1' node='a' until='5'/>",
        "<postpone hours='30'/>",
        "<scale factor='0'/>",
        "<scale factor='2.5' from='1'/>",
        "<supply commodity='rice' node='a' weight='0' replace='true'/>",
        "<supply commodity='rice' node='a' weight='31' ready='9' replace='true'/><postpone hours='6'/>",
        "<demand commodity='rice' id='b' times='1' weight='4'/><demand commodity='rice' id='new' node='c' weight='2'/>",
        "<demand commodity='rice' id='b.1' due='0'/><demand commodity='salt' id='b' node='c' due='1'/>",
        "<set link='ab' attribute='hours' value='18'/><set vehicle='truck' attribute='cost-per-trip' value='99'/>",
        "<set vehicle='truck' attribute='capacity' value='1'/><set node='a' attribute='storage' value='0'/>",
        "<forbid period='1' link='ab'/><pin period='3' link='ab' vehicle='truck'/>",
    };
    for (size_t i = 0; i < sizeof FEARS / sizeof *FEARS; i++) {
        example e = example_with("", FEARS[i]);
        for (int point = 0; point <= e.data->periods; point++) {
            upset *u = upset_create(e.data, e.data->hazards, point, &e.rows);
            replan *struck = go_on(&e, &u->data, u->demand_of, point), *calm = go_on(&e, e.data, NULL, point);
            if (fabs(struck->sunk - calm->sunk) > 1e-9)
                fail_msg("%s at %d: the history costs %g, not %g", FEARS[i], point, struck->sunk, calm->sunk);
            replan_free(struck);
            replan_free(calm);
            upset_free(u);
        }
        example_free(&e);
    }
}

static void changes_count_from_the_strike_and_in_order(void **state)
{
    (void)state;
    example e = example_with("<scale commodity='rice' factor='2'/>",
                             "<close link='ab'/><open link='bc' until='7'/><postpone hours='7'/><scale factor='1.25'/>"
                             "<demand commodity='rice' id='new' node='c' weight='2' due='1'/>"
                             "<supply commodity='salt' node='c' weight='1' ready='6'/>");
    upset *u = upset_create(e.data, e.data->hazards, 4, &e.rows);
    const dataset *d = &u->data;
    assert_true(d->links[0].closure_count == 1 && d->links[0].closures[0].from == 4 && d->rules[0].least == 0);
    assert_true(d->links[1].closure_count == 2 && d->links[1].closures[0].until == 4);
    assert_true(d->links[1].closures[1].from == 7 && d->links[1].closures[1].until == 9);
    assert_true(d->supplies[0].ready == 0 && d->supplies[1].ready == 7 && d->supplies[3].ready == 6);
    assert_true(d->demands[0].weight == 20 && d->demands[1].weight == 26 && d->demands[1].fair_step == 2.6);
    assert_true(d->demands[2].weight == 2 && d->demands[2].due == 4 && d->demands[2].not_before == 4);
    assert_true(u->demand_of[2] == 3 && d->demands[3].weight == 5 && d->commodities[1].first_demand == 3);
    assert_true(e.data->links[0].closure_count == 0 && e.data->demands[1].weight == 20);
    upset_free(u);
    example_free(&e);
}

static void what_was_used_comes_off_a_replacement(void **state)
{
    (void)state;
    example e = example_with("", "<supply commodity='rice' node='a' weight='16' ready='9' replace='true'/>");
    upset *u = upset_create(e.data, e.data->hazards, 3, &e.rows);
    const supply *lots = u->data.supplies;
    assert_true(lots[0].weight == 10 && lots[1].weight == 0 && lots[2].weight == 6 && lots[2].ready == 9);
    upset_free(u);
    example_free(&e);
}

/* truck-2 is under way to b until 3, and truck-1 is about to leave from there. */
static void a_named_vehicle_is_out_where_its_trip_ends(void **state)
{
    (void)state;
    example e = example_with("", "<lose name='truck-2' until='8'/>");
    upset *u = upset_create(e.data, e.data->hazards, 2, &e.rows);
    replan *r = go_on(&e, &u->data, u->demand_of, 2);
    const vehicle_type *truck = r->rest.vehicles;
    assert_int_equal(truck->available_count, 3);
    assert_true(truck->available[0].node == 1 && truck->available[0].from == 2 && truck->available[0].count == 1);
    assert_true(truck->available[1].node == 1 && truck->available[1].from == 8 && truck->available[1].count == 1);
    assert_true(truck->available[2].return_only && truck->available[2].count == 2);
    replan_free(r);
    upset_free(u);
    example_free(&e);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_history_holds_and_costs_the_same),
        cmocka_unit_test(changes_count_from_the_strike_and_in_order),
        cmocka_unit_test(what_was_used_comes_off_a_replacement),
        cmocka_unit_test(a_named_vehicle_is_out_where_its_trip_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
