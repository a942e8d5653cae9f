/* The replay, on one plan whose figures are worked out by hand. Each rule is then broken by one edit. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/memory.h"
#include "logistics/replay/replay.h"
#include "support/logistics.h"

enum { NETWORK, GOODS, TRIPS, LOADS, DELIVERIES, TEXTS };

static const char *const ORIGINAL[TEXTS] = {
    "<network period-hours='12' periods='6'>\n"
    "<node id='a'/>\n"
    "<node id='b' storage='12' handling='18' holding-cost='2'/>\n"
    "<node id='c'/>\n"
    "<link id='ab' from='a' to='b' mode='road' km='100' both-ways='true' max-trips='2' corridor='x'/>\n"
    "<link id='bc' from='b' to='c' mode='road' hours='20' cost-per-trip='7' cost-per-weight='3' max-load='8'"
    " corridor='x'><closed from='0' until='1'/><closed from='5' until='6'/></link>\n"
    "<vehicle id='truck' mode='road' capacity='10' volume='15' speed-kmh='10' turnaround-hours='2' cost-per-km='1'>\n"
    "<available node='a' count='2' until='4'/></vehicle>\n"
    "<vehicle id='van' mode='road' capacity='12' speed-kmh='10' cost-per-trip='50' hired='true'/>\n"
    "<pin period='0' link='ab' vehicle='truck' count='2'/>\n"
    "<forbid period='3' link='ab'/></network>",
    "<commodities late-penalty='10'>\n"
    "<commodity id='rice' priority='2' shortfall-penalty='100' volume-per-weight='2'>\n"
    "<supply node='a' weight='20'/>\n"
    "<demand id='far' node='c' weight='15' not-before='3' due='3' latest='5' priority='4' "
    "min-share='0.8'/></commodity>\n"
    "<commodity id='pump' item-weight='3' vehicles='truck'><supply node='a' weight='6'/>\n"
    "<demand id='near' node='b' weight='6'/></commodity></commodities>",
    "0,ab,a,b,truck,2\n1,ab,b,a,truck,2\n2,bc,b,c,van,1\n3,bc,b,c,van,1\n",
    "0,ab,a,b,truck,rice,12\n0,ab,a,b,truck,pump,6\n2,bc,b,c,van,rice,8\n3,bc,b,c,van,rice,4\n",
    "1,pump,near,6\n4,rice,far,8\n5,rice,far,4\n",
};

typedef struct {
    int text;
    const char *old, *new, *message;
} edit;

typedef struct {
    dataset *data;
    plan rows;
    replay *result;
    char *said;
} outcome;

static outcome play(edit e)
{
    const char *texts[TEXTS], *spot = strstr(ORIGINAL[e.text], e.old);
    assert_non_null(spot);
    memcpy(texts, ORIGINAL, sizeof texts);
    char *edited = text_format("%.*s%s%s", (int)(spot - texts[e.text]), texts[e.text], e.new, spot + strlen(e.old));
    texts[e.text] = edited;
    faults log = {0};
    outcome o = {.data = dataset_from_text(texts[NETWORK], texts[GOODS])};
    o.rows = plan_from_text(o.data, texts[TRIPS], texts[LOADS], texts[DELIVERIES]);
    o.result = replay_plan(o.data, &o.rows, &log);
    o.said = faults_take_text(&log);
    free(edited);
    return o;
}

static void outcome_free(outcome *o)
{
    replay_free(o->result);
    plan_free(&o->rows);
    dataset_free(o->data);
    free(o->said);
}

static void expect(double found, double expected)
{
    if (!(fabs(found - expected) < 1e-9))
        fail_msg("%.12g is not %.12g", found, expected);
}

static void figures_match_those_worked_out_by_hand(void **state)
{
    (void)state;
    outcome o = play((edit){.old = "", .new = ""});
    const replay *r = o.result;
    assert_string_equal(o.said, "");
    expect(r->holding, 2 * (12 + 4) * 0.5);
    expect(r->money, 4 * 100 + 2 * (50 + 7) + 3 * 12 + 16);
    expect(r->late_penalty, 4 * 10 * (8 * 0.5 + 4 * 1.0));
    expect(r->shortfall_penalty, 4 * 100 * 3);
    expect(r->cost, 566 + 320 + 1200);
    assert_true(r->on_time == 6 && r->late == 12 && r->undelivered == 3 && r->delivered[0] == 12);
    assert_true(r->trips == 6 && r->empty_trips == 2 && r->departure_count == 4);
    expect(r->fill, 30.0 / 56);
    outcome_free(&o);
}

static void each_exposure_gives_its_own_risk(void **state)
{
    (void)state;
    outcome o = play((edit){.old = "", .new = ""});
    measure largest = {.count = 1, .weights = (double[]){1}}, top_two = {.count = 2, .weights = (double[]){0.5, 0.5}};
    expect(replay_risk(o.result, (exposure){EXPOSURE_DEPARTURE, 1, .by = WEIGHTING_PRIORITY}, &largest), 30);
    expect(replay_risk(o.result, (exposure){EXPOSURE_DEPARTURE, 1, .by = WEIGHTING_PLAIN}, &largest), 18);
    expect(replay_risk(o.result, (exposure){EXPOSURE_DEPARTURE, 1, .by = WEIGHTING_PRIORITY}, &top_two),
           (30 + 16) / 2.0);
    expect(replay_risk(o.result, (exposure){EXPOSURE_CORRIDOR, 2, .by = WEIGHTING_PRIORITY}, &largest), 30);
    expect(replay_risk(o.result, (exposure){EXPOSURE_CORRIDOR, 3, .by = WEIGHTING_PRIORITY}, &largest),
           30); /* 16 take both links */
    expect(replay_summed_risk(o.result, (exposure){EXPOSURE_CORRIDOR, 3, .by = WEIGHTING_PRIORITY}, &largest), 46);
    expect(replay_summed_risk(o.result, (exposure){EXPOSURE_CORRIDOR, 6, .by = WEIGHTING_PRIORITY}, &top_two),
           54 / 2.0);
    features stock = {0}; /* the 8 t that stay at "a" are no stock */
    replay_features(o.result, (exposure){EXPOSURE_SITE, 2, .by = WEIGHTING_PRIORITY}, &stock);
    assert_int_equal(stock.count, 3);
    for (int t = 0; t < 3; t++) {
        replay_spot spot = replay_locate(o.data, stock.items[t].id);
        assert_true(spot.place == 1 && spot.period == t && stock.items[t].group == t);
        expect(stock.items[t].value, (double[]){12, 16, 4}[t]);
    }
    features_free(&stock);
    outcome_free(&o);
}

