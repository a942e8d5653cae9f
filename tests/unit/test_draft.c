/* The search's running totals and its undo, against a recomputation. Paths start at the project's root. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/relax/relaxation.h"
#include "logistics/search/parcel_chain.h"
#include "support/logistics.h"

enum { MOVES = 300 };

static void assert_same(double kept, double fresh, const char *what)
{
    if (fabs(kept - fresh) > 1e-5 + 1e-7 * fabs(fresh))
        fail_msg("%s is %.10g, not %.10g", what, kept, fresh);
}

static void assert_sums(const problem *p, const sums *table, const routing *r, const double *kept)
{
    double *fresh = usage_of(p, table, r);
    for (int id = 0; id < table->size; id++)
        assert_same(kept[id], fresh[id], "a sum");
    free(fresh);
}

static void assert_loads(const draft *d, const routing *r)
{
    const problem *p = d->p;
    loads fresh = loads_create(p);
    for (const parcel *item = r->parcels; item < r->parcels + r->parcel_count; item++)
        for (int i = 0; i < item->leg_count; i++)
            loads_add(&fresh, parcel_commodity(p, item), r->legs[item->first_leg + i], item->weight);
    int running = 0;
    for (int i = 0; i < p->departure_count; i++) {
        for (int j = 0; j < p->dimension_count; j++)
            assert_same(d->aboard.on_board[j][i], fresh.on_board[j][i], "a load");
        assert_true(d->runs.trips[i] >= loads_trips_needed(&fresh, i));
        running += d->runs.trips[i] > 0;
    }
    assert_int_equal(d->running_count, running);
    for (int i = 1; i < running; i++)
        assert_true(d->running[i - 1].leaves <= d->running[i].leaves);
    loads_free(&fresh);
}

static void assert_totals(chain *c)
{
    const draft *d = ((parcel_chain *)c)->step.d;
    const problem *p = d->p;
    snapshot state = {0};
    routing whole = {0};
    c->kind->snapshot(c, &state);
    assert_loads(d, &state.loaded);
    assert_sums(p, &p->limits, &state.loaded, d->runs.used);
    assert_sums(p, &p->features, &state.loaded, d->values);
    assert_true(snapshot_expand(&state, &c->scratch, &whole));
    assert_true(usage_keeps_limits(p, &whole));
    if (d->totals.missing < WEIGHT_EPSILON) /* the search puts no price on what must arrive */
        assert_same(draft_cost(d), routing_price(p, &whole).cost, "the cost");
    routing_free(&whole);
    snapshot_free(&state);
}

static void try_moves(const char *folder, exposure e)
{
    faults log = {0};
    dataset *data = dataset_read(folder, &log);
    assert_non_null(data);
    problem *p = problem_create(data, e);
    chain *c = chain_create(p, 1);
    draft *d = ((parcel_chain *)c)->step.d;
    meter limit = meter_for_work(100);
    chain_load(c, NULL, 20, &limit);
    c->excess_price = 1;
    int kept = 0;
    for (int i = 0; i < MOVES; i++) {
        kept += chain_move(c, c->kind->money_scale(c), &limit);
        double cost = draft_cost(d), excess = d->totals.excess;
        int pieces = d->piece_count;
        move_ruin(&((parcel_chain *)c)->step);
        move_rebuild(&((parcel_chain *)c)->step, INFINITY, INFINITY);
        draft_undo(d);
        assert_int_equal(d->piece_count, pieces);
        assert_same(draft_cost(d), cost, "the cost after an undo");
        draft_set_threshold(d, 20); /* which sums the excess afresh */
        assert_same(excess, d->totals.excess, "the excess");
        if (i % 10 == 0)
            assert_totals(c);
    }
    assert_true(kept > MOVES / 20);
    assert_true(c->kind->has_plan(c));
    assert_totals(c);
    chain_free(c);
    problem_free(p);
    dataset_free(data);
    faults_free(&log);
}