static const edit BREACHES[] = {
    {NETWORK, "both-ways='true'", "",
     "trips.csv:3: error: the trip of \"truck\" on \"ab\" from \"b\" at point 1 goes against"},
    {TRIPS, "3,bc", "5,ab,a,b,van,1\n3,bc", NULL},
    {TRIPS, "3,bc", "6,ab,a,b,van,1\n3,bc", "arrives at point 7, after the plan ends at point 6"},
    {NETWORK, "max-load='8'", "vehicles='truck'",
     "trips.csv:5: error: the trip of \"van\" on \"bc\" from \"b\" at point 3 uses a link"},
    {NETWORK, "from='5'", "from='4'",
     "trips.csv:5: error: the trip of \"van\" on \"bc\" from \"b\" at point 3 arrives at point 5, but the link is "
     "closed"},
    {NETWORK, "until='1'", "until='2'", NULL},
    {NETWORK, "until='1'", "until='3'", "the link is closed from point 0 until point 3"},
    {NETWORK, "max-load='8'", "max-load='7.99'",
     "loads.csv:4: error: the trip of \"van\" on \"bc\" from \"b\" at point 2 is overloaded"},
    {NETWORK, "volume='15'", "volume='11'", "carries a volume of 24 m³ and has room for 22"},
    {NETWORK, "max-trips='2'", "max-trips='1'", "makes 2 trips on that link at once; its max-trips is 1"},
    {TRIPS, "3,bc", "0,ab,a,b,van,1\n3,bc", "makes 3 trips on that link at once"},
    {NETWORK, "count='2' until", "count='1' until",
     "trips.csv:2: error: the trip of \"truck\" on \"ab\" from \"a\" at point 0 lacks vehicles: it takes 2 and finds "
     "1"},
    {NETWORK, "until='4'", "until='2'", NULL},
    {TRIPS, "b,a,truck,2", "b,a,truck,1",
     "network.xml:8: error: 2 of \"truck\" must be back at \"a\" by point 4, but the plan has 1"},
    {NETWORK, "turnaround-hours='2'", "turnaround-hours='2.1'", "at point 1 lacks vehicles"},
    {TRIPS, "2,bc,b,c,van,1", "",
     "loads.csv:4: error: the trip of \"van\" on \"bc\" from \"b\" at point 2 has 8 t loaded, but is not among"},
    {NETWORK, "storage='12'", "storage='11'", "\"b\" holds up to 12 t from point 1 to point 2; its storage is 11"},
    {NETWORK, "handling='18'", "handling='17'", "\"b\" handles 18 t at point 1; its handling limit is 17"},
    {NETWORK, "count='2'/>", "count='3'/>", "is pinned with a count of 3, but the plan has 2"},
    {NETWORK, "forbid period='3'", "forbid period='1'",
     "trips.csv:3: error: the trip of \"truck\" on \"ab\" from \"b\" at point 1 is forbidden"},
    {GOODS, "vehicles='truck'", "vehicles='van'",
     "loads.csv:3: error: the trip of \"truck\" on \"ab\" from \"a\" at point 0 carries \"pump\", which may not"},
    {GOODS, "item-weight='3'", "item-weight='3' volume-per-weight='5.1'", "one item does not fit one vehicle"},
    {LOADS, "pump,6", "pump,4\n0,ab,a,b,truck,pump,2",
     "loads.csv:3: error: 4 t of \"pump\" is not a whole number of its items of 3 t"},
    {GOODS, "weight='20'", "weight='11'",
     "loads.csv:2: error: the trip of \"truck\" on \"ab\" from \"a\" at point 0 lacks cargo: it loads 12 t of \"rice\" "
     "and finds 11"},
    {GOODS, "weight='20'", "weight='11.999999'", NULL},
    {GOODS, "weight='20'", "weight='20' ready='1'", "lacks cargo"},
    {DELIVERIES, "4,rice", "3,rice", "deliveries.csv:3: error: the delivery at \"c\" at point 3 lacks cargo"},
    {DELIVERIES, "5,rice", "6,rice",
     "deliveries.csv:4: error: demand \"far\" of \"rice\" gets a delivery at point 6, outside its window"},
    {GOODS, "not-before='3'", "not-before='5'", "a delivery at point 4, outside its window"},
    {GOODS, "weight='15'", "weight='11'",
     "deliveries.csv:4: error: demand \"far\" of \"rice\" has got 12 t by point 5, but asks for only 11"},
    {GOODS, "min-share='0.8'", "min-share='0.9'", "gets 12 t, but its min-share asks for 13.5"},
    {DELIVERIES, "near,6", "near,3",
     "commodities.xml:6: error: demand \"near\" of \"pump\" must arrive in full, but gets 3 of its 6 t"},
};