static void totals_and_undo_hold_for_every_exposure(void **state)
{
    (void)state;
    try_moves("data/small", (exposure){.kind = EXPOSURE_DEPARTURE, .window = 1});
    try_moves("data/limits", (exposure){.kind = EXPOSURE_CORRIDOR, .window = 3});
    try_moves("data/limits", (exposure){.kind = EXPOSURE_SITE, .window = 2});
    try_moves("data/luzon-lumpy", (exposure){.kind = EXPOSURE_DEPARTURE, .window = 1});
    try_moves("tests/fixtures/hired-days", (exposure){.kind = EXPOSURE_DEPARTURE, .window = 1});
}

/* The later demand could ride for nothing with the sand, on the only supply that is in time for the sooner. */
static void the_first_plan_serves_the_first_deadline_first(void **state)
{
    (void)state;
    dataset *data = dataset_from_text(
        "<network periods='6' period-hours='24'><node id='a'/><node id='b'/>"
        "<link id='ab' from='a' to='b' mode='road' hours='24'/>"
        "<vehicle id='truck' mode='road' capacity='10' cost-per-trip='100' hired='true'/></network>",
        "<commodities><commodity id='sand'><supply node='a' weight='1'/>"
        "<demand id='d' node='b' weight='1' latest='1'/></commodity>"
        "<commodity id='k'><supply node='a' weight='4'/><supply node='a' weight='4' ready='4'/>"
        "<demand id='second' node='b' weight='4' latest='5'/><demand id='first' node='b' weight='4' latest='2'/>"
        "</commodity></commodities>");
    problem *p = problem_create(data, (exposure){EXPOSURE_DEPARTURE, 1, .by = WEIGHTING_PRIORITY});
    chain *c = chain_create(p, 1);
    meter limit = meter_for_work(1);
    chain_load(c, NULL, INFINITY, &limit);
    assert_true(c->kind->has_plan(c));
    assert_same(draft_cost(((parcel_chain *)c)->step.d), 200, "the cost");
    chain_free(c);
    problem_free(p);
    dataset_free(data);
}

/* The trips of the relaxation's point are fractions, and the meter is spent. */
static void a_stopped_dive_still_gives_a_start(void **state)
{
    (void)state;
    dataset *data = dataset_from_text(
        "<network periods='1' period-hours='24'><node id='a'/><node id='b'/>"
        "<link id='ab' from='a' to='b' mode='road' hours='24'/>"
        "<vehicle id='truck' mode='road' capacity='10' cost-per-trip='100'><available node='a' count='3'/></vehicle>"
        "</network>",
        "<commodities><commodity id='k' shortfall-penalty='500'><supply node='a' weight='40'/>"
        "<demand id='d' node='b' weight='25'/></commodity>"
        "<commodity id='cheap' shortfall-penalty='1'><supply node='a' weight='40'/>"
        "<demand id='d' node='b' weight='20'/></commodity></commodities>");
    problem *p = problem_create(data, (exposure){EXPOSURE_DEPARTURE, 1, .by = WEIGHTING_PRIORITY});
    relaxation *lp = relaxation_create(p);
    meter ample = meter_for_work(1), spent = meter_for_work(0);
    routing start = {0};
    relaxation_solve(lp, &ample);
    assert_int_equal(relaxation_dive(lp, &spent, &start), RELAX_STOPPED);
    assert_same(start.trips[0].count, 3, "the rounded trips");

    routing_add_parcel(&start, (parcel){1, 1, 1, .leg_count = 1, .weight = 20}, &start.trips[0].departure);
    chain *c = chain_create(p, 1);
    chain_load(c, &start, INFINITY, &spent);
    assert_same(((parcel_chain *)c)->step.d->delivered[0] + ((parcel_chain *)c)->step.d->delivered[1], 30,
                "what stays of an overload");
    chain_free(c);
    routing_free(&start);
    relaxation_free(lp);
    problem_free(p);
    dataset_free(data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_stopped_dive_still_gives_a_start),
                                       cmocka_unit_test(the_first_plan_serves_the_first_deadline_first),
                                       cmocka_unit_test(totals_and_undo_hold_for_every_exposure)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