/* An edit without a message stays just within the rule. */
static void each_broken_rule_is_named_at_its_row(void **state)
{
    (void)state;
    for (const edit *e = BREACHES; e < BREACHES + LENGTH(BREACHES); e++) {
        outcome o = play(*e);
        if (e->message ? !o.result->broken || !strstr(o.said, e->message) : o.result->broken > 0)
            fail_msg("%s in place of %s gave:\n%s", e->new, e->old, o.said);
        outcome_free(&o);
    }
}

static void missing_cargo_is_counted_once(void **state)
{
    (void)state;
    outcome o = play((edit){LOADS, "rice,12", "rice,7", NULL});
    assert_int_equal(o.result->broken, 2); /* each of the two later loads lacks its own part */
    assert_non_null(strstr(o.said, "it loads 8 t of \"rice\" and finds 7"));
    assert_non_null(strstr(o.said, "it loads 4 t of \"rice\" and finds 0"));
    faults log = {0};
    faults found = {0};
    replay_free(replay_plan(o.data, &o.rows, &found));
    assert_false(own_plan_holds(&found, &log));
    assert_int_equal(log.code, EXIT_INTERNAL);
    faults_free(&log);
    outcome_free(&o);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(figures_match_those_worked_out_by_hand),
        cmocka_unit_test(each_exposure_gives_its_own_risk),
        cmocka_unit_test(each_broken_rule_is_named_at_its_row),
        cmocka_unit_test(missing_cargo_is_counted_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
